"""What the Data cards share: their style, and the messages about running and finished jobs."""

from html import escape
from typing import Any, ClassVar

from dashboard.cards.card import TextCard
from dashboard.components import html
from dashboard.components.assets import asset
from dashboard.components.visit import Visit
from dashboard.state.data.requests import Provenance
from dashboard.state.data.store import DataStore
from dashboard.state.data.work import Task

START_LABELS: dict[Task, str] = {"fit": "Fit", "experiment": "Run"}


def add_sheets(item: Any, *sheets: str) -> None:
    item.stylesheets = [*item.stylesheets, *map(asset, sheets)]


class WholeTextCard(TextCard):
    """A card that in the Data tab is as tall as its text, so that nothing scrolls inside it."""

    sheets: ClassVar[tuple[str, ...]] = ("findings.css",)

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit, "whole")
        add_sheets(self.layout, "data.css")


def status_html(store: DataStore, *, with_problem: bool = True) -> str:
    """A progress bar for each running job, and the latest notice."""
    lines = [
        f'<p class="message" role="status"><progress value="{status.progress}" '
        f'aria-label="Progress"></progress> {escape(status.text)}…</p>'
        for status in store.running.values()
    ]
    if (store.notice.text or not lines) and (with_problem or not store.notice.problem):
        lines.append(html.message(store.notice.text, "warning" if store.notice.problem else ""))
    return "".join(lines)


def provenance_html(store: DataStore, task: Task) -> str:
    running = store.is_fitting if task == "fit" else task in store.running
    return provenance_message(store.provenance(task), task, running=running)


def provenance_message(provenance: Provenance | None, task: Task, *, running: bool = False) -> str:
    """The data and options behind the results on screen, as a warning if they have changed."""
    if provenance is None:
        return ""
    if not provenance.stale:
        return html.message(provenance.words, "provenance")
    advice = "new results are on their way" if running else f"press {START_LABELS[task]} again"
    return html.message(
        f"Out of date, as the settings have changed: {advice}. {provenance.words}",
        "provenance notable",
    )
