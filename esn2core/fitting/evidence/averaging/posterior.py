"""The averaged likelihood on a grid over the skewing direction and the shape, with its weights.

At each point the location, the slopes and the log of the scale are integrated out by Laplace's
method. That gives a cut just outside the sample the little weight that its narrow peak deserves,
where a maximum would follow it. docs/verdict.md gives the reasons for the prior.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaincc

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.projections import project_tilted
from esn2core.fitting.evidence.averaging.shapes import Averages, Shapes, averaged, greatest_skewness
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import Whitened

# The prior. The skewness vector s has a density like exp(-2 |s|), and what lies beyond the family
# is put in its far corner. The root of the softness is uniform, but for a share on each edge.
_DECAY = 2.0
_EDGE_SHARE = 1 / 20

# The rest only places the grid. Numbers of angles, skewnesses and softnesses, for k = 1 and 2:
_TRIAL_GRID = {1: (2, 14, 8), 2: (10, 8, 5)}
_FINAL_GRID = {1: (2, 48, 24), 2: (24, 16, 9)}
_MOST_TRIALS = 10
# An axis runs on this far past an edge, and its points there stand for the edge.
_MARGIN = 0.1
# An axis's scale, in standard deviations of the weighted grid.
_SPREAD = 1.5
# A trial can narrow an axis by no more than this, since it sees nothing between its points.
_MOST_NARROWING = 4.0
# In one batch, to bound the memory.
_MOST_VALUES = 500_000


@dataclass(frozen=True, eq=False)
class Posterior:
    """Flat arrays, with one entry for each point of the grid."""

    places: FloatArray  # (3, points): on the axes of angle, skewness and root softness
    skewness: FloatArray
    softness: FloatArray
    shapes: Shapes
    averages: Averages
    weight: FloatArray  # sums to 1

    @property
    def loglik(self) -> FloatArray:
        """Averaged over the line, and less a constant."""
        return self.averages.gain

    @property
    def angle(self) -> FloatArray:
        result: FloatArray = self.places[0]
        return result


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
        if self.low == self.high:
            return self
        scale = _SPREAD * math.sqrt(weight @ deviations**2)
        least = max(self.scale / _MOST_NARROWING, abs(centre - self.centre) / 2)
        return _Axis(centre, max(scale, least), self.low, self.high)

    def is_near(self, other: "_Axis") -> bool:
        return 0.5 < self.scale / other.scale < 2 and abs(self.centre - other.centre) < self.scale


def posterior(
    sample: Whitened, top: Candidate, *, side: float | None = None, tau: float | None = None
) -> Posterior:
    """The grid starts round the likelihood's top, and coarse trials move it to the weight.

    For one column, `side` holds the angle. With `tau` held, the skewness and its prior are those
    that the same share of noise has on the exponential edge.
    """
    shape, error, k = Shapes.of(top.alpha_star, top.tau), 3 / math.sqrt(sample.n), sample.k
    skewness = float(shape.skewness if tau is None else greatest_skewness() * shape.share**1.5)
    axes = [
        _Axis(top.angle, error / (skewness + error / 2), top.angle - math.pi, top.angle + math.pi),
        _Axis(skewness, error, 0.0, greatest_skewness() + _MARGIN),
        _Axis(0.5, 0.5, -_MARGIN, 1 + _MARGIN) if tau is None else _Axis(1.0, 1.0, 1.0, 1.0),
    ]

    def weigh(counts: tuple[int, int, int]) -> Posterior:
        angles = counts[0] if side is None else 1
        return _weigh(sample, top, axes, (angles, *counts[1:]), side, tau)

    for _ in range(_MOST_TRIALS):
        previous, axes = axes, _refitted(axes, weigh(_TRIAL_GRID[k]), k)
        if all(map(_Axis.is_near, axes, previous)):
            break
    return weigh(_FINAL_GRID[k])


def _weigh(
    sample: Whitened,
    top: Candidate,
    axes: list[_Axis],
    counts: tuple[int, int, int],
    side: float | None,
    tau: float | None,
) -> Posterior:
    i, j, m = np.indices(counts).reshape(3, -1)
    # Each line of points is staggered, so that no two shapes are alike. Mirror images share a
    # stagger, which keeps the result the same when a column changes sign.
    ring = abs(i - (counts[0] - 1) / 2)
    steps = (i + 0.5, j + _stagger(ring, m), m + _stagger(j, ring))
    placed = [axis.place(step / n) for axis, step, n in zip(axes, steps, counts, strict=True)]
    places, lengths = map(np.array, zip(*placed, strict=True))
    if sample.k == 1:
        places[0], lengths[0] = math.pi * i + (side or 0.0), 1.0
    skewness, softness = np.minimum(places[1], greatest_skewness()), places[2].clip(0, 1) ** 2
    shapes = Shapes.at(skewness, softness)
    if tau is not None:
        shapes = Shapes(np.full_like(skewness, tau), shapes.share)
    averages = _averages(sample, top, places[0].reshape(counts[0], -1), shapes)
    weight = (
        np.exp(averages.gain - averages.gain.max())
        * lengths.prod(axis=0)
        * _prior(places, sample.k)
    )
    return Posterior(places, skewness, softness, shapes, averages, weight / weight.sum())


def _averages(sample: Whitened, top: Candidate, angles: FloatArray, shapes: Shapes) -> Averages:
    """Each row of `angles` repeats one angle, and the shapes follow them in order."""
    parts = []
    for angle, points in zip(
        angles[:, 0], np.arange(angles.size).reshape(angles.shape), strict=True
    ):
        tilt = np.array(top.tilt_of(sample.q)) * math.cos(angle - top.angle)
        rows = project_tilted(sample, angle, tilt)
        batches = math.ceil(len(points) * rows.rise.size * (1 + sample.q) / _MOST_VALUES)
        for batch in np.array_split(points, min(batches, len(points))):
            parts.append(averaged(rows, Shapes(shapes.tau[batch], shapes.share[batch]), tilt))
    return Averages(*map(np.concatenate, zip(*parts, strict=True)))


def _prior(places: FloatArray, k: int) -> FloatArray:
    """Its density along the axes, with each edge's share spread over that edge's margin."""
    _, skewness, root = places
    inside = _DECAY**k * skewness ** (k - 1) * np.exp(-_DECAY * skewness)
    corner = gammaincc(k, _DECAY * greatest_skewness()) / _MARGIN
    soft = np.where((root < 0) | (root > 1), _EDGE_SHARE / _MARGIN, 1 - 2 * _EDGE_SHARE)
    result: FloatArray = np.where(skewness > greatest_skewness(), corner, inside) * soft
    return result


def _stagger(first: Any, second: Any) -> Any:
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
        for axis, values in zip(axes[1:], grid.places[1:], strict=True)
    ]
    return [turn, *others]
