"""The cards of `contents/data/frontier.py`."""

from dashboard.cards.card import PlotCard
from dashboard.cards.data.common import WholeTextCard
from dashboard.cards.data.regression import AlongCard
from dashboard.contents.data import frontier


class FrontierCard(frontier.FrontierLine, AlongCard):
    pass


class EstimatesCard(frontier.Estimates, WholeTextCard):
    pass


class EfficienciesCard(frontier.Efficiencies, PlotCard):
    pass
