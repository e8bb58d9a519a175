"""The rule behind the 95% intervals of the shape, the 95% region, and the test of tau = 0.

Add the grid's points in order of decreasing marginal likelihood, and track the range of a quantity
over them. That range is the interval once two conditions hold: every point within 1.92 of the
highest log marginal likelihood has been added, and the range has 95% posterior probability.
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
# Eight equally likely values of a standard normal, (8, 1). They add an error that the grid omits.
NORMAL_DRAWS = ndtri((np.arange(8)[:, None] + 0.5) / 8)
NORMAL_DRAWS /= NORMAL_DRAWS.std()


@dataclass(frozen=True, eq=False)
class NestedIntervals:
    """The range of a quantity after each grid point is added, with its significance level."""

    low: FloatArray
    high: FloatArray
    # The lowest significance level at which each range satisfies the rule. It falls to 0.
    level: FloatArray

    @classmethod
    def of(cls, values: FloatArray, loglik: FloatArray, weight: FloatArray) -> "NestedIntervals":
        """The three arrays broadcast together. The weight need not sum to 1."""
        values, loglik, weight = (a.ravel() for a in np.broadcast_arrays(values, loglik, weight))
        order, rising = np.argsort(-loglik), np.argsort(values)
        low, high = np.minimum.accumulate(values[order]), np.maximum.accumulate(values[order])
        values, weight = values[rising], weight[rising] / weight.sum()
        below = np.append(0, weight.cumsum())[np.searchsorted(values, low)]
        above = np.append(weight[::-1].cumsum()[::-1], 0)[np.searchsorted(values, high, "right")]
        # The likelihood-ratio p-value of the next point, on 1 degree of freedom.
        by_likelihood = np.append(erfc(np.sqrt(loglik.max() - loglik[order[1:]])), 0)
        return cls(low, high, np.maximum(below + above, by_likelihood))

    @property
    def ends(self) -> tuple[float, float]:
        enough = np.argmax(self.level < SIGNIFICANCE)
        return float(self.low[enough]), float(self.high[enough])

    def p_value(self, value: float) -> float:
        """The p-value of this value. It is under `SIGNIFICANCE` exactly when `ends` excludes it."""
        return float(self.level[(value < self.low) | (self.high < value)].min(initial=1.0))


def tau_interval(ranges: NestedIntervals, *, maybe_normal: bool) -> tuple[float, float]:
    """The interval of tau, which is open below if it extends to tau's lower limit.

    If the data may be normal it is the whole line, since tau has no effect on a normal.
    """
    low, high = ranges.ends
    if maybe_normal:
        return -math.inf, math.inf
    return -math.inf if math.isclose(low, -TAU_MAX) else low, high


def shape_region(grid: Posterior, taus: tuple[float, float], *, maybe_normal: bool) -> FloatArray:
    """A polygon (m, 2) of (total skewness, kurtosis) round the likeliest shapes with these taus."""
    from scipy.spatial import ConvexHull

    likely = grid.loglik >= NestedIntervals.of(grid.loglik, grid.loglik, grid.weight).ends[0]
    kept = likely & (taus[0] <= grid.shapes.tau) & (grid.shapes.tau <= taus[1])
    cloud = np.column_stack([grid.skewness, grid.softness])[kept]
    if maybe_normal:
        cloud = np.vstack([cloud, cloud * [0, 1]])
    # Take the convex hull in (skewness, softness), where the family is a rectangle. Its sides are
    # curves on the shape map, so each needs many points.
    corners = cloud[ConvexHull(cloud, qhull_options="QJ").vertices] if len(cloud) > 3 else cloud
    sides = [
        np.linspace(start, end, 2 + int(np.abs(end - start) @ [100, 20]), endpoint=False)
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]
    skewness, softness = np.concatenate(sides).T
    return read_only(np.column_stack([skewness, Shapes.at(skewness, softness).kurtosis]))
