"""The numbers of an analysis as labelled rows, in the columns' own names and units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esn2core.distribution import ESN
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit, residual_law
from esn2core.fitting.evidence.gather import Evidence
from esn2core.fitting.evidence.summary import Interval, Moments
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.cautions import is_rejected
from esn2core.fitting.wording.names import Names
from esn2core.parameters import parameter_names
from esn2core.special import truncated_variance

Cells = tuple[tuple[str, ...], ...]  # the first row is the header

# A normal cut this far out is an exponential but for 3% of its skewness.
_EXPONENTIAL_TAU = -10.0
# A column that is all but across the skewing direction has an interval of next to no width.
_FINEST_SHAPE_ERROR = 0.01


@dataclass(frozen=True)
class SummaryRow:
    label: str
    quantity: str  # the label without the column's name
    column: int | None  # its position, or None for a quantity of both columns
    text: tuple[str, ...]  # the estimate and its interval's ends, with digits enough for those


@dataclass(frozen=True)
class Term:
    label: str
    value: float
    text: str


@dataclass(frozen=True)
class LimitTerms:
    """A fit at a limit, described as the simpler law that it has become."""

    description: str
    cut: str | None  # where the density is not 0, as an inequality
    terms: tuple[Term, ...]


def slope_cells(evidence: Evidence, names: Names) -> Cells:
    """Each slope beside least squares'. Without covariates there is not even a header."""
    labels, cells = formatting.slope_labels(names.slopes, names.columns), []
    for label, *pair in zip(labels, evidence.slopes, evidence.least_squares, strict=True):
        error = min(high - low for _, low, high in pair) / 2
        texts = [[formatting.resolved(value, error) for value in interval] for interval in pair]
        cells.append((label, *(t for e, low, high in texts for t in (e, f"{low} to {high}"))))
    header = ("", "slope", "95% interval", "least squares", "95% interval")
    return (header, *cells) if cells else ()


def summary_rows(moments: Moments, names: Names) -> tuple[SummaryRow, ...]:
    def row(quantity: str, interval: Interval, column: int | None = None) -> SummaryRow:
        label = quantity if column is None else f"{quantity} of {names.columns[column]}"
        return SummaryRow(label, quantity, column, formatting.interval_cells(*interval))

    mean = "intercept" if names.slopes else "mean"
    return (
        *(row(mean, interval, j) for j, interval in enumerate(moments.means)),
        *(row("standard deviation", interval, j) for j, interval in enumerate(moments.deviations)),
        *(row("correlation", interval) for interval in moments.correlations),
    )


def shape_cells(evidence: Evidence, names: Names) -> Cells:
    """The sample's skewness and kurtosis beside the fit's. A rejected fit gets no intervals."""
    moments, (total, kurtosis) = evidence.moments, evidence.sample_shape or (math.nan, math.nan)
    columns = names.columns
    labels = (f"skewness of {column}" for column in columns)
    rows = [
        *zip(labels, evidence.sample_skewnesses, moments.marginal_skewnesses, strict=True),
        *([("total skewness", total, moments.total_skewness)] if len(columns) == 2 else []),
        ("excess kurtosis", kurtosis, moments.kurtosis),
    ]
    cells = [("", "residuals" if names.slopes else "sample", "best ESN", "95% interval")]
    for label, own, fitted in rows:
        error = max((fitted.high - fitted.low) / 2, _FINEST_SHAPE_ERROR)
        estimate, low, high = (formatting.resolved(value, error) for value in fitted)
        own_text = "-" if math.isnan(own) else formatting.resolved(own, error)
        cells.append((label, own_text, estimate, f"{low} to {high}"))
    return tuple(row[:3] if is_rejected(evidence) else row for row in cells)


