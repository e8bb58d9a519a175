"""A faster computation of the direct information at a single ordinary bivariate point.

On 2 x 2 arrays, most of the time is NumPy's call overhead. So the checks and `canonical.jacobian`
are written out here in plain floats. Any other point goes through the general code.
"""

import math

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.information.domain import SCALE_MAX_NEAR_NORMAL
from esn2core.information.factor import natural_information
from esn2core.parameters import ALPHA_STAR_MAX, ALPHA_STAR_MIN, TAU_MAX

_LARGEST_VARIANCE = SCALE_MAX_NEAR_NORMAL**2
_LARGEST_CORRELATION = 0.999


def ordinary_information(dp: FloatArray) -> FloatArray | None:
    """The matrix (8, 8) at dp (8,), or None unless dp is safely within the supported range."""
    xi1, xi2, Omega11, Omega12, Omega22, alpha1, alpha2, tau = dp.tolist()
    if not (
        math.isfinite(xi1 + xi2)
        and 1 / _LARGEST_VARIANCE < Omega11 < _LARGEST_VARIANCE
        and 1 / _LARGEST_VARIANCE < Omega22 < _LARGEST_VARIANCE
        and abs(tau) <= TAU_MAX
    ):
        return None
    omega1, omega2 = math.sqrt(Omega11), math.sqrt(Omega22)
    rho = Omega12 / omega1 / omega2
    if not abs(rho) <= _LARGEST_CORRELATION:
        return None
    rest = math.sqrt(1 - rho * rho)
    a = math.hypot(alpha1 + rho * alpha2, rest * alpha2)
    if not ALPHA_STAR_MIN <= a <= ALPHA_STAR_MAX:
        return None

    # The canonical axes are n and m, and the canonical coordinates e'y and f'y.
    e1, e2 = alpha1 / a, alpha2 / a
    n1, n2 = e1 + rho * e2, e2 + rho * e1
    m1, m2 = -rest * e2, rest * e1
    f1, f2 = -n2 / rest, n1 / rest
    c = math.hypot(1.0, a)
    s1, s2 = alpha1 / c, alpha2 / c
    jacobian = np.zeros((8, 8))
    jacobian[:2, :2] = (e1, e2), (f1, f2)
    jacobian[2:7, 2:5] = (
        (e1 * e1, 2 * e1 * e2, e2 * e2),
        (e1 * f1, e1 * f2 + e2 * f1, e2 * f2),
        (f1 * f1, 2 * f1 * f2, f2 * f2),
        (n1 * alpha1 / -2, 0.0, n2 * alpha2 / -2),
        (m1 * alpha1 / -2, 0.0, m2 * alpha2 / -2),
    )
    jacobian[5:7, 5:7] = (n1, n2), (m1, m2)
    jacobian[7] = -s1, -s2, tau * s1 * s1 / 2, tau * s1 * s2, tau * s2 * s2 / 2, 0.0, 0.0, 1.0
    jacobian /= np.array([omega1, omega2, Omega11, omega1 * omega2, Omega22, 1.0, 1.0, 1.0])

    matrix = jacobian.T @ (natural_information(np.array(a), dp[7], 2) @ jacobian)
    result: FloatArray = (matrix + matrix.T) / 2
    return result
