"""A grid over the skewing direction and the shape, weighted by the likelihood.

Averaging over it gives a cut just outside the sample the little weight that its narrow peak
deserves, where a maximum would follow it.
"""

import math
from dataclasses import dataclass

import numpy as np

from esn2core.arrays import FloatArray, read_only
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

_REGION_MASS = 0.95
# The grid has no point on an edge of the family, so a region that comes this near reaches it.
_NEAR_EDGE = 0.1


@dataclass(frozen=True, eq=False)
class Posterior:
    """Flat arrays, with one entry for each point of the grid."""

    angle: FloatArray
    skewness: FloatArray
    softness: FloatArray
    shapes: Shapes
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


def shape_region(grid: Posterior, top: Candidate, *, maybe_normal: bool) -> FloatArray:
    """A polygon (m, 2) of (total skewness, kurtosis) round the likeliest 95% of the weight."""
    from scipy.spatial import ConvexHull

    order = np.argsort(-grid.gain)
    kept = order[: max(np.searchsorted(np.cumsum(grid.weight[order]), _REGION_MASS) + 1, 8)]
    skewness, softness = grid.skewness[kept], grid.softness[kept]
    margin = _NEAR_EDGE * np.ptp(softness)
    softness = np.select([softness < margin, softness > 1 - margin], [0.0, 1.0], softness)
    points = [np.column_stack([skewness, softness])]
    best = Shapes.of(top.alpha_star, top.tau)
    if best.skewness > 0:
        points.append(np.array([[min(best.skewness, greatest_skewness()), best.softness]]))
    if maybe_normal:
        points.append(np.array([[0.0, softness.min()], [0.0, softness.max()]]))
    # The hull is taken where the family is a rectangle; its sides bend on the way to the map.
    cloud = np.concatenate(points)
    corners = cloud[ConvexHull(cloud, qhull_options="QJ").vertices]
    sides = [
        np.linspace(start, end, 2 + int(np.abs(end - start) @ [100, 20]), endpoint=False)
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]
    skewness, softness = np.concatenate(sides).T
    return read_only(np.column_stack([skewness, Shapes.at(skewness, softness).kurtosis]))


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
    weight *= _prior(skewness, softness, len(x))
    return Posterior(
        angle=angle.ravel(),
        skewness=skewness.ravel(),
        softness=softness.ravel(),
        shapes=Shapes(shapes.tau.ravel(), shapes.share.ravel()),
        gain=gain.ravel(),
        weight=weight.ravel() / weight.sum(),
    )


def _prior(skewness: FloatArray, softness: FloatArray, k: int) -> FloatArray:
    """Chosen by simulation, for intervals that cover and are short.

    A plane has more directions at a greater skewness, and the likelihood changes fastest near a
    sharp cut.
    """
    result: FloatArray = skewness ** (0.6 * (k - 1)) / np.sqrt(softness + 0.01)
    return result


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
