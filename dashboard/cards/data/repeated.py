"""The cards of `contents/data/repeated.py`."""

from dashboard.cards.card import PlotCard
from dashboard.cards.data.common import WholeTextCard, add_sheets
from dashboard.components.visit import Visit
from dashboard.contents.data import repeated


class ExperimentCard(repeated.EstimateErrors, PlotCard):
    pass


class SpreadCard(repeated.Spread, WholeTextCard):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        add_sheets(self._text, "spread.css")


class RepeatedShapeCard(repeated.RepeatedShape, PlotCard):
    pass
