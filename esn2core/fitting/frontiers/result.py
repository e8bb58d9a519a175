"""The result of `frontier`, and its printed and JSON forms."""

import math
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from esn2core.arrays import FloatArray
from esn2core.fitting.covariates import Covariates
from esn2core.fitting.estimate import Fit
from esn2core.fitting.evidence.summary import Summary
from esn2core.fitting.wording import formatting
from esn2core.stored import Stored

Side: TypeAlias = Literal["production", "cost"]
Law: TypeAlias = Literal["truncated-normal", "half-normal", "exponential"]


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Stored):
    """The result of `frontier`. Every interval is a 95% one.

    Attributes
    ----------
    side, law : str
        As asked, but a truncated normal that ends at the limit of tau is the "exponential".
    intercept, sigma_u, sigma_v, mu : float
        By maximum likelihood. For the exponential, sigma_u is the mean of u and mu is -inf.
    slope_intervals : Summary
        The slopes with their names and intervals.
    mean_inefficiency : tuple of float
        The estimate of E[u] and the ends of its interval. That starts at 0 unless the data show
        inefficiency, and a truncated normal's then ends at inf.
    inefficiency, efficiency : ndarray, shape (n,)
        E[u] and E[exp(-u)] given each row, at the estimates. Where those have sigma_u = 0, these
        and the estimate of E[u] are averaged over the frontiers that the data allow.
    inefficiency_interval, efficiency_interval : ndarray, shape (n, 2)
        For each row's own u and exp(-u), with the frontier's uncertainty included.
    p_inefficiency : float
        The test of no inefficiency, against a skewness towards this side.
    wrong_skewness : bool
        Whether the residuals of least squares lean the other way.
    plausible_laws : tuple of str
        The laws that the data do not rule out.
    warnings : tuple of str
        As `Analysis.warnings`.
    verdict : str
        The warnings, and then what the data show.
    fit : Fit
        The same model as an ESN regression.
    """

    side: Side
    law: Law
    intercept: float
    sigma_u: float
    sigma_v: float
    mu: float
    slope_intervals: Summary
    mean_inefficiency: tuple[float, float, float]
    inefficiency: FloatArray
    inefficiency_interval: FloatArray
    efficiency: FloatArray
    efficiency_interval: FloatArray
    p_inefficiency: float
    wrong_skewness: bool
    plausible_laws: tuple[Law, ...]
    warnings: tuple[str, ...]
    verdict: str
    fit: Fit

    @property
    def loglik(self) -> float:
        """The maximum of the log-likelihood."""
        return self.fit.loglik

    @property
    def slopes(self) -> FloatArray:
        """By maximum likelihood, (q,)."""
        return self.fit.slopes[:, 0]

    def predict(self, covariates: Covariates = None) -> FloatArray:
        """The frontier's height at each row of new covariates, (m,)."""
        above = self.intercept - self.fit.distribution.mean()[0]
        result: FloatArray = self.fit.predict(covariates)[:, 0] + above
        return result

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values. An infinite number is None."""
        return {
            "format_version": formatting.FORMAT_VERSION,
            "side": self.side,
            "law": self.law,
            "n": self.fit.n,
            "loglik": self.loglik,
            "intercept": self.intercept,
            "slopes": self.slopes.tolist(),
            "slope_intervals": self.slope_intervals.to_dict(),
            "sigma_u": self.sigma_u,
            "sigma_v": self.sigma_v,
            "mu": formatting.finite_or_none(self.mu),
            "mean_inefficiency": list(map(formatting.finite_or_none, self.mean_inefficiency)),
            "p_inefficiency": self.p_inefficiency,
            "wrong_skewness": self.wrong_skewness,
            "plausible_laws": list(self.plausible_laws),
            "warnings": list(self.warnings),
            "verdict": self.verdict,
            "inefficiency": self.inefficiency.tolist(),
            "inefficiency_interval": [
                [low, formatting.finite_or_none(high)]
                for low, high in self.inefficiency_interval.tolist()
            ],
            "efficiency": self.efficiency.tolist(),
            "efficiency_interval": self.efficiency_interval.tolist(),
            "fit": self.fit.to_dict(),
        }

    def __repr__(self) -> str:
        findings = self.verdict.removeprefix(" ".join(self.warnings)).strip()
        blocks = [
            *(formatting.paragraph(f"Warning: {warning}") for warning in self.warnings),
            f"A {self.side} frontier with {self.law} inefficiency, fitted to {self.fit.n:,} rows",
            formatting.table(estimate_cells(self)),
            formatting.paragraph(findings),
            formatting.paragraph(efficiency_note(self)),
        ]
        return "\n\n".join(blocks)


def estimate_cells(result: Frontier) -> list[tuple[str, str, str]]:
    """The first row is the header."""
    slopes = result.slope_intervals
    rows = zip(slopes.names, slopes.estimate, slopes.low, slopes.high, strict=True)
    scales = {"sigma_u": result.sigma_u, "sigma_v": result.sigma_v}
    scales |= {"mu": result.mu} if result.law == "truncated-normal" else {}
    return [
        ("", "estimate", "95% interval"),
        (
            "intercept",
            formatting.resolved(result.intercept, result.fit.distribution.std() / 100),
            "",
        ),
        *((formatting.printable(name), *interval_text(*values)) for name, *values in rows),
        *((name, formatting.cell(value, 3), "") for name, value in scales.items()),
        ("mean inefficiency", *interval_text(*result.mean_inefficiency)),
        ("log-likelihood", f"{result.loglik:.3f}", ""),
    ]


def interval_text(estimate: float, low: float, high: float) -> tuple[str, str]:
    if math.isinf(high):
        return formatting.cell(estimate, 2), f"{formatting.cell(low, 2)} to infinity"
    cells = formatting.interval_cells(estimate, low, high)
    return cells[0], f"{cells[1] if low else 0} to {cells[2]}"


def efficiency_note(result: Frontier) -> str:
    least, mean, most = result.efficiency.min(), result.efficiency.mean(), result.efficiency.max()
    return (
        f"If y is a logarithm, the rows' efficiencies run from {least:.2f} to {most:.2f}, with a "
        f"mean of {mean:.2f}. Each is uncertain: see its interval before ranking them."
    )
