"""The cards of `contents/data/by_hand.py`."""

from dashboard.cards.card import PlotCard, TextCard
from dashboard.contents.data import by_hand


class ScatterCard(by_hand.Scatter, PlotCard):
    pass


class ScoreCard(by_hand.Score, TextCard):
    pass


class LikelihoodCard(by_hand.Likelihood, PlotCard):
    pass
