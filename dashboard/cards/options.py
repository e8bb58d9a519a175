"""The widgets under a card's title. A card has none unless its content is registered here."""

from collections.abc import Callable, Mapping
from functools import partial, singledispatch
from typing import Any

from dashboard.components.visit import Visit
from dashboard.components.widgets import Choice, Entry, button, option_entry, segments, select
from dashboard.contents import explore
from dashboard.contents.content import Content
from dashboard.contents.data import best_fit, likelihood, regression
from dashboard.contents.singularity import cost, lost, removed, where
from dashboard.notation import PLACES, SYMBOLS_IN, symbols_in
from dashboard.plots.maps.axes import axis_names, axis_symbol, named_in, system_of
from dashboard.state.links import read_value, write_value


class Options:
    def __init__(self, *widgets: Any) -> None:
        self.widgets = widgets

    def update(self) -> None:
        """Bring the widgets' labels and choices up to date, before the card is drawn."""


@singledispatch
def options_of(content: Content, visit: Visit) -> Options:
    return Options()


def _stepped(
    visit: Visit, key: str, steps: Mapping[str, Callable[[Any], Any]], width: float
) -> Options:
    """An entry for a number of the state, and buttons that change it within its bounds."""
    state = visit.state

    def take(step: Callable[[Any], Any]) -> None:
        low, high = state.param[key].bounds
        setattr(state, key, min(max(round(step(getattr(state, key)), 6), low), high))

    buttons = [button(label, partial(take, step)) for label, step in steps.items()]
    return Options(option_entry(state, key, visit.browser.notify, width=width), *buttons)


@options_of.register
def _(content: where.Spectrum, visit: Visit) -> Options:
    return Options(segments(visit.state.param.eigen_along))


@options_of.register
def _(content: removed.Determinants, visit: Visit) -> Options:
    return Options(segments(visit.state.param.det_along))


@options_of.register
def _(content: cost.Errors, visit: Visit) -> Options:
    return Options(option_entry(visit.state, "se_n", visit.browser.notify, width=8))


@options_of.register
def _(content: lost.Twins, visit: Visit) -> Options:
    steps = {"Step back": lambda stride: stride - 0.25, "Step ahead": lambda stride: stride + 0.25}
    return _stepped(visit, "stride", steps, width=4)


@options_of.register
def _(content: lost.FarTwin, visit: Visit) -> Options:
    steps = {"Lower": lambda tau: tau - 1, "Higher": lambda tau: tau + 1}
    return _stepped(visit, "twin_tau", steps, width=3.5)


