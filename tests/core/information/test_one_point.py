import numpy as np
import pytest

from esn2core import InputError, expected_information
from esn2core.information.one_point import ordinary_information
from tests.core.information_points import EXAMPLE, entry_error, whole_range


def test_it_agrees_with_the_general_route():
    points = whole_range(300, 7)
    matrices = [ordinary_information(dp) for dp in points]
    taken = np.array([matrix is not None for matrix in matrices])
    assert 150 < taken.sum() < 300
    single = np.array([matrix for matrix in matrices if matrix is not None])
    assert entry_error(single, expected_information(points[taken])) < 1e-10


@pytest.mark.parametrize("place", range(8))
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_it_lets_no_bad_value_through(place, value):
    dp = EXAMPLE.copy()
    dp[place] = value
    with pytest.raises(InputError, match="must be finite"):
        expected_information(dp)
