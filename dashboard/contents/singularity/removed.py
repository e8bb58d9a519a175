"""How to remove the singularity: the shape map, and det I in the three systems."""

from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, setting
from dashboard.contents.singularity.common import ZOOM_NAMES
from dashboard.plots.shape.determinants import determinants_picture
from dashboard.plots.shape.map import error_sentence, shape_axes, shape_picture
from dashboard.rendering.picture import Picture


class Shape(Plot):
    key = "shape-map"
    ignores_known = True
    title = "The shape of every ESN"
    about = (
        "Mean and covariance aside, an ESN is a point of this leaf. α* moves it along a line of "
        "constant τ, and all of τ's range lies across the leaf. The ellipse holds 95% of the "
        "estimates from n observations, asymptotically. Its width and the leaf's are measured "
        "upright, through the point."
    )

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


class Determinants(Plot):
    key = "det-systems"
    ignores_known = True
    title = "det I in three coordinates"
    about = (
        "The same distributions, in three sets of parameters. The direct determinant falls to 0 "
        "at α* = 0 and at both ends of τ. The centred one falls more slowly, through τ alone. The "
        "cumulant one, with the kurtosis in place of τ, has a floor. Along each curve ξ, Ω and the "
        "direction of α are held."
    )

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
