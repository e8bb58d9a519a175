"""What a report leaves out because it would mislead. No other module decides this."""

import math
from dataclasses import dataclass

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.result import Result

# A fit whose probabilities are all within this of the observed shares serves most purposes.
_SMALL_GAP = 0.02
# Below this p-value a misfit is called probable. Above it, the warning speaks only of a hint.
P_PROBABLE_MISFIT = 0.01


@dataclass(frozen=True)
class Withheld:
    """Each field is true if that part of the report is left out."""

    intervals: bool  # all intervals that assume the model, if it does not suit the data
    tau: bool  # the interval of tau, if the model does not suit the data or they may be normal
    direct: bool  # the direct parameters, if the fit is at a limit and the user did not ask for it
    height: bool  # a frontier's height and all that depends on it, if it has no bound
    efficiencies: bool  # if the height is left out, or the column is not a logarithm

    @classmethod
    def of(cls, result: Result) -> "Withheld":
        evidence, frontier = result.evidence, result.evidence.frontier
        rejected = (
            (evidence.misfit.p_value < P_PROBABLE_MISFIT and evidence.misfit.gap >= _SMALL_GAP)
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
    """Whether a frontier's column is plainly not a logarithm. The name log(...) overrules this."""
    frontier = result.evidence.frontier
    return frontier is not None and frontier.unlogged and not result.columns[0].startswith("log(")
