import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from esn2core import ESN, analyse, load_example

NEW = np.array([[0.0, 0.0], [2.0, -1.0], [30.0, 30.0]])


def draw(n, alpha, k=1, seed=0):
    generator = np.random.default_rng(seed)
    x = generator.standard_normal((n, 2))
    errors = ESN(np.zeros(k), np.eye(k) + 0.5, np.full(k, alpha)).rvs(n, generator)
    return x.sum(axis=1, keepdims=True) + errors * [1, 1000][:k], x


def least_squares(y, x, new):
    """Predictions, their classical and HC3 variances over the error variance, and that variance."""
    design, new = (np.c_[np.ones(len(rows)), rows] for rows in (x, new))
    estimates, squares = np.linalg.lstsq(design, y)[:2]
    weights, variance = new @ np.linalg.pinv(design), squares / (len(y) - design.shape[1])
    room = 1 - np.vecdot(design, np.linalg.pinv(design).T)
    robust = weights**2 @ ((y - design @ estimates) / room[:, None]) ** 2 / variance
    return new @ estimates, (weights**2).sum(axis=1), robust.max(axis=1), variance


def test_for_normal_errors_the_band_is_that_of_least_squares_or_of_its_sandwich():
    y, x = draw(30, 0.0)
    analysis, (means, usual, robust, variance) = analyse(y, covariates=x), least_squares(y, x, NEW)
    leverages = np.maximum(usual, robust)
    assert (analysis.choice, analysis.fit.alpha_star) == ("normal", 1000)
    band = stats.t.interval(0.95, 27, means, np.sqrt(variance * (1 + leverages))[:, None])
    assert_allclose(analysis.predict_quantiles([0.025, 0.975], NEW), band, rtol=1e-6)


@pytest.mark.parametrize("k", [1, 2])
def test_a_skewed_prediction_is_the_errors_plus_the_lines_own_normal_error(k):
    y, x = draw(300, 6.0, k)
    analysis, (means, usual, robust, _) = analyse(y, covariates=x), least_squares(y, x, NEW)
    leverages = np.maximum(usual, robust)
    laws = pickle.loads(pickle.dumps(analysis)).predict_distribution(NEW)
    assert analysis.choice != "normal"
    assert_allclose(analysis.predict(NEW), means)
    assert_allclose([law.mean() for law in laws], means, rtol=1e-7)
    # A normal adds to the covariance, and leaves the third cumulant as it is.
    covariances = [law.cov() / (1 + h) for law, h in zip(laws, leverages, strict=True)]
    thirds = [law.skewness() * law.cov().diagonal() ** 1.5 for law in laws]
    assert_allclose(covariances, [covariances[0]] * 3, rtol=1e-7)
    assert_allclose(thirds, [thirds[0]] * 3, rtol=1e-6)
    quantiles = analysis.predict_quantiles([0, 0.01, 0.8, 1], NEW)
    assert quantiles.shape == (4, 3, k)
    for row, law in enumerate(laws):
        shares = law.marginal(k - 1).cdf(quantiles[:, row, k - 1])
        assert_allclose(shares, [0, 0.01, 0.8, 1], atol=1e-7)


def test_held_out_rows_score_better_than_under_least_squares():
    sample = load_example("engel_curve")
    x, y = sample.covariates["log(income)"], sample.values
    differences, inside = [], []
    for new in np.arange(len(y)) % 5 == np.arange(5)[:, None]:
        analysis = analyse(y[~new], covariates=x[~new])
        means, leverages, _, variance = least_squares(y[~new], x[~new], x[new])
        plain = stats.t((~new).sum() - 2, means[:, 0], np.sqrt(variance * (1 + leverages)))
        laws = zip(analysis.predict_distribution(x[new]), y[new, 0], strict=True)
        differences += list([law.logpdf(value) for law, value in laws] - plain.logpdf(y[new, 0]))
        low, high = analysis.predict_quantiles([0.025, 0.975], x[new])
        inside += list((low < y[new]) & (y[new] < high))
    assert np.mean(differences) > 0
    assert np.mean(inside) > 0.92


def test_without_covariates_a_row_just_beyond_the_cut_keeps_a_fair_chance():
    y = np.abs(np.random.default_rng(0).normal(size=60))
    analysis, beyond = analyse(y), y.min() - 0.05
    assert analysis.fit.distribution.logpdf(beyond) < -100
    assert analysis.predict_distribution()[0].logpdf(beyond) > -3
    assert_allclose(analysis.predict(), [[y.mean()]])
    assert_allclose(
        analyse(y, 1, penalised=True).predict_quantiles(0.1),
        analysis.predict_quantiles(0.1),
        rtol=1e-4,
    )
