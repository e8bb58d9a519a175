"""What the information says about estimates: standard errors, correlations and weak directions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.canonical import Scale
from esn2core.errors import InputError
from esn2core.information.domain import supported
from esn2core.information.factor import cosines
from esn2core.information.graded_svd import graded_svd
from esn2core.information.systems import Factor, factor_of, from_factor
from esn2core.parameters import Coordinates

# A column this much longer than all others is infinite, as far as they can tell.
_AS_GOOD_AS_INFINITE = 1e20


@dataclass(frozen=True)
class WeakestDirection:
    """The combination of parameters about which an observation says least."""

    loadings: FloatArray  # (p,): unit vector, with xi_i in omega_i and Omega_ij in omega_i omega_j
    step: FloatArray  # (p,): the same vector in the coordinates' own units
    log_eigenvalue: float  # log(step' I step)


def log_standard_errors(
    dp: ArrayLike,
    n: ArrayLike = 1,
    *,
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
) -> FloatArray:
    """The natural log of `standard_errors`, (..., p)."""
    n = _positive(n, "n")

    def compute(factor: Factor) -> FloatArray:
        norms, units = np.hypot.reduce(factor.inverse_rows(), axis=-1), factor.units(scale)
        with np.errstate(divide="ignore"):
            return np.where(np.isnan(norms), np.inf, np.log(norms) + np.log(units))

    single = from_factor(compute, dp, coordinates, tau_known)
    _check_broadcast(n, "n", single.shape[:-1])
    return single - np.log(n)[..., None] / 2


def standard_errors(
    dp: ArrayLike,
    n: ArrayLike = 1,
    *,
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
) -> FloatArray:
    """Asymptotic standard errors from n observations, sqrt(diag(I^-1) / n), (..., p).

    n broadcasts against the leading axes of dp. At alpha = 0 every direct error is infinite. That
    holds for Omega too, although its block of I is regular there: its estimate absorbs the square
    of the error in xi, so it converges more slowly than 1 / sqrt(n). The centred and cumulant
    errors there are their limits along alpha1, and only tau's is infinite. A centred skewness
    with infinite information has an error of 0: it converges faster than 1 / sqrt(n).
    """
    return np.exp(
        log_standard_errors(dp, n, tau_known=tau_known, scale=scale, coordinates=coordinates)
    )


def sample_size(
    dp: ArrayLike,
    standard_error: ArrayLike,
    *,
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
) -> FloatArray:
    """The n, not rounded, at which each parameter has the wanted standard error, (..., p).

    standard_error broadcasts against the result, so it may differ between parameters. The size
    is inf where the error is infinite, and where it is above 1e308.
    """
    wanted = _positive(standard_error, "standard_error")
    single = log_standard_errors(dp, tau_known=tau_known, scale=scale, coordinates=coordinates)
    _check_broadcast(wanted, "standard_error", single.shape)
    with np.errstate(over="ignore"):
        return np.exp(log_size_for(single, wanted))


def log_size_for(log_error: ArrayLike, wanted: ArrayLike) -> FloatArray:
    """log n, where n observations bring one observation's standard error down to `wanted`."""
    result: FloatArray = 2 * np.subtract(log_error, np.log(wanted))
    return result


def estimate_correlations(
    dp: ArrayLike, *, tau_known: bool = False, coordinates: Coordinates = "direct"
) -> FloatArray:
    """The asymptotic correlations of the estimates, (..., p, p).

    At alpha = 0 they are NaN in direct coordinates, and their limits along alpha1 in the others.
    """
    return from_factor(lambda factor: cosines(factor.inverse_rows()), dp, coordinates, tau_known)


def information_eigen(
    dp: ArrayLike, *, tau_known: bool = False, coordinates: Coordinates = "direct"
) -> tuple[FloatArray, FloatArray]:
    """Ascending eigenvalues (..., p) and eigenvectors, as columns (..., p, p), of the information.

    Every eigenvalue has high relative accuracy. Those that vanish at alpha = 0 are exactly 0
    there; for those beyond the range of doubles see `log_information_eigenvalues`. A centred
    skewness with infinite information adds an eigenvalue of inf.
    """

    def compute(factor: Factor) -> FloatArray:
        columns, units = factor.columns(), factor.units()
        roots, vectors = _signed_svd(_in_units(columns, units))
        with np.errstate(over="ignore"):
            values = _with_infinities(roots, units) ** 2
        return np.concatenate([values[..., None, :], vectors], axis=-2)

    joined = from_factor(compute, dp, coordinates, tau_known)
    return joined[..., 0, :], joined[..., 1:, :]


def log_information_eigenvalues(
    dp: ArrayLike, *, tau_known: bool = False, coordinates: Coordinates = "direct"
) -> FloatArray:
    """The natural logs of the ascending eigenvalues, (..., p); -inf for those that are 0."""

    def compute(factor: Factor) -> FloatArray:
        columns, units = factor.columns(), factor.units()
        return _with_infinities(graded_svd(_in_units(columns, units), tolerance=1e-8)[0], units)

    roots = from_factor(compute, dp, coordinates, tau_known)
    with np.errstate(divide="ignore"):
        return 2 * np.log(roots)


def weakest_direction(dp: ArrayLike, *, coordinates: Coordinates = "direct") -> WeakestDirection:
    """The eigenvector of the smallest eigenvalue of the unit-free information at one dp.

    Its largest loading is positive. At alpha = 0 it is the direction of the last coordinate,
    which is its limit there.
    """
    parameters = supported(dp)
    if parameters.tau.ndim:
        raise InputError(f"dp must be one parameter vector, got shape {np.shape(dp)}")
    factor = factor_of(parameters, coordinates, tau_known=False)
    units = factor.units()
    steps = np.concatenate([units[: -parameters.k - 1], np.ones(parameters.k + 1)])
    if parameters.alpha_star == 0 and coordinates != "cumulant":
        loadings, log_eigenvalue = np.eye(len(steps))[-1], -np.inf
    else:
        roots, vectors = _signed_svd(_in_units(factor.columns(), units / steps))
        loadings, log_eigenvalue = vectors[:, 0], float(2 * np.log(roots[0]))
    return WeakestDirection(loadings, loadings * steps, log_eigenvalue)


def _in_units(columns: FloatArray, units: FloatArray) -> FloatArray:
    """columns / units, with a finite stand-in for a column whose unit is 0."""
    if units.all():
        return columns / units[..., None, :]
    infinite = units == 0
    norms = np.hypot.reduce(columns, axis=-2)
    longest = (norms / np.where(infinite, np.inf, units)).max(axis=-1, keepdims=True)
    return columns / np.where(infinite, norms / longest / _AS_GOOD_AS_INFINITE, units)[..., None, :]


def _with_infinities(roots: FloatArray, units: FloatArray) -> FloatArray:
    """Ascending roots, with inf for those of the stand-ins."""
    return np.where(np.sort(units == 0, axis=-1), np.inf, roots)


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
