"""Cards with their own Fit or Run button, since a lesson lacks the Data tab's controls."""

from typing import Any

from dashboard.cards.card import Card
from dashboard.cards.data.best_fit import ProfileCard, VerdictCard
from dashboard.cards.data.common import provenance_html, status_html
from dashboard.cards.data.repeated import ExperimentCard
from dashboard.components.layout import box, markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import button
from dashboard.state.data.store import DataStore


class WithButton(Card):
    def __init__(self, visit: Visit, body: list[Any], css: str, formats: list[Any]) -> None:
        self._cancel = button("Cancel", visit.store.cancel)
        self._status = markup(sheet="data.css", css="status")
        # The button is not one of the card's options, since those are hidden in a short card.
        bar = box("bar nowrap", self.start_button(visit.store), self._cancel, self._status)
        self._provenance = markup(sheet="data.css", css="bar")
        super().__init__(visit, [bar, self._provenance, *body], css, formats)

    def start_button(self, store: DataStore) -> Any:
        return button("Fit", store.fit, "primary")

    def refresh(self) -> None:
        self._cancel.visible = bool(self.visit.store.running)
        self._status.object = status_html(self.visit.store)
        assert self.result_of
        self._provenance.object = provenance_html(self.visit.store, self.result_of)
        super().refresh()


class LessonVerdictCard(VerdictCard, WithButton):
    pass


class LessonProfileCard(ProfileCard, WithButton):
    pass


WITH_BUTTON: dict[type[Card], type[Card]] = {
    VerdictCard: LessonVerdictCard,
    ProfileCard: LessonProfileCard,
}


class WithRunButton(WithButton):
    def start_button(self, store: DataStore) -> Any:
        return button("Run", store.run_experiment, "primary")


class LessonExperimentCard(ExperimentCard, WithRunButton):
    pass
