"""The warnings: sentences that say why the model does not suit the data."""

from collections.abc import Sequence

from esn2core.fitting import report
from esn2core.fitting.evidence.flaws import Ties
from esn2core.fitting.evidence.gather import SIGNIFICANCE, Evidence
from esn2core.fitting.evidence.misfit import Cause

# A fit that misses no share of the rows by more than this serves most purposes.
_SMALL_GAP = 0.02
_CAUSES = {
    Cause.HEAVY_TAILS: "their tails are heavier than the model's",
    Cause.LIGHT_TAILS: "they are flatter than the model, as separate groups or bounded values are",
    Cause.DEPENDENCE: "the relation between the columns bends, or changes in spread",
    Cause.SHAPE: "they bunch or lean in a way that the model cannot",
}


def warnings_of(evidence: Evidence, columns: Sequence[str]) -> tuple[str, ...]:
    """The most specific cause comes first, since ties and outliers also bring misfit."""
    found = [*map(_ties, evidence.ties, columns), _outliers(evidence, columns), _misfit(evidence)]
    return tuple(sentence for sentence in found if sentence)


def is_slight(evidence: Evidence) -> bool:
    """Whether a small misfit is all that there is to warn of."""
    flawed = len(evidence.outliers) or _is_tied(evidence)
    return not flawed and evidence.misfit.gap < _SMALL_GAP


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


def _misfit(evidence: Evidence) -> str | None:
    misfit = evidence.misfit
    if misfit.p_value >= SIGNIFICANCE:
        return None
    cause, certainty = _CAUSES[misfit.cause], report.p_text(misfit.p_value)
    # Rounding alone leaves a gap of up to the commonest value's share.
    rounding = max((t.count / t.n for t in evidence.ties if t.count > 1), default=0.0)
    if _is_tied(evidence):
        cause = "the model allows no ties"
    elif misfit.cause is Cause.SHAPE and misfit.gap < rounding:
        cause = "rounded or repeated values may be the whole cause"
    size = f"the fitted probabilities are off by up to {100 * misfit.gap:.2g} percentage points"
    if is_slight(evidence):
        return (
            f"No ESN describes these data exactly ({certainty}): {cause}. The misfit is small: "
            f"{size}."
        )
    return f"No ESN describes these data ({certainty}): {cause}, and {size}."
