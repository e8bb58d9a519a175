"""The 95% region of (total skewness, kurtosis), as a polygon inside the family's range."""

import numpy as np

from esn2core.arrays import FloatArray, read_only
from esn2core.fitting.evidence.posterior import Posterior
from esn2core.fitting.evidence.shapes import Shapes, greatest_skewness
from esn2core.fitting.search.objective import Candidate

_MASS = 0.95
_POINTS_ON_A_SIDE = 12
# The grid has no point on an edge of the family, so a region this near one is taken to reach it.
_EDGE = 0.04


def shape_region(grid: Posterior, top: Candidate, *, maybe_normal: bool) -> FloatArray:
    """Corners (m, 2) round the likeliest points that hold 95% of the weight."""
    from scipy.spatial import ConvexHull

    order = np.argsort(-grid.gain)
    kept = order[: max(np.searchsorted(np.cumsum(grid.weight[order]), _MASS) + 1, 8)]
    skewness, softness = grid.skewness[kept], grid.softness[kept]
    margin = _EDGE * np.ptp(softness)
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
    sides = np.linspace(corners, np.roll(corners, -1, axis=0), _POINTS_ON_A_SIDE, False, axis=1)
    skewness, softness = sides.reshape(-1, 2).T
    return read_only(np.column_stack([skewness, Shapes.at(skewness, softness).kurtosis]))
