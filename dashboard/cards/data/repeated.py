"""Repeated samples from the sliders' model, each fitted."""

from dashboard.cards.card import PlotCard, TextCard
from dashboard.cards.data.status import experiment_of
from dashboard.components import html
from dashboard.notation import SYMBOLS, brief, significant
from dashboard.plots.data.repeated import experiment_picture
from dashboard.rendering.picture import Picture


class ExperimentCard(PlotCard):
    key = "experiment"
    title = "Errors of the estimates"
    about = (
        "One dot for each sample and parameter. If the asymptotic errors held at this n, "
        "95% of the dots would lie in the grey band."
    )

    def inputs(self) -> object:
        return self.visit.store.experiment, "experiment" in self.visit.store.running

    def picture(self) -> Picture:
        return experiment_picture(experiment_of(self), self.state.appearance)


class SpreadCard(TextCard):
    key = "spread"
    title = "Spread beside the asymptotic error"
    about = (
        "The information gives the asymptotic error. The spread is the standard deviation of "
        "the estimates. The robust spread comes from their quartiles, and ignores a few wild fits."
    )

    def inputs(self) -> object:
        return self.visit.store.experiment, "experiment" in self.visit.store.running

    def contents(self) -> str:
        run = experiment_of(self)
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
