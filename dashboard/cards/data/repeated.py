"""The cards of `contents/data/repeated.py`."""

from dashboard.cards.card import PlotCard
from dashboard.cards.data.common import WholeTextCard
from dashboard.contents.data import repeated


class ExperimentCard(repeated.EstimateErrors, PlotCard):
    pass


class SpreadCard(repeated.Spread, WholeTextCard):
    sheets = (*WholeTextCard.sheets, "spread.css")


class RepeatedShapeCard(repeated.RepeatedShape, PlotCard):
    pass
