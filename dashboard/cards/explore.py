"""The cards of `contents/explore.py`."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.components.sliders.spans import Span, step_across
from dashboard.components.widgets import Entry, segments, select
from dashboard.contents import explore
from dashboard.notation import SYMBOLS_IN
from dashboard.plots.curves import usual_range
from dashboard.state.links import read_value, write_value
from dashboard.state.moves import moved_towards
from dashboard.state.point import Point

_HOW_TO_USE = " Type your own values for the thin curves. Click the plot to move the slider there."


def snapped(value: float, width: float = 20) -> float:
    """Round a click to the slider's steps for an axis of this width, so that it can hit 0."""
    step = step_across(width)
    return Span(0.0, step).value_at(round(value / step))


class DensityCard(explore.Density, PlotCard):
    pass


class SelectionCard(explore.Selection, PlotCard):
    pass


class _DeterminantCard(explore.Determinant, PlotCard):
    clickable = True
    zoomable = True
    _labelled: object = None

    def _values_entry(self, css: str) -> Any:
        def accept(text: str) -> None:
            key = f"{self.family()}_values"
            setattr(self.state, key, read_value(key, text))

        def refuse(problem: str) -> None:
            self.visit.browser.notify(f"Not changed: {problem}.")

        self._entry = Entry("", accept, refuse, f"list slim {css}", 6.4)
        return self._entry

    def _relabel(self, symbols: list[str]) -> None:
        """Bring the widgets' labels up to date, given the eight symbols."""
        raise NotImplementedError

    def redraw(self) -> None:
        labels = self.state.coordinates, self.family()
        if labels != self._labelled:
            self._labelled = labels
            self._relabel(list(SYMBOLS_IN[self.state.coordinates].values()))
        self._entry.text = write_value(self.values(), ", ")
        super().redraw()

    def point_at(self, x: float, y: float) -> Point:
        point, coordinates, along = self.state.point, self.state.coordinates, self.along()
        low, high = self.zoom_ranges()[0] or usual_range(point, coordinates, along)
        return moved_towards(point, coordinates, along, min(max(snapped(x, high - low), low), high))


class AlphaCard(explore.OverAlpha, _DeterminantCard):
    about = explore.OverAlpha.about + _HOW_TO_USE

    def options(self) -> list[Any]:
        self._family = segments(self.state.param.alpha_family, "slim push")
        scale = segments(self.state.param.alpha_scale, "slim")
        return [scale, self._family, self._values_entry("unlabelled")]

    def _relabel(self, symbols: list[str]) -> None:
        self._family.options = {f"{symbols[7]} =": "tau", f"{symbols[6]} =": "alpha2"}
        self._entry.label = f"Values of {symbols[self.family_place()]}"


class TauCard(explore.OverTau, _DeterminantCard):
    about = explore.OverTau.about + _HOW_TO_USE

    def options(self) -> list[Any]:
        return [segments(self.state.param.tau_scale, "slim"), self._values_entry("push")]

    def _relabel(self, symbols: list[str]) -> None:
        self._entry.label = f"{symbols[5]} ="


class MatrixCard(explore.Matrix, PlotCard):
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
