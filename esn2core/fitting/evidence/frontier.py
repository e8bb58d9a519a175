"""A frontier's numbers. With omega^2 = sigma_u^2 + sigma_v^2, its error is exactly an ESN:

alpha = -sigma_u / sigma_v for production and + for cost,   tau = mu / sigma_u.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from esn2core.arrays import FloatArray, read_only
from esn2core.distribution import ESN
from esn2core.fitting.evidence.averaging.posterior import Posterior
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.evidence.inefficiency import RowLaws, posterior_rows, posterior_scales
from esn2core.fitting.progress import Meter
from esn2core.fitting.request import Law, Request
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import TAU_MAX
from esn2core.special import hidden_cumulants

# Beyond these, y cannot be a logarithm: no output or cost is near exp(50), or scatters by a factor
# of exp(2) about its regression line.
_GREATEST_LOGARITHM = 50.0
_GREATEST_LOG_SPREAD = 2.0
# y is not a logarithm if log(y) has a log-likelihood higher by this much, per row and in total.
_LOG_MARGIN_PER_ROW, _LOG_MARGIN = 0.05, 10.0


@dataclass(frozen=True, eq=False)
class FrontierEstimates:
    """The docstring of `Frontier` describes these fields."""

    law: Law
    intercept: float
    sigma_u: Interval
    sigma_v: Interval
    mu: float
    mean: Interval  # of the inefficiency
    inefficiency: FloatArray
    inefficiency_interval: FloatArray
    efficiency: FloatArray
    efficiency_interval: FloatArray
    wrong_skewness: bool
    unlogged: bool  # whether y is plainly not a logarithm


def frontier_estimates(
    search: Search,
    request: Request,
    grid: Posterior,
    taus: tuple[float, float],
    *,
    maybe_normal: bool,
) -> FrontierEstimates:
    """`grid` is the posterior under the requested model, and `taus` the interval of a free tau."""
    assert request.law
    sample, maximum = search.sample, search.best(request.tau, Meter())
    sign, fitted = math.cos(request.angle or 0.0), ESN.from_dp(search.dp(maximum))
    c = math.hypot(1, maximum.alpha_star)
    sigma_v = math.sqrt(fitted.Omega[0, 0]) / c
    sigma_u = maximum.alpha_star * sigma_v
    fitted_mean = sigma_u * float(hidden_cumulants(np.array([maximum.tau])).excess[0])
    (mean, of_u, of_v), rows = posterior_scales(sample, grid), posterior_rows(sample, grid)
    if sigma_u > 0:  # use the maximum-likelihood estimates, as is usual for frontiers
        errors = sample.adjusted(search.tilt(maximum)).T - fitted.xi
        t = c * maximum.tau + fitted.alpha * errors / (c * sigma_v)
        rows[:2] = RowLaws(t, np.full_like(t, sigma_u / c)).means()
        mean = mean._replace(estimate=fitted_mean)
    if maybe_normal:
        highest = math.inf if request.tau is None else 0.0
        mean, rows[2] = Interval(mean.estimate, 0.0, max(mean.high, highest)), 0.0
        rows[3] = np.maximum(rows[3], highest)
        # All of the spread may be noise, so widen sigma_v's interval to the upper confidence limit
        # of the residual standard deviation.
        least = chdtri(sample.n - sample.n_covariates - 1, 1 - SIGNIFICANCE / 2)
        of_v = Interval.containing(*of_v, float(sample.deviations[0]) * math.sqrt(sample.n / least))
    exponential = maximum.tau == -TAU_MAX
    if exponential:
        of_u = Interval.containing(fitted_mean, *mean[1:])
    else:
        # Towards the exponential, sigma_u grows without bound.
        unbounded = [math.inf] * (request.tau is None and math.isinf(taus[0]))
        of_u = Interval.containing(sigma_u, *of_u[1:], *[0.0] * maybe_normal, *unbounded)
    shift = float(sample.centre @ sample.slopes(search.tilt(maximum))[:, 0])
    return FrontierEstimates(
        law="exponential" if exponential else request.law,
        intercept=float(fitted.mean()[0]) - shift - sign * fitted_mean,
        sigma_u=of_u,
        sigma_v=Interval.containing(sigma_v, *of_v[1:]),
        mu=-math.inf if exponential else maximum.tau * sigma_u,
        mean=Interval.containing(*mean),
        inefficiency=read_only(rows[0]),
        inefficiency_interval=_containing(rows[0], rows[2:]),
        efficiency=read_only(rows[1]),
        efficiency_interval=_containing(rows[1], np.exp(-rows[2:])),
        wrong_skewness=bool(sign * (sample.x**3).mean() <= 0),
        unlogged=_is_unlogged(sample, request),
    )


def _containing(estimates: FloatArray, ends: FloatArray) -> FloatArray:
    """Intervals (n, 2) from their ends (2, n), widened to include the estimates."""
    values = np.vstack([estimates, ends])
    return read_only(np.column_stack([values.min(axis=0), values.max(axis=0)]))


def _is_unlogged(sample: Whitened, request: Request) -> bool:
    y = sample.y[:, 0]
    if np.abs(y).max() > _GREATEST_LOGARITHM or sample.deviations[0] > _GREATEST_LOG_SPREAD:
        return True
    # The logarithm of a cost has a long upper tail too, so there this test would prove nothing.
    if request.side == "cost" or y.min() <= 0:
        return False
    logs = np.log(sample.covariates(sample.minima > 0))
    terms = np.vstack([np.ones(sample.n), sample.z, logs]).T
    both = np.column_stack([y / sample.deviations[0], np.log(y)])
    raw, logged = (both - terms @ np.linalg.lstsq(terms, both)[0]).std(axis=0)
    margins = _LOG_MARGIN_PER_ROW, _LOG_MARGIN / sample.n
    return bool(raw * sample.deviations[0] > logged * math.exp(np.log(y).mean() + max(margins)))
