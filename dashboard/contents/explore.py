"""The density, the determinant curves and the information matrix."""

from typing import ClassVar

from dashboard.contents.clicks import Axes, snapped
from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, setting
from dashboard.notation import brief
from dashboard.plots.curves import Curve, curves_picture, usual_range
from dashboard.plots.density import density_picture, selection_picture
from dashboard.plots.matrix import information_picture
from dashboard.plots.univariate import univariate_picture
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Key, Picture
from dashboard.state.known import check_some_unknown
from dashboard.state.moves import NAMES, moved_towards, symbol_of
from dashboard.state.point import Point
from esn2core import InputError


class Density(Plot):
    one_variable = True
    key = "density"
    title = "Density"
    about = (
        "Each contour encloses the share of the probability that the legend gives. The curves on "
        "the axes are the densities of Y₁ and of Y₂ alone. If ξ is off the plot, an arrow points "
        "to it."
    )
    more = "Slant and selection pull the mean away from the location ξ."

    def description(self) -> str:
        one = "The density of Y. The diamond marks ξ, and the dot marks the mean."
        return self.about if self.state.variables == 2 else one

    def inputs(self) -> object:
        return self.state.point, self.state.pin

    def picture(self) -> Picture:
        state = self.state
        draw = density_picture if state.variables == 2 else univariate_picture
        return draw(state.shown_point, state.shown_pin, state.appearance, self.framing)

    def link(self) -> str:
        """A script may draw a univariate density that is beyond the page's range."""
        try:
            self.state.shown_point.checked()
        except InputError:
            return ""
        return super().link()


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
    one_variable = True
    place: ClassVar[int]  # the index of the coordinate on the x axis
    click_help = "Click the plot to move the slider there."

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

    def symbol(self, name: str) -> str:
        return symbol_of(self.state.coordinates, name, self.state.variables)

    def _setting(self, name: str) -> str:
        return setting(self.state.shown_point, self.state.coordinates, name, self.state.variables)

    def heading(self) -> str:
        return f"det I as {self.symbol(self.along())} varies"

    def marked(self) -> str:
        return self._setting(self.along())

    def held(self) -> str:
        state, varied = self.state, (self.along(), self.family())
        held = held_words(state.shown_point, state.coordinates, *varied, variables=state.variables)
        return f"{held} The mark is at {self.marked()}."

    def zoom_axes(self) -> tuple[str, None]:
        return self.along(), None

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        point, coordinates, along = self.state.shown_point, self.state.coordinates, self.along()
        low, high = self.zoom_ranges()[0] or usual_range(point, coordinates, along)
        return moved_towards(point, coordinates, along, min(max(snapped(x, high - low), low), high))

    def inputs(self) -> object:
        state = self.state
        shape = state.shown_point.values_in(state.coordinates)[2:]
        curves = self.family(), self.values(), self.scale()
        return shape, state.coordinates, state.known, state.pin, curves

    def picture(self) -> Picture:
        state, along, family = self.state, self.along(), self.family()
        point, coordinates, appearance = state.shown_point, state.coordinates, state.appearance
        symbol, known, variables = self.symbol(family), state.known_names, state.variables
        check_some_unknown(known, variables)
        own = Key("current", appearance["ink"], "bold", self._setting(family))
        curves = [Curve(own, point, known, variables=variables)] + [
            Curve(
                Key(f"{symbol} = {brief(value)}", colour), point, known, (family, value), variables
            )
            for value, colour in zip(self.values(), SERIES, strict=False)
        ]
        return curves_picture(
            curves,
            along,
            usual_range(point, coordinates, along),
            appearance,
            log=self.scale() == "log",
            current=point,
            pin=state.shown_pin,
            zoom=self.zoom_ranges()[0],
            coordinates=coordinates,
        )


class OverAlpha(Determinant):
    key = "det-alpha"
    place = 5
    title = "det I as α₁ varies"
    about = (
        "det I is the determinant of the Fisher information. The lower it is, the harder it is to "
        "tell the unknown parameters apart. The thick curve is for the current parameters, and the "
        "legend names the thin ones."
    )
    more = (
        "In direct coordinates det I is 0 where there is no slant. In centred coordinates it is 0 "
        "there too, and infinite where just one of two skewnesses is 0. In cumulant coordinates it "
        "is never 0."
    )

    def family_place(self) -> int:
        return 7 if self.state.alpha_family == "tau" or self.state.variables == 1 else 6

    def scale(self) -> str:
        return str(self.state.alpha_scale)


class OverTau(Determinant):
    key = "det-tau"
    place = 7
    title = "det I as τ varies"
    about = (
        "det I along τ. For ξ, Ω, α and τ, it falls towards 0 at both ends: slowly for negative τ, "
        "where few values are selected, and very fast for positive τ, where nearly all are."
    )
    more = (
        "In the other coordinates the skewness is held fixed, so the curve ends where no ESN has "
        "that skewness. Along the kurtosis κ, det I never falls to 0."
    )

    def family_place(self) -> int:
        return 5

    def scale(self) -> str:
        return str(self.state.tau_scale)


class Matrix(Plot):
    one_variable = True
    key = "matrix"
    title = "Information matrix"
    about = (
        "The expected Fisher information in one observation. A diagonal entry says how precisely a "
        "parameter could be estimated if the rest were known. With a unit diagonal, an entry near "
        "±1 marks two parameters that change the density in almost the same way. The Table button "
        "shows the entries as text."
    )
    more = (
        "“Canonical” transforms the variables so that they are standardised and only the first is "
        "skewed. For two variables, the matrix then splits into blocks of 4, 3 and 1 parameters. "
        "Blocks are framed, and known parameters are faded. Hover over a cell for its value."
    )

    def inputs(self) -> object:
        state = self.state
        options = state.coordinates, state.matrix_scale, state.matrix_axes, state.matrix_order
        return state.point.shape, state.known, options

    def held(self) -> str:
        state = self.state
        axes = "In canonical axes. " if state.matrix_axes == "canonical" else ""
        return axes + held_words(state.shown_point, state.coordinates, variables=state.variables)

    def picture(self) -> Picture:
        state = self.state
        return information_picture(
            state.shown_point,
            state.appearance,
            unit_diagonal=state.matrix_scale == "unit",
            canonical=state.matrix_axes == "canonical",
            order=state.matrix_order,
            coordinates=state.coordinates,
            known=state.known,
            variables=state.variables,
        )
