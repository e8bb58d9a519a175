"""The inner problem: the best location, scale and slopes for a given direction, alpha* and tau.

Let s be the whitened residuals projected on the skewing direction, and z the standardised
covariates. The ESN's density has the factor Phi(t), where t is the linear predictor

    t = offset + rate (s + tilt'z).

Since s is a residual of least squares, `tilt` is how far the slopes depart from the least-squares
slopes. Write a = alpha*, c = sqrt(1 + a^2), l = rate / a and m = (c tau - offset) / a. Then
s + tilt'z is ESN(m / l, 1 / l^2, a, tau), and the log-likelihood ratio against the best normal is

    sum zeta_0(t) + n (log(l) + (1 - l^2 (1 + |tilt|^2) - m^2) / 2 - zeta_0(tau)).

This is strictly concave in (offset, rate, rate tilt), so Newton's method finds its only maximum.
The `coefficients` of t are stored as (lowest_t, rate, *tilt), where lowest_t is the smallest t of
any row.
"""

import math
from dataclasses import dataclass, replace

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
# Where Phi is 1, the curvature does not show how steeply log Phi falls below t = 0. So a step may
# lower each t by at most |t| plus this much.
_MAX_DECREASE = 1.5


@dataclass(frozen=True, eq=False)
class Projections:
    """A batch of b projections of n whitened rows, each as m weighted points."""

    least: FloatArray  # (b,): min(s)
    rise: FloatArray  # (b, m): s - min(s)
    weights: FloatArray  # (b, m), or (1, m) if all have the same
    n: int
    z: FloatArray  # the points' covariates: (b, n_covariates, m), or (n_covariates, m) for all

    @classmethod
    def of(
        cls, s: FloatArray, weights: FloatArray, n: int, z: FloatArray | None = None
    ) -> "Projections":
        least = s.min(axis=1)
        z = np.empty((0, s.shape[1])) if z is None else z
        return cls(least, s - least[:, None], np.atleast_2d(weights), n, z)

    def take(self, chosen: NDArray[np.intp]) -> "Projections":
        weights = self.weights if len(self.weights) == 1 else self.weights[chosen]
        z = self.z if self.z.ndim == 2 else self.z[chosen]
        return Projections(self.least[chosen], self.rise[chosen], weights, self.n, z)

    def combined(self, slopes: FloatArray) -> FloatArray:
        """slopes'z, (b, m), for slopes of shape (n_covariates, b)."""
        return (slopes.T[:, None] @ self.z)[:, 0]

    def products(self, values: FloatArray) -> FloatArray:
        """The sum of each covariate times the values (b, m), shape (n_covariates, b)."""
        return (self.z @ values[..., None])[..., 0].T

    def tilted(self, tilt: FloatArray) -> "Projections":
        """The projections s + tilt'z, for a tilt of shape (n_covariates, b)."""
        if not len(tilt):
            return self
        rise = self.combined(tilt)
        rise += self.rise
        lowest = rise.min(axis=1)
        rise -= lowest[:, None]
        return replace(self, least=self.least + lowest, rise=rise)


@dataclass(frozen=True, eq=False)
class NewtonSteps:
    """The last Newton step for each projection of a batch."""

    before: FloatArray  # (2 + n_covariates, b): the coefficients lowest_t, rate and tilt
    after: FloatArray  # the coefficients after the step
    # (b,): the value before the step, plus the predicted increase if that is under the tolerance.
    loglik_ratio: FloatArray
    predicted_increase: FloatArray  # (b,): what the step should add to the log-likelihood
    # Minus the Hessian in the coefficients of (1, rise, z) in t. The batch is the last axis.
    curvature: FloatArray
    z1: FloatArray  # (b, m): weighted zeta_1(t) before the step
    z2: FloatArray  # (b, m): weighted zeta_2(t)


def best_coefficients(
    s: Projections,
    a: FloatArray,
    tau: FloatArray,
    start: FloatArray,
    *,
    tolerance: FloatArray | float,
    most_steps: int,
    lost_freedom: int = 0,
) -> NewtonSteps:
    """Take Newton steps from `start` until the predicted increase is under `tolerance`.

    `start` has shape (2 + n_covariates, b). The log-likelihood is reduced by `lost_freedom` times
    log(rate), which the marginal likelihood needs for its change of variables.
    """
    terms = np.array([s.n / a**2, np.hypot(1, a) * tau, s.n * (0.5 - np.log(a) - log_ndtr(tau))])
    last = _newton_step(s, terms, start.copy(), s.n - lost_freedom)
    for _ in range(most_steps - 1):
        [left] = (last.predicted_increase >= tolerance).nonzero()
        if len(left) == 0:
            break
        if len(left) == len(a):
            last = _newton_step(s, terms, last.after, s.n - lost_freedom)
            continue
        step = _newton_step(s.take(left), terms[:, left], last.after[:, left], s.n - lost_freedom)
        last.before[:, left], last.after[:, left] = step.before, step.after
        last.loglik_ratio[left] = step.loglik_ratio
        last.predicted_increase[left] = step.predicted_increase
        last.z1[left], last.z2[left] = step.z1, step.z2
        last.curvature[..., left] = step.curvature
    last.loglik_ratio[:] += last.predicted_increase * (last.predicted_increase < tolerance)
    return last


