"""A stochastic frontier: its line, its estimates and the rows' efficiencies."""

from dashboard.contents.content import Content
from dashboard.contents.data.common import (
    FitContent,
    FitPlot,
    FitText,
    best_fit_of,
)
from dashboard.contents.data.regression import Along
from dashboard.plots.data.efficiencies import efficiency_picture
from dashboard.plots.data.regression import along_picture, regression_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.results import BestFit
from esn2core import InputError
from esn2core.fitting.report.sections import TITLES

_NO_FRONTIER = "This needs a fit of one column with a production or a cost frontier."


class _OfFrontier(FitContent):
    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return best.frontier is not None


def _with_frontier(content: Content) -> BestFit:
    best = best_fit_of(content)
    if best.frontier is None:
        raise InputError(_NO_FRONTIER)
    return best


class FrontierLine(_OfFrontier, Along):
    key = "frontier"
    title = "The frontier over the data"
    about = (
        "The frontier is the output or cost expected with no inefficiency. Noise can put a row "
        "beyond it. The line of least squares runs through the middle of the data instead."
    )
    more = "Any covariates that are not plotted are adjusted to their means."

    def picture(self) -> Picture:
        store, (along, column) = self.store, self.shown()
        if store.current_fit is None:
            return along_picture(store.data, along, column, self.state.appearance)
        return regression_picture(_with_frontier(self), along, 0, self.state.appearance)


class Estimates(FitText):
    key = "estimates"
    title = TITLES[key]
    about = (
        "Maximum likelihood estimates. The noise has standard deviation σᵥ. The inefficiency is a "
        "normal with mean μ and standard deviation σᵤ, truncated to positive values. For "
        "exponential inefficiency, σᵤ is the mean."
    )
    absent = _NO_FRONTIER


class Efficiencies(FitPlot):
    key = "efficiencies"
    title = "The rows' efficiencies"
    about = (
        "If the column is a logarithm, efficiency is a row's output divided by its output with no "
        "inefficiency. For costs the ratio is the other way up. One observation cannot separate "
        "noise from inefficiency, so the intervals stay wide however many rows there are."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return best.frontier is not None and not best.report.withheld.efficiencies

    def picture(self) -> Picture:
        return efficiency_picture(_with_frontier(self), self.state.appearance)
