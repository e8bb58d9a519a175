"""The law of X1 ~ ESN(0, 1, a, tau), a >= 0: the one skewed coordinate of the canonical form.

X1 = (a U + V) / c, where c = sqrt(1 + a^2), V is N(0, 1) and U is N(0, 1) kept above -tau.
Its log density g is concave with -c^2 <= g'' <= -1, which bounds every search made here.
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
# Below this tau, log Phi(tau) is large enough to be worth cancelling on paper.
_HEAVY_SELECTION = -5.0

_UNIT_NODES, _UNIT_WEIGHTS = unit_gauss_rule(8)

_OUTWARD = np.concatenate([np.geomspace(1e-7, 0.03, 60), np.linspace(0.04, 1.0, 60)])
_AROUND_MODE = np.concatenate([-_OUTWARD, [0.0], _OUTWARD])
_AROUND_EDGE = np.linspace(-12.0, 8.0, 121)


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
        """Where selection bites hardest, over a width of 1 / c: the mean of X1 given U = -tau."""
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
        a, c = self.a, self.c
        x = max(0.0, self.edge)
        for _ in range(200):
            t = c * self.tau + a * x
            z = float(zeta1(np.asarray(t)))
            bend = z * (t + z) if t > -1e4 else 1.0
            step = (a * z - x) / (1 + a * a * bend)
            x += step
            if step <= 1e-15 * x:
                break
        return x

    @cached_property
    def peak(self) -> float:
        """The log density at the mode."""
        return float(self.log_density(np.asarray(self.mode)))

    def log_density(self, x: FloatArray) -> FloatArray:
        """g(x), for finite x."""
        a, c, tau = self.a, self.c, self.tau
        with np.errstate(over="ignore", under="ignore", divide="ignore"):
            t = c * tau + a * x
            if tau > _HEAVY_SELECTION:
                plain: FloatArray = log_ndtr(t) - log_ndtr(tau) - 0.5 * x * x
                return plain - LOG_ROOT_TWO_PI
            # x^2 + t^2 - tau^2 = (c x + a tau)^2 removes the large terms that would cancel.
            scaled_tail = 0.5 * erfcx(np.abs(t) * _ROOT_HALF)
            result: FloatArray = np.where(
                t < 0,
                np.log(scaled_tail) - 0.5 * (c * x + a * tau) ** 2,
                np.log1p(-scaled_tail * np.exp(-0.5 * t * t)) - 0.5 * (x - tau) * (x + tau),
            )
        return result - (math.log(0.5 * erfcx(-tau * _ROOT_HALF)) + LOG_ROOT_TWO_PI)

    def cgf(self, t: FloatArray) -> FloatArray:
        """log E exp(t X1), the sum of the cgf of V / c and that of a U / c."""
        tau, h = self.tau, t * (self.a / self.c)
        with np.errstate(divide="ignore", invalid="ignore", under="ignore"):
            hidden = 0.5 * h * h + log_ndtr(tau + h) - log_ndtr(tau)
            if tau < 0:
                # The same with the squares cancelled on paper.
                ratio = erfcx(-(tau + h) * _ROOT_HALF) / erfcx(-tau * _ROOT_HALF)
                hidden = np.where(tau + h < 0, np.log(ratio) - h * tau, hidden)
        # Near 0 the difference of logarithms cancels; the mean of its derivative does not.
        near = np.abs(h) * max(1.0, tau) < 0.5
        steps = np.where(near, h, 0.0)[..., None] * _UNIT_NODES
        hidden = np.where(near, h * ((steps + zeta1(tau + steps)) @ _UNIT_WEIGHTS), hidden)
        result: FloatArray = 0.5 * (t / self.c) ** 2 + hidden
        return result

    def hidden(self, normal: FloatArray) -> FloatArray:
        """The quantiles of U that match these N(0, 1) values."""
        log_above = log_ndtr(-normal) + log_ndtr(self.tau)
        u: FloatArray = -ndtri_exp(log_above)
        if self.tau <= _HEAVY_SELECTION:
            # U spreads over only 1 / |tau|, so the last digits that ndtri_exp misses would show.
            u += (log_ndtr(-u) - log_above) / zeta1(-u)
        return u

    def slope(self, x: FloatArray) -> FloatArray:
        """g'(x)."""
        return self.a * zeta1(self.c * self.tau + self.a * x) - x

    def depth(self, x: FloatArray) -> FloatArray:
        """The signed s with g(x) = peak - s^2 / 2; it rises with x, and is x for a normal."""
        drop = np.maximum(self.peak - self.log_density(x), 0.0)  # rounding, beside the mode
        result: FloatArray = np.copysign(np.sqrt(2 * drop), x - self.mode)
        return result

    def depth_table(self, reach: float) -> tuple[FloatArray, FloatArray]:
        """Rising (depth, x) that cover depths of +-reach, dense enough to interpolate."""
        beside_edge = self.edge + _AROUND_EDGE / self.c
        x = np.sort(np.concatenate([self.mode + reach * _AROUND_MODE, beside_edge]))
        return np.maximum.accumulate(self.depth(x)), x

    def refine(self, x: FloatArray, depth: FloatArray) -> FloatArray:
        """One Newton step from x towards the point of the given depth."""
        reached = self.depth(x)
        # At the mode the step is 0 / 0.
        away = np.abs(reached) > 1e-4
        step = np.zeros_like(x)
        np.divide((reached - depth) * reached, self.slope(x), out=step, where=away)
        return x + step
