"""The 95% intervals: the shape's from the weighted grid, the others from the sample's moments.

The constants were set by simulation. benchmarks/verdict.py measures what they give.
"""

import math

import numpy as np
from scipy.special import ndtri, stdtrit

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.posterior import Posterior
from esn2core.fitting.evidence.projections import directions
from esn2core.fitting.evidence.shapes import Shapes, greatest_skewness
from esn2core.fitting.evidence.summary import Interval, Moments
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import TAU_MAX

# The weight that a range holds. The skewness needs over 95%, as the prior pulls it towards 0, and
# the kurtosis less, as its upper end is raised afterwards.
_SKEWNESS_MASS = 0.975
_KURTOSIS_MASS = 0.938
# An end within this share of the width from the family's greatest value is moved there.
_NEAR_BOUND = 0.4
# See _highest_kurtosis.
_LIKELIHOOD_DROP = 1.95
_KURTOSIS_ERRORS = 4.6
_MOST_ADDED = 1.3
_PLAUSIBLE_WEIGHT = 0.1

_NOISE = ndtri((np.arange(8) + 0.5) / 8)
_NOISE /= _NOISE.std()


def moments(sample: Whitened, top: Candidate, grid: Posterior, *, maybe_normal: bool) -> Moments:
    """The sample's mean and covariance, and the shape at the likelihood's top.

    If `maybe_normal`, the shape's intervals hold 0, so that they agree with the test.
    """
    n, k, kurtosis = sample.n, sample.k, grid.shapes.kurtosis
    deviations = np.hypot.reduce(sample.root, axis=1)
    root = sample.root / deviations[:, None]
    # Each column's correlation with the skewed coordinate, (k, points).
    loadings = np.clip(root @ directions(grid.angle, k).T, -1, 1)
    best, best_loadings = Shapes.of(top.alpha_star, top.tau), root @ directions(top.angle, k)

    def interval(estimate: FloatArray, ends: list[float], bound: float) -> Interval:
        held = [*np.clip(ends, -bound, bound), estimate, *([0.0] if maybe_normal else [])]
        low, high = min(held), max(held)
        # No weighted range reaches the exponential itself, though a truth can lie there.
        near = bound - _NEAR_BOUND * (high - low)
        if low > 0 and high > near:
            high = max(high, bound)
        if high < 0 and low < -near:
            low = min(low, -bound)
        return Interval(float(estimate), float(low), float(high))

    def skewness(estimate: FloatArray, values: FloatArray) -> Interval:
        ends = _shortest_range(values, grid.weight, _SKEWNESS_MASS)
        return interval(estimate, ends, greatest_skewness())

    # The grid holds the covariance at the sample's, whose own error blurs the loadings.
    error = np.sqrt((1 + loadings**2 * kurtosis / 4) / n)
    blur = np.tanh(_NOISE[:, None] * error[:, None, :])
    blurred = (loadings[:, None] + blur) / (1 + loadings[:, None] * blur)
    vector, marginal = (
        tuple(
            skewness(best.skewness * loading**power, grid.skewness * draws**power)
            for loading, draws in zip(best_loadings, blurred, strict=True)
        )
        for power in (1, 3)
    )
    ends = [*_shortest_range(kurtosis, grid.weight, _KURTOSIS_MASS), _highest_kurtosis(grid, n, k)]
    exponential = Shapes(np.array(-TAU_MAX), np.array(1.0))

    z = root @ sample.x
    skewnesses = loadings**3 @ (grid.weight * grid.skewness)
    kurtoses = loadings**4 @ (grid.weight * kurtosis)
    covariances, correlations = [], []
    if k == 2:
        covariance, correlation = _association(z, float(root[1, 0]), loadings, grid)
        covariances, correlations = [covariance.in_units(deviations.prod())], [correlation]
    return Moments(
        means=tuple(
            _mean(n, skewnesses[j]).in_units(deviations[j], sample.mean[j]) for j in range(k)
        ),
        deviations=tuple(_deviation(z[j], kurtoses[j]).in_units(deviations[j]) for j in range(k)),
        covariances=tuple(covariances),
        correlations=tuple(correlations),
        skewness_vector=vector,
        marginal_skewnesses=marginal,
        total_skewness=skewness(best.skewness, grid.skewness),
        kurtosis=interval(best.kurtosis, ends, float(exponential.kurtosis)),
    )


