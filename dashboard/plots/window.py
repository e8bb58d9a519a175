"""The axes of a density plot, which fit the density, have equal units, and seldom move."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.rendering.picture import Axis, round_up
from esn2core import InputError
from esn2core.arrays import FloatArray

_COMPARABLE = 5.0  # the largest ratio of two scales that are drawn in equal units
_NARROWEST = 0.8  # the shorter side of a window in equal units, as a share of the longer
_BEFORE, _AFTER = 0.21, 0.11  # margins, relative to the density. The marginals go in the first.
_LEAST_FILL = 0.5
_LEAST_CURVE_FILL = 0.3  # low enough for a normal to become a half-normal on the same axes
_NEAR, _WIDEST = 1.3, 8.0  # the factors by which a landmark or a second density may widen the axes


class Window(NamedTuple):
    x: Axis
    y: Axis
    equal_units: bool

    @property
    def box(self) -> FloatArray:
        return np.array([[self.x.low, self.y.low], [self.x.high, self.y.high]])

    def holds(self, points: FloatArray) -> bool:
        low, high = self.box
        return bool(((low <= points) & (points <= high)).all())

    def in_frame(self, proportions: float) -> "Window":
        """The region that is visible in a frame with this ratio of width to height."""
        if not self.equal_units:
            return self
        middle, frame = self.box.mean(axis=0), np.array([proportions, 1.0])
        half = (np.ptp(self.box, axis=0) / frame).max() * frame / 2
        return _window(middle - half, middle + half, equal_units=True)


def _window(low: FloatArray, high: FloatArray, equal_units: bool) -> Window:
    return Window(Axis("Y₁", low[0], high[0]), Axis("Y₂", low[1], high[1]), equal_units)


def comparable(first: float, second: float) -> bool:
    """Whether two scales are alike enough to be drawn in equal units."""
    return bool(max(first, second) <= _COMPARABLE * min(first, second))


def round_axes(points: FloatArray, names: Iterable[str] = ("Y₁", "Y₂")) -> list[Axis]:
    """Axes that hold the points, and end in round numbers."""
    axes = []
    for values, name in zip(points.T, names, strict=True):
        margin = 0.02 * np.ptp(values)
        low, high = values.min() - margin, values.max() + margin
        unit = round_up((high - low) / 12)
        axes.append(Axis(name, unit * math.floor(low / unit), unit * math.ceil(high / unit)))
    return axes


@dataclass
class Framing:
    """Remembers one plot's axis ranges, and keeps them for as long as the density fits well."""

    dragging: bool = False
    proportions: float | None = None  # of the frame on screen: its width over its height
    _kept: Window | None = None
    _kept_for_curve: Window | None = None

    def window(
        self,
        contours: FloatArray,
        scales: Sequence[float],
        *others: FloatArray,
        landmark: Sequence[float] | None = None,
    ) -> Window:
        """Axes for the contours (outermost first), and for any `others` that are near enough.

        During a drag the window moves only when the innermost contour would leave it.
        """
        equal = comparable(*scales)
        if self.dragging and (kept := self._keep_around(contours[-1])):
            return kept
        box = _box(contours[0])
        if (_size(box, equal) <= 1e3 * np.spacing(np.abs(box).max(axis=0))).any():
            raise InputError("The density is too narrow to be drawn this far from 0.")
        for points in others:
            box = _widened(box, points, _WIDEST, equal)
        if (kept := self._keep_around(box)) and kept.equal_units == equal:
            fill = np.ptp(box, axis=0) / np.ptp(kept.box, axis=0)
            if (fill.max() if equal else fill.min()) >= _LEAST_FILL:
                return kept
        if landmark is not None:
            box = _widened(box, np.array([landmark]), _NEAR, equal)
        middle, size = box.mean(axis=0), _size(box, equal)
        low, high = middle - (0.5 + _BEFORE) * size, middle + (0.5 + _AFTER) * size
        self._kept = _window(low, high, equal)
        return self._kept

    def curve_window(
        self, outline: FloatArray, pinned: FloatArray | None, xi: float, height: float
    ) -> Window:
        """Axes for the points (y, density) of one variable, which reach at least this height."""
        box = _box(outline) * [[1, 0], [1, 1]]
        if np.ptp(box[:, 0]) <= 1e3 * np.spacing(np.abs(box[:, 0]).max()):
            raise InputError("The density is too narrow to be drawn this far from 0.")
        kept = self._kept_for_curve
        if kept and self.dragging and kept.holds(outline[outline[:, 1] > box[1, 1] / 2]):
            return kept
        if pinned is not None:
            box = _widened(box, pinned, _WIDEST, equal_units=False)
        fills = kept and (np.ptp(box, axis=0) >= _LEAST_CURVE_FILL * np.ptp(kept.box, axis=0)).all()
        if kept and fills and kept.holds(box):
            return kept
        (low, _), (high, peak) = _widened(box, np.array([[xi, 0]]), _NEAR, equal_units=False)
        margin, top = _AFTER * (high - low), max(1.2 * peak, min(height, 2.2 * peak))
        x, y = Axis("Y", low - margin, high + margin), Axis("density", 0, top)
        self._kept_for_curve = Window(x, y, equal_units=False)
        return self._kept_for_curve

    def _keep_around(self, points: FloatArray) -> Window | None:
        """The current window if it shows the points, widened if need be to fill its frame."""
        if self._kept and self.proportions and not self._kept.holds(points):
            self._kept = self._kept.in_frame(self.proportions)
        return self._kept if self._kept and self._kept.holds(points) else None


def _box(points: FloatArray) -> FloatArray:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _size(box: FloatArray, equal_units: bool) -> FloatArray:
    """The width and height of the least frame around a box."""
    sides: FloatArray = box[1] - box[0]
    return np.maximum(sides, _NARROWEST * sides.max()) if equal_units else sides


def _widened(box: FloatArray, points: FloatArray, most: float, equal_units: bool) -> FloatArray:
    both = _box(np.vstack([box, points]))
    return both if (_size(both, equal_units) <= most * _size(box, equal_units)).all() else box
