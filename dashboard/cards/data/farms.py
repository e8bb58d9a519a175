"""The cards of `contents/data/farms.py`."""

from dashboard.cards.card import PlotCard
from dashboard.contents.data import farms


class FarmSkewnessCard(farms.FarmSkewness, PlotCard):
    pass


class FarmShapeCard(farms.FarmShape, PlotCard):
    pass
