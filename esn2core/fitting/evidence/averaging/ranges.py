"""One rule for every 95% interval of the shape, for the region, and for the test of tau = 0.

Take the points of the grid in order of their averaged likelihood. Stop when those taken include
all within 1.92 of the top, and their range holds 95% of the weight.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc, ndtri

from esn2core.arrays import FloatArray, read_only
from esn2core.fitting.evidence.averaging.posterior import Posterior
from esn2core.fitting.evidence.averaging.shapes import Shapes
from esn2core.parameters import TAU_MAX

SIGNIFICANCE = 0.05
# Equally likely values of a standard normal, (8, 1), to add an error that the grid leaves out.
NORMAL_DRAWS = ndtri((np.arange(8)[:, None] + 0.5) / 8)
NORMAL_DRAWS /= NORMAL_DRAWS.std()


@dataclass(frozen=True, eq=False)
class Ranges:
    """The range of a quantity as each point is taken, and the level at which it would be enough."""

    low: FloatArray
    high: FloatArray
    level: FloatArray  # falls to 0

    @classmethod
    def of(cls, values: FloatArray, loglik: FloatArray, weight: FloatArray) -> "Ranges":
        """The three arrays broadcast together. The weight need not sum to 1."""
        values, loglik, weight = (a.ravel() for a in np.broadcast_arrays(values, loglik, weight))
        order, rising = np.argsort(-loglik), np.argsort(values)
        low, high = np.minimum.accumulate(values[order]), np.maximum.accumulate(values[order])
        values, weight = values[rising], weight[rising] / weight.sum()
        below = np.append(0, weight.cumsum())[np.searchsorted(values, low)]
        above = np.append(weight[::-1].cumsum()[::-1], 0)[np.searchsorted(values, high, "right")]
        # The chi-squared tail of twice the fall to the next point.
        by_likelihood = np.append(erfc(np.sqrt(loglik.max() - loglik[order[1:]])), 0)
        return cls(low, high, np.maximum(below + above, by_likelihood))

    @property
    def ends(self) -> tuple[float, float]:
        enough = np.argmax(self.level < SIGNIFICANCE)
        return float(self.low[enough]), float(self.high[enough])

    def p_value(self, value: float) -> float:
        """Under the significance level exactly when the interval leaves this value out."""
        return float(self.level[(value < self.low) | (self.high < value)].min(initial=1.0))


def tau_interval(ranges: Ranges, *, maybe_normal: bool) -> tuple[float, float]:
    """Open below if it reaches the exponential edge. On a normal law tau has no effect."""
    low, high = ranges.ends
    if maybe_normal:
        return -math.inf, math.inf
    return -math.inf if math.isclose(low, -TAU_MAX) else low, high


def shape_region(grid: Posterior, taus: tuple[float, float], *, maybe_normal: bool) -> FloatArray:
    """A polygon (m, 2) of (total skewness, kurtosis) round the likeliest shapes with these taus."""
    from scipy.spatial import ConvexHull

    likely = grid.loglik >= Ranges.of(grid.loglik, grid.loglik, grid.weight).ends[0]
    kept = likely & (taus[0] <= grid.shapes.tau) & (grid.shapes.tau <= taus[1])
    cloud = np.column_stack([grid.skewness, grid.softness])[kept]
    if maybe_normal:
        cloud = np.vstack([cloud, cloud * [0, 1]])
    # The hull is taken where the family is a rectangle; its sides bend on the way to the map.
    corners = cloud[ConvexHull(cloud, qhull_options="QJ").vertices] if len(cloud) > 3 else cloud
    sides = [
        np.linspace(start, end, 2 + int(np.abs(end - start) @ [100, 20]), endpoint=False)
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]
    skewness, softness = np.concatenate(sides).T
    return read_only(np.column_stack([skewness, Shapes.at(skewness, softness).kurtosis]))
