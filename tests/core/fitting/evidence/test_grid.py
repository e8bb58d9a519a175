"""The weighted grid and its parts, against the distribution and the exact likelihood."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize

from esn2core import ESN
from esn2core.distribution.univariate import SkewedAxis
from esn2core.fitting.evidence.misfit import normal_scores
from esn2core.fitting.evidence.projections import project
from esn2core.fitting.evidence.shapes import Shapes, best_gains, matched_gains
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
    again = Shapes.at(shape.skewness, shape.softness)
    assert_allclose([again.matched_line()[0], again.tau], [a, tau], rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(("a", "tau"), SHAPES)
def test_gains_are_those_of_the_exact_likelihood(a, tau):
    dist = ESN(0, 1, a, tau)
    x = whiten(dist.rvs(400, 0)).x

    def gain(move):
        scale = np.sqrt(dist.cov()[0, 0]) * np.exp(move[1])
        y = dist.mean() + scale * (x[0] + move[0])
        return (dist.logpdf(y) + np.log(scale) - stats.norm.logpdf(x[0])).sum()

    rows, shape = project(x, np.zeros(1)), Shapes.of([a], [tau])
    best = -minimize(lambda move: -gain(move), [0.05, 0.01], method="Nelder-Mead").fun
    assert matched_gains(rows, shape)[0, 0] == pytest.approx(gain([0, 0]), abs=0.05, rel=0.01)
    assert best_gains(rows, shape)[0] == pytest.approx(best, abs=0.05)


@pytest.mark.parametrize(("a", "tau"), SHAPES)
def test_normal_scores_invert_the_quantile_function(a, tau):
    scores = np.linspace(-5, 5, 21)
    x = ESN(0, 1, a, tau).ppf(stats.norm.cdf(scores))
    assert_allclose(normal_scores(SkewedAxis(a, tau), x), scores, atol=2e-3)
