"""The Singularity tab: four questions, each on a screen of its own."""

from collections.abc import Callable

from dashboard.cards.explore import DensityCard
from dashboard.cards.readout import Readout
from dashboard.cards.singularity import cost, lost, removed, where
from dashboard.cards.singularity.common import SHEET
from dashboard.components.assets import asset
from dashboard.components.layout import Group, Part, Switcher, box
from dashboard.components.visit import Visit
from dashboard.components.widgets import option_entry, segments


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
        self._quantity = segments(state.param.maps)
        self._target = option_entry(state, "target_se", visit.browser.notify, width=4)
        self._twin = segments(state.param.twin)
        tabs = segments(state.param.singularity_part, "tabs")
        bar = box("bar", tabs, box("bar push", self._quantity, self._target, self._twin))
        switcher = Switcher("stack fill", screens, lambda: [self._screen])
        super().__init__("stack fill", Readout(state), bar, switcher)

    @property
    def _screen(self) -> str:
        part = self._state.singularity_part
        return str(self._state.twin if part == "lost" else part)

    def refresh(self) -> None:
        self._quantity.visible = self._state.singularity_part == "where"
        self._target.visible = self._quantity.visible and self._state.maps == "n"
        self._twin.visible = self._state.singularity_part == "lost"
        super().refresh()