def _newton_step(
    s: Projections, terms: FloatArray, coefficients: FloatArray, freedom: int
) -> NewtonSteps:
    """`terms` (3, b) holds what the coefficients do not affect: n / a^2, c tau and a constant."""
    precision, c_tau, constant = terms[0], terms[1], terms[2]
    lowest_t, rate, tilt = coefficients[0], coefficients[1], coefficients[2:]
    s = s.tilted(tilt)
    least, rise = s.least, s.rise
    variance = 1 + (tilt * tilt).sum(axis=0) if len(tilt) else 1.0
    t = rate[:, None] * rise
    t += lowest_t[:, None]
    z0, z1 = _zeta0_and_zeta1(np.minimum(t, _SATURATION, out=t), lowest_t.min())
    z2 = -z1 - t
    z1 *= s.weights
    z2 *= z1
    z2_rise = z2 * rise

    shift, spread = c_tau - lowest_t + rate * least, rate * variance
    loglik_ratio = np.vecdot(z0, s.weights) + freedom * np.log(rate) + constant
    loglik_ratio -= precision * (rate * spread + shift**2) / 2
    g0 = z1.sum(axis=1) + precision * shift
    g1 = np.vecdot(z1, rise) + freedom / rate - precision * (spread + shift * least)
    h00 = precision - z2.sum(axis=1)
    h01 = -precision * least - np.vecdot(z2, rise)
    h11 = precision * (variance + least**2) + freedom / rate**2 - np.vecdot(z2_rise, rise)
    curvature = np.array([[h00, h01], [h01, h11]])
    if not len(tilt):  # the same step, in a fraction of the time
        step = np.array([h11 * g0 - h01 * g1, h00 * g1 - h01 * g0]) / (h00 * h11 - h01**2)
        predicted_increase = (g0 * step[0] + g1 * step[1]) / 2
        excess = np.maximum(step[0] / (-_MAX_DECREASE - abs(lowest_t)), -2 * step[1] / rate)
        after = coefficients + step / np.maximum(excess, 1.0)
        return NewtonSteps(coefficients, after, loglik_ratio, predicted_increase, curvature, z1, z2)

    gradient = np.vstack([g0, g1, s.products(z1) - precision * rate * tilt])
    mixed = np.array([-s.products(z2), precision * tilt - s.products(z2_rise)])
    tilt_block = np.eye(len(tilt))[..., None] * precision - ((s.z * z2[:, None]) @ s.z.mT).T
    curvature = np.vstack(
        [np.hstack([curvature, mixed]), np.hstack([mixed.swapaxes(0, 1), tilt_block])]
    )
    step = np.linalg.solve(curvature.T, gradient.T[..., None])[..., 0].T
    predicted_increase = (gradient * step).sum(axis=0) / 2
    after = _stepped(s, coefficients, step)
    return NewtonSteps(coefficients, after, loglik_ratio, predicted_increase, curvature, z1, z2)


def _stepped(s: Projections, coefficients: FloatArray, step: FloatArray) -> FloatArray:
    """Apply a step in the coefficients of (1, rise, z). Any row may then have the lowest t."""
    t = coefficients[0, :, None] + coefficients[1, :, None] * s.rise
    change = step[0, :, None] + step[1, :, None] * s.rise + s.combined(step[2:])
    excess = np.maximum(
        (change / (-_MAX_DECREASE - np.abs(t))).max(axis=1), -2 * step[1] / coefficients[1]
    )
    share = 1 / np.maximum(excess, 1.0)
    rate = coefficients[1] + share * step[1]
    lowest_t = (t + share[:, None] * change).min(axis=1)
    return np.vstack([lowest_t, rate, coefficients[2:] + share * step[2:] / rate])


def _zeta0_and_zeta1(t: FloatArray, lowest_t: float) -> tuple[FloatArray, FloatArray]:
    """Both from one costly call, with the absolute accuracy that their sums need."""
    if lowest_t < _UNDERFLOW:
        z1 = zeta1(t)
        return -np.log(_ROOT_2PI * z1) - t * t / 2, z1
    cdf = ndtr(t)
    return np.log(cdf), np.exp(-0.5 * t * t) / (_ROOT_2PI * cdf)
