"""The tables of an analysis, in the columns' own names and units, each with its notes."""

import math
from collections.abc import Sequence

import numpy as np

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.report.cells import (
    estimates_table,
    interval_cells,
    p_text,
    rounded,
    rounded_to_error,
)
from esn2core.fitting.report.names import Names
from esn2core.fitting.report.verdict import FULL_NAMES
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.result import Result
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.blocks import Block, Table, note
from esn2core.fitting.wording.text import Text, number

# Limits the digits shown: a column almost orthogonal to the skewed direction has a tiny interval.
_MIN_SHAPE_ERROR = 0.01
_SYMBOLS = {1: ("ξ₁", "Ω₁₁", "α₁", "τ"), 2: ("ξ₁", "ξ₂", "Ω₁₁", "Ω₁₂", "Ω₂₂", "α₁", "α₂", "τ")}


def least_squares_table(evidence: Evidence, names: Names) -> Table:
    # A result saved before version 0.4 has no intercepts, and its intervals assume a fixed spread.
    robust = ", allowing for a changing spread" if evidence.intercepts else ""
    values = [*evidence.least_squares, *evidence.intercepts]
    return _line_table("slopes", f"Slopes by least squares{robust}", names, values, width=2)


def slope_tables(evidence: Evidence, names: Names, withheld: Withheld) -> list[Table]:
    if not names.slopes:
        return []
    caption = "The ESN's slopes, if the errors have the same distribution in every row"
    values, width = [*evidence.slopes, *evidence.moments.means], 1 if withheld.intervals else 2
    esn_table = _line_table("slopes second", caption, names, values, width)
    return [least_squares_table(evidence, names), esn_table]


def _line_table(
    kind: str, caption: str, names: Names, values: Sequence[Interval], width: int
) -> Table:
    """Each column of the data gets `width` cells: 1 for an estimate, or 2 to add its interval."""
    k = len(names.columns)
    titles: Sequence[Text] = names.columns if k == 2 else ["estimate"]
    header = [cell for title in titles for cell in (title, "95% interval")[:width]]
    cells = [cell for value in values for cell in interval_cells(value)[:width]]
    starts = range(0, len(cells), len(header))
    rows = [
        (label, *cells[start : start + len(header)])
        for label, start in zip([*names.slopes, "intercept"], starts, strict=False)
    ]
    return Table(kind, ("", *header), rows, caption)


def summary(evidence: Evidence, names: Names, withheld: Withheld) -> list[Block]:
    """The sample's moments, and then its skewness and kurtosis beside those of the best ESN."""
    moments, columns, two = evidence.moments, names.columns, len(names.columns) == 2

    def of_each(quantity: str, values: Sequence[object]) -> list[Text]:
        return [(f"{quantity} of ", column) for column in columns[: len(values)]]

    means = () if names.slopes else moments.means
    labels = [*of_each("mean", means), *of_each("standard deviation", columns), "correlation"]
    intervals = [*means, *moments.deviations, *moments.correlations]
    rows = [(label, *interval_cells(i)) for label, i in zip(labels, intervals, strict=False)]

    total, kurtosis = evidence.sample_shape or (math.nan, math.nan)
    skewnesses = evidence.sample_skewnesses, moments.marginal_skewnesses
    shapes: list[tuple[Text, float, Interval]] = [
        *zip(of_each("skewness", columns), *skewnesses, strict=True),
        *[("total skewness", total, moments.total_skewness)] * two,
        ("excess kurtosis", kurtosis, moments.kurtosis),
    ]
    width, shape_rows = 3 if withheld.intervals else 4, []
    for label, observed, fitted in shapes:
        error = max((fitted.high - fitted.low) / 2, _MIN_SHAPE_ERROR)
        observed_cell = "–" if math.isnan(observed) else rounded_to_error(observed, error)
        shape_rows.append((label, observed_cell, *interval_cells(fitted, error))[:width])
    header = ("", "residuals" if names.slopes else "sample", "best ESN", "95% interval")
    notes = [
        "These tables describe the residuals of least squares."
        if names.slopes
        else "The means and standard deviations (divisor n) are those of the sample.",
        "A normal distribution has skewness 0 and excess kurtosis 0.",
        *["The last two rows describe both columns together."] * two,
    ]
    if withheld.intervals:
        notes.append("Skewness and kurtosis have no intervals: the model does not suit the data.")
    shape = Table("shape", header[:width], shape_rows)
    return [estimates_table("summary", rows), shape, *map(note, notes)]


