"""What a report leaves out because it would mislead. This is decided here alone."""

import math
from dataclasses import dataclass

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.result import Result

# A fit that misses no share of the rows by more than this serves most purposes.
_SMALL_GAP = 0.02
# A misfit with a smaller p-value than this is probable. Above it, it is only a hint.
PROBABLE = 0.01


@dataclass(frozen=True)
class Withheld:
    intervals: bool  # those that assume the model, since it does not suit the data
    tau: bool  # its interval: for that reason, or because the data may be normal
    direct: bool  # the direct parameters, of a fit at a limit that nobody asked for
    height: bool  # a frontier's, and all that depends on it
    efficiencies: bool  # for that reason, or because the column is not a logarithm

    @classmethod
    def of(cls, result: Result) -> "Withheld":
        evidence, frontier = result.evidence, result.evidence.frontier
        rejected = (
            (evidence.misfit.p_value < PROBABLE and evidence.misfit.gap >= _SMALL_GAP)
            or evidence.difference.p_value < SIGNIFICANCE
            or evidence.reading.may_cut
            or len(evidence.outliers) > 0
            or any(ties.few_values or ties.heavy for ties in evidence.ties)
        )
        at_limit = bool(set(result.shown.limits) - {Limit.ALPHA_ZERO})
        height = frontier is not None and math.isinf(frontier.mean.high)
        return cls(
            intervals=rejected,
            tau=rejected or evidence.choice == "normal" or evidence.tau_interval is None,
            direct=at_limit and not result.request.names_a_model,
            height=height,
            efficiencies=height or is_unlogged(result),
        )


def is_unlogged(result: Result) -> bool:
    """Whether a frontier's column is plainly no logarithm. The reader names those that it takes."""
    frontier = result.evidence.frontier
    return frontier is not None and frontier.unlogged and not result.columns[0].startswith("log(")
