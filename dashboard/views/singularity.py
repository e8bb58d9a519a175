"""The Singularity tab: three questions, each on a screen of its own."""

from dashboard.cards import singularity as cards
from dashboard.cards.readout import Readout
from dashboard.components.html import paragraph
from dashboard.components.layout import Group, Switcher, box, markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import option_entry, segments

_ONE_MAP = (
    "One atlas covers all eight parameters, because a linear change of Y turns any ESN into one "
    "set by α* and τ alone, and only rescales det I."
)


class SingularityView(Group):
    def __init__(self, visit: Visit) -> None:
        state = self._state = visit.state
        maps = (cards.AtlasCard, cards.SpectrumCard, cards.SlantMapCard, cards.SlantTauMapCard)
        parts = {
            "where": lambda: Group(
                "stack fill",
                markup(paragraph(_ONE_MAP), "bar"),
                Group("grid", *(card(visit) for card in maps)),
            ),
            "lost": lambda: Group(
                "grid",
                cards.LoadingsCard(visit),
                cards.TwinsCard(visit, "tall"),
                cards.TwinTableCard(visit),
            ),
            "cost": lambda: Group(
                "grid matrix-right",
                cards.ErrorsCard(visit),
                cards.CorrelationsCard(visit),
                cards.VersusCard(visit, "wide"),
            ),
        }
        self._quantity = segments(state.param.maps, "push")
        self._target = option_entry(state, "target_se", visit.browser.notify, width=4)
        bar = box(
            "bar", segments(state.param.singularity_part, "tabs"), self._quantity, self._target
        )
        switcher = Switcher("stack fill", parts, lambda: [state.singularity_part])
        super().__init__("stack fill", Readout(state), bar, switcher)

    def refresh(self) -> None:
        self._quantity.visible = self._state.singularity_part == "where"
        self._target.visible = self._quantity.visible and self._state.maps == "n"
        super().refresh()
