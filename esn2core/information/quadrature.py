"""What is left of w z and z after removing quadratics in X: the only numerical integrals.

The notation is that of `axis_moments`, and z is in units of its mean throughout. The less that is
left, the earlier the subtraction has to happen: after integrating, at each node, or in the Taylor
series of zeta_1. Every rule is a trapezoid rule, which converges geometrically here.
"""

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.information.moments import TAIL_START, AxisMoments
from esn2core.special import tail_fractions, zeta1

# Nodes for a standard normal variable.
_NORMAL_NODES = 0.42 * np.arange(-21.0, 22.0)
_NORMAL_POWERS = 0.42 / np.sqrt(2 * np.pi) * np.vander(_NORMAL_NODES, 3, increasing=True)
# Subtracting after integrating is trusted while it leaves at least this share.
_LEAST_SHARE = 1e-4
# Above this alpha* the same subtraction is always good enough for the entries of the matrix.
_GRAM_ALPHA_STAR = 0.1

# Nodes for y. On the left z^2 is large when tau > 0; on the right X has its long tail.
_NODES = 0.42 * np.arange(-31.0, 57.0)
_SERIES_TERMS = 30
_POWERS = np.vander(_NODES, _SERIES_TERMS + 1, increasing=True).T.copy()
# The series serves while the sd of t is below this share of its radius of convergence.
# In the tail it must reach further, since z is nearly linear there and nodes cancel more.
_SERIES_REACH, _SERIES_REACH_IN_THE_TAIL = 0.055, 0.08
_NEAREST_ZERO_OF_PHI = 1.916 + 2.816j


def residual_gram(axis: AxisMoments) -> FloatArray:
    """The mean products (wz wz, wz z, z z) of the residuals, (3, ...).

    The error is small beside the variances of w z and z, though not beside the result itself.
    """
    gram = _subtract_projections(axis, _raw_gram(axis))
    weak = axis.a < _GRAM_ALPHA_STAR
    if weak.any():
        wz, shared, z = residual_factor(axis.where(weak))
        gram[:, weak] = wz * wz, wz * shared, shared * shared + z * z
    return gram


def residual_factor(axis: AxisMoments) -> FloatArray:
    """The Cholesky factor (r11, r12, r22) of that Gram matrix, (3, ...), to relative accuracy."""
    raw = _raw_gram(axis)
    gram = _subtract_projections(axis, raw)
    # A pivot that is mere rounding may be negative or 0; it fails the test and is recomputed.
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = gram[1] / gram[0]
        pivot = gram[2] - slope * gram[1]
        trusted = (gram[0] > _LEAST_SHARE * raw[0]) & (
            pivot > _LEAST_SHARE * (raw[2] + slope * slope * raw[0])
        )
        first = np.sqrt(gram[0])
        factor = np.array([first, slope * first, np.sqrt(pivot)])
    factor[:, axis.a == 0] = 0
    delicate = ~trusted & (axis.a > 0)
    if delicate.any():
        factor[:, delicate] = _factor_from_nodes(axis.where(delicate))
    return factor


def _raw_gram(axis: AxisMoments) -> FloatArray:
    """E[w^2 z^2], E[w z^2], E[z^2], as means of zeta_1(tau / c + v a / c) over a normal v = c w."""
    delta, centre = axis.a / axis.c, axis.tau / axis.c
    # Right of 0, zeta_1 is itself a normal density, which moves and narrows the integrand.
    shift = -delta * np.maximum(centre, 0) / (1 + delta * delta)
    v = shift[..., None] + _NORMAL_NODES
    integrand = zeta1(centre[..., None] + delta[..., None] * v) * np.exp(-0.5 * v * v)
    m0, m1, m2 = (integrand @ _NORMAL_POWERS).T / axis.mean_z
    first = m1 + shift * m0
    return np.array([(m2 + shift * (m1 + first)) / (axis.c * axis.c), first / axis.c, m0])


def _subtract_projections(axis: AxisMoments, raw: FloatArray) -> FloatArray:
    z1, z2, wz1, wz2 = axis.z_linear, axis.z_quadratic, axis.wz_linear, axis.wz_quadratic
    projected: FloatArray = np.array(
        [wz1 * wz1 + wz2 * wz2, wz1 * z1 + wz2 * z2, 1 + z1 * z1 + z2 * z2]
    )
    return raw - projected


