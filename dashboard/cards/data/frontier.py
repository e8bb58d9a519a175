"""A stochastic frontier: its line, its estimates and the rows' efficiencies."""

from dashboard.cards.card import Card
from dashboard.cards.data import findings
from dashboard.cards.data.common import FitCard, FitPlot, FitText, best_fit_of
from dashboard.cards.data.regression import AlongCard
from dashboard.plots.data.efficiencies import efficiency_picture
from dashboard.plots.data.regression import along_picture, frontier_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.results import BestFit
from esn2core import InputError


class _OfFrontier(FitCard):
    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return best.frontier is not None


def _with_frontier(card: Card) -> BestFit:
    best = best_fit_of(card)
    if best.frontier is None:
        raise InputError("This needs a fit of one column with a production or a cost frontier.")
    return best


class FrontierCard(_OfFrontier, AlongCard):
    key = "frontier"
    title = "The frontier over the data"
    about = (
        "The frontier is what a row would reach with no inefficiency. Noise alone can carry a row "
        "beyond it. Least squares runs through the middle instead. With several covariates, the "
        "dots and the lines have the others moved to their means."
    )

    def picture(self) -> Picture:
        store, (along, column) = self.visit.store, self.shown()
        if store.current_fit is None:
            return along_picture(store.data, along, column, self.state.appearance)
        return frontier_picture(_with_frontier(self), along, self.state.appearance)


class EstimatesCard(_OfFrontier, FitText):
    key = "estimates"
    title = "The frontier's estimates"
    about = (
        "By maximum likelihood. The noise has standard deviation σᵥ. The inefficiency is a normal "
        "with mean μ and standard deviation σᵤ, kept above 0; for the exponential, σᵤ is its mean."
    )

    def contents(self) -> str:
        return findings.estimates_html(_with_frontier(self))


class EfficienciesCard(_OfFrontier, FitPlot):
    key = "efficiencies"
    title = "The rows' efficiencies"
    about = (
        "If the column is a logarithm, a row's efficiency is its output as a share of the "
        "frontier's, or the frontier's cost as a share of its own. One row cannot part its noise "
        "from its inefficiency, so the intervals stay wide however many rows there are."
    )

    def picture(self) -> Picture:
        return efficiency_picture(_with_frontier(self), self.state.appearance)