def direct_cells(fits: dict[str, Fit], names: Names) -> Cells:
    """A column for each fit. Standard errors are for the first, and for one asked for."""
    first = next(iter(fits.values()))
    slopes = (f"slope of {label}" for label in formatting.slope_labels(names.slopes, names.columns))
    columns = [("", *parameter_names(first.k), *slopes)]
    for name, fit in fits.items():
        columns.append(
            (name, *formatting.dp_cells(fit.dp, fit.n), *map(formatting.cell, fit.slopes.flat))
        )
        if fit.standard_errors is not None and (fit is first or fit.tau_fixed or fit.penalised):
            errors = np.append(
                fit.standard_errors, [] if fit.slope_errors is None else fit.slope_errors
            )
            columns.append(
                (
                    "std. error",
                    *("held" if math.isnan(e) else formatting.cell(e, 3) for e in errors),
                )
            )
    shape = parameter_names(first.k)[-first.k - 1 :] if list(fits) == ["normal"] else ()
    return tuple(row for row in zip(*columns, strict=True) if row[0] not in shape)


def limit_terms(fit: Fit, columns: Sequence[str]) -> LimitTerms | None:
    """None unless the fit ends at a sharp cut or at an exponential part."""
    dist = fit.distribution
    if fit.slopes.size:
        dist, columns = residual_law(fit), [f"the residual of {column}" for column in columns]
    cut = _cut(dist, columns) if Limit.ALPHA_STAR_UPPER in fit.limits else None
    if Limit.TAU_LOWER in fit.limits or (cut and dist.tau < _EXPONENTIAL_TAU):
        # The hidden variable is in effect exponential, so its mean equals its standard deviation.
        part = np.sqrt(dist.Omega.diagonal() * truncated_variance(dist.tau)) * dist.delta
        normal = ESN(dist.mean() - part, dist.cov() - np.outer(part, part), 0 * part)
        terms = _normal_terms(normal, "normal part", columns) + [
            Term(f"exponential part: mean in {column}", float(mean), formatting.cell(mean, 4))
            for column, mean in zip(columns, part, strict=True)
        ]
        shared = " that both columns share" if dist.k == 2 else ""
        return LimitTerms(f"a normal variable plus an exponential one{shared}", cut, tuple(terms))
    if cut is None:
        return None
    share = dist.selected_share
    kept = Term("share of the normal that is kept", share, formatting.cell(share, 4))
    terms = [*_normal_terms(dist, "before the cut", columns), kept]
    return LimitTerms("a normal distribution cut off sharply", cut, tuple(terms))


def _normal_terms(dist: ESN, heading: str, columns: Sequence[str]) -> list[Term]:
    """Of N(xi, Omega)."""
    omega = np.sqrt(dist.Omega.diagonal())
    terms = [
        Term(f"{heading}: mean of {c}", float(mean), formatting.resolved(mean, sd / 10))
        for c, mean, sd in zip(columns, dist.xi, omega, strict=True)
    ] + [
        Term(f"{heading}: standard deviation of {c}", float(sd), formatting.cell(sd, 4))
        for c, sd in zip(columns, omega, strict=True)
    ]
    if dist.k == 2:
        r = float(dist.Omega[0, 1] / omega[0] / omega[1])
        terms.append(Term(f"{heading}: correlation", r, formatting.resolved(r, (1 - abs(r)) / 10)))
    return terms


def _cut(dist: ESN, columns: Sequence[str]) -> str:
    """t >= 0, solved for the column on which it depends most."""
    eta, deviations = dist.alpha / np.sqrt(dist.Omega.diagonal()), np.sqrt(dist.cov().diagonal())
    j = int(np.argmax(np.abs(eta) * deviations))
    bound = (eta @ dist.xi - math.hypot(1, dist.alpha_star) * dist.tau) / eta[j]
    error = deviations[j] / 100
    text = f"{columns[j]} {'>=' if eta[j] > 0 else '<='} {formatting.resolved(bound, error)}"
    if dist.k == 1:
        return text
    slope, reach = -eta[1 - j] / eta[j], abs(dist.mean()[1 - j]) + deviations[1 - j]
    factor = formatting.resolved(abs(slope), error / reach)
    return f"{text} {'-' if slope < 0 else '+'} {factor} * {columns[1 - j]}"
