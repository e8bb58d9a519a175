"""The numbers of an analysis as labelled rows, in the columns' own names and units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esn2core.distribution import ESN
from esn2core.fitting import report
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit
from esn2core.fitting.evidence.summary import Interval, Moments
from esn2core.special import truncated_variance

# A normal cut this far out is an exponential but for 3% of its skewness.
_EXPONENTIAL_TAU = -10.0


@dataclass(frozen=True)
class SummaryRow:
    label: str
    quantity: str  # the label without the column's name
    column: int | None  # its position, or None for a quantity of both columns
    estimate: float
    low: float
    high: float
    text: tuple[str, ...]  # the three numbers, with digits enough for the interval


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


def summary_rows(moments: Moments, columns: Sequence[str]) -> tuple[SummaryRow, ...]:
    def row(quantity: str, interval: Interval, column: int | None = None) -> SummaryRow:
        label = quantity if column is None else f"{quantity} of {columns[column]}"
        return SummaryRow(label, quantity, column, *interval, report.interval_cells(*interval))

    def each(quantity: str, intervals: Sequence[Interval]) -> list[SummaryRow]:
        return [row(quantity, interval, column) for column, interval in enumerate(intervals)]

    two = len(columns) == 2
    return (
        *each("mean", moments.means),
        *each("standard deviation", moments.deviations),
        *(row("correlation", interval) for interval in moments.correlations),
        *each("skewness", moments.marginal_skewnesses),
        *([row("total skewness", moments.total_skewness)] if two else []),
        row("excess kurtosis", moments.kurtosis, None if two else 0),
    )


def limit_terms(fit: Fit, columns: Sequence[str]) -> LimitTerms | None:
    """None unless the fit ends at a sharp cut or at an exponential part."""
    dist = fit.distribution
    cut = _cut(dist, columns) if Limit.ALPHA_STAR_UPPER in fit.limits else None
    if Limit.TAU_LOWER in fit.limits or (cut and dist.tau < _EXPONENTIAL_TAU):
        # The hidden variable is in effect exponential, so its mean equals its standard deviation.
        part = np.sqrt(dist.Omega.diagonal() * truncated_variance(dist.tau)) * dist.delta
        normal = ESN(dist.mean() - part, dist.cov() - np.outer(part, part), 0 * part)
        terms = _normal_terms(normal, "normal part", columns) + [
            Term(f"exponential part: mean in {column}", float(mean), report.cell(mean, 4))
            for column, mean in zip(columns, part, strict=True)
        ]
        shared = " that both columns share" if dist.k == 2 else ""
        return LimitTerms(f"a normal variable plus an exponential one{shared}", cut, tuple(terms))
    if cut is None:
        return None
    share = dist.selected_share
    kept = Term("share of the normal that is kept", share, report.cell(share, 4))
    terms = [*_normal_terms(dist, "before the cut", columns), kept]
    return LimitTerms("a normal distribution cut off sharply", cut, tuple(terms))


def _normal_terms(dist: ESN, heading: str, columns: Sequence[str]) -> list[Term]:
    """Of N(xi, Omega)."""
    omega = np.sqrt(dist.Omega.diagonal())
    terms = [
        Term(f"{heading}: mean of {c}", float(mean), report.resolved(mean, sd / 10))
        for c, mean, sd in zip(columns, dist.xi, omega, strict=True)
    ] + [
        Term(f"{heading}: standard deviation of {c}", float(sd), report.cell(sd, 4))
        for c, sd in zip(columns, omega, strict=True)
    ]
    if dist.k == 2:
        r = float(dist.Omega[0, 1] / omega[0] / omega[1])
        terms.append(Term(f"{heading}: correlation", r, report.resolved(r, (1 - abs(r)) / 10)))
    return terms


def _cut(dist: ESN, columns: Sequence[str]) -> str:
    """t >= 0, solved for the column on which it depends most."""
    eta, deviations = dist.alpha / np.sqrt(dist.Omega.diagonal()), np.sqrt(dist.cov().diagonal())
    j = int(np.argmax(np.abs(eta) * deviations))
    bound = (eta @ dist.xi - math.hypot(1, dist.alpha_star) * dist.tau) / eta[j]
    error = deviations[j] / 100
    text = f"{columns[j]} {'>=' if eta[j] > 0 else '<='} {report.resolved(bound, error)}"
    if dist.k == 1:
        return text
    slope, reach = -eta[1 - j] / eta[j], abs(dist.mean()[1 - j]) + deviations[1 - j]
    factor = report.resolved(abs(slope), error / reach)
    return f"{text} {'-' if slope < 0 else '+'} {factor} * {columns[1 - j]}"
