"""The log-likelihood over (angle, log alpha*, asinh tau), with the other parameters maximised out.

Let s be the whitened sample's coordinate along the skewing direction. The coordinate across it is
a normal regression on s whose best fit never changes, so the log-likelihood exceeds that of the
best normal by the gain of the best line through s (see `line`). In these coordinates the ridge
towards tau = -inf is straight.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.line import Projections, best_lines
from esn2core.fitting.search.rows import WeightedRows
from esn2core.parameters import TAU_MAX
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
    lowest_t: float  # offset + slope min(s): steadier than the offset when alpha* is large
    slope: float
    gain: float = -math.inf  # less the penalty, on a penalised objective
    converged: bool = False

    @classmethod
    def normal(cls, tau: float) -> "Candidate":
        return cls(0.0, 0.0, tau, tau, 0.0, 0.0, converged=True)


@dataclass(frozen=True, eq=False)
class Patches:
    """A batch of b points, with derivatives in (angle, log alpha*, asinh tau)."""

    place: FloatArray  # (b, 3): angle, alpha* and tau
    line: FloatArray  # (b, 2): lowest_t and slope
    gain: FloatArray  # (b,)
    pending: FloatArray  # (b,): the gain that a better line would add
    gradient: FloatArray  # (b, 3), of the gain
    hessian: FloatArray  # (b, 3, 3)
    drift: FloatArray  # (b, 2, 3), of lowest_t and log slope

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
        """The objective at each place (b, 3), from a first guess (b, 2) at its line.

        Up to `tolerance` of the gain may be left pending.
        """
        angle, a, tau = place.T
        along, across = self.rows.project(angle), self.rows.project(angle + math.pi / 2)
        s = Projections.of(along, self.rows.weights, self.rows.n)
        tolerance = np.maximum(tolerance, _LINE_TOLERANCE)
        lines = best_lines(s, a, tau, guess.T, tolerance=tolerance, most_steps=60)
        # A larger promise is not counted, or a point could seem higher than the top of its hill.
        pending = lines.promise * (lines.promise >= _LINE_TOLERANCE)
        gain = lines.gain - pending * (pending < tolerance)
        lowest_t, slope = lines.before

        gradient, hessian = self._model_terms(lowest_t - slope * s.least, slope, a, tau)
        t_gradient = np.empty((len(place), 3, along.shape[1]))
        t_gradient[:, 0], t_gradient[:, 1], t_gradient[:, 2] = 1, along, slope[:, None] * across
        pull = np.vecdot(t_gradient, lines.z1[:, None])
        gradient[:, :3] += pull
        hessian[:, :3, :3] += (t_gradient * lines.z2[:, None]) @ t_gradient.mT
        hessian[:, 1, 2] += pull[:, 2] / slope
        hessian[:, 2, 1] = hessian[:, 1, 2]
        hessian[:, 2, 2] -= slope * pull[:, 1]

        # How the best (offset, slope) follow the other three.
        follow = -np.linalg.solve(hessian[:, :2, :2], hessian[:, :2, 2:])
        drift = np.array(follow, np.float64)
        drift[:, 0] += s.least[:, None] * follow[:, 1]
        drift[:, 0, 0] += slope * across[np.arange(len(place)), along.argmin(axis=1)]
        drift[:, 1] /= slope[:, None]
        return Patches(
            place,
            lines.after.T,
            gain - penalties(a) if self.penalised else gain,
            pending,
            gradient[:, 2:] + (gradient[:, None, :2] @ follow)[:, 0],
            hessian[:, 2:, 2:] + hessian[:, 2:, :2] @ follow,
            drift,
        )

    def location_and_scale(self, point: Candidate) -> tuple[float, float]:
        """xi and omega of the projection on the point's angle."""
        offset = point.lowest_t - point.slope * float(self.rows.project(point.angle).min())
        shift = math.hypot(1, point.alpha_star) * point.tau - offset
        return shift / point.slope, point.alpha_star / point.slope

    def fall_to_exponential(self, angle: float) -> float:
        """The profile's fall from its top to the lower limit of tau, if alpha* were infinite.

        The cut then sits on the lowest point, so m = tau + l min(s) and l solves a quadratic.
        """
        least = float(self.rows.project(angle).min())
        tau = np.sinh(np.linspace(-1, 1, 1001) * math.asinh(TAU_MAX))
        precision = 2 / (tau * least + np.hypot(tau * least, 2 * math.hypot(1, least)))
        gain = np.log(precision) - (precision**2 + (tau + precision * least) ** 2) / 2
        gain -= log_ndtr(tau)
        return self.rows.n * float(gain.max() - gain[0])

    def _model_terms(
        self, offset: FloatArray, slope: FloatArray, a: FloatArray, tau: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Derivatives of the terms without data, in (offset, slope, angle, log a, asinh tau)."""
        c, tau_rate, z = np.hypot(1, a), np.hypot(1, tau), zeta1(tau)
        l2, m = (slope / a) ** 2, (c * tau - offset) / a
        m_gradient = np.zeros((5, len(a)))
        m_gradient[0], m_gradient[3], m_gradient[4] = -1, offset - tau / c, c * tau_rate
        m_gradient /= a
        gradient = -m * m_gradient
        gradient[1] += (1 - l2) / slope
        gradient[3] += l2 - 1
        gradient[4] -= z * tau_rate
        hessian = -m_gradient * m_gradient[:, None]
        for i, j, term in ((0, 3, -m / a), (1, 3, 2 * l2 / slope), (3, 4, m * tau_rate / (a * c))):
            hessian[i, j] = hessian[j, i] = hessian[i, j] + term
        hessian[1, 1] -= (1 + l2) / slope**2
        hessian[3, 3] -= 2 * l2 + m * (tau * (1 + (a / c) ** 2) / c - offset) / a
        hessian[4, 4] += z * (tau + z) * tau_rate**2 + gradient[4] * tau / tau_rate
        gradient *= self.rows.n
        hessian *= self.rows.n
        if self.penalised:
            share = 1 - 1 / (1 + _PENALTY_C2 * a**2)
            gradient[3] -= 2 * _PENALTY_C1 * share
            hessian[3, 3] -= 4 * _PENALTY_C1 * share * (1 - share)
        return gradient.T, hessian.T
