"""Repeated samples from the sliders' model, each fitted."""

import numpy as np

from dashboard.components import html
from dashboard.contents.content import Plot, Table
from dashboard.contents.data.common import (
    experiment_inputs,
    experiment_of,
)
from dashboard.notation import SYMBOLS_IN, brief, significant
from dashboard.plots.data.repeated import BAND, experiment_picture, scaled_errors
from dashboard.plots.data.shape import repeated_shape_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.requests import RunRequest
from dashboard.state.point import without_noise
from esn2core import Experiment
from esn2core.fitting.experiment import spreads_in


class ExperimentPlot(Plot):
    ignores_known = True
    result_of = "experiment"

    def inputs(self) -> object:
        return experiment_inputs(self), self.state.coordinates

    def held(self) -> str:
        return (self.store.provenance("experiment") or RunRequest.chosen(self.state)).words


class EstimateErrors(ExperimentPlot):
    key = "experiment"
    has_button = True
    title = "Errors of the estimates"
    about = (
        "One dot for each sample and parameter, in the chosen coordinates. If the asymptotic "
        "standard errors were accurate at this n, 95% of the dots would lie in the grey band."
    )

    def picture(self) -> Picture:
        state = self.state
        return experiment_picture(experiment_of(self), state.coordinates, state.appearance)


class Spread(Table):
    key = "spread"
    sheets = ("findings.css", "spread.css")
    whole = True
    result_of = "experiment"
    title = "Predicted and actual spread"
    about = (
        "The predicted spread is the asymptotic standard error, and the actual spread is the "
        "standard deviation of the estimates. The spread ignoring outliers is computed from their "
        "quartiles. The last column is the share of the estimates in the plot's grey band."
    )

    def inputs(self) -> object:
        return experiment_inputs(self), self.state.coordinates

    def contents(self) -> str:
        run, coordinates = experiment_of(self), self.state.coordinates
        spreads = spreads_in(run, coordinates)
        errors = scaled_errors(spreads)
        inside = np.where(np.isnan(errors[0]), np.nan, (np.abs(errors) <= BAND).mean(axis=0))
        true_values = without_noise(spreads.true, coordinates)
        columns = (true_values, inside, spreads.promised, spreads.spread, spreads.robust_spread)
        rows = [
            (symbol, brief(true), *map(_size, sizes), "–" if np.isnan(share) else f"{share:.0%}")
            for symbol, true, share, *sizes in zip(
                SYMBOLS_IN[coordinates].values(), *columns, strict=True
            )
        ][: 8 - run.tau_known]
        header = ("", "true", "predicted", "actual", "ignoring outliers", "in band")
        return html.paragraph(_outcome(run), "verdict") + html.table(header, rows)


class RepeatedShape(ExperimentPlot):
    key = "repeated-shape"
    title = "The fits on the shape map"
    about = (
        "The total skewness and kurtosis of each fit. Every ESN lies in the blue leaf. Unless n "
        "is large, a sample's kurtosis often falls outside the leaf by chance. The fit then ends "
        "on an edge: a cut normal below, or a normal plus an exponential above."
    )

    def picture(self) -> Picture:
        return repeated_shape_picture(experiment_of(self), self.state.appearance)


def _size(value: float) -> str:
    return "–" if np.isnan(value) else significant(value, 3)


def _outcome(run: Experiment) -> str:
    count, failed = len(run.estimates), (~run.converged).sum()
    fits = f"{count} {'penalised ' if run.penalised else ''}{'fit' if count == 1 else 'fits'}"
    known = ", with τ known," if run.tau_known else ""
    failures = f", and {failed} did not converge" if failed else ""
    return (
        f"{run.share_at_limit:.0%} of {fits} to samples of {run.n:,} rows{known} ran to a "
        f"limit{failures}."
    )
