"""The card of `contents/data/slants.py`."""

from dashboard.cards.card import PlotCard
from dashboard.cards.data.lesson import WithButton
from dashboard.contents.content import Plot
from dashboard.contents.data.slants import Slants


class SlantsCard(Slants, PlotCard, WithButton):
    def to_print(self) -> Plot:
        return self  # a fresh copy would lack the earlier runs
