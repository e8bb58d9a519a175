"""Repeated samples from the sliders' model, each fitted."""

from functools import partial

import numpy as np

from dashboard.components import html
from dashboard.contents.content import Content, Plot, Table
from dashboard.contents.data.common import (
    experiment_inputs,
    experiment_of,
)
from dashboard.notation import SYMBOLS_IN, brief, significant
from dashboard.plots.data.ratios import ratios_picture
from dashboard.plots.data.repeated import experiment_picture
from dashboard.plots.data.shape import repeated_shape_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.requests import RunRequest
from dashboard.state.point import without_noise
from esn2core import Experiment
from esn2core.fitting.experiment import LACKS_COVERAGE, spreads_in, unusable_errors


def _run_words(content: Content) -> str:
    return (content.store.provenance("experiment") or RunRequest.chosen(content.state)).words


class ExperimentPlot(Plot):
    ignores_known = True
    result_of = "experiment"

    def inputs(self) -> object:
        return experiment_inputs(self), self.state.coordinates

    def held(self) -> str:
        return _run_words(self)


class EstimateErrors(ExperimentPlot):
    key = "experiment"
    has_button = True
    title = "Errors of the estimates"
    about = (
        "One dot for each sample and parameter. If the asymptotic standard errors were accurate at "
        "this n, 95% of the dots would lie in the shaded band. These standard errors are taken at "
        "the true parameters, which an analyst does not know."
    )
    more = (
        "If the information is singular there, they are taken at each estimate instead, and the "
        "share in the band is then the Wald coverage."
    )

    def picture(self) -> Picture:
        state = self.state
        return experiment_picture(experiment_of(self), state.coordinates, state.appearance)


class Spread(Table):
    key = "spread"
    sheets = ("findings.css", "spread.css")
    whole = True
    result_of = "experiment"
    title = "Spread and coverage"
    about = (
        "The predicted spread is the asymptotic standard error, and the actual spread is the "
        "standard deviation of the estimates. The quartile spread is that of a normal with "
        "the same quartiles, so a few extreme fits do not affect it. The Wald coverage is the "
        "share of the intervals, estimate ± 1.96 standard errors, that hold the true value. It "
        "should be 95%. Each interval uses the expected information at its own estimate, even at "
        "a limit."
    )

    def inputs(self) -> object:
        return experiment_inputs(self), self.state.coordinates

    def held(self) -> str:
        return _run_words(self)

    def contents(self) -> str:
        run, coordinates = experiment_of(self), self.state.coordinates
        spreads = spreads_in(run, coordinates)
        size = partial(_size, digits=self.digits or 3)
        columns = (
            SYMBOLS_IN[coordinates].values(),
            map(brief, without_noise(spreads.true, coordinates)),
            map(size, np.median(spreads.estimates, axis=0)),
            *(map(size, x) for x in (spreads.promised, spreads.spread, spreads.robust_spread)),
            ("–" if np.isnan(share) else f"{share:.0%}" for share in spreads.wald_coverage),
        )
        rows = list(zip(*columns, strict=True))[: 8 - run.tau_known]
        header = (
            "", "true", "median", "predicted spread", "actual spread", "quartile spread",
            "Wald coverage",
        )  # fmt: skip
        note = LACKS_COVERAGE if run.likelihood_ratios is None else unusable_errors(spreads)
        if not note and coordinates == "direct" and run.at_limit.any():
            note = "At a limit, the slants' intervals are so wide that they mostly cover."
        outcome = html.paragraph(_outcome(run), "verdict")
        return outcome + html.table(header, rows) + html.remarks([note])


class LikelihoodRatios(ExperimentPlot):
    key = "likelihood-ratios"
    has_button = True
    title = "Likelihood ratios"
    about = (
        "For each sample, twice the drop from the highest log-likelihood to the highest at the "
        "true α and τ, with no penalty. The χ² law has a degree of freedom for each slant, and "
        "one for τ unless it is held. A ratio left of the vertical line, the law's 95% point, "
        "means that the sample's confidence region covers the truth. That level is only nominal: "
        "the law need not hold near α = 0, or when fits run to a limit."
    )

    def picture(self) -> Picture:
        return ratios_picture(experiment_of(self), self.state.appearance)


class RepeatedShape(ExperimentPlot):
    key = "repeated-shape"
    title = "The fits on the shape map"
    about = (
        "The total skewness and kurtosis of each fit. Every ESN lies in the shaded leaf. Unless n "
        "is large, a sample's kurtosis often falls outside the leaf by chance. The fit then ends "
        "on an edge: a cut normal below, or a normal plus an exponential above."
    )

    def picture(self) -> Picture:
        return repeated_shape_picture(experiment_of(self), self.state.appearance)


def _size(value: float, digits: int) -> str:
    return "–" if np.isnan(value) else significant(value, digits)


def _outcome(run: Experiment) -> str:
    count, failed = len(run.estimates), (~run.converged).sum()
    fits = f"{count} {'penalised ' if run.penalised else ''}{'fit' if count == 1 else 'fits'}"
    known = ", with τ known," if run.tau_known else ""
    failures = f", and {failed} did not converge" if failed else ""
    return (
        f"{run.share_at_limit:.0%} of {fits} to samples of {run.n:,} rows{known} ran to a "
        f"limit{failures}."
    )
