"""The posterior's grid and its parts, against the distribution and the exact likelihood."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import logsumexp

from esn2core import ESN
from esn2core.distribution.univariate import SkewedAxis
from esn2core.fitting.evidence.averaging.projections import project
from esn2core.fitting.evidence.averaging.ranges import NestedIntervals
from esn2core.fitting.evidence.averaging.shapes import (
    Shapes,
    greatest_skewness,
    marginal_likelihoods,
    matched_ratios,
)
from esn2core.fitting.evidence.misfit import normal_scores
from esn2core.fitting.search.whitening import whiten

SHAPES = [(0.5, 0), (3, 1), (300, 0.5), (8, -4), (40, -30), (1000, -20)]


@pytest.mark.parametrize("n", [5, 100, 20_000])
def test_projections_keep_the_lowest_row_and_three_moments(n):
    x = whiten(np.random.default_rng(n).exponential(size=n).round(2)).x
    rows = project(x, np.array([0, np.pi]))
    points, exact = rows.least[:, None] + rows.rise, np.vstack([x, -x])
    assert points.shape[1] < 130
    assert_allclose(rows.least, exact.min(axis=1))
    for power in range(4):
        sums = (rows.weights * points**power).sum(axis=1)
        assert_allclose(sums, (exact**power).sum(axis=1), atol=1e-8)


@pytest.mark.parametrize(("a", "tau"), SHAPES)
def test_a_shape_has_the_distributions_moments_and_is_found_again(a, tau):
    dist, shape = ESN(0, 1, a, tau), Shapes.of(a, tau)
    expected = [dist.skewness()[0], dist.kurtosis()[0]]
    assert_allclose([shape.skewness, shape.kurtosis], expected, atol=1e-5)
    ratio = 1.5 * np.log(shape.share) / np.log(shape.skewness / greatest_skewness())
    again = Shapes.at(shape.skewness, np.sqrt(ratio))
    assert_allclose([again.matched_coefficients()[0], again.tau], [a, tau], rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(("a", "tau"), SHAPES)
def test_loglik_ratios_are_those_of_the_exact_likelihood(a, tau):
    dist = ESN(0, 1, a, tau)
    x = whiten(dist.rvs(400, 0)).x

    def loglik_ratio(move):
        scale = np.sqrt(dist.cov()[0, 0]) * np.exp(move[1])
        y = dist.mean() + scale * (x[0] + move[0])
        return (dist.logpdf(y) + np.log(scale) - stats.norm.logpdf(x[0])).sum()

    rows, shape = project(x, np.zeros(1)), Shapes.of([a], [tau])
    assert matched_ratios(rows, shape)[0, 0] == pytest.approx(
        loglik_ratio([0, 0]), abs=0.05, rel=0.01
    )


@pytest.mark.parametrize(("a", "tau"), [*SHAPES[:2], (60, 0.5), *SHAPES[3:]])
def test_marginal_likelihoods_are_the_integrals_over_location_and_log_scale(a, tau):
    dist, n = ESN(0, 1, a, tau), 100
    x = whiten(dist.rvs(n, 0)).x
    location, log_scale = np.meshgrid(np.linspace(-1, 1, 401), np.linspace(-0.6, 0.6, 61))
    scale = dist.std() * np.exp(log_scale)[..., None]
    y = dist.mean() + scale * (x[0] - location[..., None])
    loglik_ratios = (dist.logpdf(y) + np.log(scale) - stats.norm.logpdf(x[0])).sum(axis=-1)
    integral = logsumexp(loglik_ratios) + np.log(0.005 * 0.02 / (2 * np.pi))
    shape = Shapes.of([a], [tau])
    allowed = 0.2 if a == 60 else 0.1  # Laplace's method is worst where few rows show the edge
    marginals = marginal_likelihoods(project(x, np.zeros(1)), shape, np.empty(0))
    assert marginals.log_marginal[0] == pytest.approx(integral, abs=allowed)


def test_on_a_normal_likelihood_the_rule_gives_the_usual_interval_and_p_value():
    values = np.linspace(-8, 8, 4001)
    ranges = NestedIntervals.of(values + 3, -(values**2) / 2, np.exp(-(values**2) / 2))
    assert_allclose(ranges.ends, stats.norm.interval(0.95, 3), atol=0.01)
    assert ranges.p_value(0) == pytest.approx(2 * stats.norm.sf(3), rel=0.03)


def test_a_narrow_peak_does_not_shorten_an_interval_nor_a_prior_cut_it_off():
    values = np.linspace(-8, 8, 4001)
    peaked = -(values**2) / 2 + 4 * (np.abs(values - 0.5) < 0.002)
    assert_allclose(NestedIntervals.of(values, peaked, np.exp(peaked)).ends, [-1.9, 1.9], atol=0.06)
    lopsided = NestedIntervals.of(
        values, -(values**2) / 2, np.exp(-(values**2) / 2) * (np.abs(values) < 1)
    )
    assert_allclose(lopsided.ends, [-1.96, 1.96], atol=0.01)


@pytest.mark.parametrize(("a", "tau"), SHAPES)
def test_normal_scores_invert_the_quantile_function(a, tau):
    scores = np.linspace(-5, 5, 21)
    x = ESN(0, 1, a, tau).ppf(stats.norm.cdf(scores))
    assert_allclose(normal_scores(SkewedAxis(a, tau), x), scores, atol=2e-3)
