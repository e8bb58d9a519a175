"""The cards of `contents/data/information.py`."""

from dashboard.cards.card import PlotCard
from dashboard.contents.data import information


class ObservedCard(information.Observed, PlotCard):
    pass


class ExpectedCard(information.Expected, PlotCard):
    pass
