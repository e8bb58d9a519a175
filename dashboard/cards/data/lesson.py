"""Cards with their own Fit or Run button, since a lesson lacks the Data tab's controls."""

from functools import partial
from typing import Any

from dashboard.cards.card import Card
from dashboard.cards.data.best_fit import ProfileCard, VerdictCard
from dashboard.cards.data.common import START_LABELS, provenance_html, status_html
from dashboard.cards.data.repeated import ExperimentCard
from dashboard.components.layout import box, markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import button


class WithButton(Card):
    def __init__(self, visit: Visit, body: list[Any], css: str, formats: list[Any]) -> None:
        assert self.result_of
        work = visit.store.fit if self.result_of == "fit" else visit.store.run_experiment
        start = button(START_LABELS[self.result_of], work, "primary")
        self._cancel = button("Cancel", partial(visit.store.cancel, self.result_of))
        self._status = markup(sheet="data.css", css="status")
        # The button is not one of the card's options, since those are hidden in a short card.
        bar = box("bar nowrap", start, self._cancel, self._status)
        self._provenance = markup(sheet="data.css", css="bar")
        super().__init__(visit, [bar, self._provenance, *body], css, formats)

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


class LessonExperimentCard(ExperimentCard, WithButton):
    pass
