"""The posterior of the inefficiency u. Given a row, u is N(s t, s^2) truncated below at 0."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtri_exp

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.posterior import Posterior
from esn2core.fitting.evidence.averaging.ranges import NORMAL_DRAWS, SIGNIFICANCE, NestedIntervals
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.search.whitening import Whitened
from esn2core.special import hidden_cumulants, zeta1

# The grid points in a row's mixture. A large sample needs fewer, as its posterior is narrower.
_MOST_DRAWS, _FEWEST_DRAWS = 200, 16
_MOST_VALUES = 200_000
_HALVINGS = 16


@dataclass(frozen=True, eq=False)
class RowLaws:
    """For each row, an equal mixture of N(s t, s^2) truncated below at 0. Shapes are (draws, n)."""

    t: FloatArray
    s: FloatArray

    def means(self) -> FloatArray:
        """E[u] and E[exp(-u)], (2, n)."""
        t, s = self.t, self.s
        # The usual formula loses precision when s exceeds t, as for a column in large units.
        steep = np.log(erfcx(np.abs(s - t) / math.sqrt(2)) / 2) - t * t / 2
        usual = s * (s / 2 - t) + log_ndtr(t - s)
        efficiency = np.exp(np.where(s > t, steep, usual) - log_ndtr(t))
        result: FloatArray = np.mean([s * (t + zeta1(t)), efficiency], axis=1)
        return result

    def quantile(self, share: float) -> FloatArray:
        """By bisection, between the smallest and the largest of the components' quantiles."""
        kept = log_ndtr(self.t)
        components = self.s * (self.t - ndtri_exp(math.log1p(-share) + kept))
        low, high = components.min(axis=0), components.max(axis=0)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            under = np.exp(log_ndtr(self.t - middle / self.s) - kept).mean(axis=0) > 1 - share
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        result: FloatArray = (low + high) / 2
        return result


def posterior_rows(sample: Whitened, grid: Posterior) -> FloatArray:
    """Each row's posterior E[u] and E[exp(-u)], and the ends of its 95% interval for u, (4, n)."""
    draws = min(max(_MOST_VALUES // sample.n, _FEWEST_DRAWS), _MOST_DRAWS)
    order = np.argsort(_scales_by_point(sample, grid)[0])
    chosen = order[np.searchsorted(grid.weight[order].cumsum(), (np.arange(draws) + 0.5) / draws)]
    marginals = grid.marginals
    coefficients, covariance = marginals.coefficients[chosen], marginals.covariance[chosen]
    a, offset, rate = marginals.alpha_star[chosen, None], coefficients[:, :1], coefficients[:, 1:2]
    s, parts = sample.deviations * a**2 / ((1 + a**2) * rate), []
    for rows in np.array_split(np.arange(sample.n), math.ceil(draws * sample.n / _MOST_VALUES)):
        z = sample.z[:, rows]
        along = math.cos(grid.angle[0]) * sample.x[:, rows] + coefficients[:, 2:] @ z
        terms = np.stack(np.broadcast_arrays(1.0, along, *z), axis=1)
        # The uncertainty of the frontier at each row adds to the spread of u.
        widening = np.sqrt(1 + rate**2 * (terms * (covariance @ terms)).sum(axis=1))
        t = offset + rate * along
        wide = RowLaws(t / widening, s * widening)
        ends = [wide.quantile(share) for share in (SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2)]
        parts.append(np.vstack([RowLaws(t, s).means(), *ends]))
    return np.hstack(parts)


def posterior_scales(sample: Whitened, grid: Posterior) -> list[Interval]:
    """E[u], sigma_u and sigma_v: their posterior means, with intervals by the rule in `ranges`."""
    scale_errors = np.exp(NORMAL_DRAWS * np.sqrt(grid.marginals.covariance[:, 1, 1]))
    loglik = grid.loglik - NORMAL_DRAWS**2 / 2
    return [
        Interval(
            float(grid.weight @ values),
            *NestedIntervals.of(values * scale_errors, loglik, grid.weight).ends,
        )
        for values in _scales_by_point(sample, grid)
    ]


def _scales_by_point(sample: Whitened, grid: Posterior) -> FloatArray:
    a, rate = grid.marginals.alpha_star, grid.marginals.coefficients[:, 1]
    sigma_v = sample.deviations * a / (np.hypot(1, a) * rate)
    return sigma_v * np.array([a * hidden_cumulants(grid.shapes.tau).excess, a, np.ones_like(a)])
