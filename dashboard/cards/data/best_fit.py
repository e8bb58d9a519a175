"""The best fit of a data set."""

from typing import Any

import numpy as np

from dashboard.cards.card import PlotCard, TextCard
from dashboard.cards.data.status import best_fit_of, fit_inputs, status_html
from dashboard.components import html
from dashboard.components.layout import markup
from dashboard.components.widgets import button, segments
from dashboard.notation import SYMBOLS, fixed, in_symbols, significant
from dashboard.plots.data.goodness import coverage_picture, goodness_picture
from dashboard.plots.data.profile import profile_picture
from dashboard.rendering.picture import Picture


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
        return fit_inputs(self)

    def contents(self) -> str:
        analysis = best_fit_of(self).analysis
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
        return fit_inputs(self)

    def picture(self) -> Picture:
        analysis = best_fit_of(self).analysis
        return profile_picture(analysis.profile, analysis.fit, self.state.appearance)


class LessonProfileCard(ProfileCard):
    """With a Fit button of its own, since a lesson has no Data bar."""

    def options(self) -> list[Any]:
        self._status = markup()
        store = self.visit.store
        return [button("Fit", store.fit, "primary"), button("Cancel", store.cancel), self._status]

    def refresh(self) -> None:
        self._status.object = status_html(self.visit.store)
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
        return fit_inputs(self), self.state.goodness

    def picture(self) -> Picture:
        found = best_fit_of(self)
        if self.state.goodness == "joint":
            return coverage_picture(found.goodness, self.state.appearance)
        fit = found.analysis.fit
        return goodness_picture(found.goodness, fit, found.data.columns, self.state.appearance)
