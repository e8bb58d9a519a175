"""The warnings: why the model does not suit the data, and which figures to distrust."""

from collections.abc import Iterator

from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.flaws import Ties
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.evidence.misfit import Cause
from esn2core.fitting.report.cells import p_text, rounded
from esn2core.fitting.report.names import Names, may_be_logged, spans
from esn2core.fitting.report.withheld import P_PROBABLE_MISFIT, Withheld, is_unlogged
from esn2core.fitting.result import Result
from esn2core.fitting.wording.blocks import Caution, Sentence, note
from esn2core.fitting.wording.text import Text, joined, quotation
from esn2core.samples.categories import DATE_ADVICE, are_dates

_P_CERTAIN_MISFIT = 0.001
_CAUSES = {
    Cause.HEAVY_TAILS: "their tails are heavier than the model's",
    Cause.LIGHT_TAILS: "they are flatter than the model, as separate groups or bounded values are",
    Cause.DEPENDENCE: "the relation between the columns is curved, or has a changing spread",
    Cause.SHAPE: "they are clustered or skewed in a way that the model cannot match",
}
_ROWS_PER_COVARIATE = 10


def cautions_of(result: Result, names: Names, withheld: Withheld) -> list[Caution]:
    """The most specific cause comes first, since ties and outliers also cause a misfit."""
    evidence, n_covariates, n = result.evidence, len(names.slopes), result.fit.n
    found: list[Text] = [*map(quotation, evidence.reading.warnings)]
    if is_unlogged(result):
        found.append(_unlogged(evidence, names))
    found += [*map(_ties, evidence.ties, names.columns), _outliers(evidence, names)]
    if evidence.difference.p_value < SIGNIFICANCE:
        found.append(_difference(evidence, names))
    if evidence.misfit.p_value < SIGNIFICANCE:
        found.append((_misfit(result, names, withheld), _advice(evidence, names)))
    found += dict.fromkeys(_few_rows(evidence, names))
    if n_covariates * _ROWS_PER_COVARIATE > n:
        found.append(
            f"There is more than one covariate for every ten rows ({n_covariates} for {n}), so the "
            "p-values and intervals may be inaccurate."
        )
    return [Caution(text) for text in found if text]


def covariate_notes(result: Result, names: Names) -> list[Sentence]:
    """Notes on constant covariates and dates. For a file, the reader has already given them."""
    notes = []
    for name, variable in zip(names.covariates, result.fit._coding.variables, strict=True):
        if not variable.names:
            notes.append(note("The covariate ", name, " is constant, so it has no slope."))
        elif are_dates(variable.levels):
            taken = " holds dates, and each date was treated as a separate category. "
            notes.append(note("The covariate ", name, taken, DATE_ADVICE))
    return [] if result.evidence.in_file else notes


def _model(evidence: Evidence) -> str:
    return "frontier" if evidence.frontier else "ESN"


def _unlogged(evidence: Evidence, names: Names) -> Text:
    advice = (
        "Take its logarithm and fit again. The inputs usually need logarithms too."
        if evidence.positive[0]
        else "The column has values of 0 or less, so its logarithm cannot be taken. Use the "
        "inefficiencies instead, which are in the column's units."
    )
    return (
        "The column ", names.columns[0], " is plainly not a logarithm, so no efficiencies are "
        "given: they are defined only for the logarithm of an output or a cost. ", advice,
    )  # fmt: skip


def _ties(ties: Ties, column: Text) -> Text:
    if ties.few_values:
        cause: Text = f"has only {ties.distinct} distinct values"
    elif ties.heavy:
        share = f"has heavy ties: {ties.count / ties.n:.0%} of its values are "
        cause = share, rounded(ties.commonest, 12)
    else:
        return ""
    return "The column ", column, " ", cause, ", and the model is for continuous data."


