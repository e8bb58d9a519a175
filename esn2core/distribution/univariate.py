"""The distribution of X1 ~ ESN(0, 1, a, tau), a >= 0: the skewed variable of the canonical form.

X1 = (a U + V) / c, where c = sqrt(1 + a^2), V is N(0, 1), and the hidden variable U is N(0, 1)
truncated to lie above -tau. The log density g is concave, with -c^2 <= g'' <= -1. The searches
in this module rely on those bounds.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtri_exp

from esn2core.arrays import FloatArray
from esn2core.distribution.logconcave import unit_gauss_rule
from esn2core.special import truncated_variance, zeta1

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_ROOT_HALF = math.sqrt(0.5)
# Below this tau, log Phi(tau) is so large that it is cancelled algebraically, not numerically.
_HEAVY_SELECTION = -5.0

_UNIT_NODES, _UNIT_WEIGHTS = unit_gauss_rule(8)

_OUTWARD = np.concatenate([np.geomspace(1e-7, 0.03, 60), np.linspace(0.04, 1.0, 60)])
_AROUND_MODE = np.concatenate([-_OUTWARD, [0.0], _OUTWARD])
_AROUND_EDGE = np.linspace(-12.0, 8.0, 121)


def hidden_quantiles(normal: FloatArray, tau: FloatArray | float) -> FloatArray:
    """The quantiles of U that match these N(0, 1) values."""
    log_above = log_ndtr(-normal) + log_ndtr(tau)
    u: FloatArray = -ndtri_exp(log_above)
    if (heavy := np.broadcast_to(np.less_equal(tau, _HEAVY_SELECTION), u.shape)).any():
        # The spread of U is only 1 / |tau|, so refine ndtri_exp with one Newton step.
        u[heavy] += (log_ndtr(-u[heavy]) - log_above[heavy]) / zeta1(-u[heavy])
    return u


@dataclass(frozen=True)
class SkewedAxis:
    """The density phi(x) Phi(c tau + a x) / Phi(tau). Nothing here checks its input."""

    a: float
    tau: float

    @property
    def c(self) -> float:
        return math.hypot(1.0, self.a)

    @property
    def edge(self) -> float:
        """Where the density falls away, over a width of 1 / c: the mean of X1 given U = -tau."""
        return -self.a / self.c * self.tau

    @cached_property
    def mean(self) -> float:
        return self.a / self.c * float(zeta1(np.asarray(self.tau)))

    @cached_property
    def sd(self) -> float:
        return math.hypot(1.0, self.a * math.sqrt(truncated_variance(self.tau))) / self.c

    @cached_property
    def mode(self) -> float:
        # g' is convex and positive at the start, so Newton's steps rise to its root.
        a, x = self.a, max(0.0, self.edge)
        for _ in range(200):
            t = float(self._argument(np.asarray(x)))
            z = float(zeta1(np.asarray(t)))
            curvature = z * (t + z) if t > -1e4 else 1.0
            step = (a * z - x) / (1 + a * a * curvature)
            x += step
            if step <= 1e-15 * x:
                break
        return x

    @cached_property
    def peak(self) -> float:
        """The log density at the mode."""
        return float(self.log_density(np.asarray(self.mode)))

    @cached_property
    def _origin(self) -> tuple[float, float]:
        """The origin of offsets, as a sum of two doubles: the edge if tau is very low, else 0."""
        if self.tau > _HEAVY_SELECTION:
            return 0.0, 0.0
        if self.a < 1:
            return self.edge, 0.0
        return -self.tau, self.tau / (self.c * (self.c + self.a))

    def offset(self, x: FloatArray) -> FloatArray:
        """x measured from near the mass, which can be too narrow for doubles near x to resolve."""
        return x - self._origin[0] - self._origin[1]

    def position(self, offset: FloatArray) -> FloatArray:
        """The inverse of `offset`."""
        return offset + self._origin[1] + self._origin[0]

    def log_density(self, x: FloatArray) -> FloatArray:
        """g(x), for finite x."""
        return self.log_density_at_offset(x if self.tau > _HEAVY_SELECTION else self.offset(x))

    def log_density_beside(self, x: FloatArray, step: FloatArray) -> FloatArray:
        """g(x + step), which stays smooth even for steps below the rounding error of x."""
        if self.tau > _HEAVY_SELECTION:
            return self._plain_log_density(x + step, self._argument(x) + self.a * step)
        return self.log_density_at_offset(self.offset(x) + step)

    def log_density_at_offset(self, u: FloatArray) -> FloatArray:
        a, c, tau = self.a, self.c, self.tau
        with np.errstate(over="ignore", under="ignore", divide="ignore"):
            if tau > _HEAVY_SELECTION:
                return self._plain_log_density(u, c * tau + a * u)
            # x^2 + t^2 - tau^2 = (c u)^2 removes the large terms that would cancel.
            t = tau / c + a * u
            scaled_tail = 0.5 * erfcx(np.abs(t) * _ROOT_HALF)
            half_squares = u * (0.5 * u + self.edge) - 0.5 * (tau / c) ** 2  # (x^2 - tau^2) / 2
            result: FloatArray = np.where(
                t < 0,
                np.log(scaled_tail) - 0.5 * (c * u) * (c * u),
                np.log1p(-scaled_tail * np.exp(-0.5 * t * t)) - half_squares,
            )
        return result - (math.log(0.5 * erfcx(-tau * _ROOT_HALF)) + LOG_ROOT_TWO_PI)

    def _plain_log_density(self, x: FloatArray, t: FloatArray) -> FloatArray:
        result: FloatArray = log_ndtr(t) - log_ndtr(self.tau) - 0.5 * x * x - LOG_ROOT_TWO_PI
        return result

    def cgf(self, t: FloatArray) -> FloatArray:
        """log E exp(t X1), the sum of the cgf of V / c and that of a U / c."""
        tau, h = self.tau, t * (self.a / self.c)
        with np.errstate(divide="ignore", invalid="ignore", under="ignore"):
            hidden = 0.5 * h * h + log_ndtr(tau + h) - log_ndtr(tau)
            # The same, with the large squares cancelled algebraically.
            scaled = erfcx(-(tau + h) * _ROOT_HALF)
            if tau < 0:
                cancelled = np.log(scaled / erfcx(-tau * _ROOT_HALF)) - h * tau
            else:
                cancelled = np.log(0.5 * scaled) - log_ndtr(tau) - tau * (h + 0.5 * tau)
            hidden = np.where(tau + h < 0, cancelled, hidden)
        # Near 0 the difference of logarithms loses digits, so integrate its derivative instead.
        near = np.abs(h) * max(1.0, tau) < 0.5
        steps = np.where(near, h, 0.0)[..., None] * _UNIT_NODES
        hidden = np.where(near, h * ((steps + zeta1(tau + steps)) @ _UNIT_WEIGHTS), hidden)
        result: FloatArray = 0.5 * (t / self.c) ** 2 + hidden
        return result

    def slope(self, x: FloatArray) -> FloatArray:
        """g'(x)."""
        return self.a * zeta1(self._argument(x)) - x

    def _argument(self, x: FloatArray) -> FloatArray:
        """c tau + a x, the argument of Phi in the density."""
        if self.tau > _HEAVY_SELECTION:
            return self.c * self.tau + self.a * x
        return self.tau / self.c + self.a * self.offset(x)

    def depth(self, x: FloatArray) -> FloatArray:
        """The signed s with g(x) = peak - s^2 / 2. It rises with x, and equals x for a normal."""
        drop = np.maximum(self.peak - self.log_density(x), 0.0)  # rounding can make it negative
        result: FloatArray = np.copysign(np.sqrt(2 * drop), x - self.mode)
        return result

    def depth_table(self, max_depth: float) -> tuple[FloatArray, FloatArray]:
        """Ascending depths and their x, covering -max_depth to max_depth, for interpolation."""
        beside_edge = self.edge + _AROUND_EDGE / self.c
        x = np.sort(np.concatenate([self.mode + max_depth * _AROUND_MODE, beside_edge]))
        return np.maximum.accumulate(self.depth(x)), x

    def refine(self, x: FloatArray, depth: FloatArray) -> FloatArray:
        """One Newton step from x towards the point of the given depth."""
        current = self.depth(x)
        # At the mode the step is 0 / 0.
        away = np.abs(current) > 1e-4
        step = np.zeros_like(x)
        np.divide((current - depth) * current, self.slope(x), out=step, where=away)
        return x + step
