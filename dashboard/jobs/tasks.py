"""The tasks that run in a worker. This module does not import Panel, so that it loads quickly."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from esn2core import ESN, Experiment, Sample
from esn2core.arrays import FloatArray
from esn2core.exploration.regression import least_squares
from esn2core.fitting.estimate import residual_law
from esn2core.fitting.evidence.least_squares import Line
from esn2core.fitting.experiment import growing_experiment
from esn2core.fitting.goodness import GoodnessOfFit, goodness_of_fit
from esn2core.fitting.request import Request
from esn2core.fitting.result import Result, result_for
from esn2core.fitting.sample_shape import SampleShape, sample_shape
from esn2core.samples import Table, read_table

# A task calls it with "progress" and the share done, or with "partial" and the result so far.
Reply = Callable[[str, Any], None]

_PARTIAL_SECONDS = 0.5  # each partial result costs the server a redraw


def ignore_reply(kind: str, value: Any) -> None:
    """A `Reply` that does nothing, for a task that runs outside a worker."""


def read(reply: Reply, content: bytes, name: str, options: dict[str, Any]) -> Table:
    return read_table(content, name, **options)


class Checks(NamedTuple):
    """The diagnostics that the plots of a fit need, computed from all the rows."""

    law: ESN  # the fitted distribution of the residuals, or of the data if there are no covariates
    residuals: FloatArray | None
    goodness: GoodnessOfFit
    shape: SampleShape
    least_squares: Line


def fit(reply: Reply, sample: Sample, request: Request) -> tuple[Result, Checks]:
    result = result_for(sample, request, lambda done, total: reply("progress", done / total))
    return result, checks(result, sample)


def checks(result: Result, sample: Sample) -> Checks:
    shown, (line, plain) = result.shown, least_squares(sample)
    law, residuals = shown.distribution, plain if line.slopes.size else None
    if shown.slopes.size:
        law, residuals = residual_law(shown), shown.residuals
    goodness = goodness_of_fit(law, sample.values if residuals is None else residuals)
    # The skewness and kurtosis are those of the least-squares residuals, as in the summary.
    return Checks(law, residuals, goodness, sample_shape(plain), line)


def experiment(
    reply: Reply, dp: tuple[float, ...], n: int, repetitions: int, options: dict[str, Any]
) -> Experiment:
    start = due = time.monotonic()
    for stage in growing_experiment(dp, n, repetitions, **options):
        reply("progress", len(stage.estimates) / repetitions)
        if len(stage.estimates) and time.monotonic() >= due:
            reply("partial", stage)
            # Redraw less often as the run goes on, because its plot grows and changes less.
            due = time.monotonic() + max(_PARTIAL_SECONDS, (time.monotonic() - start) / 4)
    return stage
