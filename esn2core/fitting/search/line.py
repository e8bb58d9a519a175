"""The best line t = offset + slope s through a projection s, at a given alpha* and tau.

With a = alpha*, l = slope / a and m = (c tau - offset) / a, s is ESN(m / l, 1 / l^2, a, tau), and
its log-likelihood exceeds that of the best normal by the gain

    sum zeta_0(t) + n (log(l) + (1 - l^2 - m^2) / 2 - zeta_0(tau)).

The gain is strictly concave in (offset, slope), so Newton's method finds their one maximum.
A line is kept as (lowest_t, slope), where lowest_t = offset + slope min(s).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtr

from esn2core.arrays import FloatArray
from esn2core.special import zeta1

# Phi is 1 to within 1e-18 from here on.
_SATURATION = 9.0
# Phi underflows a little below this.
_UNDERFLOW = -35.0
_ROOT_2PI = math.sqrt(2 * math.pi)


@dataclass(frozen=True, eq=False)
class Projections:
    """A batch of b projections of n whitened rows, each as m weighted points."""

    least: FloatArray  # (b,): min(s)
    rise: FloatArray  # (b, m): s - min(s)
    weights: FloatArray  # (b, m), or (1, m) if all have the same
    n: int

    @classmethod
    def of(cls, s: FloatArray, weights: FloatArray, n: int) -> "Projections":
        least = s.min(axis=1)
        return cls(least, s - least[:, None], np.atleast_2d(weights), n)

    def take(self, chosen: NDArray[np.intp]) -> "Projections":
        weights = self.weights if len(self.weights) == 1 else self.weights[chosen]
        return Projections(self.least[chosen], self.rise[chosen], weights, self.n)


@dataclass(frozen=True, eq=False)
class Lines:
    """The last Newton step for each projection of a batch."""

    before: FloatArray  # (2, b): lowest_t and slope
    after: FloatArray  # (2, b)
    gain: FloatArray  # (b,): before the step, plus its promise if that is within the tolerance
    promise: FloatArray  # (b,): what the step should add
    z1: FloatArray  # (b, m): weighted zeta_1(t) before the step
    z2: FloatArray  # (b, m): weighted zeta_2(t)


def best_lines(
    s: Projections,
    a: FloatArray,
    tau: FloatArray,
    start: FloatArray,
    *,
    tolerance: FloatArray | float,
    most_steps: int,
) -> Lines:
    """Step from each line of `start` (2, b) until a step promises less than `tolerance`."""
    terms = np.array([s.n / a**2, np.hypot(1, a) * tau, 0.5 - np.log(a) - log_ndtr(tau)])
    lines = _newton_step(s, terms, start.copy())
    for _ in range(most_steps - 1):
        [left] = (lines.promise >= tolerance).nonzero()
        if len(left) == 0:
            break
        if len(left) == len(a):
            lines = _newton_step(s, terms, lines.after)
            continue
        step = _newton_step(s.take(left), terms[:, left], lines.after[:, left])
        lines.before[:, left], lines.after[:, left] = step.before, step.after
        lines.gain[left], lines.promise[left] = step.gain, step.promise
        lines.z1[left], lines.z2[left] = step.z1, step.z2
    lines.gain[:] += lines.promise * (lines.promise < tolerance)
    return lines


def _newton_step(s: Projections, terms: FloatArray, line: FloatArray) -> Lines:
    """`terms` (3, b) are those that the line does not change: n / a^2, c tau and a constant."""
    n, least, rise = s.n, s.least, s.rise
    stiffness, c_tau, constant = terms[0], terms[1], terms[2]
    lowest_t, slope = line[0], line[1]
    t = slope[:, None] * rise
    t += lowest_t[:, None]
    z0, z1 = _zeta0_and_zeta1(np.minimum(t, _SATURATION, out=t), lowest_t.min())
    z2 = -z1 - t
    z1 *= s.weights
    z2 *= z1
    z2_rise = z2 * rise

    shift = c_tau - lowest_t + slope * least
    gain = np.vecdot(z0, s.weights) + n * (np.log(slope) + constant)
    gain -= stiffness * (slope**2 + shift**2) / 2
    g0 = z1.sum(axis=1) + stiffness * shift
    g1 = np.vecdot(z1, rise) + n / slope - stiffness * (slope + shift * least)
    h00 = stiffness - z2.sum(axis=1)
    h01 = -stiffness * least - np.vecdot(z2, rise)
    h11 = stiffness * (1 + least**2) + n / slope**2 - np.vecdot(z2_rise, rise)
    step = np.array([h11 * g0 - h01 * g1, h00 * g1 - h01 * g0]) / (h00 * h11 - h01**2)
    promise = (g0 * step[0] + g1 * step[1]) / 2
    # Where Phi is 1 the curvature gives no warning of the wall below t = 0.
    excess = np.maximum(np.maximum(step[0] / (-1.5 - abs(lowest_t)), -2 * step[1] / slope), 1.0)
    return Lines(line, line + step / excess, gain, promise, z1, z2)


def _zeta0_and_zeta1(t: FloatArray, lowest_t: float) -> tuple[FloatArray, FloatArray]:
    """Both from one costly function, to the absolute accuracy that a sum needs."""
    if lowest_t < _UNDERFLOW:
        z1 = zeta1(t)
        return -np.log(_ROOT_2PI * z1) - t * t / 2, z1
    cdf = ndtr(t)
    return np.log(cdf), np.exp(-0.5 * t * t) / (_ROOT_2PI * cdf)
