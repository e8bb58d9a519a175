"""The residuals of w z and z after projecting out quadratics in X: the only numerical integrals.

The notation is that of the module `moments`, t = c tau + a X, and z is in units of its mean.
The smaller the residuals, the earlier the projections must be subtracted to keep their digits.
Each point uses the first of these methods that applies:

1. Subtract after integrating, if that leaves at least 1e-4 of each term. E[z^2], E[w z^2] and
   E[w^2 z^2] are normal expectations of zeta_1, which is smooth on that scale for every a. They
   take 43 nodes.
2. Subtract in the Taylor series of zeta_1 about E[t], by dropping its low orders, if the sd of t
   is under 5.5% of the radius of convergence (8% if E[t] < -3). It takes 30 terms and 88 nodes.
3. Subtract at each of the same 88 nodes.

The entries of the information need no relative accuracy in the residuals, so `residual_gram` uses
the first method whenever a >= 0.1. Every rule is a trapezoid rule, which converges geometrically
here.
"""

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.information.moments import TAIL_START, AxisMoments
from esn2core.special import tail_fractions, zeta1

# Nodes for a standard normal variable.
_NORMAL_NODES = 0.42 * np.arange(-21.0, 22.0)
_NORMAL_POWERS = 0.42 / np.sqrt(2 * np.pi) * np.vander(_NORMAL_NODES, 3, increasing=True)
# Subtracting after integrating is accurate enough if it leaves at least this fraction of a term.
_LEAST_SHARE = 1e-4
# Above this alpha* the same subtraction is always good enough for the entries of the matrix.
_GRAM_ALPHA_STAR = 0.1

# Nodes for y. They go far left because z^2 is large there if tau > 0, and right for X's long tail.
_NODES = 0.42 * np.arange(-31.0, 57.0)
_SERIES_TERMS = 30
_POWERS = np.vander(_NODES, _SERIES_TERMS + 1, increasing=True).T.copy()
# The series is used while the sd of t is below this fraction of its radius of convergence.
# The fraction is larger in the tail, where z is nearly linear and subtracting at nodes loses more.
_SERIES_FRACTION, _SERIES_FRACTION_IN_THE_TAIL = 0.055, 0.08
_NEAREST_ZERO_OF_PHI = 1.916 + 2.816j


def residual_gram(axis: AxisMoments) -> FloatArray:
    """The mean products (wz wz, wz z, z z) of the residuals, (3, ...).

    The error is small relative to the variances of w z and z, but may be large relative to the
    result.
    """
    gram = _subtract_projections(axis, _raw_gram(axis))
    weak = axis.a < _GRAM_ALPHA_STAR
    if weak.any():
        wz, shared, z = residual_factor(axis.where(weak))
        gram[:, weak] = wz * wz, wz * shared, shared * shared + z * z
    return gram


def residual_factor(axis: AxisMoments) -> FloatArray:
    """The Cholesky factor (r11, r12, r22) of `residual_gram`, (3, ...), to relative accuracy."""
    raw = _raw_gram(axis)
    gram = _subtract_projections(axis, raw)
    # A pivot lost in rounding may be negative or 0. It then fails the test and is recomputed.
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = gram[1] / gram[0]
        pivot = gram[2] - slope * gram[1]
        trusted = (gram[0] > _LEAST_SHARE * raw[0]) & (
            pivot > _LEAST_SHARE * (raw[2] + slope * slope * raw[0])
        )
        first = np.sqrt(gram[0])
        factor = np.array([first, slope * first, np.sqrt(pivot)])
    factor[:, axis.a == 0] = 0
    inaccurate = ~trusted & (axis.a > 0)
    if inaccurate.any():
        factor[:, inaccurate] = _factor_from_nodes(axis.where(inaccurate))
    return factor


def _raw_gram(axis: AxisMoments) -> FloatArray:
    """E[w^2 z^2], E[w z^2], E[z^2], as means of zeta_1(tau / c + v a / c) over a normal v = c w."""
    delta, centre = axis.a / axis.c, axis.tau / axis.c
    # For a positive argument zeta_1 is nearly a normal density, which shifts the integrand's peak.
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
    """The factor, (3, n), at points where z is close to a quadratic, and so X is nearly normal."""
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
    # Change from y z to w z = sd (y - z_linear) z. The last pivot is a product, so cannot cancel.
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
    # For a large mean, the limit is set by how fast zeta_1 decays, and not by its poles.
    decay = 10 / np.maximum(centre, 10 / pole.imag)
    radius = np.where(centre < pole.real, np.abs(centre - pole), decay)
    limit: FloatArray = radius * np.where(
        centre < TAIL_START, _SERIES_FRACTION_IN_THE_TAIL, _SERIES_FRACTION
    )
    return limit


def _taylor_terms(centre: FloatArray, spread: FloatArray) -> FloatArray:
    """The coefficients (n, terms) of zeta_1(centre + spread y) in y, valid from order 2 up."""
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
