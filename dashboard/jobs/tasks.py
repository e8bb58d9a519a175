"""The long work that runs in a worker. This module imports nothing of Panel, to start quickly."""

import time
from collections.abc import Callable
from typing import Any

from esn2core import Analysis, Experiment, Frontier, Sample, analyse, frontier
from esn2core.exploration.regression import LeastSquares, least_squares
from esn2core.fitting.analysis import analyse_frontier
from esn2core.fitting.estimate import residual_law
from esn2core.fitting.experiment import growing_experiment
from esn2core.fitting.goodness import GoodnessOfFit, goodness_of_fit
from esn2core.fitting.sample_shape import SampleShape, sample_shape
from esn2core.samples import Table, read_table

# Takes "progress" and a share, or "partial" and the result so far.
Reply = Callable[[str, Any], None]

_PARTIAL_SECONDS = 0.5  # each partial result costs the server a redraw


def unheard(kind: str, value: Any) -> None:
    """The `Reply` for a task that runs outside a worker."""


def read(reply: Reply, content: bytes, name: str, options: dict[str, Any]) -> Table:
    return read_table(content, name, **options)


def fit(
    reply: Reply,
    sample: Sample,
    tau: float | None,
    penalised: bool,
    side_and_law: tuple[Any, Any] | None = None,
) -> tuple[Analysis, GoodnessOfFit, SampleShape, LeastSquares, Frontier | None]:
    stages = 2 if side_and_law else 1

    def progress(stage: int) -> Callable[[int, int], None]:
        return lambda done, total: reply("progress", (stage + done / total) / stages)

    if side_and_law:
        side, law = side_and_law
        result = frontier(sample, side=side, inefficiency=law, progress=progress(0))
        analysis = analyse_frontier(sample, side, progress(1))
    else:
        analysis, result = analyse(sample, tau, penalised=penalised, progress=progress(0)), None
    return analysis, *checks(analysis, sample), result


def checks(analysis: Analysis, sample: Sample) -> tuple[GoodnessOfFit, SampleShape, LeastSquares]:
    """What the plots of a fit need from every row."""
    fitted, plain = analysis.fit, least_squares(sample)
    law, rows = fitted.distribution, sample.values
    if sample.covariates:
        assert fitted.residuals is not None
        law, rows = residual_law(fitted), fitted.residuals
    # The shape is of least squares' residuals, as in the summary.
    return goodness_of_fit(law, rows), sample_shape(plain.residuals), plain


def experiment(
    reply: Reply, dp: tuple[float, ...], n: int, repetitions: int, options: dict[str, Any]
) -> Experiment:
    start = due = time.monotonic()
    for stage in growing_experiment(dp, n, repetitions, **options):
        reply("progress", len(stage.estimates) / repetitions)
        if len(stage.estimates) and time.monotonic() >= due:
            reply("partial", stage)
            # A long run is redrawn ever less often, as its picture grows and changes less.
            due = time.monotonic() + max(_PARTIAL_SECONDS, (time.monotonic() - start) / 4)
    return stage
