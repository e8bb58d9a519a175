"""The cards of `contents/data/best_fit.py`."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.cards.data.common import WholeTextCard
from dashboard.components.widgets import segments
from dashboard.contents.data import best_fit


class VerdictCard(best_fit.Verdict, WholeTextCard):
    pass


class SummaryCard(best_fit.Summary, WholeTextCard):
    pass


class FittedCard(best_fit.Fitted, PlotCard):
    pass


class FitShapeCard(best_fit.FitShape, PlotCard):
    zoomable = True


class GoodnessCard(best_fit.Goodness, PlotCard):
    def options(self) -> list[Any]:
        self._check = segments(self.state.param.goodness)
        return [self._check]

    def redraw(self) -> None:
        if best := self.store.current_fit:
            self._check.visible = self.caption.has_options = best.checks.goodness.joint is not None
        super().redraw()


class DirectCard(best_fit.DirectParameters, WholeTextCard):
    pass


class LimitCard(best_fit.Limit, WholeTextCard):
    pass


class ProfileCard(best_fit.Profile, PlotCard):
    pass


class ModelsCard(best_fit.Models, WholeTextCard):
    pass
