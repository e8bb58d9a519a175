"""A data set under the sliders' model, its fit, and repeated samples."""

from html import escape
from typing import Any

import numpy as np

from dashboard.cards.card import Card, PlotCard, TextCard
from dashboard.components import html
from dashboard.components.layout import markup
from dashboard.components.widgets import button, segments
from dashboard.notation import SYMBOLS, brief, fixed, in_symbols, significant
from dashboard.plots import sample as plots
from dashboard.plots.matrix import Entries, colour_limit, heatmap, information_entries
from dashboard.rendering.picture import Picture
from dashboard.state.dataset import Dataset
from dashboard.state.store import Findings, Status
from esn2core import Experiment, InputError, loglik, observed_information, score


def status_html(status: Status) -> str:
    if status.progress is None:
        return html.message(status.text, "warning" if status.problem else "")
    bar = f'<progress value="{status.progress}" aria-label="Progress"></progress>'
    return f'<p class="message" role="status">{bar} {escape(status.text)}…</p>'


def _rows_used(data: Dataset) -> str:
    total = f"{len(data.values):,} rows"
    return total if data.live is data.values else f"a random {len(data.live):,} of the {total}"


def _findings(card: Card) -> Findings:
    findings = card.visit.store.current_findings
    if findings is None:
        raise InputError("Press Fit to fill this in.")
    return findings


def _experiment(card: Card) -> Experiment:
    if card.visit.store.experiment is None:
        raise InputError("Press Run to fit many samples drawn at the sliders' point.")
    return card.visit.store.experiment


class ScatterCard(PlotCard):
    key = "sample"
    shows_data = True
    title = "The data over the sliders' density"
    about = (
        "Move the sliders until the contours sit on the points, and watch the log-likelihood "
        "rise. After a fit, its contours appear too."
    )

    def inputs(self) -> object:
        store = self.visit.store
        return store.data_if_any, store.current_findings, self.state.point, self.state.pin

    def picture(self) -> Picture:
        store, state = self.visit.store, self.state
        findings = store.current_findings
        fitted = findings.estimate if findings else None
        return plots.scatter_picture(store.data, state.point, fitted, state.pin, state.appearance)


class ScoreCard(TextCard):
    key = "score"
    shows_data = True
    title = "At the sliders' point"
    about = (
        "The log-likelihood, and its slope in each parameter (the score). A positive score says "
        "that raising the parameter improves the fit. At an interior maximum every score is 0."
    )

    def inputs(self) -> object:
        return self.visit.store.data_if_any, self.visit.store.current_findings, self.state.point

    def contents(self) -> str:
        data, point = self.visit.store.data, self.state.point
        height = float(loglik(point, data.live))
        shown = fixed(height) if abs(height) < 1e9 else significant(height)
        headline = f'<p>Log-likelihood <b class="figure">{shown}</b> on {_rows_used(data)}</p>'
        findings = self.visit.store.current_findings
        header = ["Parameter", "slider", "score"]
        slopes = [significant(slope) if slope else "≈0" for slope in score(point, data.live)]
        columns = [list(SYMBOLS.values()), list(map(significant, point)), slopes]
        if findings:
            header.append("estimate")
            columns.append(list(map(significant, findings.estimate)))
        notes = "".join(f'<p class="small muted">{escape(note)}</p>' for note in data.notes)
        return headline + html.table(header, zip(*columns, strict=True)) + notes


class VerdictCard(TextCard):
    key = "verdict"
    shows_data = True
    title = "The fit"
    about = (
        "The maximum-likelihood fit, searched from several starts over α* ≤ 1000 and |τ| ≤ 30. "
        "Standard errors are given only where they mean something. The lowest AIC marks the "
        "model that the data support best."
    )

    def inputs(self) -> object:
        return self.visit.store.current_findings

    def contents(self) -> str:
        analysis = _findings(self).analysis
        fit, models = analysis.fit, analysis.comparison.rows
        estimates = [["estimate", *map(significant, fit.dp)]]
        if fit.standard_errors is not None:
            errors = ("held" if np.isnan(e) else significant(e, 3) for e in fit.standard_errors)
            estimates.append(["standard error", *errors])
        comparison = [
            (
                row.name,
                str(row.parameters),
                fixed(row.loglik),
                fixed(row.aic),
                "–" if row.p_value is None else significant(row.p_value, 2),
            )
            for row in models
        ]
        return "".join(
            [
                html.paragraph(in_symbols(analysis.verdict), "verdict"),
                html.table(["", *SYMBOLS.values()], estimates),
                html.paragraph(in_symbols(fit.standard_errors_note), "small muted"),
                html.table(("Model", "parameters", "log-likelihood", "AIC", "p-value"), comparison),
                *(
                    html.paragraph(f"{row.name}: {in_symbols(row.note)}", "small muted")
                    for row in models[1:]
                ),
            ]
        )


