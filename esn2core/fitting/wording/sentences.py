"""The verdict after its warnings: the model, the shape, and what the data say of tau."""

import math
from collections.abc import Sequence

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.cautions import is_rejected
from esn2core.fitting.wording.names import Names

FULL_NAMES = {"normal": "normal", "SN": "skew-normal", "ESN": "extended skew-normal"}
_FEW_ROWS = 50
# No histogram shows a skewness under this.
_VISIBLE_SKEWNESS = 0.1


def sentences_of(evidence: Evidence, fit: Fit, names: Names) -> tuple[str, ...]:
    found = [
        None if fit.converged else "The search did not converge, so take what follows as rough.",
        _model(evidence, fit.n, names),
    ]
    if evidence.choice != "normal" and not is_rejected(evidence):
        found += [_shape(evidence, names.columns), evidence.tau_interval and tau_sentence(evidence)]
    if evidence.choice != "normal" and fit.tau_fixed:
        held = f"only the direct parameters and their plots hold it at {fit.dp[-1]:g}"
        found.append(f"These findings leave tau free; {held}.")
    return tuple(sentence for sentence in found if sentence)


def tau_sentence(evidence: Evidence) -> str:
    """Its interval, or why there is none to quote."""
    if is_rejected(evidence):
        return "No interval for tau: it would assume a model that does not suit these data."
    if evidence.choice == "normal":
        return "No interval for tau: the data may be normal, and then tau has no effect."
    if evidence.tau_interval is None:
        return "No interval for tau: version 0.2 saved this result. Run analyse again for one."
    low, high = evidence.tau_interval
    if math.isinf(low):
        return f"Of tau the data say only that it is under {high:.2g} (95% interval)."
    ends = " and ".join(formatting.interval_cells(low, low, high)[1:])
    return f"The data put tau between {ends} (95% interval)."


def _model(evidence: Evidence, n: int, names: Names) -> str:
    choice, name = evidence.choice, FULL_NAMES[evidence.choice]
    if is_rejected(evidence):
        return (
            f"Among the three models the tests point to the {name}, but for such data neither "
            "that choice nor the fitted shape can be relied on."
        )
    skewed, extended = map(formatting.p_text, (evidence.p_normal, evidence.p_skew_normal))
    describes = "approximates" if evidence.misfit.p_value < SIGNIFICANCE else "describes"
    describes += f" {names.subject}"
    if choice == "normal":
        few = " So few rows can show only a strong skewness." if n < _FEW_ROWS else ""
        return (
            f"A normal distribution {describes}: they are no more skewed than "
            f"{n:,} normal rows often are ({skewed}).{few}"
        )
    if choice == "SN":
        return (
            f"A skew-normal {describes}: they are skewed ({skewed}), and the extended "
            f"model is not clearly better ({extended})."
        )
    return (
        f"An extended skew-normal {describes}: they are skewed ({skewed}), and a "
        f"skew-normal is not enough ({extended})."
    )


def _shape(evidence: Evidence, columns: Sequence[str]) -> str:
    skewness = evidence.moments.total_skewness.estimate
    strength = "mildly" if skewness < 0.5 else "moderately" if skewness < 1 else "strongly"
    sentence = f"The fit is {strength} skewed{_tails(evidence, columns)}"
    if evidence.choice == "SN":
        return f"{sentence}."
    edge = "along a straight line" if len(columns) == 2 else "at one end"
    cut = Limit.ALPHA_STAR_UPPER in evidence.limits
    open_below = evidence.tau_interval is not None and math.isinf(evidence.tau_interval[0])
    if cut and open_below:
        return f"{sentence}: it starts sharply {edge}, and its tail may be exponential."
    if cut:
        return f"{sentence}: a normal distribution cut off sharply {edge}."
    if open_below and Limit.TAU_LOWER in evidence.limits:
        return f"{sentence}: in effect a normal variable plus an exponential one."
    return f"{sentence}."


def _tails(evidence: Evidence, columns: Sequence[str]) -> str:
    """A column is named only if it is itself skewed, in the fit and in the sample."""
    least = _VISIBLE_SKEWNESS if len(columns) == 2 else 0.0
    parts = zip(evidence.moments.marginal_skewnesses, evidence.sample_skewnesses, strict=True)
    sides = [
        f"{side} {column}"
        for (fitted, own), column in zip(parts, columns, strict=True)
        for side, sign in (("high", 1), ("low", -1))
        if min(sign * fitted.low, sign * fitted.high) > 0
        and min(sign * fitted.estimate, sign * own) > least
    ]
    if sides:
        return f", with its longer tail towards {' and '.join(sides)}"
    return ", though neither column alone is clearly so" if len(columns) == 2 else ""
