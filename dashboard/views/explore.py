"""The Explore tab."""

from dashboard.cards.explore import AlphaCard, DensityCard, MatrixCard, TauCard
from dashboard.cards.readout import Readout
from dashboard.components.layout import Group
from dashboard.components.visit import Visit


class ExploreView(Group):
    def __init__(self, visit: Visit) -> None:
        cards = (card(visit) for card in (DensityCard, MatrixCard, AlphaCard, TauCard))
        super().__init__("stack fill", Readout(visit.state), Group("grid matrix-right", *cards))
