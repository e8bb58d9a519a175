import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esn2core.blocks import independence_partition, information_blocks, structural_zeros
from esn2core.information import canonical_dp, expected_information, scaled_information
from tests.core.information_points import EXAMPLE, NORMAL, reference

SHAPES = [-2, -1, 0, 0.5, 1, 4]
GRID = np.array(
    [
        [1, -1, 4, correlation, 0.25, alpha1, alpha2, tau]
        for correlation, alpha1, alpha2, tau in itertools.product(
            [0, 0.5, -0.25], SHAPES, SHAPES, [0, 1, -2]
        )
    ]
)
FIRST_NORMAL = [1, -1, 4, 0, 0.25, 0, 2, 0.5]
SECOND_NORMAL = [1, -1, 0.25, 0, 4, 2, 0, 0.5]


def test_structural_zeros_are_exactly_the_entries_that_vanish():
    sizes = np.abs(np.nan_to_num(scaled_information(GRID)))
    zeros = structural_zeros(GRID)
    assert sizes[zeros].max() < 1e-14
    assert sizes[~zeros].min() > 1e-7
    assert_array_equal(structural_zeros(GRID[100]), zeros[100])


def test_small_is_not_zero():
    assert not structural_zeros([0, 0, 1, 1e-300, 1, 1e-200, 1, 1e-300]).any()
    assert not structural_zeros([0, 0, 1, 0.5, 1, 1, 1, 30]).any()


def test_blocks_are_separated_by_structural_zeros():
    for dp in GRID:
        blocks = information_blocks(dp)
        assert sorted(i for block in blocks for i in block.indices) == list(range(8))
        zeros = structural_zeros(dp)
        for one, other in itertools.combinations(blocks, 2):
            assert zeros[np.ix_(one.indices, other.indices)].all()
        if len(blocks) == 1:
            assert np.linalg.matrix_power(~zeros, 8).all()


@pytest.mark.parametrize(
    ("dp", "indices"),
    [
        (EXAMPLE, [tuple(range(8))]),
        (canonical_dp(EXAMPLE), [(0, 2, 5, 7), (1, 3, 6), (4,)]),
        (FIRST_NORMAL, [(1, 4, 6, 7), (0, 3, 5), (2,)]),
        (NORMAL, [(0, 1, 5, 6), (2, 3, 4), (7,)]),
    ],
)
def test_blocks(dp, indices):
    assert [block.indices for block in information_blocks(dp)] == indices


@pytest.mark.parametrize("dp", [FIRST_NORMAL, SECOND_NORMAL])
@pytest.mark.parametrize(
    ("tau", "tau_known", "name"), [(0.5, False, "ESN"), (0, True, "SN"), (0.5, True, "ESN")]
)
def test_the_papers_partition(dp, tau, tau_known, name):
    dp = [*dp[:-1], tau]
    normal, skewed = independence_partition(dp, tau_known=tau_known)
    assert (normal.name, skewed.name) == ("normal", name)
    order = normal.indices + skewed.indices
    matrix = expected_information(dp, scale="omega")[np.ix_(order, order)]
    assert len(matrix) == 6 - tau_known
    assert_allclose(matrix[:2, :2], np.diag([1, 2]) / 4, atol=1e-15)
    assert_array_equal(matrix[:2, 2:], 0)
    univariate = expected_information([-1, 0.25, 2, tau], tau_known=tau_known, scale="omega")
    assert_allclose(matrix[2:, 2:], univariate, rtol=1e-12)


def test_the_papers_partition_is_not_a_split_of_the_full_matrix():
    row = reference("information")[2]  # Omega12 = alpha1 = 0, in 600-bit arithmetic
    normal, _ = independence_partition(row["dp"])
    assert normal.indices == (0, 2)
    assert min(abs(row["information"][0][3]), abs(row["information"][0][5])) > 0.1
    assert not structural_zeros(row["dp"])[0, [3, 5]].any()


@pytest.mark.parametrize("dp", [EXAMPLE, NORMAL, [0, 0, 1, 0, 1, 1, 1, 0]])
def test_dependent_components_have_no_partition(dp):
    assert independence_partition(dp) is None


def test_bad_input():
    with pytest.raises(ValueError, match="dp must be bivariate"):
        structural_zeros([0, 1, 1, 0])
    with pytest.raises(ValueError, match="dp must be one parameter vector"):
        information_blocks([EXAMPLE])
