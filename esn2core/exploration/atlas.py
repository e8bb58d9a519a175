"""Fast interpolants over (alpha*, tau) for plots of the bivariate information.

They are tensor-product splines of degree 7 through 260 x 160 exact values, evenly spaced in
log alpha* and asinh((tau - 2) / 4), and are built on first use. Their error is under 1e-6. For
numbers that are read or exported, use `log_det_information` and `standard_errors`.
"""

import math
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.coordinates.shape import loading_of
from esn2core.errors import InputError
from esn2core.information.domain import CHUNK, SLACK
from esn2core.information.factor import log_det_canonical, log_error_of_tau, triangle
from esn2core.parameters import ALPHA_STAR_MAX, ALPHA_STAR_MIN, TAU_MAX, Coordinates, unpack
from esn2core.special import hidden_cumulants

if TYPE_CHECKING:
    from scipy.interpolate import NdBSpline

_DEGREE = 7
_GRID_SHAPE = (260, 160)


class Maximum(NamedTuple):
    """Where the canonical determinant D is largest, and the natural log of D there."""

    alpha_star: float
    tau: float
    log_det: float


class _Interpolant(NamedTuple):
    spline: "NdBSpline"
    slope: int  # against log alpha*, as alpha* goes to 0


class _Surfaces(NamedTuple):
    log_det: _Interpolant
    log_det_tau_known: _Interpolant
    log_tau_error: _Interpolant


def log_canonical_det(
    alpha_star: ArrayLike, tau: ArrayLike, *, tau_known: bool = False
) -> FloatArray:
    """log D(alpha*, tau), the log-determinant at Omega = I.

    It is -inf at alpha* = 0, and NaN outside the supported range. The arguments broadcast. Pass a
    scalar, or a row and a column, in place of a full grid: that is several times faster.
    """
    surfaces = _surfaces()
    return _evaluate(surfaces.log_det_tau_known if tau_known else surfaces.log_det, alpha_star, tau)


def log_standardised_det(
    alpha_star: ArrayLike, tau: ArrayLike, coordinates: Coordinates, *, tau_known: bool = False
) -> FloatArray:
    """log det I in centred or cumulant coordinates at Sigma = I. NaN outside the supported range.

    It is D, converted by the closed-form determinant of the Jacobian.
    The centred result leaves out the factor (n1 n2)^-4, where n is the direction of the skewness.
    """
    a, tau = as_floats(alpha_star, "alpha_star"), as_floats(tau, "tau")
    floored = np.maximum(a, ALPHA_STAR_MIN / 1000)  # small enough to give the limit at 0
    hidden = hidden_cumulants(tau)
    log_loading = np.log(loading_of(floored, hidden))
    log_c, log_third = np.log(np.hypot(1.0, floored)), np.log(hidden.third)
    log_sd = np.log(floored) - log_c - log_loading
    # The determinant of d(mean, covariance, skewness vector) / d(xi, Omega, alpha), standardised.
    log_jacobian = math.log(3) + 2 * log_third + 4 * (log_loading - log_c) - 5 * log_sd
    if coordinates == "centred":
        log_jacobian = log_jacobian + math.log(3)
    elif not tau_known:
        log_jacobian = log_jacobian + np.log(-hidden.kurtosis_rate) + 4 * log_loading
    result: FloatArray = log_canonical_det(floored, tau, tau_known=tau_known) - 2 * log_jacobian
    if coordinates == "centred" and not tau_known:
        with np.errstate(divide="ignore"):
            result = result + 8 * np.log(a / floored)
    return result


def log_tau_error(alpha_star: ArrayLike, tau: ArrayLike) -> FloatArray:
    """The log standard error of tau at n = 1. It is inf at alpha* = 0, and NaN out of range."""
    return _evaluate(_surfaces().log_tau_error, alpha_star, tau)


def log_det_offset(Omega: ArrayLike) -> FloatArray:
    """log det I - log D = -log(det(Omega)^3 Omega11 Omega22), (...), for Omega (..., 2, 2)."""
    Omega = as_floats(Omega, "Omega")
    if Omega.shape[-2:] != (2, 2):
        raise InputError(f"Omega must have shape (..., 2, 2), got shape {Omega.shape}")
    dp = np.zeros((*Omega.shape[:-2], 8))
    dp[..., 2:5] = Omega[..., [0, 0, 1], [0, 1, 1]]
    parameters = unpack(dp)
    asymmetry = np.abs(Omega[..., 0, 1] - Omega[..., 1, 0]) / parameters.omega.prod(axis=-1)
    if not (asymmetry < 1e-12).all():
        raise InputError("Omega must be symmetric")
    log_scales = np.log(parameters.omega).sum(axis=-1)
    offset: FloatArray = -8 * log_scales - 6 * np.log(parameters.root[..., 1, 1])
    return offset


