"""The shapes of the family, and the likelihood of many shapes at once.

The standardised skewed coordinate is a truncated ("cut") normal plus independent normal noise. Let
w be the cut normal's share of the variance, and gamma(tau) its skewness. The total skewness is then
gamma w^1.5.

A shape is indexed by its total skewness and its `softness`. Softness 0 is a sharp cut with no
noise. Softness 1 has tau at its lower limit, and is in effect a normal plus an exponential.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.parameters import TAU_MAX
from esn2core.special import truncated_variance, zeta, zeta1

_LEAST_NOISE = 1e-12
_MOST_STEPS = 25
_TOLERANCE = 0.02


@dataclass(frozen=True, eq=False)
class Shapes:
    """Two arrays of equal size: tau, and the cut normal's share w of the variance."""

    tau: FloatArray
    share: FloatArray

    @classmethod
    def at(cls, skewness: FloatArray, softness: FloatArray) -> "Shapes":
        """For 0 <= skewness <= `greatest_skewness()` and 0 <= softness <= 1."""
        cut = _cut_normals()
        log_fraction = np.log(np.maximum(skewness, 1e-12) / greatest_skewness())
        log_gamma = cut.log_skewness[0] + (1 - softness**2) * log_fraction
        tau = np.interp(-log_gamma, -cut.log_skewness, cut.tau)
        return cls(tau, np.exp(softness**2 * log_fraction / 1.5))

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

    def matched_coefficients(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """alpha*, and the offset and rate in t = offset + rate s, for a standardised s."""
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
    """N(0, 1) truncated below at -tau, tabulated finely enough to interpolate."""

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


def matched_ratios(rows: Projections, shapes: Shapes) -> FloatArray:
    """Log-likelihood ratios, (angles, shapes), of ESNs with the sample's mean and variance."""
    a, offset, rate = shapes.matched_coefficients()
    t = offset[:, None] + rate[:, None] * (rows.least[:, None] + rows.rise)[:, None, :]
    shift = np.hypot(1, a) * shapes.tau - offset
    rest = np.log(rate / a) + (1 - (rate**2 + shift**2) / a**2) / 2 - log_ndtr(shapes.tau)
    result: FloatArray = np.vecdot(log_ndtr(t), rows.weights[:, None, :]) + rows.n * rest
    return result


class Marginals(NamedTuple):
    """For each shape: the log marginal likelihood, and a normal posterior for the coefficients."""

    log_marginal: FloatArray  # (b,), up to a constant
    alpha_star: FloatArray  # (b,), after the lower bound on the noise is applied
    coefficients: FloatArray  # (b, 2 + n_covariates): offset, rate and tilt
    # For each shape, the covariance of the coefficients of (1, s + tilt'z, z) in t / rate.
    covariance: FloatArray


def marginal_likelihoods(rows: Projections, shapes: Shapes, tilt: FloatArray) -> Marginals:
    """Integrate out the location, the log of the scale and the slopes, for one projection.

    Laplace's method fails at an edge that is sharper than the gaps between the rows, and the rows
    could not reveal such an edge anyway. So the noise is given a standard deviation of at least
    (n_covariates + 2) / n.
    """
    n_covariates, tau = len(tilt), shapes.tau
    softened = Shapes(tau, np.minimum(shapes.share, 1 - ((n_covariates + 2) / rows.n) ** 2))
    a, offset, rate = softened.matched_coefficients()
    # The start puts the lowest row no further beyond the edge than is likely.
    least = rows.tilted(tilt[:, None]).least
    lowest_t = np.maximum(offset + rate * least, (tau - 3 * a) / np.hypot(1, a))
    start = np.vstack([lowest_t, rate, np.outer(tilt, np.ones_like(a))])
    rows, steps = rows.take(np.zeros(len(a), np.intp)), _MOST_STEPS * (1 + n_covariates)
    last_step = best_coefficients(
        rows, a, tau, start, tolerance=_TOLERANCE, most_steps=steps, lost_freedom=n_covariates + 1
    )
    curvature, (lowest_t, rate, *tilts) = last_step.curvature.T, last_step.after
    least = rows.tilted(last_step.after[2:]).least
    # The curvature refers to s minus its minimum, so change the variables to s itself.
    change = np.tile(np.eye(2 + n_covariates), (len(a), 1, 1))
    change[:, 0, 1] = -least
    covariance = change @ np.linalg.inv(curvature) @ change.mT / rate[:, None, None] ** 2
    log_marginal = (
        last_step.loglik_ratio - np.linalg.slogdet(curvature)[1] / 2 - np.log(last_step.before[1])
    )
    return Marginals(
        log_marginal, a, np.column_stack([lowest_t - rate * least, rate, *tilts]), covariance
    )
