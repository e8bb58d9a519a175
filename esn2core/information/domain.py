"""The range over which the information is computed, and evaluation of large batches in pieces."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.errors import InputError
from esn2core.parameters import ALPHA_STAR_MAX, ALPHA_STAR_MIN, TAU_MAX, Parameters, unpack

# Lets through a value that sits on a limit but for rounding, as a fit's does.
SLACK = 1 + 1e-6
# Smaller values would underflow the factor of the information at tau = 30.
ALPHA_STAR_FLOOR = 1e-20
CORRELATION_MAX = 0.99999
LEAST_UNEXPLAINED = (1 - CORRELATION_MAX**2) / SLACK
# Scales omega lie between the inverse of this and this. Below ALPHA_STAR_MIN the limit is
# narrower, since eigenvalues would lose their accuracy where both are extreme.
SCALE_MAX = 1e30
SCALE_MAX_NEAR_NORMAL = 1e9
# Few enough points that the work arrays stay in the processor's cache.
CHUNK = 1024


def check_range(dp: ArrayLike) -> None:
    """Raise the InputError that the information functions raise for this dp, if any."""
    over_batch(lambda parameters: parameters.tau, dp)


def supported(dp: ArrayLike) -> Parameters:
    """Unpack dp, refusing a point outside the supported range."""
    parameters = unpack(dp)
    a, tau, omega = parameters.alpha_star, parameters.tau, parameters.omega
    if (outside := abs(tau) > TAU_MAX * SLACK).any():
        raise InputError(
            f"tau must be between {-TAU_MAX:g} and {TAU_MAX:g}, got {tau[outside][0]:.8g}"
        )
    if ((a > ALPHA_STAR_MAX * SLACK) | (a < ALPHA_STAR_MIN / SLACK)).any():
        _check_alpha(parameters)
    extremity = np.maximum(omega, 1 / omega)
    if (extremity > SCALE_MAX_NEAR_NORMAL * SLACK).any():
        _check_scales(omega, extremity > SCALE_MAX * SLACK, SCALE_MAX, "")
        near_normal = (a > 0) & (a < ALPHA_STAR_MIN / SLACK)
        outside = near_normal[..., None] & (extremity > SCALE_MAX_NEAR_NORMAL * SLACK)
        _check_scales(omega, outside, SCALE_MAX_NEAR_NORMAL, f" when alpha* < {ALPHA_STAR_MIN:g}")
    unexplained = _unexplained_variance(parameters)
    if (outside := unexplained < LEAST_UNEXPLAINED).any():
        kind = "correlation" if parameters.k == 2 else "multiple correlation"
        raise InputError(
            f"Omega must give a {kind} of at most {CORRELATION_MAX:g} in size, "
            f"got {np.sqrt(1 - unexplained[outside][0]):.15g}"
        )
    return parameters


def over_batch(function: Callable[[Parameters], FloatArray], dp: ArrayLike) -> FloatArray:
    """Apply a function of supported parameters with at most one leading axis to dp (..., p).

    A single point keeps no leading axis, since NumPy scalars are much faster than short arrays.
    """
    dp = as_floats(dp, "dp")
    if dp.ndim <= 1:
        return function(supported(dp))
    rows = dp.reshape(int(np.prod(dp.shape[:-1])), dp.shape[-1])
    first = function(supported(rows[:CHUNK]))
    result = np.empty((len(rows), *first.shape[1:]))
    result[:CHUNK] = first
    for start in range(CHUNK, len(rows), CHUNK):
        result[start : start + CHUNK] = function(supported(rows[start : start + CHUNK]))
    return result.reshape(dp.shape[:-1] + first.shape[1:])


def _check_alpha(parameters: Parameters) -> None:
    a = parameters.alpha_star
    outside = (a > ALPHA_STAR_MAX * SLACK) | ((a > 0) & (a < ALPHA_STAR_FLOOR / SLACK))
    if outside.any():
        raise InputError(
            f"alpha must be 0 or give an alpha* between {ALPHA_STAR_FLOOR:g} and "
            f"{ALPHA_STAR_MAX:g}, got alpha* = {a[outside][0]:.8g}"
        )
    # Where a delta_i cancels, its rounding error is magnified by 1 / alpha*.
    terms = (parameters.root @ parameters.root.mT) * parameters.alpha[..., None, :]
    cancels = np.abs(terms.sum(axis=-1)) < 1e-7 * np.abs(terms).sum(axis=-1)
    if (outside := cancels.any(axis=-1) & (a < ALPHA_STAR_MIN / SLACK)).any():
        raise InputError(
            f"alpha must give an alpha* of at least {ALPHA_STAR_MIN:g} when its "
            f"entries cancel in a component of delta, got alpha* = {a[outside][0]:.8g}"
        )


def _check_scales(omega: FloatArray, outside: BoolArray, limit: float, when: str) -> None:
    if outside.any():
        i = np.argwhere(outside)[0, -1] + 1
        raise InputError(
            f"Omega{i}{i} must be between {limit**-2:g} and {limit**2:g}{when}, "
            f"got {omega[outside][0] ** 2:.8g}"
        )


def _unexplained_variance(parameters: Parameters) -> FloatArray:
    """1 - R^2 for the component that the others predict best."""
    if parameters.k <= 2:
        return parameters.root[..., -1, -1] ** 2
    inflation: FloatArray = (np.linalg.inv(parameters.root) ** 2).sum(axis=-2).max(axis=-1)
    return 1 / inflation
