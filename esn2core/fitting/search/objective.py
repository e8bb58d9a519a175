"""The log-likelihood over (angle, log alpha*, asinh tau), with the other parameters maximised out.

Let s be the whitened sample's coordinate along the skewing direction. The coordinate across it is
a normal regression on s and the covariates whose best fit never changes, so the log-likelihood
exceeds that of the best normal by the gain of the best line through s (see `line`). In these
coordinates the ridge towards tau = -inf is straight.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.line import Projections, best_lines
from esn2core.fitting.search.rows import WeightedRows
from esn2core.special import zeta1

# Azzalini and Arellano-Valle's penalty, c1 log(1 + c2 alpha*^2).
_PENALTY_C1 = 0.875913
_PENALTY_C2 = 0.856250
# The gain of a last step this small is predicted to well within the resolution.
_LINE_TOLERANCE = 1e-6


def penalty(alpha_star: float) -> float:
    return float(penalties(np.asarray(alpha_star)))


def penalties(alpha_star: FloatArray) -> FloatArray:
    return _PENALTY_C1 * np.log1p(_PENALTY_C2 * alpha_star**2)


@dataclass(frozen=True)
class Candidate:
    """A place on the objective. The normal model is the point with alpha_star = 0."""

    angle: float
    alpha_star: float
    tau: float
    lowest_t: float  # of any row: steadier than the offset when alpha* is large
    rate: float
    gain: float = -math.inf  # less the penalty, on a penalised objective
    converged: bool = False
    tilt: tuple[float, ...] = ()  # one for each covariate; none stands for least squares

    @classmethod
    def normal(cls, tau: float) -> "Candidate":
        return cls(0.0, 0.0, tau, tau, 0.0, 0.0, converged=True)

    def tilt_of(self, q: int) -> tuple[float, ...]:
        return self.tilt or (0.0,) * q


@dataclass(frozen=True, eq=False)
class Patches:
    """A batch of b points, with derivatives in (angle, log alpha*, asinh tau)."""

    place: FloatArray  # (b, 3): angle, alpha* and tau
    line: FloatArray  # (b, 2 + q): lowest_t, rate and tilt
    gain: FloatArray  # (b,)
    pending: FloatArray  # (b,): the gain that a better line would add
    gradient: FloatArray  # (b, 3), of the gain
    hessian: FloatArray  # (b, 3, 3)
    drift: FloatArray  # (b, 2 + q, 3), of lowest_t, log rate and tilt

    def put(self, where: NDArray[np.intp], other: "Patches", chosen: BoolArray) -> None:
        """Overwrite the points at `where` with the chosen ones of another batch."""
        for name, values in vars(self).items():
            values[where] = getattr(other, name)[chosen]


@dataclass(frozen=True, eq=False)
class Objective:
    rows: WeightedRows
    penalised: bool

    @property
    def resolution(self) -> float:
        """Gains closer than this are equal: the rounding of a sum grows with its length."""
        return 1e-8 + 1e-12 * self.rows.n

    def patches(
        self, place: FloatArray, guess: FloatArray, tolerance: FloatArray | float = 0.0
    ) -> Patches:
        """The objective at each place (b, 3), from a first guess (b, 2 + q) at its line.

        Up to `tolerance` of the gain may be left pending.
        """
        angle, a, tau = place.T
        along, across = self.rows.project(angle), self.rows.project(angle + math.pi / 2)
        s = Projections.of(along, self.rows.weights, self.rows.n, self.rows.z)
        tolerance = np.maximum(tolerance, _LINE_TOLERANCE)
        lines = best_lines(s, a, tau, guess.T, tolerance=tolerance, most_steps=60)
        # A larger promise is not counted, or a point could seem higher than the top of its hill.
        pending = lines.promise * (lines.promise >= _LINE_TOLERANCE)
        gain = lines.gain - pending * (pending < tolerance)
        lowest_t, rate, tilt = lines.before[0], lines.before[1], lines.before[2:].T
        s, q, each = s.tilted(tilt.T), tilt.shape[1], np.arange(len(place))

        # The variables are (rate tilt, offset, rate), which the line sets, and then the place's.
        gradient, hessian = self._model_terms(lowest_t - rate * s.least, rate, a, tau)
        if q:
            gradient, hessian = self._with_tilt(gradient, hessian, rate[:, None] * tilt, a)
        line, in_t, turn = slice(q + 2), slice(q + 3), q + 2
        t_gradient = np.empty((len(place), q + 3, along.shape[1]))
        t_gradient[:, :q], t_gradient[:, q] = self.rows.z, 1
        t_gradient[:, q + 1], t_gradient[:, turn] = along, rate[:, None] * across
        pull = np.vecdot(t_gradient, lines.z1[:, None])
        gradient[:, in_t] += pull
        hessian[:, in_t, in_t] += (t_gradient * lines.z2[:, None]) @ t_gradient.mT
        hessian[:, q + 1, turn] += pull[:, turn] / rate
        hessian[:, turn, q + 1] = hessian[:, q + 1, turn]
        hessian[:, turn, turn] -= rate * pull[:, q + 1]

        # How the best line follows the place.
        follow = -np.linalg.solve(hessian[:, line, line], hessian[:, line, turn:])
        lowest = t_gradient[each, :, s.rise.argmin(axis=1)]
        drift = np.empty(follow.shape)
        drift[:, 0] = (lowest[:, None, line] @ follow)[:, 0]
        drift[:, 0, 0] += lowest[:, turn]
        drift[:, 1] = follow[:, q + 1] / rate[:, None]
        if q:
            drift[:, 2:] = follow[:, :q] / rate[:, None, None] - tilt[..., None] * drift[:, 1:2]
        return Patches(
            place,
            lines.after.T,
            gain - penalties(a) if self.penalised else gain,
            pending,
            gradient[:, turn:] + (gradient[:, None, line] @ follow)[:, 0],
            hessian[:, turn:, turn:] + hessian[:, turn:, line] @ follow,
            drift,
        )

    def location_and_scale(self, point: Candidate) -> tuple[float, float]:
        """xi and omega of the point's projection."""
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
        """The derivatives with g = rate tilt (b, q) in front, and its term -n |g / a|^2 / 2."""
        (b, q), log_a = g.shape, -2
        stiffness = (self.rows.n / a**2)[:, None]
        pull, wider = stiffness * g, np.zeros((b, q + 5, q + 5))
        wider[:, q:, q:], wider[:, range(q), range(q)] = hessian, -stiffness
        wider[:, :q, log_a] = wider[:, log_a, :q] = 2 * pull
        wider[:, log_a, log_a] -= 2 * np.vecdot(pull, g)
        gradient[:, log_a] += np.vecdot(pull, g)
        return np.hstack([-pull, gradient]), wider

    def _model_terms(
        self, offset: FloatArray, rate: FloatArray, a: FloatArray, tau: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Derivatives of the terms without data, in (offset, rate, angle, log a, asinh tau)."""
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
