"""The long work that runs in a worker. This module imports nothing of Panel, to start quickly."""

from collections.abc import Callable
from typing import Any

from esn2core import Analysis, Experiment, analyse, sampling_experiment
from esn2core.page import FloatArray, GoodnessOfFit, Progress, Table, goodness_of_fit, read_table

# Takes "progress" and a share, or "partial" and the result so far.
Reply = Callable[[str, Any], None]


def read(reply: Reply, content: bytes, name: str, options: dict[str, Any]) -> Table:
    return read_table(content, name, **options)


def fit(
    reply: Reply, y: FloatArray, tau: float | None, penalised: bool
) -> tuple[Analysis, GoodnessOfFit]:
    analysis = analyse(y, tau, penalised=penalised, progress=_progress(reply))
    return analysis, goodness_of_fit(analysis.fit.distribution, y)


def experiment(
    reply: Reply, dp: tuple[float, ...], n: int, repetitions: int, options: dict[str, Any]
) -> Experiment:
    return sampling_experiment(dp, n, repetitions, **options, progress=_progress(reply))


def _progress(reply: Reply) -> Progress:
    return lambda done, total: reply("progress", done / total)
