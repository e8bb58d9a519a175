"""The density, the determinant curves and the information matrix."""

from typing import ClassVar

from dashboard.contents.clicks import Axes, snapped
from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, setting
from dashboard.notation import SYMBOLS_IN, brief
from dashboard.plots.curves import Curve, curves_picture, usual_range
from dashboard.plots.density import density_picture, selection_picture
from dashboard.plots.matrix import information_picture
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Key, Picture
from dashboard.state.moves import NAMES, moved_towards
from dashboard.state.point import Point


class Density(Plot):
    key = "density"
    title = "Density"
    about = (
        "Each contour encloses the share of the probability that the legend gives. The grey curves "
        "on the axes are the marginal densities of Y₁ and Y₂. Slant and selection pull the mean "
        "away from the location ξ. If ξ is off the plot, an arrow points to it."
    )

    def inputs(self) -> object:
        return self.state.point, self.state.pin

    def picture(self) -> Picture:
        return density_picture(
            self.state.point, self.state.pin, self.state.appearance, self.framing
        )


class Selection(Plot):
    key = "selection"
    title = "Normal draws, partly seen"
    about = (
        "The dots are draws from a normal distribution. Each dot also has a hidden standard normal "
        "value, whose correlations with Y₁ and Y₂ are δ. A dot is seen only if its hidden value "
        "exceeds −τ. The seen dots follow the extended skew-normal distribution (ESN)."
    )

    def inputs(self) -> object:
        return self.state.point

    def picture(self) -> Picture:
        return selection_picture(self.state.point, self.state.appearance, self.framing)


class Determinant(Plot):
    place: ClassVar[int]  # the index of the coordinate on the x axis
    click_help = (
        "Type your own values for the thin curves. Click the plot to move the slider there."
    )

    def family_place(self) -> int:
        """The index of the coordinate that differs between the thin curves."""
        raise NotImplementedError

    def scale(self) -> str:
        raise NotImplementedError

    def along(self) -> str:
        return NAMES[self.state.coordinates][self.place]

    def family(self) -> str:
        return NAMES[self.state.coordinates][self.family_place()]

    def values(self) -> tuple[float, ...]:
        values: tuple[float, ...] = getattr(self.state, f"{self.family()}_values")
        return values

    def heading(self) -> str:
        return f"det I as {SYMBOLS_IN[self.state.coordinates][self.along()]} varies"

    def marked(self) -> str:
        return setting(self.state.point, self.state.coordinates, self.along())

    def held(self) -> str:
        held = held_words(self.state.point, self.state.coordinates, self.along(), self.family())
        return f"{held} The mark is at {self.marked()}."

    def zoom_axes(self) -> tuple[str, None]:
        return self.along(), None

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        point, coordinates, along = self.state.point, self.state.coordinates, self.along()
        low, high = self.zoom_ranges()[0] or usual_range(point, coordinates, along)
        return moved_towards(point, coordinates, along, min(max(snapped(x, high - low), low), high))

    def inputs(self) -> object:
        state = self.state
        shape = state.point.values_in(state.coordinates)[2:]
        curves = self.family(), self.values(), self.scale()
        return shape, state.coordinates, state.known, state.pin, curves

    def picture(self) -> Picture:
        state, along, family = self.state, self.along(), self.family()
        point, coordinates, appearance = state.point, state.coordinates, state.appearance
        symbol, known = SYMBOLS_IN[coordinates][family], state.known_names
        own = Key("current", appearance["ink"], "bold", setting(point, coordinates, family))
        curves = [Curve(own, point, known)] + [
            Curve(Key(f"{symbol} = {brief(value)}", colour), point, known, (family, value))
            for value, colour in zip(self.values(), SERIES, strict=False)
        ]
        return curves_picture(
            curves,
            along,
            usual_range(point, coordinates, along),
            appearance,
            log=self.scale() == "log",
            current=point,
            pin=state.pin,
            zoom=self.zoom_ranges()[0],
            coordinates=coordinates,
        )


class OverAlpha(Determinant):
    key = "det-alpha"
    place = 5
    title = "det I as α₁ varies"
    about = (
        "det I is the determinant of the Fisher information. The lower it is, the harder it is to "
        "tell the unknown parameters apart. In direct coordinates it is 0 where α₁ = α₂ = 0. In "
        "centred coordinates it is infinite where just one skewness is 0. In cumulant coordinates "
        "it is never 0."
    )

    def family_place(self) -> int:
        return 7 if self.state.alpha_family == "tau" else 6

    def scale(self) -> str:
        return str(self.state.alpha_scale)


class OverTau(Determinant):
    key = "det-tau"
    place = 7
    title = "det I as τ varies"
    about = (
        "In direct coordinates, det I falls towards 0 at both ends: slowly for negative τ, where "
        "few values are selected, and very fast for positive τ, where nearly all are. In the other "
        "coordinates the skewness is held fixed, so the curve ends where no ESN has that skewness. "
        "Along the kurtosis κ, det I never falls to 0."
    )

    def family_place(self) -> int:
        return 5

    def scale(self) -> str:
        return str(self.state.tau_scale)


class Matrix(Plot):
    key = "matrix"
    title = "Information matrix"
    about = (
        "The expected Fisher information in one observation. A diagonal entry says how precisely a "
        "parameter can be estimated if the rest are known. With “Unit diagonal”, an entry near ±1 "
        "marks two parameters that change the density in almost the same way. “Canonical” "
        "transforms Y₁ and Y₂ so that only Y₁ is skewed, and the matrix then splits into blocks of "
        "4, 3 and 1 parameters. Blocks are framed, and known parameters are faded. Hover over a "
        "cell for its value."
    )

    def inputs(self) -> object:
        state = self.state
        options = state.coordinates, state.matrix_scale, state.matrix_axes, state.matrix_order
        return state.point.shape, state.known, options

    def held(self) -> str:
        state = self.state
        axes = "In canonical axes. " if state.matrix_axes == "canonical" else ""
        return axes + held_words(state.point, state.coordinates)

    def picture(self) -> Picture:
        state = self.state
        return information_picture(
            state.point,
            state.appearance,
            unit_diagonal=state.matrix_scale == "unit",
            canonical=state.matrix_axes == "canonical",
            order=state.matrix_order,
            coordinates=state.coordinates,
            known=state.known,
        )
