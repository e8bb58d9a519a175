"""What the Data cards share: their results, or the words for results that are not there yet."""

from html import escape
from typing import Any, ClassVar

from dashboard.cards.card import Card, PlotCard, TextCard
from dashboard.components import html
from dashboard.components.assets import asset
from dashboard.components.visit import Visit
from dashboard.state.data.results import BestFit
from dashboard.state.data.store import DataStore
from dashboard.state.data.work import Task
from esn2core import Experiment, InputError
from esn2core.fitting.wording.blocks import as_html


def add_sheets(item: Any, *sheets: str) -> None:
    item.stylesheets = [*item.stylesheets, *map(asset, sheets)]


class WholeTextCard(TextCard):
    """In the Data tab it is as tall as its text, so that nothing scrolls inside it."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "whole")
        add_sheets(self.layout, "data.css")
        add_sheets(self._text, "findings.css")


def status_html(store: DataStore) -> str:
    """A bar for each running job, and the notice."""
    lines = [
        f'<p class="message" role="status"><progress value="{status.progress}" '
        f'aria-label="Progress"></progress> {escape(status.text)}…</p>'
        for status in store.running.values()
    ]
    if store.notice.text or not lines:
        lines.append(html.message(store.notice.text, "warning" if store.notice.problem else ""))
    return "".join(lines)


def provenance_html(store: DataStore, task: Task) -> str:
    """What the results on screen came from, as a warning once the settings have moved on."""
    provenance = store.provenance(task)
    if provenance is None:
        return ""
    if not provenance.stale:
        return html.message(provenance.words, "provenance")
    start = "Fit" if task == "fit" else "Run"
    advice = "new results are on their way" if task in store.running else f"press {start} again"
    return html.message(
        f"Out of date, as the settings have changed: {advice}. {provenance.words}",
        "provenance notable",
    )


def fit_inputs(card: Card) -> object:
    """All that `best_fit_of` depends on."""
    store = card.visit.store
    return store.current_fit or (store.data_if_any, "fit" in store.running)


def best_fit_of(card: Card) -> BestFit:
    store = card.visit.store
    if store.current_fit:
        return store.current_fit
    if "fit" in store.running:
        raise InputError("The fit is running. Its results will appear here.")
    raise InputError(f"Press Fit to analyse these {len(store.data.values):,} rows.")


class FitCard(Card):
    """A part of the best fit, on the page and in the report."""

    shows_data = True
    result_of = "fit"

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        """Whether it belongs among these results. A frontier has cards of its own."""
        return best.frontier is None

    def inputs(self) -> object:
        return fit_inputs(self)


class FitText(FitCard, WholeTextCard):
    """The section of the report that has the card's key."""

    absent: ClassVar[str] = (
        "This does not apply to a frontier."  # for a lesson that names it anyway
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return cls.key in best.report.sections

    def contents(self) -> str:
        best = best_fit_of(self)
        if not self.suits(best):
            raise InputError(self.absent)
        return as_html(best.report.sections[self.key], html.coloured)


class FitPlot(FitCard, PlotCard):
    pass


def experiment_inputs(card: Card) -> object:
    """All that `experiment_of` depends on."""
    return card.visit.store.experiment or "experiment" in card.visit.store.running


def experiment_of(card: Card) -> Experiment:
    store = card.visit.store
    if store.experiment:
        return store.experiment
    if "experiment" in store.running:
        raise InputError("The first samples are being fitted.")
    raise InputError("Press Run to draw many samples, and fit each.")