def direct(result: Result, names: Names, withheld: Withheld) -> list[Block]:
    fit, columns = result.shown, names.columns
    locations, scales, slants = (
        [(f"{role} of ", column) for column in columns] for role in ("location", "spread", "slant")
    )
    roles: list[Text] = [*locations, scales[0], *["association"] * (fit.k - 1), *scales[1:]]
    roles += [*slants, "selection"]
    values = map(number, formatting.dp_cells(fit.dp, fit.n))
    rows: list[tuple[Text, ...]] = [*zip(_SYMBOLS[fit.k], roles, values, strict=True)]
    normal = result.shown_model == "normal" and not result.request.names_a_model
    rows = rows[: -fit.k - 1] if normal else rows
    if fit.slopes.size:
        slopes = zip(names.for_each_column(names.slopes), fit.slopes.flat, strict=True)
        rows += [("slope", label, rounded(value, 6)) for label, value in slopes]
    header: tuple[Text, ...] = ("", "role", "estimate")
    if fit.standard_errors is not None and not withheld.intervals:
        errors = np.append(
            fit.standard_errors, [] if fit.slope_errors is None else fit.slope_errors
        )
        cells = ("held" if math.isnan(error) else rounded(error, 3) for error in errors)
        rows = [(*row, cell) for row, cell in zip(rows, cells, strict=True)]
        header += ("std. error",)
    return [Table("direct", header, rows), *map(note, _direct_notes(result, names, withheld))]


def _direct_notes(result: Result, names: Names, withheld: Withheld) -> list[Text]:
    fit, choice, asked = result.shown, result.evidence.choice, result.request.names_a_model
    origin = "the tests chose" if result.shown_model == choice else "version 0.2 saved"
    model = "fit that you asked for" if asked else f"{FULL_NAMES[result.shown_model]} that {origin}"
    of = " for the residuals of least squares" if names.slopes and not fit.slopes.size else ""
    method = "penalised likelihood" if fit.penalised else "maximum likelihood"
    notes: list[Text] = [f"This is the {model}{of}, estimated by {method}."]
    if result.shown_model == "normal" and not asked:
        return [*notes, "Here ξ is the mean and Ω is the covariance."]
    if fit.penalised and not asked:
        notes.append("Without the penalty α would be infinite, which often happens by chance.")
    notes.append(("The total slant is α* = ", rounded(fit.alpha_star, 4), "."))
    if asked:
        notes.append(("The log-likelihood is ", number(f"{fit.loglik:.3f}"), "."))
    if withheld.intervals:
        notes.append("No standard errors: the model does not suit the data.")
    elif fit.standard_errors is not None:
        notes.append("The standard errors are asymptotic, and come from the expected information.")
    elif set(fit.limits) - {Limit.ALPHA_ZERO}:
        notes.append("No standard errors: the fit ends at a limit of the family.")
    else:
        notes.append("No standard errors: the likelihood is too far from quadratic to give them.")
    if choice == "normal" and fit.alpha_star > 0 and not withheld.intervals:
        notes.append("By the test of normality, this slant may be due to chance.")
    return notes


def models(result: Result) -> list[Block]:
    evidence = result.evidence
    p_values = ("–", *map(formatting.p_cell, (evidence.p_normal, evidence.p_skew_normal)))
    rows = [
        (row.name, str(row.parameters), number(f"{row.loglik:.3f}"), number(f"{row.aic:.3f}"), p)
        for row, p in zip(result.comparison.rows, p_values, strict=True)
    ]
    return [
        Table("models", ("model", "parameters", "log-likelihood", "AIC", "p-value"), rows),
        note(
            "A small p-value rejects the model in the row above it, in favour of the model in its "
            f"own row. The goodness-of-fit test of the ESN gives {p_text(evidence.misfit.p_value)}."
            " The verdict ignores AIC, which favours a skewed model on most normal samples."
        ),
    ]
