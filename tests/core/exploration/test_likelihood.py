import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar
from scipy.stats import chi2, skewnorm

from esn2core import ESN, expected_information, fit, loglik, profile_loglik
from esn2core.exploration.likelihood import (
    first_skewness,
    nominal_drop,
    profile_curve,
    profile_surface,
    slice_with_moments_held,
    wald_ellipse,
    with_shape,
)

DP = np.array([0, 0, 1, 0.6, 1, 2, 3, 1.0])
Y = ESN.from_dp(DP).rvs(200, random_state=0)
ONE, FIRST = DP[[0, 2, 5, 7]], Y[:, :1]


def surfaces(dp, y, known, up):
    return list(filter(None, profile_surface(dp, y, known, up, (10, 10), ((-1, 1), (-1, 1)))))


@pytest.mark.parametrize(("dp", "y", "known"), [(DP, Y, ()), (DP, Y, ["xi"]), (ONE, FIRST, ())])
def test_a_curve_follows_the_exact_profile_between_its_nodes(dp, y, known):
    curve = profile_curve(dp, y, known, 10, 21)
    alpha = np.linspace(-10, 10, 44)
    exact = profile_loglik(with_shape(dp, alpha), y, known)
    high = exact > curve.top - 10
    assert_allclose(curve.at(alpha)[high], exact[high], atol=0.02)
    best = minimize_scalar(lambda a: -profile_loglik(with_shape(dp, a), y, known), (1, 3))
    assert (curve.peak, curve.top) == pytest.approx((best.x, -best.fun), abs=0.02)


def test_a_surface_finds_the_fit_and_follows_the_exact_profile():
    coarse, fine = surfaces(DP, Y, (), 6)
    assert (coarse.coarse, fine.coarse, fine.peak_on_edge) == (True, False, False)
    best = fit(Y, tau=1)
    assert (*fine.place, fine.top) == pytest.approx((*best.dp[5:7], best.loglik), abs=0.01)
    across, up = (np.linspace(*ends, 8) for ends in fine.window)
    exact = profile_loglik(with_shape(DP, across, 6, up[:, None]), Y)
    high = exact > fine.top - 5
    assert_allclose(fine.at(up, across)[high], exact[high], atol=0.02)


def test_a_surface_says_when_it_is_highest_at_its_edge():
    exponential = np.random.default_rng(0).exponential(size=(200, 1))
    surface = surfaces(ONE, exponential, (), 3)[-1]
    assert (surface.peak_on_edge, surface.place[0]) == (True, 10)


@pytest.mark.parametrize(("known", "up"), [((), 6), ((), 7), (("xi1", "Omega12"), 7)])
def test_the_wald_ellipse_is_a_level_of_the_inverse_information(known, up):
    kept = [i for i in range(5) if not known or i not in (0, 3)] + [5, up]
    covariance = np.linalg.inv(expected_information(DP)[np.ix_(kept, kept)])[-2:, -2:] / 200
    offsets = wald_ellipse(DP, 200, known, up, 0.95) - DP[[5, up]]
    distances = np.einsum("ij,jk,ik->i", offsets, np.linalg.inv(covariance), offsets)
    assert_allclose(distances, chi2.ppf(0.95, 2), rtol=1e-7)
    assert nominal_drop(0.95, 1) == pytest.approx(1.9207, abs=1e-4)


def test_a_singular_information_gives_no_ellipse():
    assert np.isinf(wald_ellipse(with_shape(DP, 0, 6, 0), 200, (), 6, 0.95)).all()


def test_the_skewness_is_scipys():
    alpha = np.array([-4, 0, 0.3, 9])
    assert_allclose(first_skewness(alpha, 0), skewnorm.stats(alpha, moments="s"), atol=1e-12)


def test_the_slice_against_the_skewness_keeps_the_mean_and_the_covariance():
    start, alpha = ESN([1, 2], [[2, 0.5], [0.5, 1]], [3, 0], -1), -0.8
    mean, cov = start.mean(), start.cov()
    # Y2 is a regression on Y1, so the selection shifts both along the first column of cov.
    unit, along = ESN([0], [[1]], [alpha], -1), cov[0] / cov[0, 0]
    variance = cov[0, 0] / unit.cov()[0, 0]
    Omega = cov + (variance - cov[0, 0]) * np.outer(along, along)
    moved = ESN(mean - np.sqrt(variance) * unit.mean() * along, Omega, [alpha, 0], -1)
    assert_allclose([*moved.mean(), *moved.cov().flat], [*mean, *cov.flat])
    sliced = slice_with_moments_held(start.dp, Y, np.array([alpha]))
    assert_allclose(sliced, loglik(moved.dp, Y))
