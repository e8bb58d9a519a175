"""`Frontier`, which presents a `Result` in the terms of a stochastic frontier."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.fitting.covariates import Covariates
from esn2core.fitting.estimate import Fit
from esn2core.fitting.report.sections import report_of
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.request import Law, Side
from esn2core.fitting.result import Result
from esn2core.fitting.summary import Summary, summary_of
from esn2core.fitting.wording import formatting
from esn2core.stored import Stored

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Stored):
    """The result of `frontier`. All intervals are 95% intervals.

    The printed result leaves out numbers that would mislead. The attributes still hold them, and
    `withheld` names those attributes. Attributes that a pickle of version 0.3 lacks are None.

    Attributes
    ----------
    side, law : str
        The side and the distribution of inefficiency that were asked for. If a truncated normal
        runs to the lower limit of tau, `law` is "exponential".
    intercept, sigma_u, sigma_v, mu : float
        The maximum likelihood estimates. For the exponential, sigma_u is the mean of u and mu is
        -inf.
    slope_intervals : Summary
        The slopes with their names and intervals.
    mean_inefficiency : tuple of float
        The estimate of E[u] and the ends of its interval. If the data do not show inefficiency,
        the interval starts at 0, and for a truncated normal it ends at inf.
    inefficiency, efficiency : ndarray, shape (n,)
        E[u] and E[exp(-u)] given each row, at the maximum likelihood estimates. If sigma_u is
        estimated as 0, they and the estimate in `mean_inefficiency` are posterior means instead.
    inefficiency_interval, efficiency_interval : ndarray, shape (n, 2)
        Intervals for each row's u and exp(-u). They include the uncertainty of the frontier.
    p_inefficiency : float
        The p-value of the one-sided test that there is no inefficiency.
    wrong_skewness : bool
        Whether the residuals of least squares are skewed the opposite way to the inefficiency.
    plausible_laws : tuple of str
        The distributions of inefficiency that the data do not rule out.
    warnings : tuple of str
        As `Analysis.warnings`.
    verdict : str
        The warnings, and then what the data show.
    fit : Fit
        The same model as an ESN regression.
    sigma_u_interval, sigma_v_interval : tuple of float
        Intervals for the two scales. For a truncated normal, sigma_u has an upper bound only if
        the data rule out the exponential.
    least_squares : Summary
        As `Analysis.least_squares`.
    least_squares_loglik : float
        The log-likelihood with no inefficiency.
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
    sigma_u_interval: tuple[float, float] | None = None
    sigma_v_interval: tuple[float, float] | None = None
    least_squares: Summary | None = None
    least_squares_loglik: float | None = None
    _result: Result | None = None

    @property
    def loglik(self) -> float:
        """The maximum of the log-likelihood."""
        return self.fit.loglik

    @property
    def slopes(self) -> FloatArray:
        """The maximum likelihood estimates of the slopes, shape (n_covariates,)."""
        return self.fit.slopes[:, 0]

    @property
    def withheld(self) -> tuple[str, ...]:
        """The attributes that should not be quoted. The verdict says why."""
        if self._result:
            withheld = Withheld.of(self._result)
        else:
            height = math.isinf(self.mean_inefficiency[2])
            withheld = Withheld(False, False, False, height=height, efficiencies=height)
        heights = ("intercept", "sigma_u", "sigma_v", "mu", "mean_inefficiency", "inefficiency")
        assumed = ("slope_intervals", "sigma_u_interval", "sigma_v_interval")
        reasons = {
            heights: withheld.height,
            ("inefficiency_interval",): withheld.height or withheld.intervals,
            ("efficiency",): withheld.efficiencies,
            ("efficiency_interval",): withheld.efficiencies or withheld.intervals,
            assumed: withheld.intervals,
        }
        return tuple(name for names, holds in reasons.items() if holds for name in names)

    def to_frame(self) -> pd.DataFrame:
        """A pandas table of each fitted row's efficiency and inefficiency, with their intervals.

        Columns that are `withheld` hold NaN. The rows are in the order of the data.
        """
        import pandas as pd

        columns: dict[str, FloatArray] = {}
        for name in ("efficiency", "inefficiency"):
            values, ends = (
                getattr(self, each) * (np.nan if each in self.withheld else 1.0)
                for each in (name, f"{name}_interval")
            )
            columns |= {name: values, f"{name}_low": ends[:, 0], f"{name}_high": ends[:, 1]}
        return pd.DataFrame(columns)

    def predict(self, covariates: Covariates = None) -> FloatArray:
        """The frontier's height at each row of new covariates, shape (m,)."""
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
            "mean_inefficiency": _json_numbers(self.mean_inefficiency),
            "p_inefficiency": self.p_inefficiency,
            "wrong_skewness": self.wrong_skewness,
            "plausible_laws": list(self.plausible_laws),
            "warnings": list(self.warnings),
            "verdict": self.verdict,
            "inefficiency": self.inefficiency.tolist(),
            "inefficiency_interval": list(map(_json_numbers, self.inefficiency_interval.tolist())),
            "efficiency": self.efficiency.tolist(),
            "efficiency_interval": self.efficiency_interval.tolist(),
            "fit": self.fit.to_dict(),
            "sigma_u_interval": self.sigma_u_interval and _json_numbers(self.sigma_u_interval),
            "sigma_v_interval": self.sigma_v_interval and _json_numbers(self.sigma_v_interval),
            "least_squares": self.least_squares and self.least_squares.to_dict(),
            "least_squares_loglik": self.least_squares_loglik,
            "withheld": list(self.withheld),
        }

    def _repr_html_(self) -> str | None:
        return report_of(self._result).as_html() if self._result else None

    def __repr__(self) -> str:
        if self._result:
            return report_of(self._result).as_text()
        names = ("intercept", "sigma_u", "sigma_v", "mu", "loglik")
        values = formatting.table([(name, formatting.cell(getattr(self, name))) for name in names])
        title = f"A {self.side} frontier with {self.law} inefficiency, saved by version 0.3"
        parts = title, formatting.paragraph(self.verdict), str(self.slope_intervals), values
        return "\n\n".join(parts)


def frontier_of(result: Result) -> Frontier:
    evidence, estimates, report = result.evidence, result.evidence.frontier, report_of(result)
    assert estimates
    assert result.request.side
    names = result.fit.slope_names
    return Frontier(
        side=result.request.side,
        law=estimates.law,
        intercept=estimates.intercept,
        sigma_u=estimates.sigma_u.estimate,
        sigma_v=estimates.sigma_v.estimate,
        mu=estimates.mu,
        slope_intervals=summary_of(names, result.frontier_slopes),
        mean_inefficiency=(*estimates.mean,),
        inefficiency=estimates.inefficiency,
        inefficiency_interval=estimates.inefficiency_interval,
        efficiency=estimates.efficiency,
        efficiency_interval=estimates.efficiency_interval,
        p_inefficiency=evidence.p_normal,
        wrong_skewness=estimates.wrong_skewness,
        plausible_laws=result.plausible_laws,
        warnings=report.warnings,
        verdict=report.verdict,
        fit=result.fit,
        sigma_u_interval=estimates.sigma_u[1:],
        sigma_v_interval=estimates.sigma_v[1:],
        least_squares=summary_of(names, evidence.least_squares),
        least_squares_loglik=result.comparison.rows[0].loglik,
        _result=result,
    )


def _json_numbers(values: Iterable[float]) -> list[float | None]:
    return list(map(formatting.finite_or_none, values))
