"""The Singularity tab: four questions, each on a screen of its own."""

from functools import partial

from dashboard.cards.card import new_card
from dashboard.cards.readout import Readout
from dashboard.components.layout import Group, Switcher, box
from dashboard.components.visit import Visit
from dashboard.components.widgets import Choice, button, option_entry, segments
from dashboard.contents.singularity import where
from dashboard.contents.singularity.common import SHEET
from dashboard.notation import SYMBOLS_IN
from dashboard.rendering.assets import asset
from dashboard.state.known import target_names

# Each screen's grid, and its cards with their own classes.
_SCREENS = {
    "where": ("", {"atlas": "", "eigenvalues": "", "map-alpha": "", "map-tau": ""}),
    "map": ("lopsided", {"map": "", "eigenvalues": ""}),
    "step": ("", {"loadings": "", "twins": "tall", "twin-table": ""}),
    "far": ("", {"far-twin": "", "far-twin-table": ""}),
    "cost": ("costs", {"errors": "", "correlations": "", "versus-sn": "wide"}),
    "removed": ("shapes", {"shape-map": "tall", "density": "", "det-systems": ""}),
}


def _screen(visit: Visit, name: str) -> Group:
    css, cards = _SCREENS[name]
    grid = Group(f"grid {css}", *(new_card(key, visit, own) for key, own in cards.items()))
    grid.layout.stylesheets = [asset("layout.css", SHEET)]
    return grid


class SingularityView(Group):
    def __init__(self, visit: Visit) -> None:
        state = self._state = visit.state
        screens = {name: partial(_screen, visit, name) for name in _SCREENS}
        self._quantity = segments(state.param.maps, "slim")
        self._axes = button("", self._toggle_axes, "slim")
        self._target = Choice(
            "Parameter", lambda name: setattr(state, "target", name), "slim unlabelled"
        )
        self._error = option_entry(state, "target_se", visit.browser.notify, "slim", width=4)
        self._twin = segments(state.param.twin)
        tabs = segments(state.param.singularity_part, "tabs")
        options = self._axes, self._quantity, self._target.widget, self._error, self._twin
        bar = box("bar", tabs, box("bar push", *options))
        switcher = Switcher("stack fill", screens, lambda: [self._screen])
        super().__init__("stack fill", Readout(state), bar, switcher)

    @property
    def _screen(self) -> str:
        part = self._state.singularity_part
        if part == "where" and (self._state.map_x or self._state.map_y):
            return "map"
        return str(self._state.twin if part == "lost" else part)

    def _toggle_axes(self) -> None:
        x, y = ("", "") if self._screen == "map" else where.Map.preset
        self._state.param.update(map_x=x, map_y=y, enlarge=())

    def refresh(self) -> None:
        state = self._state
        part = state.singularity_part if state.variables == 2 else None  # no options for one
        maps = self._quantity.visible = part == "where"
        label = "The usual maps" if self._screen == "map" else "Any two axes"
        self._axes.param.update(label=label, visible=maps)
        self._error.visible = maps and state.maps == "n"
        self._error.label = f"for an error in {state.chosen_target.symbol} of"
        symbols = SYMBOLS_IN[state.coordinates] | {"tau": "τ"}
        targets = {symbols[name]: name for name in target_names(state.coordinates, state.known)}
        self._target.show(targets, state.chosen_target.name, visible=self._error.visible)
        self._twin.visible = part == "lost"
        super().refresh()
