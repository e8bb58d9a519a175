"""The information of the standardised canonical form, as a lower triangular factor L.

W is the canonical X with its first component standardised to y. The local coordinates are laid
out like dp:

- the mean of W, and its covariance;
- the total skewness g;
- for each other axis, g times the angle by which the skewed axis turns towards it;
- the change of kurtosis, less the part that the change of g causes at a fixed tau.

The orthonormal basis is that of `factor.triangle`, except that the two residuals are rotated.

A change of shape leaves the mean and covariance alone, so its score is orthogonal to every
quadratic, and is a combination of the residuals of w z and z. That is why L is triangular, and
why its diagonal does not vanish at the normal.
"""

import math
from typing import NamedTuple

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.information.moments import AxisMoments, axis_moments
from esn2core.information.quadrature import residual_factor
from esn2core.parameters import upper_triangle
from esn2core.special import Hidden, hidden_cumulants

# If a (1 + max(tau, 0)) is below this times 1 + max(-tau, 0), one entry of L is more accurate from
# its expansion about the normal than from its formula.
_NEAR_NORMAL = 1e-3


class Standardised(NamedTuple):
    """Leading axes are () or (n,)."""

    lower: FloatArray  # (..., p, p): L
    sd: FloatArray  # of the canonical X_1
    skewness: FloatArray  # g
    slope: FloatArray  # d kurtosis / d g at a fixed tau
    tau_rate: FloatArray  # -d kurtosis / d tau at a fixed g

    def inverse(self) -> FloatArray:
        # LU of an upper triangle is back substitution, which keeps small entries accurate.
        return np.linalg.inv(self.lower.mT).mT.astype(np.float64, copy=False)


def standardised(a: FloatArray, tau: FloatArray, k: int) -> Standardised:
    """The factor at alpha* = a. At a = 0, each field is its limit."""
    hidden = hidden_cumulants(tau)
    axis = axis_moments(a, tau, hidden)
    residuals = residual_factor(axis)
    loading = axis.a / (axis.c * axis.sd)
    slope = 4 / 3 * loading * (hidden.fourth / hidden.third)
    with np.errstate(divide="ignore", invalid="ignore"):
        shape = np.array(_shape_entries(axis, hidden, residuals, slope))
    normal = axis.a == 0
    if normal.any():
        limit = [math.sqrt(1 / 6), 0, math.sqrt(1 / 24), math.sqrt(1 / 2), 0, 1]
        shape = np.where(normal[..., None], limit, shape.T).T
    g_own, g_shared, last_own, turn, u1, u2 = shape

    rows, columns = upper_triangle(k)
    p = 2 * k + len(rows) + 1
    g = p - k - 1
    lower = np.zeros((*axis.sd.shape, p, p))
    places = np.arange(g)
    lower[..., places, places] = [1] * k + np.where(rows == columns, math.sqrt(0.5), 1).tolist()
    lower[..., k, 0] = -axis.skewness / axis.quadratic_norm
    lower[..., k, k] = 1 / axis.quadratic_norm
    lower[..., g, g], lower[..., -1, g], lower[..., -1, -1] = g_own, g_shared, last_own
    for i in range(1, k):
        lower[..., g + i, g + i] = turn
    # A shift of y changes t by a constant, and a stretch by a multiple of y.
    wz, shared, z = axis.mean_z * residuals
    spread = axis.a * axis.sd
    for column, of_wz, of_z in (0, 0, -spread), (k, axis.a / -2, spread * axis.z_linear / -2):
        first, second = wz * of_wz + shared * of_z, z * of_z
        lower[..., g, column] = u1 * second - u2 * first
        lower[..., -1, column] = u1 * first + u2 * second
    return Standardised(lower, axis.sd, axis.skewness, slope, -hidden.kurtosis_rate * loading**4)


def _shape_entries(
    axis: AxisMoments, hidden: Hidden, residuals: FloatArray, slope: FloatArray
) -> tuple[FloatArray, ...]:
    """Six arrays: four entries of L, and a unit vector.

    The first three are the entries for g and the last coordinate, and the fourth is the entry for
    a turn of the axis. The unit vector is the last coordinate's score, in the basis of `residuals`.
    """
    a, tau, c = axis.a, axis.tau, axis.c
    mean, excess, variance, third, fourth, _ = hidden
    wz, shared, z = residuals
    stretch = 1 + a * a * variance
    squared_loading = a * a / stretch
    # The derivatives of t by a and by tau, at a fixed y, are linear in w. So each score has a
    # coefficient of w z and a coefficient of z.
    wz_by_a = 1 / (c * c) + squared_loading * variance
    z_by_a = a * mean * (1 + a * a * (variance + excess * excess)) / (stretch * c**3)
    wz_by_tau = a * squared_loading * third / 2
    z_by_tau = (stretch - a * excess * wz_by_tau) / c

    # Like the residuals, these derivatives are in units of the mean of z.
    g_by_a = 3 * c * (third / mean) * squared_loading / stretch**1.5
    last_by_tau = c * (hidden.kurtosis_rate / mean) * squared_loading * squared_loading
    a_by_tau = a * stretch * (squared_loading * third / 2 - fourth / third / 3)
    g1, g2 = (wz * wz_by_a + shared * z_by_a) / g_by_a, z * z_by_a / g_by_a
    along_wz, along_z = wz_by_tau + a_by_tau * wz_by_a, z_by_tau + a_by_tau * z_by_a
    last1, last2 = (wz * along_wz + shared * along_z) / last_by_tau, z * along_z / last_by_tau
    # Near the normal, the terms of last1 grow like 1 / a and cancel. It is then set so that the
    # scores of the skewness and the kurtosis are uncorrelated, which holds to O(a^3).
    near_normal = a * (1 + np.maximum(tau, 0)) < _NEAR_NORMAL * (1 + np.maximum(-tau, 0))
    last1 = np.where(near_normal, last2 * ((slope * last2 - g2) / g1), last1)[()]

    length = np.hypot(last1, last2)
    u1, u2 = last1 / length, last2 / length
    area = wz / g_by_a * (z / -last_by_tau) * (wz_by_a * z_by_tau - wz_by_tau * z_by_a)
    beyond_linear = np.hypot(axis.z_quadratic, np.hypot(shared, z))
    turn = beyond_linear * axis.sd**2 / (third / mean * squared_loading)
    return area / length, g1 * u1 + g2 * u2, length, turn, u1, u2