def _factor_from_nodes(axis: AxisMoments) -> FloatArray:
    """The factor, (3, n), where z is close to a quadratic; X is then close to normal."""
    centre, spread = axis.c * axis.tau + axis.a * axis.mean, axis.a * axis.sd
    z = zeta1(centre[:, None] + spread[:, None] * _NODES) / axis.mean_z[:, None]
    v = (axis.c * axis.sd)[:, None] * (_NODES - axis.z_linear[:, None])
    weights = np.exp(-0.5 * v * v) / z
    weights /= weights.sum(axis=-1, keepdims=True)

    # The pair is (y z, z - slope y z), each up to a quadratic.
    pair = np.array([_NODES * z, z])
    slope = np.zeros_like(centre)
    close = spread < _series_limit(centre)
    if close.any():
        terms = _taylor_terms(centre[close], spread[close]) / axis.mean_z[close, None]
        slope[close] = terms[:, 3] / terms[:, 2]
        pair[0, close] = terms[:, 2:] @ _POWERS[3:]
        pair[1, close] = (terms[:, 4:] - slope[close, None] * terms[:, 3:-1]) @ _POWERS[4:-1]

    first, second = _remove_quadratics(axis, pair, weights) * np.sqrt(weights)
    yz = np.sqrt(np.vecdot(first, first))
    along = np.vecdot(first, second) / yz
    second -= (along / yz)[:, None] * first
    across = np.sqrt(np.vecdot(second, second))
    along += slope * yz
    # Turn from y z to w z = sd (y - z_linear) z, keeping the determinant as a product.
    wz_along, wz_across = yz - axis.z_linear * along, -axis.z_linear * across
    wz = np.hypot(wz_along, wz_across)
    shared = (wz_along * along + wz_across * across) / wz
    return np.array([axis.sd * wz, shared, yz / wz * across])


def _remove_quadratics(axis: AxisMoments, values: FloatArray, weights: FloatArray) -> FloatArray:
    """Subtract from values (2, n, nodes) their projections on 1, y and y^2."""
    m0, m1, m2 = np.moveaxis((values * weights) @ _POWERS[:3].T, -1, 0)
    curvature = (m2 - axis.skewness * m1 - m0) / axis.quadratic_norm**2
    quadratic = np.stack([m0 - curvature, m1 - axis.skewness * curvature, curvature], axis=-1)
    residuals: FloatArray = values - quadratic @ _POWERS[:3]
    return residuals


def _series_limit(centre: FloatArray) -> FloatArray:
    """The largest sd of t for the series, given the mean of t."""
    pole = _NEAREST_ZERO_OF_PHI
    # Far right the poles no longer matter, but the scale on which zeta_1 decays does.
    decay = 10 / np.maximum(centre, 10 / pole.imag)
    radius = np.where(centre < pole.real, np.abs(centre - pole), decay)
    limit: FloatArray = radius * np.where(
        centre < TAIL_START, _SERIES_REACH_IN_THE_TAIL, _SERIES_REACH
    )
    return limit


def _taylor_terms(centre: FloatArray, spread: FloatArray) -> FloatArray:
    """The coefficients in y, (n, terms), of zeta_1(centre + spread y), right from order 2 on."""
    terms = np.empty((len(centre), _SERIES_TERMS))
    tail = centre < TAIL_START
    if tail.any():
        terms[tail] = _series_in_the_tail(centre[tail])
    if not tail.all():
        terms[~tail] = _series_by_recurrence(centre[~tail])
    return terms * spread[:, None] ** np.arange(_SERIES_TERMS)


def _series_by_recurrence(t: FloatArray) -> FloatArray:
    """Taylor coefficients of zeta_1 from its equation z' = -z (t + z)."""
    z = np.zeros((len(t), _SERIES_TERMS))
    z[:, 0] = zeta1(t)
    for j in range(_SERIES_TERMS - 1):
        # At j = 0 the index j - 1 meets the last column, which is still 0.
        product = t * z[:, j] + z[:, j - 1] + np.vecdot(z[:, : j + 1], z[:, j::-1])
        z[:, j + 1] = product / -(j + 1)
    return z


def _series_in_the_tail(t: FloatArray) -> FloatArray:
    """Taylor coefficients of t + zeta_1(t) = m'(t) / m(t), where m = Phi / phi.

    The j-th coefficient of m is m(t) K_1 ... K_j, so the division starts from exact terms.
    """
    mills = np.cumprod(tail_fractions(-t, _SERIES_TERMS), axis=0).T
    quotient = mills * np.arange(1, _SERIES_TERMS + 1)
    for j in range(1, _SERIES_TERMS):
        quotient[:, j] -= np.vecdot(quotient[:, :j], mills[:, j - 1 :: -1])
    return quotient
