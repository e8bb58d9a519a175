"""The profile log-likelihood over (angle, log alpha*, asinh tau).

Let s be the whitened sample's coordinate along the skewing direction. The coordinate across that
direction is a normal regression on s and the covariates, whose maximised likelihood is the same for
every angle. So the log-likelihood ratio against the normal comes from s alone, and
`linear_predictor` maximises it over the location, scale and slopes.

In these three coordinates, the ridge of the likelihood that leads towards tau = -inf is straight.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.fitting.search.rows import WeightedRows
from esn2core.special import zeta1

# Azzalini and Arellano-Valle's penalty, c1 log(1 + c2 alpha*^2).
_PENALTY_C1 = 0.875913
_PENALTY_C2 = 0.856250
# A predicted increase this small is accurate to well within `Objective.resolution`.
_COEFFICIENT_TOLERANCE = 1e-6


def penalty(alpha_star: float) -> float:
    return float(penalties(np.asarray(alpha_star)))


def penalties(alpha_star: FloatArray) -> FloatArray:
    return _PENALTY_C1 * np.log1p(_PENALTY_C2 * alpha_star**2)


@dataclass(frozen=True)
class Candidate:
    """A parameter point of the search. The normal model is the point with alpha_star = 0."""

    angle: float
    alpha_star: float
    tau: float
    lowest_t: float  # the smallest t of any row: more stable than the offset at a large alpha*
    rate: float
    loglik_ratio: float = -math.inf  # minus the penalty, if the objective has one
    converged: bool = False
    tilt: tuple[float, ...] = ()  # one for each covariate; empty for the least-squares slopes

    @classmethod
    def normal(cls, tau: float) -> "Candidate":
        return cls(0.0, 0.0, tau, tau, 0.0, 0.0, converged=True)

    def tilt_of(self, n_covariates: int) -> tuple[float, ...]:
        return self.tilt or (0.0,) * n_covariates


@dataclass(frozen=True, eq=False)
class QuadraticModels:
    """Local quadratic models of the objective at b points, in (angle, log alpha*, asinh tau)."""

    position: FloatArray  # (b, 3): angle, alpha* and tau
    coefficients: FloatArray  # (b, 2 + n_covariates): lowest_t, rate and tilt
    loglik_ratio: FloatArray  # (b,)
    pending: FloatArray  # (b,): what one more step in the coefficients should add
    gradient: FloatArray  # (b, 3)
    hessian: FloatArray  # (b, 3, 3)
    # (b, 2 + n_covariates, 3): the derivatives of the best lowest_t, log rate and tilt.
    sensitivity: FloatArray

    def put(self, where: NDArray[np.intp], other: "QuadraticModels", chosen: BoolArray) -> None:
        """Overwrite the models at `where` with the chosen models of another batch."""
        for name, values in vars(self).items():
            values[where] = getattr(other, name)[chosen]


@dataclass(frozen=True, eq=False)
class Objective:
    rows: WeightedRows
    penalised: bool

    @property
    def resolution(self) -> float:
        """Values closer than this count as equal. The rounding error of a sum grows with n."""
        return 1e-8 + 1e-12 * self.rows.n

    def quadratic_models(
        self, position: FloatArray, guess: FloatArray, tolerance: FloatArray | float = 0.0
    ) -> QuadraticModels:
        """The objective and its derivatives at each position (b, 3).

        `guess`, of shape (b, 2 + n_covariates), starts the search for the coefficients. That search
        stops once its predicted increase is under `tolerance`.
        """
        angle, a, tau = position.T
        along, across = self.rows.project(angle), self.rows.project(angle + math.pi / 2)
        s = Projections.of(along, self.rows.weights, self.rows.n, self.rows.z)
        tolerance = np.maximum(tolerance, _COEFFICIENT_TOLERANCE)
        last_step = best_coefficients(s, a, tau, guess.T, tolerance=tolerance, most_steps=60)
        # A larger predicted increase is not added, or a point could seem higher than the local
        # maximum that it leads to.
        increase = last_step.predicted_increase
        pending = increase * (increase >= _COEFFICIENT_TOLERANCE)
        loglik_ratio = last_step.loglik_ratio - pending * (pending < tolerance)
        lowest_t, rate, tilt = last_step.before[0], last_step.before[1], last_step.before[2:].T
        s, n_covariates, each = s.tilted(tilt.T), tilt.shape[1], np.arange(len(position))

        # The variables are (rate tilt, offset, rate), followed by the three of the position.
        gradient, hessian = self._model_terms(lowest_t - rate * s.least, rate, a, tau)
        if n_covariates:
            gradient, hessian = self._with_tilt(gradient, hessian, rate[:, None] * tilt, a)
        rate_index, angle_index = n_covariates + 1, n_covariates + 2
        inner, in_t = slice(angle_index), slice(angle_index + 1)
        t_gradient = np.empty((len(position), n_covariates + 3, along.shape[1]))
        t_gradient[:, :n_covariates], t_gradient[:, n_covariates] = self.rows.z, 1
        t_gradient[:, rate_index], t_gradient[:, angle_index] = along, rate[:, None] * across
        score = np.vecdot(t_gradient, last_step.z1[:, None])
        gradient[:, in_t] += score
        hessian[:, in_t, in_t] += (t_gradient * last_step.z2[:, None]) @ t_gradient.mT
        hessian[:, rate_index, angle_index] += score[:, angle_index] / rate
        hessian[:, angle_index, rate_index] = hessian[:, rate_index, angle_index]
        hessian[:, angle_index, angle_index] -= rate * score[:, rate_index]

        # How the best coefficients change with the position, by the implicit function theorem.
        derivative = -np.linalg.solve(hessian[:, inner, inner], hessian[:, inner, angle_index:])
        lowest = t_gradient[each, :, s.rise.argmin(axis=1)]
        sensitivity = np.empty(derivative.shape)
        sensitivity[:, 0] = (lowest[:, None, inner] @ derivative)[:, 0]
        sensitivity[:, 0, 0] += lowest[:, angle_index]
        sensitivity[:, 1] = derivative[:, rate_index] / rate[:, None]
        if n_covariates:
            sensitivity[:, 2:] = (
                derivative[:, :n_covariates] / rate[:, None, None]
                - tilt[..., None] * sensitivity[:, 1:2]
            )
        return QuadraticModels(
            position,
            last_step.after.T,
            loglik_ratio - penalties(a) if self.penalised else loglik_ratio,
            pending,
            gradient[:, angle_index:] + (gradient[:, None, inner] @ derivative)[:, 0],
            hessian[:, angle_index:, angle_index:] + hessian[:, angle_index:, inner] @ derivative,
            sensitivity,
        )

    def location_and_scale(self, point: Candidate) -> tuple[float, float]:
        """xi and omega of the univariate ESN along the point's skewing direction."""
        offset = point.lowest_t - point.rate * float(self.projection(point).min())
        shift = math.hypot(1, point.alpha_star) * point.tau - offset
        return shift / point.rate, point.alpha_star / point.rate

    def projection(self, point: Candidate) -> FloatArray:
        """s + tilt'z, for each row."""
        s = self.rows.project(point.angle)
        return s + np.array(point.tilt) @ self.rows.z if point.tilt else s

    def _with_tilt(
        self, gradient: FloatArray, hessian: FloatArray, g: FloatArray, a: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Extend the derivatives to g = rate tilt, which goes first and adds -n |g / a|^2 / 2."""
        (b, n_covariates), log_a = g.shape, -2
        precision = (self.rows.n / a**2)[:, None]
        score, wider = precision * g, np.zeros((b, n_covariates + 5, n_covariates + 5))
        wider[:, n_covariates:, n_covariates:] = hessian
        wider[:, range(n_covariates), range(n_covariates)] = -precision
        wider[:, :n_covariates, log_a] = wider[:, log_a, :n_covariates] = 2 * score
        wider[:, log_a, log_a] -= 2 * np.vecdot(score, g)
        gradient[:, log_a] += np.vecdot(score, g)
        return np.hstack([-score, gradient]), wider

    def _model_terms(
        self, offset: FloatArray, rate: FloatArray, a: FloatArray, tau: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Derivatives of the data-free terms, in (offset, rate, angle, log a, asinh tau)."""
        c, tau_rate, z = np.hypot(1, a), np.hypot(1, tau), zeta1(tau)
        l2, m = (rate / a) ** 2, (c * tau - offset) / a
        m_gradient = np.zeros((5, len(a)))
        m_gradient[0], m_gradient[3], m_gradient[4] = -1, offset - tau / c, c * tau_rate
        m_gradient /= a
        gradient = -m * m_gradient
        gradient[1] += (1 - l2) / rate
        gradient[3] += l2 - 1
        gradient[4] -= z * tau_rate
        hessian = -m_gradient * m_gradient[:, None]
        for i, j, term in ((0, 3, -m / a), (1, 3, 2 * l2 / rate), (3, 4, m * tau_rate / (a * c))):
            hessian[i, j] = hessian[j, i] = hessian[i, j] + term
        hessian[1, 1] -= (1 + l2) / rate**2
        hessian[3, 3] -= 2 * l2 + m * (tau * (1 + (a / c) ** 2) / c - offset) / a
        hessian[4, 4] += z * (tau + z) * tau_rate**2 + gradient[4] * tau / tau_rate
        gradient *= self.rows.n
        hessian *= self.rows.n
        if self.penalised:
            share = 1 - 1 / (1 + _PENALTY_C2 * a**2)
            gradient[3] -= 2 * _PENALTY_C1 * share
            hessian[3, 3] -= 4 * _PENALTY_C1 * share * (1 - share)
        return gradient.T, hessian.T
