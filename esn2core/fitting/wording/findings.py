"""All that an analysis says in words and tables, for the printed form and for the page."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from esn2core.arrays import FloatArray
from esn2core.fitting import report
from esn2core.fitting.comparison import Comparison
from esn2core.fitting.estimate import Fit
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.profile import Profile
from esn2core.fitting.wording.cautions import warnings_of
from esn2core.fitting.wording.sentences import (
    is_doubtful,
    profile_note,
    sentences_of,
    tau_objection,
)
from esn2core.fitting.wording.tables import (
    LimitTerms,
    SummaryRow,
    limit_terms,
    summary_rows,
)
from esn2core.parameters import parameter_names

Cells = tuple[tuple[str, ...], ...]


@dataclass(frozen=True, eq=False)
class Findings:
    """In the order of reading. The first row of a table of cells is its header."""

    warnings: tuple[str, ...]
    sentences: tuple[str, ...]  # the rest of the verdict
    rows: tuple[SummaryRow, ...]
    rows_note: str
    direct_title: str
    direct: Cells
    direct_note: str
    limit: LimitTerms | None
    profile_holds: bool  # whether the profile's interval may be quoted
    profile_note: str
    models: Cells
    models_note: str
    dp: FloatArray  # the distribution that has the summary's estimates
    shape: tuple[float, float]  # its total skewness and excess kurtosis
    region: FloatArray  # (m, 2): the corners of their 95% region


def findings_from(
    evidence: Evidence, fit: Fit, profile: Profile, comparison: Comparison, columns: Sequence[str]
) -> Findings:
    columns = [_printable(column) for column in columns]
    method = "penalised likelihood" if fit.penalised else "maximum likelihood"
    held = f", tau held at {fit.dp[-1]:g}" if fit.tau_fixed else ""
    moments = evidence.moments
    return Findings(
        warnings=warnings_of(evidence, columns),
        sentences=sentences_of(evidence, fit, profile, columns),
        rows=summary_rows(moments, columns),
        rows_note=_rows_note(evidence, columns),
        direct_title=f"Direct parameters by {method}{held}",
        direct=_direct(fit),
        direct_note=_direct_note(evidence, fit, columns),
        limit=limit_terms(fit, columns),
        profile_holds=tau_objection(evidence, profile, columns) is None,
        profile_note=profile_note(evidence, profile, columns),
        models=_models(evidence, comparison),
        models_note=(
            "Each p-value tests the model above against its own. The check of fit, of the ESN "
            f"against any other law, gives {report.p_text(evidence.misfit.p_value)}. AIC decides "
            "nothing here: a cut just outside a sample lowers it even for normal data."
        ),
        dp=evidence.dp,
        shape=(moments.total_skewness.estimate, moments.kurtosis.estimate),
        region=evidence.region,
    )


def printed(findings: Findings, n: int) -> str:
    summary = [("", "estimate", "low", "high"), *((row.label, *row.text) for row in findings.rows)]
    blocks = [
        *(report.paragraph(f"Warning: {warning}") for warning in findings.warnings),
        report.paragraph(" ".join(findings.sentences)),
        f"Summary of {n:,} rows, with 95% intervals",
        report.table(summary),
        report.paragraph(findings.rows_note),
        findings.direct_title,
        report.table(findings.direct),
        report.paragraph(findings.direct_note),
    ]
    if limit := findings.limit:
        where = f", and lies where {limit.cut}" if limit.cut else ""
        blocks.append(
            report.paragraph(f"At its limit this fit is in effect {limit.description}{where}.")
        )
        blocks.append(report.table([(term.label, term.text) for term in limit.terms]))
    blocks += [
        f"Profile likelihood of tau\n{report.paragraph(findings.profile_note)}",
        "Models compared",
        report.table(findings.models),
        report.paragraph(findings.models_note),
    ]
    return "\n\n".join(blocks)


def _printable(name: str) -> str:
    """A name on one line, with nothing in it that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in name)


def _rows_note(evidence: Evidence, columns: Sequence[str]) -> str:
    notes = [
        "Means and standard deviations (divisor n) are the sample's. Skewness and kurtosis are "
        "those of the best ESN, and are 0 for a normal."
    ]
    if len(columns) == 2:
        notes.append("The last two rows are taken in the most skewed direction of the plane.")
    if is_doubtful(evidence, columns):
        pairs = zip(evidence.sample_skewnesses, columns, strict=True)
        own = " and ".join(f"{value:z.2f} for {column}" for value, column in pairs)
        notes.append(f"The sample's own skewness is {own}.")
    return " ".join(notes)


def _direct(fit: Fit) -> Cells:
    estimates = report.dp_cells(fit.dp, fit.n)
    columns = [("", *parameter_names(fit.k)), ("estimate", *estimates)]
    if fit.standard_errors is not None:
        errors = ("held" if math.isnan(e) else report.cell(e, 3) for e in fit.standard_errors)
        columns.append(("std. error", *errors))
    return tuple(zip(*columns, strict=True))


def _direct_note(evidence: Evidence, fit: Fit, columns: Sequence[str]) -> str:
    notes = [
        f"This fit has log-likelihood {fit.loglik:.3f} and alpha* {fit.alpha_star:.4g}.",
        fit.standard_errors_note,
    ]
    if fit.standard_errors is None and fit.converged and not fit.limits:
        # The fit's own note may doubt the skewness by a cruder rule than the verdict's test.
        notes[1] = "No standard errors: the likelihood is too far from quadratic to give them."
    if is_doubtful(evidence, columns):
        notes.append("The warning above applies to all of these.")
    elif evidence.choice == "normal" and fit.alpha_star > 0:
        notes.append("The test cannot tell this fit's slant from chance.")
    elif evidence.choice == "SN" and fit.limits and not fit.tau_fixed:
        notes.append(
            "Skew-normal samples often end at a limit too; hold tau at 0 to fit that model."
        )
    return " ".join(notes)


def _models(evidence: Evidence, comparison: Comparison) -> Cells:
    p_values = ("-", *map(report.p_cell, (evidence.p_normal, evidence.p_skew_normal)))
    rows = (
        (row.name, str(row.parameters), f"{row.loglik:.3f}", f"{row.aic:.3f}", p_value)
        for row, p_value in zip(comparison.rows, p_values, strict=True)
    )
    return (("model", "parameters", "log-likelihood", "AIC", "p-value"), *rows)
