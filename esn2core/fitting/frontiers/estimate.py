"""Fitting a frontier. With omega^2 = sigma_u^2 + sigma_v^2, its error is exactly an ESN:

alpha = -sigma_u / sigma_v for production and + for cost,   tau = mu / sigma_u.
"""

import math
from dataclasses import replace

import numpy as np

from esn2core.arrays import FloatArray, column_names, read_only
from esn2core.errors import InputError
from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit, fit_from, free_top, residual_law
from esn2core.fitting.evidence.averaging.posterior import posterior
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.gather import gather
from esn2core.fitting.evidence.slopes import slope_intervals
from esn2core.fitting.evidence.summary import Interval, summary_of
from esn2core.fitting.frontiers.inefficiency import RowLaws, averaged_mean, averaged_rows
from esn2core.fitting.frontiers.result import Frontier, Law, Side
from esn2core.fitting.frontiers.wording import verdict_of
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten
from esn2core.fitting.wording.cautions import warnings_of
from esn2core.fitting.wording.formatting import printable
from esn2core.fitting.wording.names import Names
from esn2core.likelihood import NanPolicy
from esn2core.parameters import TAU_MAX
from esn2core.samples import Sample
from esn2core.special import hidden_cumulants

# The direction of the longer tail, and the tau that each law holds.
SIDES: dict[Side, float] = {"production": math.pi, "cost": 0.0}
LAWS: dict[Law, float | None] = {
    "truncated-normal": None,
    "half-normal": 0.0,
    "exponential": -TAU_MAX,
}


def frontier(
    y: Data,
    covariates: Covariates = None,
    *,
    side: Side = "production",
    inefficiency: Law = "truncated-normal",
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> Frontier:
    """Fit a stochastic frontier, y = intercept + slopes'x + v - u.

    The noise v is normal, and the inefficiency u is positive. Print the result for the verdict.

    Parameters
    ----------
    y : array_like or Sample
        One column, usually the logarithm of output or of cost.
    covariates, nan_policy, progress
        As in `fit`.
    side : {"production", "cost"}, default "production"
        A cost frontier has + u.
    inefficiency : {"truncated-normal", "half-normal", "exponential"}, default "truncated-normal"
        The law of u. The first is N(mu, sigma_u^2) kept above 0, and the second has mu = 0.

    Returns
    -------
    Frontier

    Examples
    --------
    >>> import numpy as np
    >>> from esn2core import frontier
    >>> rng = np.random.default_rng(0)
    >>> land = rng.normal(size=300)
    >>> output = 0.7 * land + rng.normal(0, 0.1, 300) - rng.exponential(0.3, 300)
    >>> result = frontier(output, {"land": land}, inefficiency="exponential")
    >>> result.slopes.round(1), np.round(result.mean_inefficiency, 2)
    (array([0.7]), array([0.28, 0.23, 0.33]))
    """
    for option, value, allowed in (("side", side, SIDES), ("inefficiency", inefficiency, LAWS)):
        if not isinstance(value, str) or value not in allowed:
            raise InputError(f"{option} must be one of {', '.join(allowed)}, got {value!r}")
    meter, sample = Meter(progress), whiten(y, nan_policy, covariates)
    if sample.k != 1:
        raise InputError(f"y must have 1 column for a frontier, got {sample.k}")
    fitting, testing, averaging = meter.split(2, 2, 1)
    angle, tau = SIDES[side], LAWS[inefficiency]
    search = Search(sample, penalised=False, side=angle)
    top, fit = free_top(search, fitting), fit_from(search, tau, fitting.end_only())
    grid = posterior(sample, top, side=angle)
    evidence = gather(search, testing, grid)
    averaging.begin()
    if tau is not None:
        grid = posterior(sample, search.best(tau, Meter()), side=angle, tau=tau)

    shown = evidence.p_normal < SIGNIFICANCE
    mean, rows = averaged_mean(sample, grid), averaged_rows(sample, grid)
    sigma_v = math.sqrt(fit.dp[1]) / math.hypot(1, fit.alpha_star)
    sigma_u = fit.alpha_star * sigma_v
    fitted_mean = sigma_u * float(hidden_cumulants(fit.dp[-1:]).excess[0])
    if sigma_u > 0:
        mean, rows[:2] = mean._replace(estimate=fitted_mean), _row_laws(fit, sigma_v).means()
    if not shown:
        highest = math.inf if tau is None else 0.0
        mean, rows[2] = Interval(mean.estimate, 0.0, max(mean.high, highest)), 0.0
        rows[3] = np.maximum(rows[3], highest)

    law = "exponential" if Limit.TAU_LOWER in fit.limits else inefficiency
    low, high = evidence.tau_interval or (-math.inf, math.inf)
    slopes = zip(fit.slopes[:, 0].tolist(), slope_intervals(sample, grid), strict=True)
    columns = y.columns if isinstance(y, Sample) else column_names(y)
    names = Names.of(fit, columns or ("y",), printable)
    result = Frontier(
        side=side,
        law=law,
        intercept=float(fit.distribution.mean()[0]) - math.cos(angle) * fitted_mean,
        sigma_u=fitted_mean if law == "exponential" else sigma_u,
        sigma_v=sigma_v,
        mu=-math.inf if law == "exponential" else float(fit.dp[-1]) * sigma_u,
        slope_intervals=summary_of(
            fit.slope_names, [Interval.holding(b, *i[1:]) for b, i in slopes]
        ),
        mean_inefficiency=(*Interval.holding(*mean),),
        inefficiency=read_only(rows[0]),
        inefficiency_interval=_holding(rows[0], rows[2:]),
        efficiency=read_only(rows[1]),
        efficiency_interval=_holding(rows[1], np.exp(-rows[2:])),
        p_inefficiency=evidence.p_normal,
        wrong_skewness=math.cos(angle) * evidence.sample_skewnesses[0] <= 0,
        plausible_laws=tuple(
            each for each, held in LAWS.items() if held is None or low <= held <= high
        ),
        warnings=sample.reading.warnings
        + warnings_of(evidence, replace(names, model=f"{side} frontier")),
        verdict="",
        fit=fit,
    )
    meter.finish()
    return replace(result, verdict=verdict_of(result, inefficiency, shown=shown))


def _row_laws(fit: Fit, sigma_v: float) -> RowLaws:
    """At the estimates themselves, as the field reports them."""
    assert fit.residuals is not None
    (xi, square, alpha, tau), c = residual_law(fit).dp, math.hypot(1, fit.alpha_star)
    t = c * tau + alpha * (fit.residuals.T - xi) / math.sqrt(square)
    return RowLaws(t, np.full_like(t, fit.alpha_star * sigma_v / c))


def _holding(estimates: FloatArray, ends: FloatArray) -> FloatArray:
    """Intervals (n, 2) from their ends (2, n), widened to hold the estimates."""
    values = np.vstack([estimates, ends])
    return read_only(np.column_stack([values.min(axis=0), values.max(axis=0)]))
