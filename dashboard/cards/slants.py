"""The estimated slants of repeated samples, for the lesson on estimates at a singular point."""

from dashboard.cards.data.common import experiment_of
from dashboard.cards.data.lesson import LessonExperimentCard
from dashboard.components.visit import Visit
from dashboard.plots.slants import slants_picture
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Picture
from esn2core import Experiment


class SlantsCard(LessonExperimentCard):
    key = "slants"
    title = "The estimated slants"
    about = (
        "One dot for each sample, in direct coordinates. Runs that differ only in the size of "
        "their samples stay on the plot together, so that you can compare them."
    )

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._runs: list[Experiment] = []

    def picture(self) -> Picture:
        latest = experiment_of(self)
        alike = [run for run in self._runs if _model(run) == _model(latest) and run.n != latest.n]
        self._runs = [*alike, latest][-len(SERIES) :]
        return slants_picture(sorted(self._runs, key=lambda run: run.n), self.state.appearance)


def _model(run: Experiment) -> object:
    return run.dp.tolist(), run.tau_known, run.penalised