def slant_sector(
    correlation: float, alpha1: tuple[float, float], alpha2: tuple[float, float]
) -> tuple[tuple[float, float], tuple[float, float]]:
    """The ranges of alpha* and of the angle of `slant_rings` over a rectangle of alpha."""
    first, second = np.array(alpha1)[[0, 1, 1, 0]], np.array(alpha2)[[0, 0, 1, 1]]
    corners = first + second * complex(correlation, math.sqrt(1 - correlation**2))
    farthest = float(np.abs(corners).max())
    if alpha1[0] <= 0 <= alpha1[1] and alpha2[0] <= 0 <= alpha2[1]:
        return (0.0, farthest), (0.0, 2 * math.pi)
    sides = np.roll(corners, -1) - corners
    nearest = np.abs(corners + sides * (-corners / sides).real.clip(0, 1)).min()
    angles = np.angle(corners[0]) + np.angle(corners / corners[0])
    return (float(nearest), farthest), (float(angles.min()), float(angles.max()))


@cache
def maximum() -> Maximum:
    """The maximum of D, found from exact values and not from the splines."""
    from scipy.optimize import minimize

    def loss(point: FloatArray) -> float:
        return -float(log_det_canonical(triangle(np.exp(point[0]), point[1], 2)))

    best = minimize(loss, [1.0, 1.0], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12})
    return Maximum(math.exp(best.x[0]), float(best.x[1]), -float(best.fun))


def warm_up() -> None:
    """Build the interpolants and find the maximum now, so that no later call waits."""
    _surfaces()
    maximum()


def _stretch(tau: FloatArray) -> FloatArray:
    """The transform of tau in which knots are evenly spaced. It crowds them where D curves most."""
    return np.arcsinh((tau - 2) / 4)


@cache
def _surfaces() -> _Surfaces:
    from scipy.interpolate import NdBSpline, make_interp_spline

    # The grid extends past the supported range, because a spline is least accurate at its ends.
    log_a = np.linspace(math.log(ALPHA_STAR_MIN), math.log(ALPHA_STAR_MAX) + 0.3, _GRID_SHAPE[0])
    low, high = _stretch(np.array([-1.05, 1.05]) * TAU_MAX)
    stretched = np.linspace(low, high, _GRID_SHAPE[1])
    grid = np.meshgrid(np.exp(log_a), 2 + 4 * np.sinh(stretched), indexing="ij")
    points = np.reshape(grid, (2, -1))
    pieces = np.array_split(points, points.shape[1] // CHUNK, axis=1)
    log_det, log_error = np.hstack([_exact(*piece) for piece in pieces]).reshape(2, *_GRID_SHAPE)

    def through(values: FloatArray, slope: int) -> _Interpolant:
        along_tau = make_interp_spline(stretched, values.T, k=_DEGREE)
        along_both = make_interp_spline(log_a, along_tau.c.T, k=_DEGREE)
        return _Interpolant(NdBSpline((along_both.t, along_tau.t), along_both.c, _DEGREE), slope)

    return _Surfaces(
        through(log_det, 16), through(log_det + 2 * log_error, 8), through(log_error, -4)
    )


def _exact(a: FloatArray, tau: FloatArray) -> FloatArray:
    upper = triangle(a, tau, 2)
    return np.array([log_det_canonical(upper), log_error_of_tau(upper, a, tau, 2)])


def _evaluate(interpolant: _Interpolant, alpha_star: ArrayLike, tau: ArrayLike) -> FloatArray:
    a, tau = as_floats(alpha_star, "alpha_star"), as_floats(tau, "tau")
    if (a < 0).any():
        raise InputError(f"alpha_star must not be negative, got {a[a < 0][0]}")
    try:
        shape = np.broadcast_shapes(a.shape, tau.shape)
    except ValueError:
        raise InputError(
            f"alpha_star and tau must broadcast, got shapes {a.shape} and {tau.shape}"
        ) from None
    if 0 in shape:
        return np.empty(shape)
    with np.errstate(divide="ignore"):
        log_a = np.log(np.where(a <= ALPHA_STAR_MAX * SLACK, a, np.nan))
    on_grid = np.maximum(log_a, math.log(ALPHA_STAR_MIN))
    stretched = _stretch(np.where(np.abs(tau) <= TAU_MAX * SLACK, tau, np.nan))
    if a.size * tau.size == math.prod(shape):
        table = _on_outer_product(interpolant.spline, on_grid.ravel(), stretched.ravel())
        values = table[np.arange(a.size).reshape(a.shape), np.arange(tau.size).reshape(tau.shape)]
    else:
        values = interpolant.spline(np.stack(np.broadcast_arrays(on_grid, stretched), axis=-1))
    result: FloatArray = values + interpolant.slope * (log_a - on_grid)
    return result


def _on_outer_product(spline: "NdBSpline", rows: FloatArray, columns: FloatArray) -> FloatArray:
    """The spline at every pair, (rows, columns), collapsing the shorter axis first."""
    from scipy.interpolate import BSpline

    def along(axis: int, coefficients: FloatArray, points: FloatArray) -> FloatArray:
        curve = BSpline.construct_fast(spline.t[axis], np.ascontiguousarray(coefficients), _DEGREE)
        values: FloatArray = curve(points)
        return values

    if len(rows) < len(columns):
        return along(1, along(0, spline.c, rows).T, columns).T
    return along(0, along(1, spline.c.T, columns).T, rows)