def _outliers(evidence: Evidence, names: Names) -> Text:
    rows = evidence.outliers
    if not len(rows):
        return ""
    values = zip(names.columns, rows[0], strict=True)
    where = joined(((column, " = ", rounded(value, 12)) for column, value in values), " and ")
    if len(rows) == 1:
        return "One outlier drives the fit, at ", where, ": check it, and compare a fit without it."
    advice = ": check them, and compare a fit without them."
    return f"{len(rows)} outliers drive the fit, the farthest at ", where, advice


def _difference(evidence: Evidence, names: Names) -> Text:
    model, difference = _model(evidence), evidence.difference
    return (
        f"The {model} and least squares disagree by more than chance allows "
        f"({p_text(difference.p_value)}), most of all on the slope of ",
        names.for_each_column(names.slopes)[difference.slope],
        f". The {model} follows the edge of the data, while least squares follows their mean. The "
        "slopes differ when the spread or the shape of the errors changes from row to row, which "
        f"the {model} does not allow for. For the effect on the mean, use least squares.",
    )


def _misfit(result: Result, names: Names, withheld: Withheld) -> Text:
    evidence, misfit = result.evidence, result.evidence.misfit
    # Rounding alone can cause a misfit as large as the share of rows with the commonest value.
    rounding = max((t.count / t.n for t in evidence.ties if t.count > 1), default=0.0)
    if misfit.covariate is not None:
        name = names.covariates[misfit.covariate]
        cause: Text = (
            ("the relation with ", name, " is curved")
            if misfit.cause is Cause.BEND
            else ("the spread changes with ", name)
        )
    elif any(ties.few_values or ties.heavy for ties in evidence.ties):
        cause = "the model allows no ties"
    elif misfit.cause is Cause.SHAPE and misfit.gap < rounding:
        cause = "rounded or repeated values may be the only cause"
    else:
        cause = _CAUSES[misfit.cause]
    p = p_text(misfit.p_value)
    size = f"the fitted probabilities are off by up to {100 * misfit.gap:.2g} percentage points."
    if misfit.p_value >= P_PROBABLE_MISFIT and withheld.intervals:
        return f"There is also a sign of misfit in {names.subject} ({p}): ", cause, ", and ", size
    if misfit.p_value >= P_PROBABLE_MISFIT:
        hint = f"There is a hint of misfit in {names.subject} ({p}), which may be due to chance: "
        return hint, cause, ", and ", size
    no = "No" if misfit.p_value < _P_CERTAIN_MISFIT else "Probably no"
    model = f"{result.request.side} frontier" if result.request.side else "ESN"
    finding = f"{no} {model} describes {names.subject}"
    if withheld.intervals:
        return f"{finding} ({p}): ", cause, ", and ", size
    return f"{finding} exactly ({p}): ", cause, ". The misfit is small: ", size


def _advice(evidence: Evidence, names: Names) -> str:
    index = evidence.misfit.covariate
    if index is None:
        return ""
    if evidence.misfit.cause is Cause.SPREAD:
        biased = f"the {_model(evidence)}'s slopes"
        return f" A changing spread biases {biased}, but not those of least squares."
    positive = evidence.positive and evidence.positive[len(names.columns) + index]
    if positive and not may_be_logged(names.covariates[index].plain):
        return " Try the logarithm of that covariate, or add a power of it, such as its square."
    return " Add a power of that covariate, such as its square."


def _few_rows(evidence: Evidence, names: Names) -> Iterator[Text]:
    for few in evidence.few_rows:
        if few.level is None:
            row = f"line {few.row:,} of the file" if evidence.in_file else f"row {few.row:,}"
            yield (
                "The slope of ", names.slopes[few.slope], f" rests on a few rows, above all {row}. "
                "Its intervals are therefore wide. Check that row, and compare a fit without it.",
            )  # fmt: skip
        else:
            rows = "one row" if few.count == 1 else f"{few.count} rows"
            yield (
                "The level “", *spans([few.level]), "” of ", names.slope_covariates[few.slope],
                f" has only {rows}, so any slope that involves this level is uncertain and has "
                "wide intervals. Consider merging it with another level.",
            )  # fmt: skip
