"""How to remove the singularity: the shape map, and det I in the three systems."""

from dashboard.contents.clicks import CLICK_TO_MOVE, Axes, moved_along
from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, setting
from dashboard.contents.singularity.common import ZOOM_NAMES
from dashboard.notation import in_symbols
from dashboard.plots.shape.determinants import determinants_picture
from dashboard.plots.shape.map import error_sentence, shape_axes, shape_picture
from dashboard.rendering.picture import Picture
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.exploration.shape_map import with_shape

_AT_THE_TIP = 0.008  # a click this near (0, 0), as a fraction of the axes, gives the normal


class Shape(Plot):
    key = "shape-map"
    ignores_known = True
    title = "The shape of every ESN"
    about = (
        "Apart from its mean and covariance, the shape of an ESN is a point in this leaf-shaped "
        "region. α* moves the point along one of the curves, and τ chooses the curve. In large "
        "samples, the ellipse holds 95% of the estimates from n observations. To estimate τ, the "
        "ellipse must be narrower than the leaf, measured vertically through the point."
    )
    click_help = (
        "Click or drag to change the shape. The mean, the covariance and the direction of the "
        "skewness stay fixed."
    )
    draggable = True
    _start, _last_result = Point(), None

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "skewness", "kurtosis"

    def inputs(self) -> object:
        return self.state.point.shape, self.state.pin, self.state.shape_n

    def sentence(self) -> str:
        return error_sentence(self.state.point, self.state.shape_n)

    def marked(self) -> str:
        return "the distribution"

    def held(self) -> str:
        return held_words(self.state.point, "direct")

    def picture(self) -> Picture:
        state, axes = self.state, shape_axes(*self.zoom_ranges())
        return shape_picture(state.point, state.pin, state.shape_n, axes, state.appearance)

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        # Start every move from where the drag began. Otherwise passing through the normal would
        # lose the direction of the skewness.
        if self.state.point != self._last_result:
            self._start = self.state.point
        across, up = (axis.high - axis.low for axis in axes)
        if abs(x) < _AT_THE_TIP * across and abs(y) < _AT_THE_TIP * up:
            x = y = 0.0
        try:
            move = with_shape(self._start, x, y, (across, up))
            self._last_result = Point.computed(move.dp).checked()
        except InputError as error:
            raise InputError(in_symbols(str(error))) from None
        return self._last_result


class Determinants(Plot):
    key = "det-systems"
    ignores_known = True
    title = "det I in three coordinate systems"
    about = (
        "The determinant of the information for the same distributions, in three parametrisations. "
        "In direct coordinates it falls to 0 as α* → 0 and as τ → ±∞. In centred coordinates it "
        "falls more slowly, and only because of τ. Cumulant coordinates replace τ with the "
        "kurtosis, and there it stays above 0. ξ, Ω and the direction of α are held fixed."
    )
    click_help = CLICK_TO_MOVE

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return ZOOM_NAMES[self.state.det_along], None

    def inputs(self) -> object:
        return self.state.point.shape, self.state.det_along, self.state.coordinates

    def marked(self) -> str:
        return setting(self.state.point, "direct", ZOOM_NAMES[self.state.det_along])

    def held(self) -> str:
        held = held_words(self.state.point, "direct", ZOOM_NAMES[self.state.det_along])
        return f"{held} The marks and the values are at {self.marked()}."

    def picture(self) -> Picture:
        state, (zoom, _) = self.state, self.zoom_ranges()
        return determinants_picture(
            state.point, state.det_along, zoom, state.coordinates, state.appearance
        )

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        return moved_along(self.state.point, self.state.det_along, axes[0], x)
