"""The long work that runs in a worker. This module imports nothing of Panel, to start quickly."""

from typing import Any

from esn2core import Analysis, analyse
from esn2core.page import FloatArray, GoodnessOfFit, Progress, Table, goodness_of_fit, read_table


def read(content: bytes, name: str, options: dict[str, Any], *, progress: Progress) -> Table:
    return read_table(content, name, **options)


def fit(
    y: FloatArray, tau: float | None, penalised: bool, *, progress: Progress
) -> tuple[Analysis, GoodnessOfFit]:
    analysis = analyse(y, tau, penalised=penalised, progress=progress)
    return analysis, goodness_of_fit(analysis.fit.distribution, y)
