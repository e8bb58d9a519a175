"""All that an analysis says in words and tables, for the printed form and for the page."""

from dataclasses import dataclass

from esn2core.arrays import FloatArray
from esn2core.fitting.comparison import Comparison
from esn2core.fitting.estimate import Fit, method_of
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.cautions import is_rejected, warnings_of
from esn2core.fitting.wording.names import Names
from esn2core.fitting.wording.sentences import FULL_NAMES, sentences_of, tau_sentence
from esn2core.fitting.wording.tables import (
    Cells,
    LimitTerms,
    SummaryRow,
    direct_cells,
    limit_terms,
    shape_cells,
    slope_cells,
    summary_rows,
)


@dataclass(frozen=True, eq=False)
class Findings:
    """In the order of reading."""

    reading_warnings: tuple[str, ...]  # these quote the user's file
    warnings: tuple[str, ...]
    slopes: Cells  # empty without covariates
    sentences: tuple[str, ...]  # the rest of the verdict
    rows: tuple[SummaryRow, ...]
    shape_cells: Cells
    rows_note: str
    direct_title: str
    direct: Cells
    direct_note: str
    limit: LimitTerms | None
    tau_interval: tuple[float, float] | None  # None where it should not be quoted
    tau_note: str
    models: Cells
    models_note: str
    shape: tuple[float, float]  # the best ESN's total skewness and excess kurtosis
    region: FloatArray  # (m, 2): the corners of their 95% region; none if the model is rejected

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return self.reading_warnings + self.warnings


def findings_from(evidence: Evidence, fit: Fit, comparison: Comparison, names: Names) -> Findings:
    moments, fits = evidence.moments, _fits_to_show(evidence, fit)
    rejected, maybe_normal = is_rejected(evidence), evidence.choice == "normal"
    name, first = next(iter(fits.items()))
    described = fit if fit.tau_fixed or fit.penalised else first
    return Findings(
        reading_warnings=evidence.reading.warnings,
        warnings=warnings_of(evidence, names),
        slopes=slope_cells(evidence, names),
        sentences=sentences_of(evidence, fit, names),
        rows=summary_rows(moments, names),
        shape_cells=shape_cells(evidence, names),
        rows_note=_rows_note(evidence, names),
        direct_title=f"Direct parameters by {method_of(fit)}"
        if first is fit
        else f"Direct parameters of the chosen model, the {name}",
        direct=direct_cells(fits, names),
        direct_note=_direct_note(evidence, list(fits.values())),
        limit=None if maybe_normal else limit_terms(described, names.columns),
        tau_interval=None if rejected or maybe_normal else evidence.tau_interval,
        tau_note=tau_sentence(evidence),
        models=_models(evidence, comparison),
        models_note=(
            "Each p-value tests the model above against its own. The check of fit, of the ESN "
            f"against any other law, gives {formatting.p_text(evidence.misfit.p_value)}. AIC "
            "decides nothing here: it favours a skewed model on most normal samples."
        ),
        shape=(moments.total_skewness.estimate, moments.kurtosis.estimate),
        region=evidence.region[:0] if rejected else evidence.region,
    )


def printed(findings: Findings, n: int) -> str:
    summary = [("", "estimate", "low", "high"), *((row.label, *row.text) for row in findings.rows)]
    blocks = [
        *(formatting.paragraph(f"Warning: {warning}") for warning in findings.all_warnings),
        *([formatting.table(findings.slopes)] if findings.slopes else []),
        formatting.paragraph(" ".join(findings.sentences)),
        f"Summary of {n:,} rows, with 95% intervals",
        formatting.table(summary),
        formatting.table(findings.shape_cells),
        formatting.paragraph(findings.rows_note),
        findings.direct_title,
        formatting.table(findings.direct),
        formatting.paragraph(findings.direct_note),
    ]
    if limit := findings.limit:
        where = f", and lies where {limit.cut}" if limit.cut else ""
        blocks.append(
            formatting.paragraph(f"At its limit this fit is in effect {limit.description}{where}.")
        )
        blocks.append(formatting.table([(term.label, term.text) for term in limit.terms]))
    if findings.tau_note not in findings.sentences:
        blocks.append(formatting.paragraph(findings.tau_note))
    blocks += [
        "Models compared",
        formatting.table(findings.models),
        formatting.paragraph(findings.models_note),
    ]
    return "\n\n".join(blocks)


def _rows_note(evidence: Evidence, names: Names) -> str:
    notes = ["Means and standard deviations (divisor n) are the sample's."]
    if names.slopes:
        notes = [
            "The intercept is the mean where every covariate is 0, by the slopes above. The rest "
            "is of the residuals of least squares."
        ]
    notes.append("A normal has skewness and excess kurtosis 0.")
    if len(names.columns) == 2:
        notes.append("The last two rows belong to both columns together.")
    if is_rejected(evidence):
        notes.append("The fit's shape has no intervals, since the model does not suit the data.")
    return " ".join(notes)


def _fits_to_show(evidence: Evidence, fit: Fit) -> dict[str, Fit]:
    """The chosen model's first. Beside a normal, a free fit would only describe chance."""
    is_skew_normal = fit.tau_fixed and fit.dp[-1] == 0
    if evidence.simpler is None or (evidence.choice == "SN" and is_skew_normal):
        return {"estimate": fit}
    fits = {FULL_NAMES[evidence.choice]: evidence.simpler}
    if fit.tau_fixed or fit.penalised:
        return fits | {"as asked": fit}
    return fits if evidence.choice == "normal" else fits | {"best ESN": fit}


def _direct_note(evidence: Evidence, fits: list[Fit]) -> str:
    first, last = fits[0], fits[-1]
    if first is evidence.simpler and evidence.choice == "normal":
        notes = ["A normal's xi is its mean and Omega its covariance; their intervals are above."]
    else:
        notes = [
            f"This fit has log-likelihood {first.loglik:.3f} and alpha* {first.alpha_star:.4g}.",
            first.standard_errors_note,
        ]
        if first.standard_errors is None and first.converged and not first.limits:
            # The fit's own note may doubt the skewness by a cruder rule than the verdict's test.
            notes[1] = "No standard errors: the likelihood is too far from quadratic to give them."
    if last is not first and (last.tau_fixed or last.penalised):
        notes.append(f"The other is by {method_of(last)}.")
    if is_rejected(evidence):
        notes.append("The warning above applies to all of these.")
    elif evidence.choice == "normal" and last.alpha_star > 0:
        notes.append("The test cannot tell its slant from chance.")
    elif evidence.choice == "SN" and not last.tau_fixed:
        notes.append("The test cannot tell the ESN's tau from 0.")
    return " ".join(notes)


def _models(evidence: Evidence, comparison: Comparison) -> Cells:
    p_values = ("-", *map(formatting.p_cell, (evidence.p_normal, evidence.p_skew_normal)))
    rows = (
        (row.name, str(row.parameters), f"{row.loglik:.3f}", f"{row.aic:.3f}", p_value)
        for row, p_value in zip(comparison.rows, p_values, strict=True)
    )
    return (("model", "parameters", "log-likelihood", "AIC", "p-value"), *rows)
