"""The Data tab."""

from collections.abc import Callable

from panel.widgets import Widget

from dashboard.cards import data as cards
from dashboard.components.layout import Group, Switcher, box, markup
from dashboard.components.source import SourceControls
from dashboard.components.visit import Visit
from dashboard.components.widgets import button, option_entry, segments, select
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.page.slices import normal_fit


class DataView(Group):
    def __init__(self, visit: Visit) -> None:
        state, store = self._state, self._store = visit.state, visit.store
        self._notify = visit.browser.notify
        parts = {
            "hand": lambda: Group(
                "grid lopsided low", cards.ScatterCard(visit), cards.ScoreCard(visit)
            ),
            "fit": lambda: Group(
                "grid lopsided",
                cards.VerdictCard(visit, "tall"),
                cards.ProfileCard(visit),
                cards.GoodnessCard(visit),
            ),
            "information": lambda: Group(
                "grid low", cards.ObservedCard(visit), cards.ExpectedCard(visit)
            ),
            "experiment": lambda: Group(
                "grid low", cards.ExperimentCard(visit), cards.SpreadCard(visit)
            ),
        }
        source = SourceControls(visit)
        self._to_estimate = button("Sliders to the estimate", lambda: self._move(self._estimate))
        self._for_one_sample: list[Widget] = [
            button("Fit", self._fit, "primary"),
            self._to_estimate,
            button("Sliders to the normal fit", lambda: self._move(self._normal)),
        ]
        self._for_many = [
            option_entry(state, "repetitions", self._notify, width=3.6),
            button("Run", store.run_experiment, "primary"),
        ]
        self._cancel = button("Cancel", store.cancel)
        self._status = markup(css="status")
        actions = box(
            "bar",
            select(state.param.fit_tau),
            select(state.param.penalty),
            *self._for_one_sample,
            *self._for_many,
            self._cancel,
            self._status,
        )
        super().__init__(
            "stack fill",
            box("bar", segments(state.param.data_part, "tabs"), source.layout),
            source.reading,
            actions,
            Switcher("stack fill", parts, lambda: [state.data_part]),
        )
        self._source = source

    def _fit(self) -> None:
        self._store.fit()
        if "fit" in self._store.running:
            self._source.show_reading(False)
            self._state.data_part = "fit"

    def _estimate(self) -> Point:
        best = self._store.current_fit
        if best is None:
            raise InputError("press Fit first")
        return best.estimate

    def _normal(self) -> Point:
        return Point(*normal_fit(self._store.data.values).tolist())

    def _move(self, target: Callable[[], Point]) -> None:
        part = "hand" if self._state.data_part == "fit" else self._state.data_part
        try:
            self._state.param.update(point=target().checked(), data_part=part)
        except InputError as error:
            self._notify(f"Not moved: {str(error).rstrip('.')}.")

    def refresh(self) -> None:
        repeating = self._state.data_part == "experiment"
        for widget in self._for_one_sample:
            widget.visible = not repeating
        for widget in self._for_many:
            widget.visible = repeating
        self._to_estimate.disabled = self._store.current_fit is None
        self._cancel.visible = bool(self._store.running)
        self._status.object = cards.status_html(self._store)
        self._source.refresh()
        super().refresh()
