"""Cards with a button of their own, since a lesson has no Data bar."""

from typing import Any

from dashboard.cards.card import Card
from dashboard.cards.data.best_fit import ProfileCard, VerdictCard
from dashboard.cards.data.common import status_html
from dashboard.cards.data.repeated import ExperimentCard
from dashboard.components.layout import markup
from dashboard.components.widgets import button


class _WithButton(Card):
    def start_button(self) -> Any:
        return button("Fit", self.visit.store.fit, "primary")

    def options(self) -> list[Any]:
        self._cancel, self._status = button("Cancel", self.visit.store.cancel), markup()
        return [self.start_button(), self._cancel, self._status]

    def refresh(self) -> None:
        self._cancel.visible = bool(self.visit.store.running)
        self._status.object = status_html(self.visit.store)
        super().refresh()


class LessonVerdictCard(VerdictCard, _WithButton):
    pass


class LessonProfileCard(ProfileCard, _WithButton):
    pass


class LessonExperimentCard(ExperimentCard, _WithButton):
    def start_button(self) -> Any:
        return button("Run", self.visit.store.run_experiment, "primary")
