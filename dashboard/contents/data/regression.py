"""The data against a covariate, before a fit and with the fitted line."""

from dashboard.contents.data.common import FitPlot, fit_inputs
from dashboard.plots.data.fitted import data_picture
from dashboard.plots.data.regression import along_picture, regression_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.results import BestFit
from esn2core import InputError


class Along(FitPlot):
    """One column against one covariate, each chosen by its position."""

    wide = True

    def inputs(self) -> object:
        return fit_inputs(self), self.state.response, self.state.along

    def names(self) -> dict[str, tuple[str, ...]]:
        """The names on offer for the covariate (`along`) and for the column (`response`)."""
        data = self.store.data_if_any
        if data and data.covariates:
            return {"along": data.covariate_labels, "response": data.labels}
        return {"along": (), "response": ()}

    def shown(self) -> tuple[int, int]:
        """The positions of the covariate and of the column, from 0."""
        along, column = (
            chosen - 1 if (chosen := getattr(self.state, key)) <= len(names) else 0
            for key, names in self.names().items()
        )
        return along, column


class Unfitted(Along):
    key = "unfitted"
    title = "The data"
    about = "The rows that Fit will use. Check that they are what you meant."

    def picture(self) -> Picture:
        shown, data = self.shown(), self.store.data
        if data.covariates:
            return along_picture(data, *shown, self.state.appearance)
        return data_picture(data, self.state.appearance)


class Regression(Along):
    key = "regression"
    title = "The data and the fitted line"
    about = (
        "The line of least squares, and the band that should hold 95% of new rows. The band has "
        "the shape of the model that the verdict chose, and allows for the line's uncertainty. "
        "Other covariates are adjusted to their means, and a category has a short line for each "
        "level."
    )
    more = "If you hold τ or keep α finite, the line and band of that fit are drawn."

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return best.frontier is None and bool(best.data.covariates)

    def picture(self) -> Picture:
        store, shown = self.store, self.shown()
        if not store.data.covariates:
            raise InputError("These data have no covariates, so there is no line to draw.")
        if best := store.current_fit:
            return regression_picture(best, *shown, self.state.appearance)
        return along_picture(store.data, *shown, self.state.appearance)
