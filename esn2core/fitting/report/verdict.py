"""The verdict after its warnings: the model, the shape, and what the data say about tau."""

import math

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.report.cells import estimate_and_ends, p_text, rounded
from esn2core.fitting.report.names import Names
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.result import Result
from esn2core.fitting.wording.text import Text, joined

FULL_NAMES = {"normal": "normal", "SN": "skew-normal", "ESN": "extended skew-normal"}
_FEW_ROWS = 50
# A smaller skewness cannot be seen in a histogram.
_VISIBLE_SKEWNESS = 0.1


def findings(result: Result, names: Names, withheld: Withheld) -> list[Text]:
    evidence, tau = result.evidence, result.request.tau
    found = [_model(evidence, result.fit.n, names, withheld)]
    if evidence.choice != "normal" and not withheld.intervals:
        found.append(_shape(result, names))
    if not withheld.tau:
        found.append(tau_sentence(evidence, withheld))
    if evidence.choice != "normal" and tau is not None:
        held = "These findings leave τ free. Only the direct parameters and the plots hold τ at "
        found.append((held, rounded(tau, 6), "."))
    return found


def tau_sentence(evidence: Evidence, withheld: Withheld) -> Text:
    """A sentence that gives the interval of tau, or says why there is none."""
    if withheld.intervals:
        return "No interval for τ: it would assume a model that does not suit these data."
    if evidence.choice == "normal":
        return "No interval for τ: the data may be normal, and then τ has no effect."
    if evidence.tau_interval is None:
        return "No interval for τ: version 0.2 saved this result. Run analyse again to get one."
    ends = tau_ends(evidence.tau_interval)
    if len(ends) == 1:
        return "The data put τ below ", *ends, ", with no lower bound (95% interval)."
    return "The data put τ between ", joined(ends, " and "), " (95% interval)."


def tau_ends(interval: tuple[float, float]) -> tuple[Text, ...]:
    """The finite ends of the interval, as text."""
    low, high = interval
    if math.isinf(low):
        return (rounded(high, 2),)
    return estimate_and_ends(Interval(low, low, high))[1:]


def _model(evidence: Evidence, n: int, names: Names, withheld: Withheld) -> Text:
    if withheld.intervals:
        return (
            f"Among the three models the tests point to the {FULL_NAMES[evidence.choice]}, but for "
            "such data neither that choice nor the fitted shape can be relied on."
        )
    skewed, extended = map(p_text, (evidence.p_normal, evidence.p_skew_normal))
    describes = "approximates" if evidence.misfit.p_value < SIGNIFICANCE else "describes"
    describes += f" {names.subject}"
    if evidence.choice == "normal":
        few = " With so few rows, only a strong skewness would show." if n < _FEW_ROWS else ""
        return (
            f"A normal distribution {describes}: they are no more skewed than "
            f"normal samples of {n:,} rows often are ({skewed}).{few}"
        )
    if evidence.choice == "SN":
        return (
            f"A skew-normal {describes}: they are skewed ({skewed}), and the extended "
            f"model is not clearly better ({extended})."
        )
    return (
        f"An extended skew-normal {describes}: they are skewed ({skewed}), and a "
        f"skew-normal is not enough ({extended})."
    )


def _shape(result: Result, names: Names) -> Text:
    evidence, limits = result.evidence, (result.chosen or result.fit).limits
    skewness = evidence.moments.total_skewness.estimate
    strength = "mildly" if skewness < 0.5 else "moderately" if skewness < 1 else "strongly"
    sentence = f"The fit is {strength} skewed", _tails(evidence, names)
    edge = "along a straight line" if len(names.columns) == 2 else "at one end"
    cut = evidence.choice == "ESN" and Limit.ALPHA_STAR_UPPER in limits
    open_below = evidence.tau_interval is not None and math.isinf(evidence.tau_interval[0])
    if cut and open_below:
        return sentence, f". It is cut off sharply {edge}, and its tail may be exponential."
    if cut:
        return sentence, f". It is a normal distribution cut off sharply {edge}."
    if open_below and Limit.TAU_LOWER in limits:
        return sentence, ". It is in effect a normal variable plus an exponential one."
    return sentence, "."


def _tails(evidence: Evidence, names: Names) -> Text:
    """Where the longer tail lies. It names only columns that are skewed in both fit and sample."""
    threshold = _VISIBLE_SKEWNESS if len(names.columns) == 2 else 0.0
    parts = zip(evidence.moments.marginal_skewnesses, evidence.sample_skewnesses, strict=True)
    sides = [
        (f"{side} values of ", column)
        for (fitted, observed), column in zip(parts, names.columns, strict=True)
        for side, sign in (("high", 1), ("low", -1))
        if min(sign * fitted.low, sign * fitted.high) > 0
        and min(sign * fitted.estimate, sign * observed) > threshold
    ]
    if sides:
        return ", with its longer tail towards ", joined(sides, " and ")
    return ", though neither column alone is clearly skewed" if len(names.columns) == 2 else ""
