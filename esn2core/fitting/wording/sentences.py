"""The verdict after its warnings: the model, the shape, and tau if the data speak of it."""

import math
from collections.abc import Sequence

from esn2core.fitting import report
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.profile import Profile
from esn2core.fitting.wording.cautions import is_slight, warnings_of

FULL_NAMES = {"normal": "normal", "SN": "skew-normal", "ESN": "extended skew-normal"}
_FEW_ROWS = 50


def sentences_of(
    evidence: Evidence, fit: Fit, profile: Profile, columns: Sequence[str]
) -> tuple[str, ...]:
    found = [
        None if fit.converged else "The search did not converge, so take what follows as rough.",
        _model(evidence, fit.n, columns),
        _shape(evidence, columns),
        None if tau_objection(evidence, profile, columns) else _tau(evidence, profile),
        _held(evidence, fit),
    ]
    return tuple(sentence for sentence in found if sentence)


def is_doubtful(evidence: Evidence, columns: Sequence[str]) -> bool:
    return bool(warnings_of(evidence, columns)) and not is_slight(evidence)


def tau_objection(evidence: Evidence, profile: Profile, columns: Sequence[str]) -> str | None:
    """Why the profile's interval should not be quoted, if it should not."""
    low, high = profile.interval
    if is_doubtful(evidence, columns):
        return "it would assume a model that does not suit these data"
    if evidence.choice == "normal":
        return "the data may be normal, and tau has no effect on a normal distribution"
    if evidence.choice == "SN" and not low <= 0 <= high:
        return "the profile's peak is one that chance often gives, and the test allows tau = 0"
    if evidence.choice == "ESN" and low <= 0 <= high:
        return "the profile's plausible values lie on both sides of 0, which the test rules out"
    return None


def profile_note(evidence: Evidence, profile: Profile, columns: Sequence[str]) -> str:
    if objection := tau_objection(evidence, profile, columns):
        return f"No interval for tau: {objection}."
    if evidence.exponential and math.isfinite(profile.interval[0]):
        limit = "penalty" if profile.penalised else "limit"
        return f"{profile.note} The {limit} on alpha* sets its lower end, not the data."
    return profile.note


def _model(evidence: Evidence, n: int, columns: Sequence[str]) -> str:
    choice, name = evidence.choice, FULL_NAMES[evidence.choice]
    if is_doubtful(evidence, columns):
        return (
            f"Among the three models the tests point to the {name}, but for such data neither "
            "that choice nor the fitted shape can be relied on."
        )
    skewed, extended = map(report.p_text, (evidence.p_normal, evidence.p_skew_normal))
    describes = "approximates" if warnings_of(evidence, columns) else "describes"
    if choice == "normal":
        few = " So few rows can show only a strong skewness." if n < _FEW_ROWS else ""
        return (
            f"A normal distribution {describes} these data: they are no more skewed than "
            f"{n:,} normal rows often are ({skewed}).{few}"
        )
    if choice == "SN":
        return (
            f"A skew-normal {describes} these data: they are skewed ({skewed}), and the extended "
            f"model is not clearly better ({extended})."
        )
    return (
        f"An extended skew-normal {describes} these data: they are skewed ({skewed}), and a "
        f"skew-normal is not enough ({extended})."
    )


def _shape(evidence: Evidence, columns: Sequence[str]) -> str | None:
    if evidence.choice == "normal":
        return None
    skewness = evidence.moments.total_skewness.estimate
    strength = "mildly" if skewness < 0.5 else "moderately" if skewness < 1 else "strongly"
    sides = [
        f"{'high' if part.low > 0 else 'low'} {column}"
        for part, column in zip(evidence.moments.skewness_vector, columns, strict=True)
        if part.low > 0 or part.high < 0
    ]
    towards = f"with its longer tail towards {' and '.join(sides)}"
    sentence = f"The fit is {strength} skewed, {towards if sides else 'in no certain direction'}"
    if evidence.choice == "SN":
        return f"{sentence}."
    edge = "along a straight line" if len(columns) == 2 else "at one end"
    cut, exponential = (
        limit in evidence.limits for limit in (Limit.ALPHA_STAR_UPPER, Limit.TAU_LOWER)
    )
    if evidence.exponential:
        return f"{sentence}: it starts sharply {edge}, and its tail may be exponential."
    if cut:
        return f"{sentence}: a normal distribution cut off sharply {edge}."
    if exponential:
        return f"{sentence}: in effect a normal variable plus an exponential one."
    return f"{sentence}."


def _tau(evidence: Evidence, profile: Profile) -> str | None:
    low, high = profile.interval
    if evidence.exponential:  # then only the limit on alpha* can close the interval below
        low = -math.inf
    level = "roughly 95%" if evidence.limits else "95%"
    if math.isfinite(low) and math.isfinite(high):
        ends = " and ".join(report.interval_cells(low, low, high)[1:])
        return f"The data put tau between {ends} ({level} interval)."
    # A bound on one side that allows tau = 0 says next to nothing.
    if low <= 0 <= high:
        return None
    side, end = ("under", high) if math.isfinite(high) else ("over", low)
    return f"Of tau the data say only that it is {side} {end:.3g} ({level} interval)."


def _held(evidence: Evidence, fit: Fit) -> str | None:
    if not fit.tau_fixed or evidence.choice == "normal":
        return None
    return f"These findings leave tau free; only the direct parameters hold it at {fit.dp[-1]:g}."
