"""The Data tab."""

from dashboard.cards import data as cards
from dashboard.components.layout import Deck, Group, box, markup
from dashboard.components.source import SourceControls
from dashboard.components.widgets import button, option_entry, segments, select
from dashboard.visit import Visit


class DataView(Group):
    def __init__(self, visit: Visit) -> None:
        state, desk = self._state, self._desk = visit.state, visit.desk
        parts = {
            "fit": lambda: Group(
                "grid",
                cards.ScatterCard(visit),
                cards.ScoreCard(visit),
                cards.VerdictCard(visit, "tall"),
                cards.ProfileCard(visit),
                cards.GoodnessCard(visit),
            ),
            "information": lambda: Group(
                "grid", cards.ObservedCard(visit), cards.ExpectedCard(visit)
            ),
            "experiment": lambda: Group(
                "grid", cards.ExperimentCard(visit), cards.SpreadCard(visit)
            ),
        }
        source = SourceControls(visit)
        self._repetitions = option_entry(state, "repetitions", visit.browser.notify, width=3.6)
        self._fit = button("Fit", desk.fit, "primary")
        self._run = button("Run", desk.repeat, "primary")
        self._cancel = button("Cancel", desk.cancel)
        self._status = markup(css="fill")
        actions = box(
            "bar",
            select(state.param.fit_tau),
            select(state.param.penalty),
            self._repetitions,
            self._fit,
            self._run,
            self._cancel,
            self._status,
        )
        super().__init__(
            "stack fill",
            segments(state.param.data_part, "tabs bar"),
            source,
            source.reading_row,
            actions,
            Deck("stack fill", parts, lambda: [state.data_part]),
        )

    def refresh(self) -> None:
        repeating, status = self._state.data_part == "experiment", self._desk.status
        self._fit.visible = not repeating
        self._run.visible = self._repetitions.visible = repeating
        self._cancel.disabled = status.progress is None
        self._status.object = cards.status_html(status)
        super().refresh()
