"""How to remove the singularity: the shape map, and det I in the three systems."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.cards.singularity.common import (
    SHEET,
    ZOOM_NAMES,
    axes_of,
    moved_along,
    stepped_entry,
)
from dashboard.components import html
from dashboard.components.layout import markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import segments
from dashboard.notation import in_symbols
from dashboard.plots.shape.determinants import determinants_picture
from dashboard.plots.shape.map import error_sentence, shape_axes, shape_picture
from dashboard.rendering.picture import Picture
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.exploration.shape_map import with_shape

_SIZES = {"÷ 10": lambda n: n // 10, "× 10": lambda n: n * 10}
_AT_THE_TIP = 0.008  # as a share of the axes: a click this near lands on the normal


class ShapeCard(PlotCard):
    key = "shape-map"
    clickable = draggable = zoomable = ignores_known = True
    title = "The shape of every ESN"
    about = (
        "Mean and covariance aside, an ESN is a point of this leaf. α* moves it along a line of "
        "constant τ, and all of τ's range lies across the leaf. Click or drag to change the shape "
        "while the mean, the covariance and the direction of the skewness stay. The ellipse holds "
        "95% of the estimates from n observations, asymptotically. Its width and the leaf's are "
        "measured upright, through the point."
    )

    def __init__(self, visit: Visit, css: str = "") -> None:
        super().__init__(visit, css)
        self._sentence = markup(css="bar sentence", sheet=SHEET)
        self.layout.insert(self.layout.index(self.plot.pane), self._sentence)
        self._start = self._reached = self.state.point

    def options(self) -> list[Any]:
        return stepped_entry(self.visit, "shape_n", _SIZES, width=5)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "skewness", "kurtosis"

    def inputs(self) -> object:
        return self.state.point.shape, self.state.pin, self.state.shape_n

    def picture(self) -> Picture:
        state, axes = self.state, shape_axes(*self.zoom_ranges())
        return shape_picture(state.point, state.pin, state.shape_n, axes, state.appearance)

    def redraw(self) -> None:
        super().redraw()
        self._sentence.object = html.paragraph(error_sentence(self.state.point, self.state.shape_n))

    def point_at(self, x: float, y: float) -> Point:
        # Each move starts from the point before the first, since the tip has no direction.
        if self.state.point != self._reached:
            self._start = self.state.point
        across, up = (axis.high - axis.low for axis in shape_axes(*self.zoom_ranges()))
        if abs(x) < _AT_THE_TIP * across and abs(y) < _AT_THE_TIP * up:
            x = y = 0.0
        try:
            move = with_shape(self._start, x, y, (across, up))
            self._reached = Point.computed(move.dp).checked()
        except InputError as error:
            raise InputError(in_symbols(str(error))) from None
        return self._reached


class DeterminantsCard(PlotCard):
    key = "det-systems"
    clickable = zoomable = ignores_known = True
    title = "det I in three coordinates"
    about = (
        "The same distributions, in three sets of parameters. The direct determinant falls to 0 "
        "at α* = 0 and at both ends of τ. The centred one falls more slowly, through τ alone. The "
        "cumulant one, with the kurtosis in place of τ, has a floor. Along each curve ξ, Ω and the "
        "direction of α are held. Click to move there."
    )

    def options(self) -> list[Any]:
        return [segments(self.state.param.det_along)]

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return ZOOM_NAMES[self.state.det_along], None

    def inputs(self) -> object:
        return self.state.point.shape, self.state.det_along, self.state.coordinates

    def picture(self) -> Picture:
        state, (zoom, _) = self.state, self.zoom_ranges()
        return determinants_picture(
            state.point, state.det_along, zoom, state.coordinates, state.appearance
        )

    def point_at(self, x: float, y: float) -> Point:
        return moved_along(self.state.point, self.state.det_along, axes_of(self)[0], x)
