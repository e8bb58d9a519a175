"""The estimated slants of repeated samples, with the earlier runs of other sizes."""

from collections.abc import Sequence
from typing import Self

from dashboard.contents.data.common import experiment_of
from dashboard.contents.data.repeated import ExperimentPlot
from dashboard.plots.slants import slants_picture
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Picture
from esn2core import Experiment


class Slants(ExperimentPlot):
    key = "slants"
    has_button = True
    title = "The estimated slants"
    about = (
        "One dot for each sample. Runs that differ only in the size of their samples stay on the "
        "plot together, so that you can compare them."
    )
    more = "The slants are in direct coordinates."
    _runs: Sequence[Experiment] = ()

    def for_print(self) -> Self:
        return self  # a fresh copy would lack the earlier runs

    def held(self) -> str:
        several = "The runs differ only in n. The latest run: " * (len(self._runs) > 1)
        return several + super().held()

    def picture(self) -> Picture:
        latest = experiment_of(self)
        alike = [run for run in self._runs if _model(run) == _model(latest) and run.n != latest.n]
        self._runs = [*alike, latest][-len(SERIES) :]
        return slants_picture(sorted(self._runs, key=lambda run: run.n), self.state.appearance)


def _model(run: Experiment) -> object:
    return run.dp.tolist(), run.tau_known, run.penalised
