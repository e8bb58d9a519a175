"""The family's shapes, and the likelihood of many of them at once.

Standardised, the skewed coordinate is a cut normal with a share q of the variance, plus normal
noise. If the cut normal has skewness gamma(tau), the total skewness is gamma q^1.5. A shape is
placed by that skewness and by its `softness`, which runs from 0 (no noise: a sharp cut) to 1
(tau at its lower limit: a normal plus an exponential).
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.search.line import Projections, best_lines
from esn2core.parameters import TAU_MAX
from esn2core.special import truncated_variance, zeta, zeta1

_LEAST_NOISE = 1e-12
_MOST_STEPS = 25
_TOLERANCE = 0.02


@dataclass(frozen=True, eq=False)
class Shapes:
    """Arrays of one shape: tau, and the share q of the variance that the cut normal has."""

    tau: FloatArray
    share: FloatArray

    @classmethod
    def at(cls, skewness: FloatArray, softness: FloatArray) -> "Shapes":
        """For 0 <= skewness <= `greatest_skewness()` and 0 <= softness <= 1."""
        cut = _cut_normals()
        log_ratio = np.log(np.maximum(skewness, 1e-12) / greatest_skewness())
        log_gamma = cut.log_skewness[0] + (1 - softness**2) * log_ratio
        tau = np.interp(-log_gamma, -cut.log_skewness, cut.tau)
        return cls(tau, np.exp(softness**2 * log_ratio / 1.5))

    @classmethod
    def of(cls, alpha_star: ArrayLike, tau: ArrayLike) -> "Shapes":
        odds = np.square(alpha_star) * truncated_variance(tau)
        return cls(np.asarray(tau, dtype=np.float64), odds / (1 + odds))

    @property
    def skewness(self) -> FloatArray:
        return np.exp(self._read(_cut_normals().log_skewness)) * self.share**1.5

    @property
    def kurtosis(self) -> FloatArray:
        return self._read(_cut_normals().kurtosis) * self.share**2

    def matched_line(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """alpha*, and the t = offset + rate s under which s has mean 0 and variance 1."""
        cut = _cut_normals()
        noise = np.maximum(1 - self.share, _LEAST_NOISE)
        a = np.sqrt(self.share / (noise * self._read(cut.variance)))
        c = np.hypot(1, a)
        return a, (self.tau + a * a * self._read(cut.excess)) / c, a / (c * np.sqrt(noise))

    def _read(self, column: FloatArray) -> FloatArray:
        result: FloatArray = np.interp(self.tau, _cut_normals().tau, column)
        return result


@dataclass(frozen=True, eq=False)
class _CutNormals:
    """N(0, 1) kept above -tau, tabulated finely enough to interpolate."""

    tau: FloatArray
    excess: FloatArray  # the mean's distance from the cut
    variance: FloatArray
    log_skewness: FloatArray
    kurtosis: FloatArray


@cache
def _cut_normals() -> _CutNormals:
    tau = np.sinh(np.linspace(-math.asinh(TAU_MAX), math.asinh(8.0), 8000))
    variance = truncated_variance(tau)
    log_skewness = np.log(zeta(3, tau) / variance**1.5)
    return _CutNormals(tau, tau + zeta1(tau), variance, log_skewness, zeta(4, tau) / variance**2)


def greatest_skewness() -> float:
    """Just under the exponential's 2, since tau has a lower limit."""
    return math.exp(_cut_normals().log_skewness[0])


def matched_gains(rows: Projections, shapes: Shapes) -> FloatArray:
    """The log-likelihood above the best normal's, (angles, shapes), with the sample's moments."""
    a, offset, rate = shapes.matched_line()
    t = offset[:, None] + rate[:, None] * (rows.least[:, None] + rows.rise)[:, None, :]
    shift = np.hypot(1, a) * shapes.tau - offset
    rest = np.log(rate / a) + (1 - (rate**2 + shift**2) / a**2) / 2 - log_ndtr(shapes.tau)
    result: FloatArray = np.vecdot(log_ndtr(t), rows.weights[:, None, :]) + rows.n * rest
    return result


class Averages(NamedTuple):
    """For each shape: the averaged log-likelihood, and the normal law that is left for its line."""

    gain: FloatArray  # (b,)
    alpha_star: FloatArray  # (b,), as evaluated
    line: FloatArray  # (b, 2 + q): offset, rate and tilt
    covariance: FloatArray  # (b, 2 + q, 2 + q), of the factors of (1, s + tilt'z, z) in t / rate


def averaged(rows: Projections, shapes: Shapes, tilt: FloatArray) -> Averages:
    """Integrate out the location, the log of the scale and the slopes, for one projection.

    Laplace's method fails at an edge sharper than the gaps between the rows, which the rows could
    not show anyway. So the noise keeps a standard deviation of (q + 2) / n.
    """
    q, tau = len(tilt), shapes.tau
    blunted = Shapes(tau, np.minimum(shapes.share, 1 - ((q + 2) / rows.n) ** 2))
    a, offset, rate = blunted.matched_line()
    # The start puts the lowest row no further beyond the edge than is likely.
    least = rows.tilted(tilt[:, None]).least
    lowest_t = np.maximum(offset + rate * least, (tau - 3 * a) / np.hypot(1, a))
    start = np.vstack([lowest_t, rate, np.outer(tilt, np.ones_like(a))])
    rows, steps = rows.take(np.zeros(len(a), np.intp)), _MOST_STEPS * (1 + q)
    lines = best_lines(rows, a, tau, start, tolerance=_TOLERANCE, most_steps=steps, spent=q + 1)
    curvature, (lowest_t, rate, *tilts) = lines.curvature.T, lines.after
    least = rows.tilted(lines.after[2:]).least
    # The curvature is for factors of the rise above the lowest row.
    change = np.tile(np.eye(2 + q), (len(a), 1, 1))
    change[:, 0, 1] = -least
    covariance = change @ np.linalg.inv(curvature) @ change.mT / rate[:, None, None] ** 2
    gain = lines.gain - np.linalg.slogdet(curvature)[1] / 2 - np.log(lines.before[1])
    return Averages(gain, a, np.column_stack([lowest_t - rate * least, rate, *tilts]), covariance)
