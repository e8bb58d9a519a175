"""The messages about running and finished jobs, and a lesson's button that starts one."""

from functools import partial
from html import escape

from dashboard.components import html
from dashboard.components.layout import box, markup
from dashboard.components.widgets import button
from dashboard.state.data.requests import Provenance
from dashboard.state.data.store import DataStore
from dashboard.state.data.work import Task

START_LABELS: dict[Task, str] = {"fit": "Fit", "experiment": "Run"}


class JobButton:
    """Fit or Run on a card, since a lesson lacks the Data tab's controls."""

    def __init__(self, store: DataStore, task: Task) -> None:
        self._store, self._task = store, task
        work = store.fit if task == "fit" else store.run_experiment
        start = button(START_LABELS[task], work, "primary")
        self._cancel = button("Cancel", partial(store.cancel, task))
        self._status = markup(sheet="data.css", css="status")
        self._provenance = markup(sheet="data.css", css="bar")
        self.rows = box("bar nowrap", start, self._cancel, self._status), self._provenance

    def refresh(self) -> None:
        self._cancel.visible = bool(self._store.running)
        self._status.object = status_html(self._store)
        self._provenance.object = provenance_html(self._store, self._task)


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
