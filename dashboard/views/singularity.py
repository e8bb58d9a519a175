"""The Singularity tab: four questions, each on a screen of its own."""

from collections.abc import Callable

from dashboard.cards.explore import DensityCard
from dashboard.cards.readout import Readout
from dashboard.cards.singularity import cost, lost, removed, where
from dashboard.cards.singularity.common import SHEET
from dashboard.components.assets import asset
from dashboard.components.layout import Group, Part, Switcher, box
from dashboard.components.visit import Visit
from dashboard.components.widgets import Choice, button, option_entry, segments
from dashboard.notation import SYMBOLS_IN
from dashboard.state.known import target_names


def _grid(css: str, *cards: Part) -> Group:
    grid = Group(f"grid {css}", *cards)
    grid.layout.stylesheets = [asset("layout.css", SHEET)]
    return grid


class SingularityView(Group):
    def __init__(self, visit: Visit) -> None:
        state = self._state = visit.state
        maps = (where.AtlasCard, where.SpectrumCard, where.SlantMapCard, where.SlantTauMapCard)
        screens: dict[str, Callable[[], Part]] = {
            "where": lambda: Group("grid", *(card(visit) for card in maps)),
            "map": lambda: Group("grid lopsided", where.MapCard(visit), where.SpectrumCard(visit)),
            "step": lambda: Group(
                "grid",
                lost.LoadingsCard(visit),
                lost.TwinsCard(visit, "tall"),
                lost.TwinTableCard(visit),
            ),
            "far": lambda: Group("grid", lost.FarTwinCard(visit), lost.FarTwinTableCard(visit)),
            "cost": lambda: _grid(
                "costs",
                cost.ErrorsCard(visit),
                cost.CorrelationsCard(visit),
                cost.VersusCard(visit, "wide"),
            ),
            "removed": lambda: _grid(
                "shapes",
                removed.ShapeCard(visit, "tall"),
                DensityCard(visit),
                removed.DeterminantsCard(visit),
            ),
        }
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
        x, y = ("", "") if self._screen == "map" else where.MapCard.preset
        self._state.param.update(map_x=x, map_y=y, enlarge=())

    def refresh(self) -> None:
        state = self._state
        maps = self._quantity.visible = state.singularity_part == "where"
        label = "The usual maps" if self._screen == "map" else "Any two axes"
        self._axes.param.update(label=label, visible=maps)
        self._error.visible = maps and state.maps == "n"
        self._error.label = f"for an error in {state.chosen_target.symbol} of"
        symbols = SYMBOLS_IN[state.coordinates] | {"tau": "τ"}
        targets = {symbols[name]: name for name in target_names(state.coordinates, state.known)}
        self._target.show(targets, state.chosen_target.name, visible=self._error.visible)
        self._twin.visible = state.singularity_part == "lost"
        super().refresh()
