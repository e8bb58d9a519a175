"""The warnings: sentences that say why the model does not suit the data."""

from collections.abc import Sequence

from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.flaws import Ties
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.evidence.misfit import Cause
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.names import Names

# A fit that misses no share of the rows by more than this serves most purposes.
_SMALL_GAP = 0.02
# The p-values under which a misfit is called probable, and certain. Above them it is a hint.
_PROBABLE, _CERTAIN = 0.01, 0.001
_CAUSES = {
    Cause.HEAVY_TAILS: "their tails are heavier than the model's",
    Cause.LIGHT_TAILS: "they are flatter than the model, as separate groups or bounded values are",
    Cause.DEPENDENCE: "the relation between the columns bends, or changes in spread",
    Cause.SHAPE: "they bunch or lean in a way that the model cannot",
    Cause.BEND: "the relation with {} bends",
    Cause.SPREAD: "the spread changes with {}",
}
_ADVICE = {
    Cause.BEND: " Try its logarithm, or add its square.",
    Cause.SPREAD: " A changing spread biases these slopes, but not those of least squares.",
}
_ROWS_FOR_A_SLOPE = 10


def warnings_of(evidence: Evidence, names: Names) -> tuple[str, ...]:
    """The most specific cause comes first, since ties and outliers also bring misfit."""
    found = [*map(_ties, evidence.ties, names.columns), _outliers(evidence, names.columns)]
    if evidence.misfit.p_value < SIGNIFICANCE:
        found.append(_misfit(evidence, names) + _ADVICE.get(evidence.misfit.cause, ""))
    q, n = len(names.slopes), evidence.ties[0].n
    if q * _ROWS_FOR_A_SLOPE > n:
        found.append(
            f"There is more than one covariate for every ten rows ({q} for {n}), so the tests and "
            "intervals may not keep their levels."
        )
    return tuple(sentence for sentence in found if sentence)


def is_rejected(evidence: Evidence) -> bool:
    """Whether there is more to warn of than a hint of misfit, or a small one."""
    misfit = evidence.misfit
    misfits = misfit.p_value < _PROBABLE and misfit.gap >= _SMALL_GAP
    return misfits or evidence.reading.may_cut or len(evidence.outliers) > 0 or _is_tied(evidence)


def _is_tied(evidence: Evidence) -> bool:
    return any(ties.few_values or ties.heavy for ties in evidence.ties)


def _ties(ties: Ties, column: str) -> str | None:
    if ties.few_values:
        cause = f"has only {ties.distinct} distinct values"
    elif ties.heavy:
        cause = f"has heavy ties: {ties.count / ties.n:.0%} of its values are {ties.commonest:.12g}"
    else:
        return None
    return f"The column {column} {cause}, and the model is for continuous data."


def _outliers(evidence: Evidence, columns: Sequence[str]) -> str | None:
    rows = evidence.outliers
    if not len(rows):
        return None
    place = " and ".join(f"{c} = {value:.12g}" for c, value in zip(columns, rows[0], strict=True))
    if len(rows) == 1:
        return f"One outlier drives the fit, at {place}: check it, and compare a fit without it."
    return (
        f"{len(rows)} outliers drive the fit, the farthest at {place}: check them, and compare a "
        "fit without them."
    )


def _misfit(evidence: Evidence, names: Names) -> str:
    misfit = evidence.misfit
    cause, certainty = _CAUSES[misfit.cause], formatting.p_text(misfit.p_value)
    # Rounding alone leaves a gap of up to the commonest value's share.
    rounding = max((t.count / t.n for t in evidence.ties if t.count > 1), default=0.0)
    if misfit.covariate is not None:
        cause = cause.format(names.covariates[misfit.covariate])
    elif _is_tied(evidence):
        cause = "the model allows no ties"
    elif misfit.cause is Cause.SHAPE and misfit.gap < rounding:
        cause = "rounded or repeated values may be the whole cause"
    size = f"the fitted probabilities are off by up to {100 * misfit.gap:.2g} percentage points"
    if misfit.p_value >= _PROBABLE:
        return (
            f"There is a hint of misfit ({certainty}), such as true samples sometimes give: "
            f"{cause}, and {size}."
        )
    exactly = "" if is_rejected(evidence) else " exactly"
    no = "No" if misfit.p_value < _CERTAIN else "Probably no"
    finding = f"{no} {names.model} describes {names.subject}{exactly}"
    joint = ". The misfit is small:" if exactly else ", and"
    return f"{finding} ({certainty}): {cause}{joint} {size}."
