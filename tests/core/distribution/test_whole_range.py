"""For any parameters that `ESN` accepts, each method is accurate or raises an InputError.

If rounding the inputs by a few units in the last place moves the true value by more than the
tolerance, the answer may be off by that much.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from esn2core import ESN, InputError
from tests.core.distribution.exact import Exact, log_tail, mp

ULPS = 8 * np.finfo(float).eps


def size(rng, least, usual, most):
    """A positive number: ordinary, tiny, large, or at the limit."""
    ranges = [(-1, usual), (least, -1), (usual, most), (most, most)]
    return 10.0 ** rng.uniform(*ranges[rng.choice(4, p=[0.35, 0.1, 0.4, 0.15])])


def draw(k, seed):
    rng = np.random.default_rng([k, seed])
    while True:
        omega = 10.0 ** rng.uniform(
            *[(-3, 3), (-161, 154), (-161.5, -155)][rng.choice(3, p=[0.5, 0.4, 0.1])], k
        )
        rows = rng.normal(size=(k, k)) * 10.0 ** (rng.uniform(-8, 0, k) * rng.integers(2))
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        alpha = rng.normal(size=k) * (rng.random(k) < 0.9)
        if alpha.any():
            alpha *= size(rng, -320, 1.5, 8) / np.linalg.norm(alpha @ rows)
        tau = rng.choice([-1, -1, -1, 0, 1, 1]) * size(rng, -320, 1.7, 6)
        xi = (
            rng.normal(size=k)
            * [0, omega, 1e6 * omega, 1e300][rng.choice(4, p=[0.4, 0.4, 0.15, 0.05])]
        )
        try:
            return ESN(xi, rows @ rows.T * np.outer(omega, omega), alpha, tau), rng
        except InputError:
            continue


def cases(count, dimensions=(1, 2, 3)):
    return pytest.mark.parametrize(
        ("k", "seed"), [(k, s) for k in dimensions for s in range(count)]
    )


def assert_right(value, formula, dist, rng, scale=0.0):
    """Check value against formula(Exact(dist)), to 1e-9 of it or of scale, plus input rounding."""
    truth = formula(Exact(dist))
    if value == float(truth):  # overflow and underflow included
        return
    error, allowed = abs(value - truth), 1e-9 * (abs(truth) + scale)
    if not error <= allowed:
        allowed += 16 * max(abs(formula(Exact(dist, rng)) - truth) for _ in range(8))
    assert error <= allowed, (dist, value, float(truth))


def test_quantile_beside_an_edge_too_sharp_for_the_usual_range():
    assert_allclose(ESN(0, 1, 3000).ppf(0.01), stats.halfnorm.ppf(0.01), rtol=1e-12)


@cases(25)
def test_density_and_cgf(k, seed):
    dist, rng = draw(k, seed)
    omega = np.sqrt(dist.Omega.diagonal())
    far = dist.xi + omega * rng.normal(size=k) * size(rng, -5, 2, 12)
    for y in (dist.rvs(1, rng)[0], far):
        assert_right(dist.logpdf(y).item(), lambda exact, y=y: exact.logpdf(y), dist, rng, 1)
        assert dist.pdf(y) >= 0
    t = rng.normal(size=k) * size(rng, -9, 2, 12) / omega
    try:
        value = dist.cgf(t).item()
    except InputError:
        assert np.abs(dist.xi).max() > 1e290
    else:
        assert_right(value, lambda exact: exact.cgf(t), dist, rng)


@cases(25)
def test_moments_and_mode(k, seed):
    dist, rng = draw(k, seed)
    i = int(rng.integers(k))
    sd = float(Exact(dist).moments(i)[1])
    assert_right(dist.mean()[i], lambda exact: exact.moments(i)[0], dist, rng, sd)
    assert_right(dist.cov()[i, i], lambda exact: exact.moments(i)[1] ** 2, dist, rng, 1e-314)
    assert_right(dist.skewness()[i], lambda exact: exact.moments(i)[2], dist, rng, 1e-6)
    assert_right(dist.kurtosis()[i], lambda exact: exact.moments(i)[3], dist, rng, 1e-6)
    if k == 1:
        assert_allclose(dist.std(), sd, rtol=1e-9)
        assert dist.var() == dist.cov()[0, 0]

    # The density falls on both sides of the mode, along the direction of skewness.
    axis = ESN(0, 1, dist.alpha_star, dist.tau)
    exact, mode = Exact(axis), axis.mode()[0]
    step = 1e-7 * axis.std() + ULPS * mode
    assert exact.logpdf(mode - step) < exact.logpdf(mode) > exact.logpdf(mode + step)
    along = mp.mpf(mode) / (dist.alpha_star or 1)
    assert_right(
        dist.mode()[i],
        lambda exact: exact.xi[i] + exact.omega[i, i] * exact.delta[i] * exact.c * along,
        dist,
        rng,
        sd,
    )


@cases(20, [1])
def test_tails(k, seed):
    dist, rng = draw(k, seed)
    side = rng.choice([-1, 1])
    small, log_small, large, log_large, inverse = (
        (dist.cdf, dist.logcdf, dist.sf, dist.logsf, dist.ppf)
        if side < 0
        else (dist.sf, dist.logsf, dist.cdf, dist.logcdf, dist.isf)
    )
    if abs(dist.xi[0]) > 1e290:  # all of the mass is within rounding of xi
        assert inverse(1e-300) == dist.median() == dist.xi[0]
        assert small(np.nextafter(dist.xi[0], side * np.inf)) == 0
        return
    probability = 0.5 / (1 + size(rng, -3, 5, 300))
    quantile = inverse(probability)
    for y in (quantile, quantile + side * dist.std() * size(rng, -1, 3, 9)):
        truth, magnified = log_tail(dist, y, side)
        allowed = 1e-9 + ULPS * magnified
        assert abs(log_small(y) - truth) <= allowed + 1e-12 * abs(truth), dist
        if truth > -700:
            assert_allclose(small(y), np.exp(truth), rtol=allowed)
            assert_allclose(large(y), -np.expm1(truth), rtol=allowed)
            assert_allclose(log_large(y), np.log1p(-np.exp(truth)), rtol=2 * allowed)


@cases(100, [1])
def test_quantiles_invert_the_probabilities(k, seed):
    dist, _ = draw(k, seed)
    probability = np.array([5e-324, 1e-300, 1e-100, 1e-15, 1e-3, 0.3, 0.5, 0.7, 0.999])
    for inverse, log_tail_of, rising in ((dist.ppf, dist.logcdf, 1), (dist.isf, dist.logsf, -1)):
        y = inverse(probability)
        step = rising * ULPS * (np.abs(y) + np.abs(dist.xi))
        assert (log_tail_of(y - step) <= np.log(probability) + 1e-9).all(), dist
        assert (log_tail_of(y + step) >= np.log(probability) - 1e-9).all(), dist
    y = np.geomspace(1e-300, 1e308, 200)
    y = np.concatenate([[-np.inf], -y[::-1], y, [np.inf]])
    logcdf = dist.logcdf(y)
    assert (logcdf[:-1] <= logcdf[1:] * (1 - 1e-12)).all(), dist
    assert_allclose(dist.cdf(y) + dist.sf(y), 1, rtol=1e-12)


@cases(20)
def test_draws_and_entropy(k, seed):
    dist, rng = draw(k, seed)
    centred = ESN(np.zeros(k), dist.Omega, dist.alpha, dist.tau)
    y = centred.rvs(2000, rng)
    for i in range(k):
        assert stats.kstest(y[:, i], centred.marginal(i).cdf, method="asymp").pvalue > 1e-5, dist
    # Rounding must leave the draws on the right side of the edge.
    if ULPS * (np.abs(y / np.sqrt(dist.Omega.diagonal())) @ np.abs(dist.alpha)).max() < 0.1:
        surprise = -centred.logpdf(y)
        assert abs(dist.entropy() - surprise.mean()) < 5 * stats.sem(surprise), dist


@cases(25, [2, 3])
def test_derived_laws(k, seed):
    dist, rng = draw(k, seed)
    dist = ESN(np.zeros(k), dist.Omega, dist.alpha, dist.tau)
    y, (given, *_) = dist.rvs(1, rng)[0], rng.permutation(k).tolist()
    marginal = dist.marginal(given)

    def marginal_alpha(exact):
        return exact.delta[given] / mp.sqrt(1 - exact.delta[given] ** 2)

    assert_right(marginal.alpha[0], marginal_alpha, dist, rng, 1e-300)
    weights = rng.normal(size=k) / np.sqrt(dist.Omega.diagonal())
    t = rng.normal()
    assert_right(dist.affine(weights).cgf(t), lambda exact: exact.cgf(t * weights), dist, rng, 1)

    try:
        conditional = dist.conditional(given, y[given])
    except InputError as error:
        if str(error).startswith(("tau must be between", "Omega")):  # no ESN that is accepted
            return
        raise
    if conditional.Omega.diagonal().min() > 1e-300:  # else Omega itself has lost digits
        value = marginal.logpdf(y[given]) + conditional.logpdf(np.delete(y, given)).item()
        assert_right(value, lambda exact: exact.logpdf(y), dist, rng, 1)


@cases(20, [2])
def test_quadrants_add_up_to_the_marginal(k, seed):
    dist, rng = draw(k, seed)
    flip = np.array([1, -1])
    dist = ESN([0, 0], dist.Omega, dist.alpha, dist.tau)
    mirror = ESN([0, 0], dist.Omega * np.outer(flip, flip), dist.alpha * flip, dist.tau)
    first, second = dist.marginal(0), dist.marginal(1)
    y = np.array(
        [
            dist.rvs(1, rng)[0],
            [first.ppf(0.5 / (1 + size(rng, -1, 5, 280))), second.ppf(rng.random())],
        ]
    )
    total = dist.cdf(y) + mirror.cdf(y * flip)
    step = 4 * ULPS * (np.abs(y[:, 0]))
    assert (total >= first.cdf(y[:, 0] - step) * (1 - 1e-8)).all(), (
        dist,
        total,
        first.cdf(y[:, 0]),
    )
    assert (total <= first.cdf(y[:, 0] + step) * (1 + 1e-8)).all(), (
        dist,
        total,
        first.cdf(y[:, 0]),
    )


@cases(20, [2])
def test_joint_cdf_against_closed_forms_and_draws(k, seed):
    dist, rng = draw(k, seed)

    def orthant(exact):
        angles = mp.asin(exact.R[0, 1]) - mp.asin(exact.delta[0]) - mp.asin(exact.delta[1])
        return 0.25 + angles / (2 * mp.pi)

    skew_normal = ESN(dist.xi, dist.Omega, dist.alpha)
    assert_right(skew_normal.cdf(dist.xi), orthant, skew_normal, rng, 1e-60)

    apart = ESN([0, 0], np.eye(2), [dist.alpha_star, 0], dist.tau)
    first, y2 = apart.marginal(0), 8 * rng.normal()
    y1 = first.ppf(0.9 / (1 + size(rng, -1, 3, 100)))
    low, high = first.cdf(y1 + ULPS * abs(y1) * np.array([-1, 1])) * stats.norm.cdf(y2)
    assert low * (1 - 1e-8) <= apart.cdf([y1, y2]) <= high * (1 + 1e-8), apart

    centred = ESN([0, 0], dist.Omega, dist.alpha, dist.tau)
    y = centred.rvs(4000, rng)
    below = (y[1:] <= y[0]).all(axis=1)
    assert stats.binomtest(below.sum(), len(below), centred.cdf(y[0])).pvalue > 1e-5, dist


def test_a_quadrant_that_holds_only_a_sliver():
    # With tau this large the law is normal, and P(Y1 <= y < Y2) = phi(y) sqrt((1 - r) / pi).
    r, y = 1 - 2.0**-53, -1.3
    dist = ESN([0, 0], [[1, -r], [-r, 1]], [1e8, 0], 30)
    assert_allclose(dist.cdf([y, -y]), stats.norm.pdf(y) * np.sqrt((1 - r) / np.pi), rtol=1e-6)


def test_joint_cdf_far_below_the_edge_and_beside_xi():
    assert ESN([0, 0], [[1, 0.6], [0.6, 1]], [1e8, 0], -1e6).cdf([0, 0]) == 0
    nearly_normal = ESN([0, 0], [[1, 0.5], [0.5, 1]], [3e-320, 0])
    assert_allclose(nearly_normal.cdf([0, 0]), 1 / 3, rtol=1e-9)


@pytest.mark.parametrize(("alpha", "tau"), [(1e8, 45), (1e4, 3e3), (1e8, 1e6)])
def test_logcdf_beside_an_edge_deep_in_the_tail(alpha, tau):
    dist = ESN(0, 1, alpha, tau)
    for y in -tau + np.array([-30 / alpha, 2 / alpha, 3 / tau]):
        truth, magnified = log_tail(dist, y, -1)
        assert_allclose(dist.logcdf(y), truth, rtol=1e-12, atol=1e-9 + ULPS * magnified)
