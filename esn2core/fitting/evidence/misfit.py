"""The check of fit: whether any ESN describes the data.

Under the model the normal scores of the canonical coordinates are independent N(0, 1). Each test
here looks for one way in which they are not, and Bonferroni's rule combines the tests.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.special import chdtrc, log_ndtr, ndtr, ndtri_exp

from esn2core.arrays import FloatArray
from esn2core.distribution.logconcave import log_weighted_sum, unit_gauss_rule
from esn2core.distribution.univariate import SkewedAxis

_NODES, _WEIGHTS = unit_gauss_rule(6)
_TABLE_EXTENT = 9.0
# A cause with a p-value under this is reported in preference to the misfits that it can produce.
CLEAR = 0.005
# Bonferroni's factors would be 2 and 3, but fitting a direction in the plane distorts the scores.
_MULTIPLIER = {1: 2, 2: 5}


class Cause(Enum):
    """Pickles of version 0.2 store these by number, so a new one goes last."""

    HEAVY_TAILS = auto()
    LIGHT_TAILS = auto()
    DEPENDENCE = auto()
    SHAPE = auto()
    BEND = auto()
    SPREAD = auto()


@dataclass(frozen=True)
class Misfit:
    p_value: float
    cause: Cause  # what the tests point to; of interest only if p_value is small
    gap: float  # the most by which the fit misses the share of rows in a half-plane or quadrant
    # For a bend or a changing spread: the covariate's index among those given.
    covariate: int | None = None


def normal_scores(axis: SkewedAxis, x: FloatArray) -> FloatArray:
    """The N(0, 1) values with the same tail probabilities as x has under `axis`."""
    depths, edges = axis.depth_table(_TABLE_EXTENT)
    past_edge = axis.edge + np.geomspace(1 / axis.c, 1, 100)  # where a cut's scores rise steeply
    edges = edges[np.abs(depths) < 4 * _TABLE_EXTENT]
    edges = np.union1d(edges, past_edge[(edges[0] < past_edge) & (past_edge < edges[-1])])
    widths = np.diff(edges)
    inside = axis.log_density(edges[:-1, None] + widths[:, None] * _NODES)
    masses = log_weighted_sum(inside, _WEIGHTS) + np.log(widths)
    # Beyond the table the density falls about as an exponential does.
    ends = axis.log_density(edges[[0, -1]]) - np.log(np.abs(axis.slope(edges[[0, -1]])))
    below = np.logaddexp.accumulate(np.append(ends[0], masses))
    above = np.logaddexp.accumulate(np.append(ends[1], masses[::-1]))[::-1]
    scores = np.copysign(ndtri_exp(np.minimum(below, above)), below - above)
    # A score differs from the depth by a slowly changing amount, which interpolates well.
    depths, depth = axis.depth(edges), axis.depth(x)
    result: FloatArray = depth + np.interp(depth, depths, scores - depths)
    return result


def misfit(scores: FloatArray) -> Misfit:
    """From the normal scores, (k, n), of a fit to the same rows."""
    k = len(scores)
    z = (scores - scores.mean(axis=1, keepdims=True)) / scores.std(axis=1, keepdims=True)
    ordered = np.sort(z)
    tails = _kurtosis_score(z)
    tests = {
        Cause.HEAVY_TAILS if tails > 0 else Cause.LIGHT_TAILS: 2 * float(ndtr(-abs(tails))),
        Cause.SHAPE: k * min(map(_anderson_darling, ordered)),
    }
    if k == 2:
        tests[Cause.DEPENDENCE] = _dependence(z)
    p_value = min(_MULTIPLIER[k] * min(tests.values()), 1.0)
    cause, of_tails = min(tests, key=tests.__getitem__), next(iter(tests))
    # Wrong tails upset the other tests too, so name the tails. The exception is a more significant
    # dependence, which itself makes the tails look heavy.
    if tests[of_tails] < CLEAR and not (tails > 0 and cause is Cause.DEPENDENCE):
        cause = of_tails
    return Misfit(p_value, cause, largest_gap(scores))


def _anderson_darling(ordered: FloatArray) -> float:
    """The p-value for normality with both moments estimated, by D'Agostino and Stephens' rule."""
    n = len(ordered)
    logs = log_ndtr(ordered) + log_ndtr(-ordered[::-1])
    a = float(-n - np.arange(1, 2 * n, 2) @ logs / n) * (1 + 0.75 / n + 2.25 / n**2)
    if a >= 0.6:
        return math.exp(1.2937 - 5.709 * a + 0.0186 * min(a, 10.0) ** 2)
    if a >= 0.34:
        return math.exp(0.9177 - 4.279 * a - 1.38 * a * a)
    if a >= 0.2:
        return -math.expm1(-8.318 + 42.796 * a - 59.938 * a * a)
    return -math.expm1(-13.436 + 101.14 * a - 223.73 * a * a)


def _kurtosis_score(z: FloatArray) -> float:
    """Mardia's kurtosis as an N(0, 1) value, through Anscombe and Glynn's cube root."""
    k, n = map(int, z.shape)
    squares = (z * (np.linalg.pinv(z @ z.T / n) @ z)).sum(axis=0)
    size = k * (k + 2)
    mean = size * (n - 1) / (n + 1)
    variance = 8 * size * (n - 3) * (n - k - 1) * (n - k + 1) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    standard = (squares @ squares / n - mean) / math.sqrt(variance)
    # The statistic's asymptotic skewness, with a small-sample correction that is exact for k = 1.
    skewness = (k + 8) * math.sqrt(8 / size) * (n * n - 5 * n + 2) / ((n + 7) * (n + 9))
    skewness *= math.sqrt((n + 3) * (n + 5) / (n * (n - 2) * (n - 3)))
    shape = 6 + 8 / skewness * (2 / skewness + math.hypot(1, 2 / skewness))
    stretch = 1 + standard * math.sqrt(2 / (shape - 4))
    if stretch <= 0:  # below the support of the approximating distribution
        return -math.inf
    return (1 - 2 / (9 * shape) - math.cbrt((1 - 2 / shape) / stretch)) * math.sqrt(4.5 * shape)


def _dependence(z: FloatArray) -> float:
    """The p-value for a bend or a changing spread, from correlations of bounded transforms."""
    level = 2 * ndtr(z) - 1
    first, second = np.stack([level, level**2], axis=1)
    first, second = (part - part.mean(axis=1, keepdims=True) for part in (first, second))
    scales = np.outer(np.vecdot(first, first), np.vecdot(second, second))
    squares = np.divide((first @ second.T) ** 2, scales, out=np.zeros((2, 2)), where=scales > 1e-20)
    # The fit has already removed the plain correlation.
    return float(chdtrc(3, z.shape[1] * (squares.sum() - squares[0, 0])))


def largest_gap(scores: FloatArray) -> float:
    """The largest difference between a fitted and an observed share of a half-plane or quadrant."""
    k, n = map(int, scores.shape)
    shares = ndtr(scores)
    gap = float(np.abs(np.sort(shares) - (np.arange(n) + 0.5) / n).max()) + 0.5 / n
    if k == 1:
        return gap
    side = 16
    cells = np.minimum(shares * side, side - 1).astype(np.intp)
    excess = np.bincount(cells[0] * side + cells[1], minlength=side**2) / n - 1 / side**2
    table = excess.reshape(side, side)
    corners = (table, table[::-1], table[:, ::-1], table[::-1, ::-1])
    return max(gap, *(float(np.abs(t.cumsum(axis=0).cumsum(axis=1)).max()) for t in corners))
