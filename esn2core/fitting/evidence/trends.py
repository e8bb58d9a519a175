"""The check of fit along each covariate: for a bend, and for a changing spread."""

import numpy as np
from scipy.special import chdtrc, ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.misfit import CLEAR, Cause, Misfit, largest_gap
from esn2core.fitting.search.whitening import Whitened

# A direction with less variance than this is only rounding error.
_LEAST_SHARE = 1e-8
_LEAST_GROUP = 10


def with_trends(errors: Misfit, scores: FloatArray, sample: Whitened) -> Misfit:
    """Combine the check of the errors' distribution with tests for a trend along each covariate.

    Each of the two gets half of the significance level. The score test for a bend uses the
    covariate's square and cube, and the test for a changing spread uses its ranks or levels. A
    trend also distorts the errors' distribution, so a clear trend is always named as the cause.
    """
    if not sample.n_covariates:
        return errors
    standard = _standardised(scores)
    sizes = _standardised((2 * ndtr(standard) - 1) ** 2)  # bounded, to resist heavy tails
    # Correct the scores' variance for the degrees of freedom that least squares used.
    standard *= np.sqrt(1 - (sample.n_covariates + 1) / sample.n)
    tests, first = [], 0
    for index, variable in enumerate(sample.coding.variables):
        rows = sample.z_root[first : first + len(variable.names)]
        first += len(rows)
        if not len(rows):
            continue
        columns = (rows / np.hypot.reduce(rows, axis=1)[:, None]) @ sample.z
        if variable.levels:
            groups = np.arange(1, len(rows) + 1) @ (columns > 0)
            tests.append((_p_value(sizes, columns), Cause.SPREAD, index, groups))
            continue
        [x] = columns
        ranks = _mid_ranks(x)
        groups = (3 * ranks).astype(np.intp)
        spread = _p_value(sizes, _standardised(np.array([ranks, ranks**2])))
        tests.append((spread, Cause.SPREAD, index, groups))
        powers = _standardised(np.array([x * x, x * x * x]))
        powers -= powers @ sample.z.T @ sample.z / sample.n
        if (bend := _p_value(standard, powers)) < 1:
            tests.append((bend, Cause.BEND, index, groups))
    least, cause, index, groups = min(tests, key=lambda test: test[0])
    p_trend, p_errors = (min(2 * p, 1.0) for p in (len(tests) * least, errors.p_value))
    if p_trend >= max(CLEAR, p_errors):
        return Misfit(p_errors, errors.cause, errors.gap)
    large = np.flatnonzero(np.bincount(groups) >= _LEAST_GROUP)
    gap = max([errors.gap, *(largest_gap(scores[:, groups == group]) for group in large)])
    return Misfit(min(p_trend, p_errors), cause, gap, index)


def _p_value(responses: FloatArray, features: FloatArray) -> float:
    """The score test that responses (k, n) of variance 1 have no regression on these features."""
    k, n = responses.shape
    shares, axes = np.linalg.eigh(features @ features.T / n)
    kept = shares > _LEAST_SHARE
    statistic = ((axes.T @ features @ responses.T)[kept] ** 2).sum(axis=1) @ (1 / shares[kept]) / n
    return float(chdtrc(k * kept.sum(), statistic)) if kept.any() else 1.0


def _mid_ranks(x: FloatArray) -> FloatArray:
    """From 0 to 1. Values that differ by rounding alone are tied."""
    _, places, counts = np.unique(x.astype(np.float32).round(5), False, True, True)
    ranks: FloatArray = (counts.cumsum() - counts / 2)[places] / len(x)
    return ranks


def _standardised(rows: FloatArray) -> FloatArray:
    """A row that is constant but for rounding becomes 0."""
    centred, spread = rows - rows.mean(axis=1, keepdims=True), rows.std(axis=1, keepdims=True)
    result: FloatArray = centred / np.where(spread > _LEAST_SHARE, spread, np.inf)
    return result
