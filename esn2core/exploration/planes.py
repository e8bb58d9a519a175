"""Planes through the bivariate family, on which two coordinates vary and the others are held."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esn2core.arrays import FloatArray
from esn2core.coordinates import from_coordinates, shape
from esn2core.exploration.lines import line_through, points_of, total_skewness
from esn2core.exploration.slices import alpha_star_of
from esn2core.information.domain import CORRELATION_MAX, LEAST_UNEXPLAINED, SLACK
from esn2core.parameters import TAU_MAX, Coordinates, parameter_names

LOG_SLANT = "log_alpha_star"  # log10 alpha*. This axis rescales alpha, in direct coordinates only.


class Region(IntEnum):
    """Whether a point is a supported ESN, and if not, which limit it exceeds."""

    INSIDE = 0
    NOT_POSITIVE_DEFINITE = 1
    NEARLY_A_LINE = 2
    LARGEST_SLANT = 3
    CUT_NORMAL = 4
    NORMAL_PLUS_EXPONENTIAL = 5


class Plane(NamedTuple):
    """A plane whose axes x and y are each from `parameter_names`, "correlation" or `LOG_SLANT`.

    The correlation stays fixed when a variance changes, unless the covariance is the other axis.
    """

    values: tuple[float, ...]  # of a point on the plane
    coordinates: Coordinates
    x: str
    y: str

    def values_at(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """The coordinates (..., 8) of the points, for x and y that broadcast."""
        names, moved = parameter_names(2, self.coordinates), {self.x: x, self.y: y}
        held = np.array(self.values)
        entries = [np.asarray(moved.get(*pair), float) for pair in zip(names, held, strict=True)]
        with np.errstate(invalid="ignore", divide="ignore"):
            scales = np.sqrt(entries[2]) * np.sqrt(entries[4])
            if names[3] not in moved and moved.keys() & {names[2], names[4], "correlation"}:
                correlation = moved.get("correlation", line_through(held).correlation)
                entries[3] = np.multiply(correlation, scales)
            if LOG_SLANT in moved:
                slant = held[5:7] if held[5:7].any() else np.array([1.0, 0.0])
                length = alpha_star_of(entries[3] / scales, *slant)
                entries[5:7] = [part / length * np.power(10.0, moved[LOG_SLANT]) for part in slant]
        return np.stack(np.broadcast_arrays(*entries), axis=-1)

    def dp_at(self, x: ArrayLike, y: ArrayLike) -> FloatArray:
        """The dp of the points, with NaN where no supported ESN has their coordinates."""
        return from_coordinates(self.values_at(x, y), self.coordinates, invalid="nan")

    @property
    def bounds_y(self) -> bool:
        """Whether `attainable_y` applies: y is Omega12, or the last centred or cumulant entry."""
        names = parameter_names(2, self.coordinates)
        return self.y == names[3 if self.coordinates == "direct" else -1]

    def attainable_y(self, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The least and the greatest y of the family at each x, if `bounds_y`."""
        values = self.values_at(x, 0.0)
        if self.coordinates == "direct":
            largest = CORRELATION_MAX * np.sqrt(values[..., 2]) * np.sqrt(values[..., 4])
            return -largest, largest
        with np.errstate(invalid="ignore", divide="ignore"):
            total = total_skewness(line_through(values), self.coordinates)
        total = np.fmin(total, shape.cut_shape(-TAU_MAX)[0])  # the greatest of any ESN
        if self.coordinates == "centred":
            return np.full_like(total, -TAU_MAX), shape.largest_tau(total)
        return shape.kurtosis_range(total)

    def regions_at(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.intp]:
        """The `Region` of each point."""
        with np.errstate(invalid="ignore", divide="ignore"):
            line = line_through(self.values_at(x, y))
            points = points_of(line, self.coordinates)
        above = (points.tau < -TAU_MAX / SLACK) & (self.coordinates == "cumulant")
        beyond = Region.LARGEST_SLANT if self.coordinates == "direct" else Region.CUT_NORMAL
        rules = {
            Region.NOT_POSITIVE_DEFINITE: ~(np.abs(line.correlation) < 1),
            Region.NORMAL_PLUS_EXPONENTIAL: ~points.exists & above,
            beyond: ~points.exists,
            Region.NEARLY_A_LINE: points.unexplained < LEAST_UNEXPLAINED,
        }
        return np.select(list(rules.values()), list(map(int, rules)), int(Region.INSIDE))
