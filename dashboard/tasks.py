"""The long work that runs in a worker. This module imports nothing of Panel, to start quickly."""

from collections.abc import Callable
from typing import Any

from esn2core import Analysis, analyse
from esn2core.arrays import FloatArray
from esn2core.goodness import GoodnessOfFit, goodness_of_fit
from esn2core.samples import Table, read_table

Progress = Callable[[int, int], None]


def read(content: bytes, name: str, options: dict[str, Any], *, progress: Progress) -> Table:
    return read_table(content, name, **options)


def fit(
    y: FloatArray, tau: float | None, penalised: bool, *, progress: Progress
) -> tuple[Analysis, GoodnessOfFit]:
    analysis = analyse(y, tau, penalised=penalised, progress=progress)
    return analysis, goodness_of_fit(analysis.fit.distribution, y)
