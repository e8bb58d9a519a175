"""Distribution and quantile functions. Only positive terms are added, so tails do not cancel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.distribution.frame import CanonicalFrame
from esn2core.distribution.logconcave import log_integrals, log_weighted_sum, unit_gauss_rule
from esn2core.distribution.orthant import log_orthant, orthant
from esn2core.distribution.univariate import LOG_ROOT_TWO_PI, SkewedAxis
from esn2core.special import zeta1

_NODES, _WEIGHTS = unit_gauss_rule(10)
# Knots between which the log density changes by at most 2, until it has fallen by 800.
_OUTER_DEPTHS = np.concatenate([np.arange(0.25, 4.0, 0.25), np.sqrt(np.arange(16.0, 1604.0, 4.0))])
_KNOT_DEPTHS = np.concatenate([-_OUTER_DEPTHS[::-1], [0.0], _OUTER_DEPTHS])
_EDGE_KNOTS = np.arange(-10.0, 10.0, 0.5)
# Above this, the absolute error of Owen's formula is a small enough relative one.
_ORDINARY_PROBABILITY = 1e-5


@dataclass(frozen=True)
class Tail:
    """The lower tail of sign * X1, as a table of integrals that a short Gauss rule completes."""

    axis: SkewedAxis
    sign: float
    knots: FloatArray
    log_masses: FloatArray  # below each knot

    def log_mass(self, x: FloatArray) -> FloatArray:
        """log P(sign * X1 <= x), for x of shape (n,)."""
        x = np.clip(x, self.knots[0], self.knots[-1])
        panel = np.searchsorted(self.knots, x, side="right") - 1
        rest = _log_panel_masses(self.axis, self.sign, self.knots[panel], x)
        return np.logaddexp(self.log_masses[panel], rest)

    def quantile(self, log_mass: FloatArray) -> FloatArray:
        """The inverse of `log_mass`. That is concave, so Newton's method converges."""
        x: FloatArray = np.interp(log_mass, self.log_masses[1:], self.knots[1:])
        for _ in range(20):
            reached = self.log_mass(x)
            miss = log_mass - reached
            x += miss * np.exp(reached - self.axis.log_density(self.sign * x))
            if (np.abs(miss) < 1e-8).all():
                break
        return x


@lru_cache(maxsize=32)
def lower_tail(axis: SkewedAxis, sign: float) -> Tail:
    knots = np.interp(_KNOT_DEPTHS, *axis.depth_table(_KNOT_DEPTHS[-1]))
    knots = axis.refine(knots, _KNOT_DEPTHS)
    knots = np.unique(sign * np.concatenate([knots, axis.edge + _EDGE_KNOTS / axis.c]))
    panels = _log_panel_masses(axis, sign, knots[:-1], knots[1:])
    return Tail(axis, sign, knots, np.logaddexp.accumulate(np.concatenate([[-np.inf], panels])))


def univariate_cdf(axis: SkewedAxis, sign: float, x: FloatArray) -> FloatArray:
    """P(sign * X1 <= x), for x of shape (n,) without NaN."""
    result = np.empty_like(x)
    below = x < sign * axis.mean
    with np.errstate(under="ignore"):
        result[below] = np.exp(_in_chunks(lower_tail(axis, sign).log_mass, x[below]))
        result[~below] = -np.expm1(_in_chunks(lower_tail(axis, -sign).log_mass, -x[~below]))
    return result


def univariate_ppf(axis: SkewedAxis, sign: float, q: FloatArray) -> FloatArray:
    """The quantiles of sign * X1, for q of shape (n,) strictly between 0 and 1."""
    result = np.empty_like(q)
    below = q < 0.5
    with np.errstate(under="ignore"):
        result[below] = _in_chunks(lower_tail(axis, sign).quantile, np.log(q[below]))
        result[~below] = -_in_chunks(lower_tail(axis, -sign).quantile, np.log1p(-q[~below]))
    return result


def bivariate_cdf(frame: CanonicalFrame, y: FloatArray) -> FloatArray:
    """P(Y <= y), for y of shape (n, 2) without NaN.

    Given the hidden variable U, Y is normal: this integrates its orthant probability over U.
    """
    axis = frame.axis
    omega = np.hypot(*frame.basis.T)
    # Beyond this many scales from xi, a probability is below the smallest double.
    limit = 60.0 + max(0.0, -axis.tau)
    with np.errstate(over="ignore"):
        z = np.clip((y - frame.origin) / omega, -limit, limit)

    rows = frame.basis / omega[:, None]
    noise = rows / [axis.c, 1.0]
    spread = np.hypot(*noise.T)
    first, second = noise / spread[:, None]
    law = _GivenHidden(
        tau=axis.tau,
        slope=rows[:, 0] * (axis.a / axis.c) / spread,
        p=math.hypot(*(first + second)) / 2,
        q=math.hypot(*(first - second)) / 2,
    )
    bounds = z / spread - law.slope * max(0.0, -axis.tau)
    with np.errstate(under="ignore"):
        result = np.exp(_in_chunks(partial(law.log_cdf, far=False), bounds, size=1024))
        far = result < _ORDINARY_PROBABILITY
        result[far] = np.exp(_in_chunks(partial(law.log_cdf, far=True), bounds[far], size=32))
    return np.minimum(result, 1.0)


@dataclass(frozen=True)
class _GivenHidden:
    """The bounds on two unit normals, which move by -slope v as v = U - max(0, -tau) grows."""

    tau: float
    slope: FloatArray  # (2,)
    p: float  # with q, the normals' correlation as `orthant` takes it
    q: float

    def log_cdf(self, bounds: FloatArray, *, far: bool) -> FloatArray:
        """For bounds (n, 2) at v = 0. Only with `far` are small probabilities accurate."""
        shift = max(0.0, -self.tau)
        drop = 780.0 if far else 40.0
        top = 2 * drop / (shift + math.sqrt(shift * shift + 2 * drop))
        bottom = -min(top, max(0.0, self.tau))
        if shift:
            log_density_at_0 = math.log(zeta1(np.asarray(self.tau)))
        else:
            log_density_at_0 = -LOG_ROOT_TWO_PI - log_ndtr(self.tau)

        def log_integrand(which: NDArray[np.intp], v: FloatArray) -> FloatArray:
            h, k = (bounds[which, i, None] - self.slope[i] * v for i in range(2))
            if far:
                inner = log_orthant(h, k, self.p, self.q)
            else:
                inner = np.log(np.maximum(orthant(h, k, self.p, self.q), 1e-300))
            result: FloatArray = inner + log_density_at_0 - v * (shift + 0.5 * v)
            return result

        cuts = np.linspace(bottom, top, 4)
        return log_integrals(log_integrand, len(bounds), cuts, log_noise=-np.inf if far else -35.0)


def _log_panel_masses(
    axis: SkewedAxis, sign: float, start: FloatArray, stop: FloatArray
) -> FloatArray:
    width = stop - start
    log_values = axis.log_density(sign * (start[:, None] + width[:, None] * _NODES))
    with np.errstate(divide="ignore", under="ignore"):
        result: FloatArray = log_weighted_sum(log_values, _WEIGHTS) + np.log(width)
    return result


def _in_chunks(
    function: Callable[[FloatArray], FloatArray], rows: FloatArray, *, size: int = 4096
) -> FloatArray:
    """One number for each row, with the memory of the quadrature nodes bounded."""
    result = np.empty(len(rows))
    for start in range(0, len(rows), size):
        result[start : start + size] = function(rows[start : start + size])
    return result
