"""A grid over the skewing direction and the shape, weighted by the likelihood.

Averaging over it gives a cut just outside the sample the little weight that its narrow peak
deserves, where a maximum would follow it. The prior is uniform in the angle, the total skewness
and the softness.
"""

import math
from dataclasses import dataclass

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.projections import project
from esn2core.fitting.evidence.shapes import Shapes, best_gains, greatest_skewness
from esn2core.fitting.search.objective import Candidate

# Numbers of angles, skewnesses and softnesses, for k = 1 and 2.
_TRIAL_GRID = {1: (2, 14, 8), 2: (10, 8, 5)}
_FINAL_GRID = {1: (2, 48, 24), 2: (24, 16, 9)}
_MOST_TRIALS = 10
# An axis's scale, in standard deviations of the weighted grid.
_SPREAD = 1.5
# A trial can narrow an axis by no more than this, since it sees nothing between its points.
_MOST_NARROWING = 4.0


@dataclass(frozen=True, eq=False)
class Posterior:
    """Flat arrays, with one entry for each point of the grid."""

    angle: FloatArray
    skewness: FloatArray
    softness: FloatArray
    kurtosis: FloatArray
    gain: FloatArray
    weight: FloatArray  # sums to 1


@dataclass(frozen=True)
class _Axis:
    """Points from low to high that crowd round the centre, as a Cauchy law's quantiles do."""

    centre: float
    scale: float
    low: float
    high: float

    def place(self, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The points at these shares of the way, and the relative length that each stands for."""
        first, last = (math.atan((end - self.centre) / self.scale) for end in (self.low, self.high))
        steps = np.tan(first + (last - first) * shares)
        return self.centre + self.scale * steps, 1 + steps**2

    def refitted(self, centre: float, deviations: FloatArray, weight: FloatArray) -> "_Axis":
        scale = _SPREAD * math.sqrt(weight @ deviations**2)
        least = max(self.scale / _MOST_NARROWING, abs(centre - self.centre) / 2)
        return _Axis(centre, max(scale, least), self.low, self.high)

    def is_near(self, other: "_Axis") -> bool:
        return 0.5 < self.scale / other.scale < 2 and abs(self.centre - other.centre) < self.scale


def posterior(x: FloatArray, top: Candidate) -> Posterior:
    """For the whitened sample x, (k, n). The grid starts round the likelihood's top."""
    k, n = x.shape
    shape, error = Shapes.of(top.alpha_star, top.tau), 3 / math.sqrt(n)
    skewness = float(shape.skewness)
    axes = [
        _Axis(top.angle, error / (skewness + error / 2), top.angle - math.pi, top.angle + math.pi),
        _Axis(skewness, error, 0.0, greatest_skewness()),
        _Axis(float(shape.softness) if skewness > 0 else 0.5, 0.5, 0.0, 1.0),
    ]
    for _ in range(_MOST_TRIALS):
        previous, axes = axes, _refitted(axes, _weigh(x, axes, _TRIAL_GRID[k]), k)
        if all(map(_Axis.is_near, axes, previous)):
            break
    return _weigh(x, axes, _FINAL_GRID[k])


def _weigh(x: FloatArray, axes: list[_Axis], counts: tuple[int, int, int]) -> Posterior:
    i, j, m = np.indices(counts)
    angle, angle_length = axes[0].place((i + 0.5) / counts[0])
    if len(x) == 1:
        angle, angle_length = math.pi * i, np.ones(counts)
    # Each line of points is staggered, so that no two shapes are alike. Mirror images share a
    # stagger, which keeps the result the same when a column changes sign.
    ring = abs(i - (counts[0] - 1) / 2)
    skewness, skewness_length = axes[1].place((j + _stagger(ring, m)) / counts[1])
    softness, softness_length = axes[2].place((m + _stagger(j, ring)) / counts[2])
    shapes = Shapes.at(skewness, softness)
    gain = best_gains(project(x, angle[:, 0, 0]), shapes)
    weight = np.exp(gain - gain.max()) * angle_length * skewness_length * softness_length
    parts = (angle, skewness, softness, shapes.kurtosis, gain, weight / weight.sum())
    return Posterior(*(part.ravel() for part in parts))


def _stagger(first: FloatArray, second: FloatArray) -> FloatArray:
    """Fractions that fill (0, 1) evenly along either argument."""
    return (0.5 + first * (math.sqrt(5) - 1) / 2 + second * (math.sqrt(2) - 1)) % 1


def _refitted(axes: list[_Axis], grid: Posterior, k: int) -> list[_Axis]:
    turn, weight = axes[0], grid.weight
    if k == 2:
        centre = turn.centre + float(np.angle(weight @ np.exp(1j * (grid.angle - turn.centre))))
        deviations = (grid.angle - centre + math.pi) % math.tau - math.pi
        scale = turn.refitted(centre, deviations, weight).scale
        turn = _Axis(centre, scale, centre - math.pi, centre + math.pi)
    others = [
        axis.refitted(float(weight @ values), values - weight @ values, weight)
        for axis, values in zip(axes[1:], (grid.skewness, grid.softness), strict=True)
    ]
    return [turn, *others]
