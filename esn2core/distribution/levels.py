"""The probability inside each density contour of the canonical bivariate distribution.

Let s be the depth of x1 (see `SkewedAxis.depth`). The log density is then its maximum less
(s^2 + x2^2) / 2, so every contour is a circle in (s, x2). If W(s) is the distance between the
x1 of depth s and the x1 of depth -s, the contour of radius r encloses an area of
2 int_0^r W'(s) sqrt(r^2 - s^2) ds.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution.univariate import SkewedAxis

# The mass beyond the last radius is about 1e-21.
_RADII = 10.0 * np.linspace(0.0, 1.0, 449) ** 1.75
_DEPTHS = np.concatenate([-_RADII[:0:-1], _RADII])


@dataclass(frozen=True)
class Levels:
    """Tables for one (alpha*, tau), to be read by linear interpolation."""

    depths: FloatArray
    positions: FloatArray  # the x1 at each of depths
    # For each of _RADII, the radius of the standard normal's contour with the same probability.
    normal_radii: FloatArray

    def position(self, depth: FloatArray) -> FloatArray:
        return np.interp(depth, self.depths, self.positions)

    def radius(self, content: FloatArray) -> FloatArray:
        """The radius of the contour that holds this probability."""
        normal_radius: FloatArray = np.sqrt(-2 * np.log1p(-content))
        return np.interp(normal_radius, self.normal_radii, _RADII[:-1])

    def content(self, radius: FloatArray) -> FloatArray:
        """The probability inside the contour of this radius."""
        normal_radius: FloatArray = np.interp(radius, _RADII[:-1], self.normal_radii)
        return -np.expm1(-0.5 * normal_radius**2)


@lru_cache(maxsize=32)
def levels(axis: SkewedAxis) -> Levels:
    depths, positions = axis.depth_table(_RADII[-1])
    x1 = axis.refine(np.interp(_DEPTHS, depths, positions), _DEPTHS)
    middle = len(_RADII) - 1
    # Far outside the usual range, rounding error can make the first widths decrease.
    widths = np.maximum.accumulate(x1[middle:] - x1[middle::-1])
    rings = _ring_masses() @ np.diff(widths)
    inside = np.concatenate([[0.0], np.cumsum(rings[:-1])])
    outside = np.cumsum(rings[::-1])[::-1]
    return Levels(depths, positions, np.sqrt(2 * np.log1p(inside / outside)))


@cache
def _ring_masses() -> FloatArray:
    """The matrix that maps W's increments to the unnormalised mass between neighbouring radii."""
    r = _RADII[1:, None]
    sine = np.minimum(_RADII / r, 1.0)
    primitive = r**2 * (sine * np.sqrt(1 - sine**2) + np.arcsin(sine))
    areas = np.diff(primitive, axis=1) / np.diff(_RADII)
    drop = 0.5 * _RADII**2
    mean_density = np.exp(-drop[:-1]) * -np.expm1(-np.diff(drop)) / np.diff(drop)
    masses: FloatArray = mean_density[:, None] * np.diff(areas, axis=0, prepend=0.0)
    return masses
