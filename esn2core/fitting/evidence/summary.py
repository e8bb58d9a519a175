"""Estimates of the mean, covariance, skewness and kurtosis, with 95% intervals."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from esn2core.arrays import FloatArray, read_only
from esn2core.fitting import report
from esn2core.fitting.evidence.posterior import Posterior
from esn2core.fitting.evidence.projections import directions
from esn2core.fitting.evidence.shapes import Shapes
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import parameter_names

_TAIL = 0.025
# An interval also holds every point of the grid whose likelihood is this near the highest.
_DROP = 0.5
_NOISE = ndtri((np.arange(8) + 0.5) / 8)
_NOISE /= _NOISE.std()


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float

    def in_units(self, scale: float, origin: float = 0.0) -> "Interval":
        return Interval(*(float(origin + scale * value) for value in self))


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """Cumulant coordinates with the ends of their 95% intervals, each of shape (p,)."""

    names: tuple[str, ...]
    estimate: FloatArray
    low: FloatArray
    high: FloatArray

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        return {
            "format_version": report.FORMAT_VERSION,
            "names": list(self.names),
            "estimate": self.estimate.tolist(),
            "low": self.low.tolist(),
            "high": self.high.tolist(),
        }

    def __repr__(self) -> str:
        rows = zip(self.names, self.estimate, self.low, self.high, strict=True)
        cells = [[name, *report.interval_cells(*values)] for name, *values in rows]
        table = report.table([["", "estimate", "low", "high"], *cells])
        return f"Cumulant coordinates with 95% intervals\n\n{table}"


@dataclass(frozen=True)
class Moments:
    """Every interval that an analysis gives. A tuple has one for each column, or pair of them."""

    means: tuple[Interval, ...]
    deviations: tuple[Interval, ...]
    covariances: tuple[Interval, ...]
    correlations: tuple[Interval, ...]
    skewness_vector: tuple[Interval, ...]
    marginal_skewnesses: tuple[Interval, ...]
    total_skewness: Interval
    kurtosis: Interval

    def summary(self) -> Summary:
        first, *second = (Interval(*(end**2 for end in sd)) for sd in self.deviations)
        rows = [*self.means, first, *self.covariances, *second, *self.skewness_vector]
        columns = map(read_only, zip(*rows, self.kurtosis, strict=True))
        return Summary(parameter_names(len(self.means), "cumulant"), *columns)


def moments(sample: Whitened, top: Candidate, grid: Posterior, *, maybe_normal: bool) -> Moments:
    """The sample's mean and covariance, and the shape at the likelihood's top.

    If `maybe_normal`, the shape's intervals hold 0, so that they agree with the test.
    """
    n, k = sample.n, sample.k
    deviations = np.hypot.reduce(sample.root, axis=1)
    root = sample.root / deviations[:, None]
    # Each column's correlation with the skewed coordinate, (k, points).
    loadings = np.clip(root @ directions(grid.angle, k).T, -1, 1)
    best, best_loadings = Shapes.of(top.alpha_star, top.tau), root @ directions(top.angle, k)
    near_top = grid.gain >= grid.gain.max() - _DROP

    def interval(estimate: FloatArray | float, values: FloatArray) -> Interval:
        """`values` is (points,), or (draws, points) with draws of equal weight."""
        weights = np.broadcast_to(grid.weight, values.shape).ravel()
        held = [float(estimate), *_central_range(values.ravel(), weights)]
        likely = np.atleast_2d(values).mean(axis=0)[near_top]
        held += [likely.min(), likely.max(), *([0.0] if maybe_normal else [])]
        return Interval(float(estimate), float(min(held)), float(max(held)))

    # The grid holds the covariance at the sample's, whose own error blurs the loadings.
    error = np.sqrt((1 + loadings**2 * grid.kurtosis / 4) / n)
    blur = np.tanh(_NOISE[:, None] * error[:, None, :])
    blurred = (loadings[:, None] + blur) / (1 + loadings[:, None] * blur)
    vector, marginal = (
        tuple(
            interval(best.skewness * loading**power, grid.skewness * draws**power)
            for loading, draws in zip(best_loadings, blurred, strict=True)
        )
        for power in (1, 3)
    )

    z = root @ sample.x
    skewnesses = loadings**3 @ (grid.weight * grid.skewness)
    kurtoses = loadings**4 @ (grid.weight * grid.kurtosis)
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
        total_skewness=interval(best.skewness, grid.skewness),
        kurtosis=interval(best.kurtosis, grid.kurtosis),
    )


def _central_range(values: FloatArray, weights: FloatArray) -> FloatArray:
    order = np.argsort(values)
    shares = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    result: FloatArray = np.interp([_TAIL, 1 - _TAIL], shares, values[order])
    return result


def _reach(n: int, variance: float) -> float:
    """Student's half-width for a mean of n values."""
    return float(stdtrit(n - 1, 1 - _TAIL)) * math.sqrt(variance / (n - 1))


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
    n, weighted_kurtosis = z.shape[1], grid.weight * grid.kurtosis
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