@options_of.register
def _(content: removed.Shape, visit: Visit) -> Options:
    return _stepped(visit, "shape_n", {"÷ 10": lambda n: n // 10, "× 10": lambda n: n * 10}, 5)


class _FamilyOptions(Options):
    """An entry for the values of a determinant plot's thin curves."""

    def __init__(self, content: explore.Determinant, visit: Visit, css: str) -> None:
        self._content, notify = content, visit.browser.notify
        self._entry = Entry(
            "", self._accept, lambda why: notify(f"Not changed: {why}."), f"list slim {css}", 6.4
        )

    def _accept(self, text: str) -> None:
        key = f"{self._content.family()}_values"
        setattr(self._content.state, key, read_value(key, text))

    def _show(self, label: str) -> None:
        """`label` has a place for the symbol."""
        content = self._content
        symbol = content.symbol(content.family())
        self._entry.param.update(
            label=label.format(symbol), text=write_value(content.values(), ", ")
        )


@options_of.register(explore.OverAlpha)
class _AlphaOptions(_FamilyOptions):
    def __init__(self, content: explore.OverAlpha, visit: Visit) -> None:
        super().__init__(content, visit, "unlabelled")
        self._family = segments(visit.state.param.alpha_family, "slim push")
        self.widgets = segments(visit.state.param.alpha_scale, "slim"), self._family, self._entry

    def update(self) -> None:
        symbols = list(SYMBOLS_IN[self._content.state.coordinates].values())
        families = {f"{symbols[7]} =": "tau", f"{symbols[6]} =": "alpha2"}
        if self._family.options != families:
            self._family.options = families
        state = self._content.state
        self._family.visible = state.variables == 2  # one variable has only τ to offer
        self._entry.css_classes = [
            *(css for css in self._entry.css_classes if css not in ("unlabelled", "push")),
            "unlabelled" if state.variables == 2 else "push",
        ]
        self._show("Values of {}" if state.variables == 2 else "{} =")


@options_of.register(explore.OverTau)
class _TauOptions(_FamilyOptions):
    def __init__(self, content: explore.OverTau, visit: Visit) -> None:
        super().__init__(content, visit, "push")
        self.widgets = segments(visit.state.param.tau_scale, "slim"), self._entry

    def update(self) -> None:
        self._show("{} =")


@options_of.register(explore.Matrix)
class _MatrixOptions(Options):
    def __init__(self, content: explore.Matrix, visit: Visit) -> None:
        self._state, choices = visit.state, visit.state.param
        self._order = select(choices.matrix_order, "unlabelled slim push")
        scale, axes = segments(choices.matrix_scale, "slim"), segments(choices.matrix_axes, "slim")
        super().__init__(scale, axes, self._order)

    def update(self) -> None:
        symbols = list(symbols_in(self._state.coordinates, self._state.variables).values())
        families = ", ".join(symbols[place][0] for place in PLACES[1])
        if families not in self._order.options:
            self._order.options = {families: "dp"} | dict(list(self._order.options.items())[1:])


@options_of.register(where.Map)
class _AxesOptions(Options):
    def __init__(self, content: where.Map, visit: Visit) -> None:
        self._map = content
        self._across = Choice("Across", partial(self._chosen, 0), "slim")
        self._up = Choice("Up", partial(self._chosen, 1), "slim")
        self._presets = Choice("Preset", self._show, "slim push")
        super().__init__(self._across.widget, self._up.widget, self._presets.widget)

    def _chosen(self, which: int, name: str) -> None:
        """Set one axis. Choosing the other axis's coordinate swaps the two."""
        axes = list(self._map.axes())
        if axes[1 - which] == name:
            axes.reverse()
        axes[which] = name
        self._show(",".join(axes))

    def _show(self, axes: str) -> None:
        if axes:
            x, y = axes.split(",")
            self._map.state.param.update(map_x=x, map_y=y)

    def update(self) -> None:
        coordinates, (x, y) = self._map.state.coordinates, self._map.axes()
        system = system_of(coordinates, x, y)
        names = {axis_symbol(system, name): name for name in axis_names(system)}
        self._across.show(names, x)
        self._up.show(names, y)
        usual = where.Atlas, where.SlantMap, where.SlantTauMap
        pairs = (named_in(coordinates, *kind.preset) for kind in usual)
        presets = {self._map.title_over(*pair): ",".join(pair) for pair in pairs}
        current = f"{x},{y}" if f"{x},{y}" in presets.values() else ""
        self._presets.show(presets if current else presets | {"Your own axes": ""}, current)


@options_of.register(likelihood.LikelihoodMap)
class _PlaneOptions(Options):
    def __init__(self, content: likelihood.LikelihoodMap, visit: Visit) -> None:
        super().__init__(segments(visit.state.param.likelihood_y))
        self._content = content

    def update(self) -> None:
        self.widgets[0].visible = not self._content.is_univariate


@options_of.register(best_fit.Goodness)
class _GoodnessOptions(Options):
    def __init__(self, content: best_fit.Goodness, visit: Visit) -> None:
        super().__init__(segments(visit.state.param.goodness))
        self._store = visit.store

    def update(self) -> None:
        if best := self._store.current_fit:
            self.widgets[0].visible = best.checks.goodness.joint is not None


@options_of.register(regression.Along)
class _AlongOptions(Options):
    def __init__(self, content: regression.Along, visit: Visit) -> None:
        self._content, state = content, visit.state
        self._choices = {
            key: Choice(str(state.param[key].label), partial(setattr, state, key))
            for key in ("response", "along")
        }
        super().__init__(*(choice.widget for choice in self._choices.values()))

    def update(self) -> None:
        content = self._content
        for (key, names), place in zip(content.names().items(), content.shown(), strict=True):
            numbered = {f"{i}. {name}": i for i, name in enumerate(names, 1)}
            self._choices[key].show(numbered, place + 1, visible=len(names) > 1)
