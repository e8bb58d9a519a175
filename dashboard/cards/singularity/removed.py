"""The cards of `contents/singularity/removed.py`."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.cards.singularity.common import (
    CLICK_TO_MOVE,
    SHEET,
    axes_of,
    moved_along,
    stepped_entry,
)
from dashboard.components import html
from dashboard.components.layout import markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import segments
from dashboard.contents.singularity import removed
from dashboard.notation import in_symbols
from dashboard.plots.shape.map import shape_axes
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.exploration.shape_map import with_shape

_SIZES = {"÷ 10": lambda n: n // 10, "× 10": lambda n: n * 10}
_AT_THE_TIP = 0.008  # a click this near (0, 0), as a fraction of the axes, gives the normal


class ShapeCard(removed.Shape, PlotCard):
    about = removed.Shape.about + (
        " Click or drag to change the shape. The mean, the covariance and the direction of the "
        "skewness stay fixed."
    )
    clickable = draggable = zoomable = True

    def __init__(self, visit: Visit, css: str = "") -> None:
        super().__init__(visit, css)
        self._sentence = markup(css="bar sentence", sheet=SHEET)
        self.layout.insert(self.layout.index(self.plot.pane), self._sentence)
        self._start = self._last_result = self.state.point

    def options(self) -> list[Any]:
        return stepped_entry(self.visit, "shape_n", _SIZES, width=5)

    def redraw(self) -> None:
        super().redraw()
        self._sentence.object = html.paragraph(self.sentence())

    def point_at(self, x: float, y: float) -> Point:
        # Start every move from where the drag began. Otherwise passing through the normal would
        # lose the direction of the skewness.
        if self.state.point != self._last_result:
            self._start = self.state.point
        across, up = (axis.high - axis.low for axis in shape_axes(*self.zoom_ranges()))
        if abs(x) < _AT_THE_TIP * across and abs(y) < _AT_THE_TIP * up:
            x = y = 0.0
        try:
            move = with_shape(self._start, x, y, (across, up))
            self._last_result = Point.computed(move.dp).checked()
        except InputError as error:
            raise InputError(in_symbols(str(error))) from None
        return self._last_result


class DeterminantsCard(removed.Determinants, PlotCard):
    about = removed.Determinants.about + CLICK_TO_MOVE
    clickable = zoomable = True

    def options(self) -> list[Any]:
        return [segments(self.state.param.det_along)]

    def point_at(self, x: float, y: float) -> Point:
        return moved_along(self.state.point, self.state.det_along, axes_of(self)[0], x)