class ProfileCard(PlotCard):
    key = "profile"
    shows_data = True
    title = "Profile likelihood of τ"
    about = (
        "The best log-likelihood for each fixed τ, less the best of all. Every τ above the "
        "cut-off is compatible with the data. Where the curve stays above it to the edge, the "
        "interval is open: the data cannot bound τ on that side."
    )

    def inputs(self) -> object:
        return self.visit.store.current_findings

    def picture(self) -> Picture:
        analysis = _findings(self).analysis
        return plots.profile_picture(analysis.profile, analysis.fit, self.state.appearance)


class LessonProfileCard(ProfileCard):
    """With a Fit button of its own, since a lesson has no Data bar."""

    def options(self) -> list[Any]:
        self._status = markup()
        store = self.visit.store
        return [button("Fit", store.fit, "primary"), button("Cancel", store.cancel), self._status]

    def refresh(self) -> None:
        self._status.object = status_html(self.visit.store.status)
        super().refresh()


class GoodnessCard(PlotCard):
    key = "goodness"
    shows_data = True
    title = "Goodness of fit"
    about = (
        "Each column's ordered values against the quantiles of its fitted marginal, in standard "
        "deviations from the mean. A steady bend away from the diagonal is a shape that the model "
        "misses; the last few points always scatter. The joint check asks whether each density "
        "contour holds the share of the rows that it should."
    )

    def options(self) -> list[Any]:
        return [segments(self.state.param.goodness)]

    def inputs(self) -> object:
        return self.visit.store.current_findings, self.state.goodness

    def picture(self) -> Picture:
        found = _findings(self)
        if self.state.goodness == "joint":
            return plots.coverage_picture(found.goodness, self.state.appearance)
        fit = found.analysis.fit
        return plots.goodness_picture(
            found.goodness, fit, found.data.columns, self.state.appearance
        )


class LikelihoodCard(PlotCard):
    key = "likelihood"
    shows_data = True
    title = "Log-likelihood as α₁ varies"
    about = (
        "How well each α₁ explains the data, with the other parameters as on their sliders. The "
        "straight line is the slope there, and the dashed parabola has the same curvature."
    )

    def inputs(self) -> object:
        return self.visit.store.data_if_any, self.state.point

    def picture(self) -> Picture:
        return plots.likelihood_picture(
            self.visit.store.data, self.state.point, self.state.appearance
        )


class _InformationCard(PlotCard):
    """Both heatmaps take their colour scale from the expected matrix."""

    def entries(self, data: Dataset, expected: Entries) -> Entries:
        raise NotImplementedError

    def inputs(self) -> object:
        return self.visit.store.data_if_any, self.state.point

    def picture(self) -> Picture:
        data, single = self.visit.store.data, information_entries(self.state.point)
        expected = Entries(single.scaled, single.log_unit + np.log(len(data.live)), single.zeros)
        return heatmap(
            self.entries(data, expected),
            self.state.appearance,
            "information",
            limit=colour_limit(expected.values),
            remarks=[f"At the sliders' point, for {_rows_used(data)}"],
        )


class ObservedCard(_InformationCard):
    key = "observed"
    shows_data = True
    title = "Observed information"
    about = (
        "The curvature of this data set's log-likelihood at the sliders' point. Near the true "
        "parameters it resembles its neighbour, and more closely as n grows."
    )

    def entries(self, data: Dataset, expected: Entries) -> Entries:
        return Entries.of(observed_information(self.state.point, data.live))


class ExpectedCard(_InformationCard):
    key = "expected"
    shows_data = True
    title = "n × expected information"
    about = "The curvature that samples of this size from the sliders' model have on average."

    def entries(self, data: Dataset, expected: Entries) -> Entries:
        return expected


class ExperimentCard(PlotCard):
    key = "experiment"
    title = "Errors of the estimates"
    about = (
        "One dot for each sample and parameter. If the asymptotic errors held at this n, "
        "95% of the dots would lie in the grey band."
    )

    def inputs(self) -> object:
        return self.visit.store.experiment

    def picture(self) -> Picture:
        return plots.experiment_picture(_experiment(self), self.state.appearance)


class SpreadCard(TextCard):
    key = "spread"
    title = "Spread beside the asymptotic error"
    about = (
        "The information gives the asymptotic error. The spread is the standard deviation of "
        "the estimates. The robust spread comes from their quartiles, and ignores a few wild fits."
    )

    def inputs(self) -> object:
        return self.visit.store.experiment

    def contents(self) -> str:
        run = _experiment(self)
        columns = (run.dp, run.promised, run.spread, run.robust_spread)
        rows = [
            (symbol, brief(true), *(significant(value, 3) for value in values))
            for symbol, true, *values in zip(SYMBOLS.values(), *columns, strict=True)
        ][: 8 - run.tau_known]
        summary = (
            f"{run.share_at_limit:.0%} of {len(run.estimates)} fits to samples of {run.n:,} rows "
            f"ran to a limit, and {(~run.converged).sum()} did not converge."
        )
        header = ("Parameter", "true", "asymptotic", "spread", "robust spread")
        return html.paragraph(summary, "verdict") + html.table(header, rows)
