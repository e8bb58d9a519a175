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
from esn2core.fitting.evidence.inefficiency import RowLaws, averaged_rows, averaged_scales
from esn2core.fitting.progress import Meter
from esn2core.fitting.request import Law, Request
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import TAU_MAX
from esn2core.special import hidden_cumulants

# No output or cost is near exp(50), and none scatters by a factor of exp(2) about its line.
_GREATEST_LOGARITHM = 50.0
_GREATEST_LOG_SPREAD = 2.0
# The log-likelihood, for each row and in all, by which logarithms must fit output better.
_LOG_GAIN_PER_ROW, _LOG_GAIN = 0.05, 10.0


@dataclass(frozen=True, eq=False)
class FrontierEstimates:
    """`Frontier` describes these."""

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
    """`grid` is that of the request's law, and `taus` the interval of a free tau."""
    assert request.law
    sample, top = search.sample, search.best(request.tau, Meter())
    sign, law = math.cos(request.angle or 0.0), ESN.from_dp(search.dp(top))
    c = math.hypot(1, top.alpha_star)
    sigma_v = math.sqrt(law.Omega[0, 0]) / c
    sigma_u = top.alpha_star * sigma_v
    fitted_mean = sigma_u * float(hidden_cumulants(np.array([top.tau])).excess[0])
    (mean, of_u, of_v), rows = averaged_scales(sample, grid), averaged_rows(sample, grid)
    if sigma_u > 0:  # at the estimates themselves, as the field reports them
        errors = sample.levelled(search.tilt(top)).T - law.xi
        t = c * top.tau + law.alpha * errors / (c * sigma_v)
        rows[:2] = RowLaws(t, np.full_like(t, sigma_u / c)).means()
        mean = mean._replace(estimate=fitted_mean)
    if maybe_normal:
        highest = math.inf if request.tau is None else 0.0
        mean, rows[2] = Interval(mean.estimate, 0.0, max(mean.high, highest)), 0.0
        rows[3] = np.maximum(rows[3], highest)
        # All of the spread may be noise, so its interval holds that of least squares.
        least = chdtri(sample.n - sample.q - 1, 1 - SIGNIFICANCE / 2)
        of_v = Interval.holding(*of_v, float(sample.deviations[0]) * math.sqrt(sample.n / least))
    exponential = top.tau == -TAU_MAX
    if exponential:
        of_u = Interval.holding(fitted_mean, *mean[1:])
    else:
        # Towards the exponential, sigma_u grows without bound.
        unbounded = [math.inf] * (request.tau is None and math.isinf(taus[0]))
        of_u = Interval.holding(sigma_u, *of_u[1:], *[0.0] * maybe_normal, *unbounded)
    shift = float(sample.centre @ sample.slopes(search.tilt(top))[:, 0])
    return FrontierEstimates(
        law="exponential" if exponential else request.law,
        intercept=float(law.mean()[0]) - shift - sign * fitted_mean,
        sigma_u=of_u,
        sigma_v=Interval.holding(sigma_v, *of_v[1:]),
        mu=-math.inf if exponential else top.tau * sigma_u,
        mean=Interval.holding(*mean),
        inefficiency=read_only(rows[0]),
        inefficiency_interval=_holding(rows[0], rows[2:]),
        efficiency=read_only(rows[1]),
        efficiency_interval=_holding(rows[1], np.exp(-rows[2:])),
        wrong_skewness=bool(sign * (sample.x**3).mean() <= 0),
        unlogged=_is_unlogged(sample, request),
    )


def _holding(estimates: FloatArray, ends: FloatArray) -> FloatArray:
    """Intervals (n, 2) from their ends (2, n), widened to hold the estimates."""
    values = np.vstack([estimates, ends])
    return read_only(np.column_stack([values.min(axis=0), values.max(axis=0)]))


def _is_unlogged(sample: Whitened, request: Request) -> bool:
    y = sample.y[:, 0]
    if np.abs(y).max() > _GREATEST_LOGARITHM or sample.deviations[0] > _GREATEST_LOG_SPREAD:
        return True
    # The logarithm of a cost has a long upper tail too, so there this test would prove nothing.
    if request.side == "cost" or y.min() <= 0:
        return False
    logs = np.log(sample.covariates(sample.least > 0))
    terms = np.vstack([np.ones(sample.n), sample.z, logs]).T
    both = np.column_stack([y / sample.deviations[0], np.log(y)])
    own, logged = (both - terms @ np.linalg.lstsq(terms, both)[0]).std(axis=0)
    gain = _LOG_GAIN_PER_ROW, _LOG_GAIN / sample.n
    return bool(own * sample.deviations[0] > logged * math.exp(np.log(y).mean() + max(gain)))