def _shortest_range(values: FloatArray, weight: FloatArray, mass: float) -> list[float]:
    """`values` is (points,), or (draws, points) with draws of equal weight."""
    order = np.argsort(values, axis=None)
    weights = np.broadcast_to(weight, values.shape).ravel()[order]
    shares = (np.cumsum(weights) - weights / 2) / weights.sum()
    below = np.linspace(0.015, 0.985, 41) * (1 - mass)
    ends = np.interp([below, below + mass], shares, values.ravel()[order])
    result: list[float] = ends[:, np.argmin(ends[1] - ends[0])].tolist()
    return result


def _highest_kurtosis(grid: Posterior, n: int, k: int) -> float:
    """An upper end that still covers on the exponential edge, where the prior is thinnest.

    It takes in every likely point of the grid and, if a negative tau is plausible, a few standard
    errors of a normal sample's kurtosis.
    """
    kurtosis = grid.shapes.kurtosis
    # The top of the likelihood's broad hill. The highest point may be a cut's narrow peak.
    hill = min(grid.weight @ grid.gain + k / 2, grid.gain.max())
    plausible = min(grid.weight[grid.shapes.tau < 0].sum() / _PLAUSIBLE_WEIGHT, 1.0)
    added = plausible * min(_KURTOSIS_ERRORS * math.sqrt(24 / n), _MOST_ADDED)
    by_errors = grid.weight @ kurtosis + added
    return float(max(kurtosis[grid.gain >= hill - _LIKELIHOOD_DROP].max(), by_errors))


def _reach(n: int, variance: float) -> float:
    """Student's half-width for a mean of n values."""
    return float(stdtrit(n - 1, 0.975)) * math.sqrt(variance / (n - 1))


def _mean(n: int, skewness: float) -> Interval:
    # In skewed data the variance grows with the mean, so each end takes the variance at itself.
    reach = _reach(n, 1.0)
    shift = skewness * reach**2 / 2
    return Interval(0.0, shift - math.hypot(shift, reach), shift + math.hypot(shift, reach))


# Each variance below is the larger of the sample's own, which is right under a wrong model, and
# the model's, which is right when a small sample has missed a long tail.


def _deviation(z: FloatArray, kurtosis: float) -> Interval:
    n = len(z)
    reach = _reach(n, max(float(np.var(z * z)), 2 + kurtosis))
    bias = (2 + kurtosis / 2) / n  # of the logarithm of a variance with divisor n
    return Interval(1.0, math.exp((bias - reach) / 2), math.exp((bias + reach) / 2))


def _association(
    z: FloatArray, r: float, loadings: FloatArray, grid: Posterior
) -> tuple[Interval, Interval]:
    """The covariance and the correlation of standardised columns."""
    n, weighted_kurtosis = z.shape[1], grid.weight * grid.shapes.kurtosis
    own, model = z[0] * z[1], loadings[0] * loadings[1]
    reach = _reach(n, max(float(own.var()), 1 + r * r + weighted_kurtosis @ model**2))
    shift = r * reach**2 / 2
    covariance = Interval(
        r, r + shift - math.hypot(shift, reach), r + shift + math.hypot(shift, reach)
    )

    own = (own - r * (z * z).mean(axis=0)) / (1 - r * r)
    model = (model - r * (loadings**2).mean(axis=0)) / (1 - r * r)
    reach = _reach(n - 1, max(float(own.var()), 1 + weighted_kurtosis @ model**2))
    low, high = np.tanh(math.atanh(r) + np.array([-reach, reach])).tolist()
    return covariance, Interval(r, low, high)
