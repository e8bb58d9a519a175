"""The density, the determinant curves and the information matrix."""

from typing import Any, ClassVar

from dashboard.cards.card import PlotCard
from dashboard.components.sliders.spans import Span, step_across
from dashboard.components.widgets import Entry, segments, select
from dashboard.notation import SYMBOLS_IN, brief
from dashboard.plots.curves import Curve, curves_picture, usual_range
from dashboard.plots.density import density_picture, selection_picture
from dashboard.plots.matrix import information_picture
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Key, Picture
from dashboard.state.links import read_value, write_value
from dashboard.state.moves import NAMES, moved_towards
from dashboard.state.point import Point


def snapped(value: float, width: float = 20) -> float:
    """A click on an axis of this width lands on the slider's steps, and so can land on 0."""
    step = step_across(width)
    return Span(0.0, step).value_at(round(value / step))


class DensityCard(PlotCard):
    key = "density"
    title = "Density"
    about = (
        "Each contour encloses the stated share of the probability. The grey curves on the axes "
        "are the marginal densities of Y₁ and Y₂. Skewing and selection pull the mean away from "
        "ξ; when ξ is out of sight, an arrow points to it."
    )

    def inputs(self) -> object:
        return self.state.point, self.state.pin

    def picture(self) -> Picture:
        return density_picture(
            self.state.point, self.state.pin, self.state.appearance, self.framing
        )


class SelectionCard(PlotCard):
    key = "selection"
    title = "Normal draws, partly seen"
    about = (
        "The dots come from a normal distribution. Each has a hidden value, correlated with its "
        "position by δ, and is seen only if that value exceeds −τ. The seen dots follow the ESN."
    )

    def inputs(self) -> object:
        return self.state.point

    def picture(self) -> Picture:
        return selection_picture(self.state.point, self.state.appearance, self.framing)


class _DeterminantCard(PlotCard):
    clickable = True
    zoomable = True
    place: ClassVar[int]  # of the coordinate along the axis
    _labelled: object = None

    def family_place(self) -> int:
        """Of the coordinate that differs between the thin curves."""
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

    def zoom_axes(self) -> tuple[str, None]:
        return self.along(), None

    def inputs(self) -> object:
        state = self.state
        shape = state.point.values_in(state.coordinates)[2:]
        curves = self.family(), self.values(), self.scale()
        return shape, state.coordinates, state.known, state.pin, curves

    def _values_entry(self, css: str) -> Any:
        def accept(text: str) -> None:
            key = f"{self.family()}_values"
            setattr(self.state, key, read_value(key, text))

        def refuse(problem: str) -> None:
            self.visit.browser.notify(f"Not changed: {problem}.")

        self._entry = Entry("", accept, refuse, f"list slim {css}", 6.4)
        return self._entry.widget

    def _relabel(self, symbols: list[str]) -> None:
        """Bring the widgets' labels up to date, given the eight symbols."""
        raise NotImplementedError

    def redraw(self) -> None:
        labels = self.state.coordinates, self.family()
        if labels != self._labelled:
            self._labelled = labels
            symbols = list(SYMBOLS_IN[self.state.coordinates].values())
            self.caption.title = f"det I as {symbols[self.place]} varies"
            self._relabel(symbols)
        self._entry.show(write_value(self.values(), ", "))
        super().redraw()

    def picture(self) -> Picture:
        state, along, family = self.state, self.along(), self.family()
        point, coordinates, appearance = state.point, state.coordinates, state.appearance
        symbol, known = SYMBOLS_IN[coordinates][family], state.known_names
        curves = [Curve(Key("current", appearance["ink"], "bold"), point, known)] + [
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

    def point_at(self, x: float, y: float) -> Point:
        point, coordinates, along = self.state.point, self.state.coordinates, self.along()
        low, high = self.zoom_ranges()[0] or usual_range(point, coordinates, along)
        return moved_towards(point, coordinates, along, min(max(snapped(x, high - low), low), high))


class AlphaCard(_DeterminantCard):
    key = "det-alpha"
    place = 5
    title = "det I as α₁ varies"
    about = (
        "The determinant of the information: the lower it is, the less the data can tell the "
        "unknown parameters apart. In direct coordinates it is 0 where α₁ and α₂ are both 0. In "
        "centred ones it is infinite where one skewness is 0, and in cumulant ones it never "
        "vanishes. Type your own values for the thin curves, and click to move the point."
    )

    def options(self) -> list[Any]:
        self._family = segments(self.state.param.alpha_family, "slim push")
        scale = segments(self.state.param.alpha_scale, "slim")
        return [scale, self._family, self._values_entry("unlabelled")]

    def family_place(self) -> int:
        return 7 if self.state.alpha_family == "tau" else 6

    def scale(self) -> str:
        return str(self.state.alpha_scale)

    def _relabel(self, symbols: list[str]) -> None:
        self._family.options = {f"{symbols[7]} =": "tau", f"{symbols[6]} =": "alpha2"}
        self._entry.widget.label = f"Values of {symbols[self.family_place()]}"


class TauCard(_DeterminantCard):
    key = "det-tau"
    place = 7
    title = "det I as τ varies"
    about = (
        "In direct coordinates the determinant falls away on both sides: slowly as selection "
        "grows harsh, and very fast as it stops selecting at all. With the skewness held, the "
        "curve ends where the family does, and over the kurtosis κ it never falls to 0. Type your "
        "own values for the thin curves, and click to move the point."
    )

    def options(self) -> list[Any]:
        return [segments(self.state.param.tau_scale, "slim"), self._values_entry("push")]

    def family_place(self) -> int:
        return 5

    def scale(self) -> str:
        return str(self.state.tau_scale)

    def _relabel(self, symbols: list[str]) -> None:
        self._entry.widget.label = f"{symbols[5]} ="


class MatrixCard(PlotCard):
    key = "matrix"
    title = "Information matrix"
    about = (
        "The information in one observation. "
        "A diagonal entry says how sharply one parameter shows in the data when the rest are "
        "known. With a unit diagonal, an entry near ±1 marks two parameters that mimic each other. "
        "The original axes are those of Y₁ and Y₂. "
        "Canonical axes turn the plane so that all the skewness lies along Y₁; there the matrix "
        "always splits into blocks of 4, 3 and 1. The rows of known parameters are faded, and what "
        "is left is framed. Hover over a cell for its value."
    )

    def options(self) -> list[Any]:
        choices = self.state.param
        self._order = select(choices.matrix_order, "unlabelled slim push")
        return [
            segments(choices.matrix_scale, "slim"),
            segments(choices.matrix_axes, "slim"),
            self._order,
        ]

    def redraw(self) -> None:
        symbols = list(SYMBOLS_IN[self.state.coordinates].values())
        families = ", ".join(dict.fromkeys(symbol[0] for symbol in symbols))
        if families not in self._order.options:
            self._order.options = {families: "dp"} | dict(list(self._order.options.items())[1:])
        super().redraw()

    def inputs(self) -> object:
        state = self.state
        options = state.coordinates, state.matrix_scale, state.matrix_axes, state.matrix_order
        return state.point.shape, state.known, options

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
