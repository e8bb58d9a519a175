import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esn2core.parameters import dimension, pack, parameter_names, unpack

DP = [1, 2, 4, -1.5, 9, 2, 3, 0.5]


def test_derived_quantities_follow_their_definitions():
    parts = unpack(DP)
    correlation, alpha = np.array([[1, -0.25], [-0.25, 1]]), np.array([2, 3])
    squared = alpha @ correlation @ alpha
    assert_array_equal(parts.Omega, [[4, -1.5], [-1.5, 9]])
    assert_allclose(parts.root @ parts.root.T, correlation)
    assert_allclose(parts.eta, [1, 1])
    assert_allclose([parts.alpha_star, parts.c], np.sqrt([squared, 1 + squared]))
    assert_allclose(parts.delta, correlation @ alpha / np.sqrt(1 + squared))


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_batches_round_trip(k):
    rng = np.random.default_rng(k)
    factor = rng.normal(size=(2, 3, k, k))
    Omega = factor @ factor.mT + np.eye(k)
    xi, alpha, tau = rng.normal(size=(2, 3, k)), rng.normal(size=(2, 3, k)), rng.normal(size=(2, 3))
    dp = pack(xi, Omega, alpha, tau)
    parts = unpack(dp)
    assert dimension(dp.shape[-1]) == parts.k == k
    assert len(parameter_names(k)) == dp.shape[-1]
    for found, given in [
        (parts.xi, xi),
        (parts.Omega, Omega),
        (parts.alpha, alpha),
        (parts.tau, tau),
    ]:
        assert_allclose(found, given, rtol=1e-14)
    assert_allclose(parts.delta[1, 2], unpack(dp[1, 2]).delta)


def test_names():
    assert " ".join(parameter_names()) == "xi1 xi2 Omega11 Omega12 Omega22 alpha1 alpha2 tau"


@pytest.mark.parametrize("alpha", [-1e-200, -3, 1e200])
def test_alpha_star_is_a_length_that_neither_underflows_nor_overflows(alpha):
    assert unpack([0, 4, alpha, 0]).alpha_star == abs(alpha)


@pytest.mark.parametrize(
    ("dp", "message"),
    [
        (1.0, "dp must be a vector"),
        ([], "length 4, 8, 13"),
        (DP[:7], "got length 7"),
        ([DP, DP[:4]], "dp must be a rectangular array"),
        ([0, 1, 1j, 0], "not complex"),
        ([*DP[:7], np.inf], "tau must be finite"),
        ([DP, [0, np.nan, *DP[2:]]], "xi2 must be finite"),
        ([0, 0, 1, 0, 0, 0, 0, 0], "Omega22 must be positive"),
        ([0, 0, 1, 1, 1, 0, 0, 0], "Omega must be positive definite"),
    ],
)
def test_refusals(dp, message):
    with pytest.raises(ValueError, match=message):
        unpack(dp)
