"""The results that the Data tab shows, or a message if they are not there yet."""

from typing import ClassVar

from dashboard.components import html
from dashboard.contents.content import Content, Plot, Table
from dashboard.state.data.requests import FitRequest
from dashboard.state.data.results import BestFit
from esn2core import Experiment, InputError
from esn2core.fitting.wording.blocks import as_html


def fit_inputs(content: Content) -> object:
    """All that `best_fit_of` depends on."""
    store = content.store
    return store.current_fit or (store.data_or_problem, store.is_fitting)


def best_fit_of(content: Content) -> BestFit:
    store = content.store
    if store.current_fit:
        return store.current_fit
    if store.is_fitting:
        raise InputError("The fit is running. Its results will appear here.")
    raise InputError(f"Press Fit to analyse these {len(store.data.values):,} rows.")


class FitContent(Content):
    """A part of the best fit, on the page and in the report."""

    shows_data = True
    result_of = "fit"
    one_variable = True  # a fit has as many variables as its data, whatever the sliders have

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        """Whether this content is shown for this fit. A frontier has cards of its own."""
        return best.frontier is None

    def inputs(self) -> object:
        return fit_inputs(self)

    def held(self) -> str:
        best = self.store.current_fit
        options = f" Fitted with {FitRequest.of_fit(best).options}." if best else ""
        return f"Data: {self.store.data.words}.{options}"


class FitText(FitContent, Table):
    """Shows the section of the report that `key` names."""

    sheets = ("findings.css",)
    whole = True
    # Shown if a lesson asks for a section that this fit does not have.
    absent: ClassVar[str] = "This does not apply to a frontier."

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return cls.key in best.report.sections

    def contents(self) -> str:
        best = best_fit_of(self)
        if not self.suits(best):
            raise InputError(self.absent)
        return as_html(best.report.sections[self.key], html.coloured)


class FitPlot(FitContent, Plot):
    pass


def experiment_inputs(content: Content) -> object:
    """All that `experiment_of` depends on."""
    return content.store.experiment or "experiment" in content.store.running


def experiment_of(content: Content) -> Experiment:
    store = content.store
    if store.experiment:
        return store.experiment
    if "experiment" in store.running:
        raise InputError("The first samples are being fitted.")
    raise InputError("Press Run to draw many samples, and fit each.")
