"""The cards of `contents/singularity/cost.py`."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.cards.singularity.common import TableCard, axes_of, snapped_on
from dashboard.components.widgets import option_entry
from dashboard.contents.singularity import cost
from dashboard.state.point import Point


class ErrorsCard(cost.Errors, TableCard):
    def options(self) -> list[Any]:
        return [option_entry(self.state, "se_n", self.visit.browser.notify, width=8)]


class CorrelationsCard(cost.Correlations, PlotCard):
    pass


class VersusCard(cost.Versus, PlotCard):
    about = cost.Versus.about + " Click to move α₁ there."
    clickable = zoomable = True

    def point_at(self, x: float, y: float) -> Point:
        return self.state.point.moved(alpha1=snapped_on(axes_of(self)[0], x))
