"""The log-likelihood over (angle, log alpha*, tau), with every other parameter maximised out.

Let s be the whitened sample's coordinate along the skewing direction. The coordinate across it is
a normal regression on s whose best fit never changes, so the log-likelihood exceeds that of the
best normal by the gain

    sum zeta_0(offset + slope s) + n (log(l) + (1 - l^2 - m^2) / 2 - zeta_0(tau)),

where l = slope / a and m = (c tau - offset) / a: s is ESN(m / l, 1 / l^2, a, tau). The gain is
strictly concave in (offset, slope), so Newton's method finds their one maximum.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.search.rows import WeightedRows
from esn2core.parameters import TAU_MAX
from esn2core.special import zeta1

# Azzalini and Arellano-Valle's penalty, c1 log(1 + c2 alpha*^2).
_PENALTY_C1 = 0.875913
_PENALTY_C2 = 0.856250
# Phi is 1 to within 1e-18 from here on.
_SATURATION = 9.0
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2

Numbers = FloatArray | float


def penalty(alpha_star: float) -> float:
    return _PENALTY_C1 * math.log1p(_PENALTY_C2 * alpha_star**2)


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
class Patch:
    """A point with derivatives there, all with respect to (angle, log alpha*, tau)."""

    point: Candidate
    gradient: FloatArray  # (3,), of the gain
    hessian: FloatArray  # (3, 3)
    drift: FloatArray  # (2, 3), of lowest_t and log slope


@dataclass(frozen=True, eq=False)
class Line:
    """The best t = lowest_t + slope (s - min s) for each projection in a batch (...)."""

    lowest_t: FloatArray
    slope: FloatArray
    gain: FloatArray
    settled: bool
    z1: FloatArray  # (..., m): weighted zeta_1(t)
    z2: FloatArray  # (..., m): weighted zeta_2(t)


@dataclass(frozen=True, eq=False)
class Objective:
    rows: WeightedRows
    penalised: bool

    @property
    def resolution(self) -> float:
        """Gains closer than this are equal: the rounding of a sum grows with its length."""
        return 1e-8 + 1e-12 * self.rows.n

    def best_line(
        self,
        s: FloatArray,
        a: float,
        tau: float,
        start: tuple[Numbers, Numbers],
        *,
        tolerance: float,
        most_steps: int,
    ) -> Line:
        """Maximise over (lowest_t, slope) for the projections s (..., m)."""
        n, weights = self.rows.n, self.rows.weights
        least = s.min(axis=-1)
        rise = s - least[..., None]
        rise_squared = rise * rise
        constant = n * (0.5 - _LOG_ROOT_2PI - log_ndtr(tau)) - self.penalised * penalty(a)
        c_tau, stiffness = math.hypot(1, a) * tau, n / a**2
        lowest_t, slope = np.asarray(start[0])[()], np.asarray(start[1])[()]
        for remaining in reversed(range(most_steps)):
            t = np.minimum(lowest_t[..., None] + slope[..., None] * rise, _SATURATION)
            z1 = zeta1(t)
            z2 = -z1 * (t + z1)
            shift = c_tau - lowest_t + slope * least
            gain = (
                constant
                - (np.log(z1) + t * t / 2) @ weights  # zeta_0, from the one costly function
                + n * np.log(slope / a)
                - stiffness * (slope**2 + shift**2) / 2
            )
            z1 *= weights
            z2 *= weights
            g0 = z1.sum(axis=-1) + stiffness * shift
            g1 = np.vecdot(z1, rise) + n / slope - stiffness * (slope + shift * least)
            h00 = stiffness - z2.sum(axis=-1)
            h01 = -stiffness * least - np.vecdot(z2, rise)
            h11 = stiffness * (1 + least**2) + n / slope**2 - np.vecdot(z2, rise_squared)
            determinant = h00 * h11 - h01**2
            d0, d1 = (h11 * g0 - h01 * g1) / determinant, (h00 * g1 - h01 * g0) / determinant
            predicted_gain = (g0 * d0 + g1 * d1) / 2
            settled = bool((predicted_gain < tolerance).all())
            if settled or not remaining:
                break
            # Where Phi is 1 the curvature gives no warning of the wall below t = 0.
            excess = np.maximum(np.maximum(-d0 / (abs(lowest_t) + 1.5), -2 * d1 / slope), 1.0)
            lowest_t, slope = lowest_t + d0 / excess, slope + d1 / excess
        return Line(
            lowest_t, slope, gain + predicted_gain * (predicted_gain < tolerance), settled, z1, z2
        )

    def patch(self, start: Candidate) -> Patch:
        """The objective at the angle, alpha* and tau of `start`, whose line is a first guess."""
        angle, a, tau = start.angle, start.alpha_star, start.tau
        s, across = self.rows.project(np.array([angle, angle + math.pi / 2]))
        guess = (start.lowest_t, start.slope)
        line = self.best_line(s, a, tau, guess, tolerance=self.resolution, most_steps=60)
        lowest, lowest_t, slope = s.argmin(), float(line.lowest_t), float(line.slope)

        gradient, hessian = self._model_terms(lowest_t - slope * s[lowest], slope, a, tau)
        t_gradient = np.array([np.ones_like(s), s, slope * across])
        pull = t_gradient @ line.z1
        gradient[:3] += pull
        hessian[:3, :3] += (t_gradient * line.z2) @ t_gradient.T
        hessian[[1, 2], [2, 1]] += pull[2] / slope
        hessian[2, 2] -= slope * pull[1]

        # How the best (offset, slope) follow the other three.
        follow = -np.linalg.solve(hessian[:2, :2], hessian[:2, 2:])
        drift = np.array([follow[0] + s[lowest] * follow[1], follow[1] / slope])
        drift[0, 0] += slope * across[lowest]
        return Patch(
            Candidate(angle, a, tau, lowest_t, slope, float(line.gain), line.settled),
            gradient[2:] + gradient[:2] @ follow,
            hessian[2:, 2:] + hessian[2:, :2] @ follow,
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
        self, offset: float, slope: float, a: float, tau: float
    ) -> tuple[FloatArray, FloatArray]:
        """Derivatives of the terms without data, in (offset, slope, angle, log a, tau)."""
        c = math.hypot(1, a)
        l2, m = (slope / a) ** 2, (c * tau - offset) / a
        m_gradient = np.array([-1 / a, 0, 0, (offset - tau / c) / a, c / a])
        z = float(zeta1(np.asarray(tau)))
        gradient = np.array([0, (1 - l2) / slope, 0, l2 - 1, -z]) - m * m_gradient
        hessian = -np.outer(m_gradient, m_gradient)
        hessian[[0, 3], [3, 0]] -= m / a
        hessian[[1, 3], [3, 1]] += 2 * l2 / slope
        hessian[[3, 4], [4, 3]] += m / (a * c)
        hessian[1, 1] -= (1 + l2) / slope**2
        hessian[3, 3] -= 2 * l2 + m * (tau * (1 + (a / c) ** 2) / c - offset) / a
        hessian[4, 4] += z * (tau + z)
        gradient *= self.rows.n
        hessian *= self.rows.n
        if self.penalised:
            share = 1 - 1 / (1 + _PENALTY_C2 * a**2)
            gradient[3] -= 2 * _PENALTY_C1 * share
            hessian[3, 3] -= 4 * _PENALTY_C1 * share * (1 - share)
        return gradient, hessian
