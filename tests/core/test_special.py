import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esn2core.special import tail_fractions, truncated_variance, zeta
from tests.core.esn_cases import reference


# zeta.json: mpmath at 700 digits.
@pytest.mark.parametrize("row", reference("zeta"), ids=lambda row: str(row["x"]))
def test_reference_values(row):
    assert_allclose([zeta(order, row["x"]) for order in range(5)], row["zeta"], rtol=1e-10)


@pytest.mark.parametrize("order", range(5))
def test_derivatives_of_log_phi_across_the_change_of_method(order):
    x = [*np.linspace(-8, 8, 33), -3 - 1e-9, -3 + 1e-9]
    with mp.workdps(50):
        exact = [float(mp.diff(lambda u: mp.log(mp.ncdf(u)), point, order)) for point in x]
    assert_allclose(zeta(order, x), exact, rtol=1e-10)


@pytest.mark.parametrize(("order", "left"), [(0, -np.inf), (1, np.inf), (2, -1), (3, 0), (4, 0)])
def test_limits_and_nan(order, left):
    assert_array_equal(zeta(order, [-np.inf, 1e308, np.inf, np.nan]), [left, 0, 0, np.nan])


@pytest.mark.parametrize("order", range(5))
def test_shapes(order):
    assert isinstance(zeta(order, -5), float)
    assert zeta(order, np.zeros((2, 0, 3))).shape == (2, 0, 3)
    assert zeta(order, [[-5, 1]]).tolist() == [[zeta(order, -5), zeta(order, 1)]]


@pytest.mark.parametrize("x", [-1e6, -30, -3.5, -3, 0, 4])
def test_truncated_variance_does_not_cancel(x):
    with mp.workdps(80):
        ratio = mp.npdf(x) / mp.ncdf(x)
        assert_allclose(truncated_variance(x), float(1 - ratio * (x + ratio)), rtol=1e-12)


def test_first_tail_fraction_is_the_mean_excess():
    s = np.array([3.0, 10.0, 1e4])
    with mp.workdps(60):
        exact = [float(mp.npdf(point) / mp.ncdf(-point) - point) for point in s]
    assert_allclose(tail_fractions(s, 1)[0], exact, rtol=1e-13)


@pytest.mark.parametrize(
    ("order", "x", "message"),
    [
        (5, 0, "order must"),
        (-1, 0, "order must"),
        (1.5, 0, "order must"),
        (1, 1j, "x must"),
        (1, "a", "x must"),
    ],
)
def test_refusals(order, x, message):
    with pytest.raises(ValueError, match=message):
        zeta(order, x)
