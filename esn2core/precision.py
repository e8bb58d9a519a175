"""What the information says about estimates: standard errors, correlations and weak directions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.canonical import units
from esn2core.errors import InputError
from esn2core.information.domain import over_batch, supported
from esn2core.information.factor import cosines, factor, inverse_factor
from esn2core.information.graded_svd import graded_svd
from esn2core.information.matrix import Scale
from esn2core.parameters import Parameters


@dataclass(frozen=True)
class WeakestDirection:
    """The combination of parameters about which an observation says least."""

    loadings: FloatArray  # (p,): unit vector, with xi_i in omega_i and Omega_ij in omega_i omega_j
    step: FloatArray  # (p,): the same vector in dp's own units
    log_eigenvalue: float  # log(step' I step)


def log_standard_errors(
    dp: ArrayLike, n: ArrayLike = 1, *, tau_known: bool = False, scale: Scale = "Omega"
) -> FloatArray:
    """The natural log of `standard_errors`, (..., p)."""
    n = _positive(n, "n")

    def compute(parameters: Parameters) -> FloatArray:
        norms = np.hypot.reduce(inverse_factor(parameters, tau_known=tau_known), axis=-1)
        logs = np.log(norms) + np.log(units(parameters, scale)[..., : norms.shape[-1]])
        return np.where(parameters.alpha_star[..., None] == 0, np.inf, logs)

    single = over_batch(compute, dp)
    _check_broadcast(n, "n", single.shape[:-1])
    return single - np.log(n)[..., None] / 2


def standard_errors(
    dp: ArrayLike, n: ArrayLike = 1, *, tau_known: bool = False, scale: Scale = "Omega"
) -> FloatArray:
    """Asymptotic standard errors from n observations, sqrt(diag(I^-1) / n), (..., p).

    n broadcasts against the leading axes of dp. At alpha = 0 every error is infinite. That holds
    for Omega too, although its block of I is regular there: its estimate absorbs the square of
    the error in xi, so it converges more slowly than 1 / sqrt(n).
    """
    return np.exp(log_standard_errors(dp, n, tau_known=tau_known, scale=scale))


def sample_size(
    dp: ArrayLike, standard_error: ArrayLike, *, tau_known: bool = False, scale: Scale = "Omega"
) -> FloatArray:
    """The n, not rounded, at which each parameter has the wanted standard error, (..., p).

    standard_error broadcasts against the result, so it may differ between parameters. The size
    is inf at alpha = 0 and where it is above 1e308.
    """
    wanted = _positive(standard_error, "standard_error")
    single = log_standard_errors(dp, tau_known=tau_known, scale=scale)
    _check_broadcast(wanted, "standard_error", single.shape)
    with np.errstate(over="ignore"):
        return np.exp(log_size_for(single, wanted))


def log_size_for(log_error: ArrayLike, wanted: ArrayLike) -> FloatArray:
    """log n, where n observations bring one observation's standard error down to `wanted`."""
    result: FloatArray = 2 * np.subtract(log_error, np.log(wanted))
    return result


def estimate_correlations(dp: ArrayLike, *, tau_known: bool = False) -> FloatArray:
    """The asymptotic correlations of the estimates, (..., p, p); NaN at alpha = 0."""
    return over_batch(lambda point: cosines(inverse_factor(point, tau_known=tau_known)), dp)


def information_eigen(dp: ArrayLike, *, tau_known: bool = False) -> tuple[FloatArray, FloatArray]:
    """Ascending eigenvalues (..., p) and eigenvectors, as columns (..., p, p), of the information.

    Every eigenvalue has high relative accuracy. Those that vanish at alpha = 0 are exactly 0
    there; for those below 1e-308 see `log_information_eigenvalues`.
    """

    def compute(parameters: Parameters) -> FloatArray:
        roots, vectors = _signed_svd(_factor_in_units(parameters, tau_known=tau_known))
        return np.concatenate([roots[..., None, :] ** 2, vectors], axis=-2)

    joined = over_batch(compute, dp)
    return joined[..., 0, :], joined[..., 1:, :]


def log_information_eigenvalues(dp: ArrayLike, *, tau_known: bool = False) -> FloatArray:
    """The natural logs of the ascending eigenvalues, (..., p); -inf for those that are 0."""

    def compute(parameters: Parameters) -> FloatArray:
        return graded_svd(_factor_in_units(parameters, tau_known=tau_known), tolerance=1e-8)[0]

    roots = over_batch(compute, dp)
    with np.errstate(divide="ignore"):
        return 2 * np.log(roots)


def weakest_direction(dp: ArrayLike) -> WeakestDirection:
    """The eigenvector of the smallest eigenvalue of the unit-free information at one dp.

    Its largest loading is positive. At alpha = 0, where several eigenvalues are 0, it is the
    direction of tau, which is its limit there.
    """
    parameters = supported(dp)
    if parameters.tau.ndim:
        raise InputError(f"dp must be one parameter vector, got shape {np.shape(dp)}")
    steps = units(parameters)
    if parameters.alpha_star == 0:
        loadings, log_eigenvalue = np.eye(len(steps))[-1], -np.inf
    else:
        roots, vectors = _signed_svd(factor(parameters))
        loadings, log_eigenvalue = vectors[:, 0], float(2 * np.log(roots[0]))
    return WeakestDirection(loadings, loadings * steps, log_eigenvalue)


def _factor_in_units(parameters: Parameters, *, tau_known: bool) -> FloatArray:
    columns = factor(parameters) / units(parameters)[..., None, :]
    return columns[..., :-1] if tau_known else columns


def _signed_svd(columns: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The roots of the eigenvalues, and eigenvectors whose largest entry is positive."""
    roots, vectors = graded_svd(columns)
    # Of entries that symmetry makes equal in size, take the first: rounding must not choose.
    sizes = np.abs(vectors)
    largest = (sizes > (1 - 1e-6) * sizes.max(axis=-2, keepdims=True)).argmax(-2, keepdims=True)
    return roots, vectors * np.sign(np.take_along_axis(vectors, largest, axis=-2))


def _positive(value: ArrayLike, name: str) -> FloatArray:
    array = as_floats(value, name)
    if (bad := ~((array > 0) & np.isfinite(array))).any():
        raise InputError(f"{name} must be positive and finite, got {array[bad][0]}")
    return array


def _check_broadcast(value: FloatArray, name: str, shape: tuple[int, ...]) -> None:
    try:
        np.broadcast_shapes(value.shape, shape)
    except ValueError:
        raise InputError(
            f"{name} must broadcast against shape {shape}, got shape {value.shape}"
        ) from None
