"""Plots at one state, with one or two sliders and Play, as a file that can sit in a slide."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from dashboard.components import html
from dashboard.components.sliders import CONTROLS
from dashboard.contents.held import held_words
from dashboard.contents.registry import CONTENTS, IN_LESSONS
from dashboard.jobs.tasks import Reply
from dashboard.lessons.steps import Step
from dashboard.notation import for_variables
from dashboard.recording.frames import record, trial
from dashboard.recording.limits import MAX_MEGABYTES, MAX_PLOTS, MAX_SLIDERS, READOUT
from dashboard.recording.page import check_size, described, page_html
from dashboard.recording.plan import Plan, Stock
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.results import BestFit
from dashboard.state.data.store import DataStore
from dashboard.state.links import parse_query, read_link
from dashboard.state.moves import is_shown, symbol_of
from dashboard.state.options import State
from dashboard.state.spans import slider_names
from esn2core import InputError


class Demo:
    """Making one checks all that can be checked before the recording starts.

    `stock` may give the store an upload, and a fit.
    """

    def __init__(
        self,
        state: State,
        plots: Sequence[str],
        vary: Sequence[str],
        megabytes: float = MAX_MEGABYTES,
        stock: Stock | None = None,
    ) -> None:
        keys = _checked_plots(plots)
        _check_sliders(state, vary)
        if state.variables == 1 and (others := [k for k in keys if not CONTENTS[k].one_variable]):
            raise InputError(f"The plot {others[0]!r} needs two variables, and the link has one.")
        self._shows_data = any(CONTENTS[key].shows_data for key in keys)
        if self._shows_data and state.source == "upload" and not stock:
            raise InputError(
                "A link holds no uploaded file. Upload it on the page, and choose Interactive file "
                "in the Export menu."
            )
        figures = None if READOUT in plots else ()
        step = Step(keys, (*vary, "play"), figures)
        opening = {key: value for key, value in state.param.values().items() if key != "name"}
        plan = self._plan = Plan(step, opening, stock)
        if plan.left_out:
            raise InputError(f"The demo would have to leave out {plan.left_out[0]}.")
        size, idle = trial(plan, [state.theme])
        if idle:
            symbol = symbol_of(state.coordinates, idle[0], state.variables)
            raise InputError(f"{symbol} changes none of these plots. Choose another slider.")
        check_size(size, megabytes, "The demo", "Choose fewer plots or sliders.")

    @property
    def frame_count(self) -> int:
        return self._plan.frame_count

    def page(self, advance: Callable[[], object]) -> str:
        plan, state = self._plan, self._plan.start
        step = described(plan, record(plan, [state.theme], advance))
        names = [slider.name for slider in plan.sliders]
        symbols = " and ".join(
            symbol_of(state.coordinates, name, state.variables) for name in names
        )
        titles = ", ".join(CONTENTS[key].title for key in plan.step.plots)
        title = f"esn2: {for_variables(titles, state.variables)}, over {symbols}"
        contents = {"title": title, "steps": [step], "caption": self._caption(names)}
        return page_html(title, "demo", [state.theme], contents, large=state.appearance.large)

    def _caption(self, names: Sequence[str]) -> str:
        state = self._plan.start
        at = state.shown_point, state.coordinates
        words = [held_words(*at, *names, location=True, variables=state.variables)]
        if self._shows_data and (data := self._plan.new_store(state).data_if_any):
            if state.source == "upload":
                words.append(f"This file contains the uploaded data: {data.words}.")
            else:
                words += [f"Data: {data.words}.", *data.origin]
        return html.remarks(words)


def _checked_plots(plots: Sequence[str]) -> tuple[str, ...]:
    keys = tuple(dict.fromkeys(key for key in plots if key != READOUT))
    if unknown := [key for key in keys if key not in IN_LESSONS]:
        names = ", ".join(IN_LESSONS)
        raise InputError(f"There is no plot {unknown[0]!r}. The names are {names}.")
    if not 1 <= len(keys) <= MAX_PLOTS:
        raise InputError(f"A demo takes from 1 to {MAX_PLOTS} plots, not counting the {READOUT}.")
    return keys


def _check_sliders(state: State, vary: Sequence[str]) -> None:
    names = slider_names(state.coordinates, state.variables)
    if unknown := [name for name in vary if name not in names]:
        is_elsewhere = isinstance(CONTROLS.get(unknown[0]), int)
        where = f" in {state.coordinates} coordinates" * is_elsewhere
        where = where if is_shown(unknown[0], state.variables) else " with one variable"
        raise InputError(
            f"There is no slider {unknown[0]!r}{where}. Choose from {', '.join(names)}."
        )
    if not 1 <= len(set(vary)) == len(vary) <= MAX_SLIDERS:
        raise InputError("A demo takes one slider, or two different ones.")


def task(
    reply: Reply,
    link: str,
    plots: Sequence[str],
    vary: Sequence[str],
    upload: tuple[Any, ...] | None,
    fit: tuple[Any, ...] | None,
) -> str:
    """For a worker, which may be sent the fields of a `Dataset` and the rest of a `BestFit`."""
    state = State(**read_link(parse_query(link))[0])
    data = upload and Dataset(*upload)

    def stock(store: DataStore) -> None:
        store.upload = data or None
        store.best_fit = BestFit(store.data, *fit) if fit else None

    demo, done = Demo(state, plots, vary, stock=stock), count(1)
    return demo.page(lambda: reply("progress", next(done) / demo.frame_count))
