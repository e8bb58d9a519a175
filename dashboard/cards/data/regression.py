"""The data along a covariate: before a fit, and under their regression."""

from functools import partial
from typing import Any

from dashboard.cards.data.common import FitPlot, fit_inputs
from dashboard.components.widgets import Choice
from dashboard.plots.data.fitted import data_picture
from dashboard.plots.data.regression import along_picture, regression_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.results import BestFit
from esn2core import InputError


class AlongCard(FitPlot):
    """One column against one covariate, each chosen by its position."""

    wide = True

    def options(self) -> list[Any]:
        self._choices = {
            key: Choice(str(self.state.param[key].label), partial(setattr, self.state, key))
            for key in ("response", "along")
        }
        return [choice.widget for choice in self._choices.values()]

    def inputs(self) -> object:
        return fit_inputs(self), self.state.response, self.state.along

    def shown(self) -> tuple[int, int]:
        """The positions of the covariate and of the column, from 0."""
        data, places = self.visit.store.data_if_any, {}
        lists = (data.covariate_labels, data.labels) if data and data.covariates else ((), ())
        for key, names in zip(("along", "response"), lists, strict=True):
            chosen = getattr(self.state, key)
            places[key] = chosen if chosen <= len(names) else 1
            numbered = {f"{i}. {name}": i for i, name in enumerate(names, 1)}
            self._choices[key].show(numbered, places[key], visible=len(names) > 1)
        self.caption.has_options = any(each.widget.visible for each in self._choices.values())
        return places["along"] - 1, places["response"] - 1


class UnfittedCard(AlongCard):
    key = "unfitted"
    title = "The data"
    about = "The rows that Fit will use. Check that they are what you meant."

    def picture(self) -> Picture:
        shown, data = self.shown(), self.visit.store.data
        if data.covariates:
            return along_picture(data, *shown, self.state.appearance)
        return data_picture(data, self.state.appearance)


class RegressionCard(AlongCard):
    key = "regression"
    title = "The data and the fitted line"
    about = (
        "The line of least squares, and the band that should hold 95% of new rows. The band has "
        "the shape of the model that the verdict chose, and allows for the line's uncertainty. If "
        "you hold τ or keep α finite, that fit's own line and band are drawn. Other covariates "
        "are moved to their means, and a category has a step for each level."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return best.frontier is None and bool(best.data.covariates)

    def picture(self) -> Picture:
        store, shown = self.visit.store, self.shown()
        if not store.data.covariates:
            raise InputError("These data have no covariates, so there is no line to draw.")
        if best := store.current_fit:
            return regression_picture(best, *shown, self.state.appearance)
        return along_picture(store.data, *shown, self.state.appearance)
