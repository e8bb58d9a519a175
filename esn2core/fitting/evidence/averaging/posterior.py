"""The posterior of the skewing direction and the shape, on an adaptive grid.

At each grid point, the location, the slopes and the log of the scale are integrated out by
Laplace's method. A cut just outside the sample has a high but narrow peak of likelihood. The
maximum follows that peak, but the posterior gives it little probability. docs/verdict.md gives the
reasons for the prior.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaincc

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.projections import project_tilted
from esn2core.fitting.evidence.averaging.shapes import (
    Marginals,
    Shapes,
    greatest_skewness,
    marginal_likelihoods,
)
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import Whitened

# The prior. The skewness vector s has a density proportional to exp(-2 |s|), and the probability
# beyond the greatest skewness is put at that skewness. The square root of the softness is uniform,
# except for a point mass at each end.
_DECAY = 2.0
_EDGE_SHARE = 1 / 20

# The remaining constants only lay out the grid. These are the numbers of angles, skewnesses and
# softnesses, for k = 1 and 2.
_TRIAL_GRID = {1: (2, 14, 8), 2: (10, 8, 5)}
_FINAL_GRID = {1: (2, 48, 24), 2: (24, 16, 9)}
_MOST_TRIALS = 10
# An axis extends this far past an edge of the family. Its points there carry that edge's mass.
_MARGIN = 0.1
# An axis's scale, in posterior standard deviations.
_SPREAD = 1.5
# A trial grid may narrow an axis by at most this factor, since it sees nothing between its points.
_MOST_NARROWING = 4.0
# The most values in one batch, to bound the memory.
_MOST_VALUES = 500_000


@dataclass(frozen=True, eq=False)
class Posterior:
    """Flat arrays, with one entry for each point of the grid."""

    # (3, points): the angle, the skewness and the square root of the softness.
    positions: FloatArray
    skewness: FloatArray
    softness: FloatArray
    shapes: Shapes
    marginals: Marginals
    weight: FloatArray  # the posterior probability, which sums to 1

    @property
    def loglik(self) -> FloatArray:
        """The log of the marginal likelihood, up to a constant."""
        return self.marginals.log_marginal

    @property
    def angle(self) -> FloatArray:
        result: FloatArray = self.positions[0]
        return result


@dataclass(frozen=True)
class _Axis:
    """Points from low to high that are densest at the centre, like a Cauchy's quantiles."""

    centre: float
    scale: float
    low: float
    high: float

    def points_at(self, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The points at these fractions of the axis, and the relative length of each one's cell."""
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
    sample: Whitened, maximum: Candidate, *, side: float | None = None, tau: float | None = None
) -> Posterior:
    """The posterior on a grid that starts round the maximum, and adapts in coarse trials.

    For one column, `side` fixes the angle. If `tau` is fixed, only the share of noise varies. The
    skewness axis and its prior then refer to the skewness that this share would give on the
    exponential edge.
    """
    shape, error, k = Shapes.of(maximum.alpha_star, maximum.tau), 3 / math.sqrt(sample.n), sample.k
    skewness = float(shape.skewness if tau is None else greatest_skewness() * shape.share**1.5)
    angle = maximum.angle
    axes = [
        _Axis(angle, error / (skewness + error / 2), angle - math.pi, angle + math.pi),
        _Axis(skewness, error, 0.0, greatest_skewness() + _MARGIN),
        _Axis(0.5, 0.5, -_MARGIN, 1 + _MARGIN) if tau is None else _Axis(1.0, 1.0, 1.0, 1.0),
    ]

    def on_grid(counts: tuple[int, int, int]) -> Posterior:
        angles = counts[0] if side is None else 1
        return _on_grid(sample, maximum, axes, (angles, *counts[1:]), side, tau)

    for _ in range(_MOST_TRIALS):
        previous, axes = axes, _refitted(axes, on_grid(_TRIAL_GRID[k]), k)
        if all(map(_Axis.is_near, axes, previous)):
            break
    return on_grid(_FINAL_GRID[k])


def _on_grid(
    sample: Whitened,
    maximum: Candidate,
    axes: list[_Axis],
    counts: tuple[int, int, int],
    side: float | None,
    tau: float | None,
) -> Posterior:
    i, j, m = np.indices(counts).reshape(3, -1)
    # Stagger each line of points, so that no two shapes are the same. Angles that are symmetric
    # about the centre share a stagger, which keeps the result the same when a column changes sign.
    ring = abs(i - (counts[0] - 1) / 2)
    steps = (i + 0.5, j + _stagger(ring, m), m + _stagger(j, ring))
    placed = [axis.points_at(step / n) for axis, step, n in zip(axes, steps, counts, strict=True)]
    positions, lengths = map(np.array, zip(*placed, strict=True))
    if sample.k == 1:
        positions[0], lengths[0] = math.pi * i + (side or 0.0), 1.0
    skewness, softness = np.minimum(positions[1], greatest_skewness()), positions[2].clip(0, 1) ** 2
    shapes = Shapes.at(skewness, softness)
    if tau is not None:
        shapes = Shapes(np.full_like(skewness, tau), shapes.share)
    marginals = _marginals(sample, maximum, positions[0].reshape(counts[0], -1), shapes)
    weight = (
        np.exp(marginals.log_marginal - marginals.log_marginal.max())
        * lengths.prod(axis=0)
        * _prior(positions, sample.k)
    )
    return Posterior(positions, skewness, softness, shapes, marginals, weight / weight.sum())


def _marginals(
    sample: Whitened, maximum: Candidate, angles: FloatArray, shapes: Shapes
) -> Marginals:
    """Each row of `angles` repeats one angle. `shapes` matches `angles` in flattened order."""
    parts = []
    for angle, points in zip(
        angles[:, 0], np.arange(angles.size).reshape(angles.shape), strict=True
    ):
        tilt = np.array(maximum.tilt_of(sample.n_covariates)) * math.cos(angle - maximum.angle)
        rows = project_tilted(sample, angle, tilt)
        batches = math.ceil(len(points) * rows.rise.size * (1 + sample.n_covariates) / _MOST_VALUES)
        for batch in np.array_split(points, min(batches, len(points))):
            parts.append(
                marginal_likelihoods(rows, Shapes(shapes.tau[batch], shapes.share[batch]), tilt)
            )
    return Marginals(*map(np.concatenate, zip(*parts, strict=True)))


def _prior(positions: FloatArray, k: int) -> FloatArray:
    """The prior density on the axes, with each point mass spread over the margin past its edge."""
    _, skewness, root = positions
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
        for axis, values in zip(axes[1:], grid.positions[1:], strict=True)
    ]
    return [turn, *others]
