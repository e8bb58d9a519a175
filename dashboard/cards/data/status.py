"""What the cards say while their results are missing or on the way."""

from html import escape

from dashboard.cards.card import Card
from dashboard.components import html
from dashboard.state.dataset import BestFit
from dashboard.state.store import DataStore
from esn2core import Experiment, InputError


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


def experiment_of(card: Card) -> Experiment:
    store = card.visit.store
    if store.experiment:
        return store.experiment
    if "experiment" in store.running:
        raise InputError("The first samples are being fitted.")
    raise InputError("Press Run to fit many samples drawn at the sliders' point.")
