"""What the information says about estimates: standard errors, correlations and weak directions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.canonical import Scale
from esn2core.errors import InputError
from esn2core.information.domain import Invalid, supported
from esn2core.information.factor import cosines
from esn2core.information.graded_svd import graded_svd
from esn2core.information.systems import Estimated, Factor, from_factor
from esn2core.parameters import Coordinates, Known, single

# To the other columns of the factor, a column this many times longer acts as an infinite one.
_AS_GOOD_AS_INFINITE = 1e20


@dataclass(frozen=True)
class WeakestDirection:
    """The combination of parameters about which an observation says least.

    Attributes
    ----------
    loadings : ndarray, shape (p,)
        A unit vector with an entry for each unknown parameter. Its largest entry is positive.
        It does not depend on the units of Y: xi_i is measured in omega_i, Omega_ij in
        omega_i omega_j, and mu and Sigma likewise in standard deviations.
    step : ndarray, shape (p,)
        The same direction in the original units, so that it can be added to the parameters.
    log_eigenvalue : float
        The natural logarithm of the information in this direction, log(step' I step).
    """

    loadings: FloatArray
    step: FloatArray
    log_eigenvalue: float


def log_standard_errors(
    dp: ArrayLike,
    n: ArrayLike = 1,
    *,
    known: Known = (),
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The natural logarithms of `standard_errors`, computed without overflow.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    n : array_like, default 1
        The number of observations. It broadcasts against the leading axes of dp.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    scale : {"Omega", "omega"}, default "Omega"
        Whether the parameters are the diagonal entries of Omega or Sigma, or their square roots.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid or unsupported dp raises an `InputError` or gives NaN.

    Returns
    -------
    ndarray, shape (..., p)

    Examples
    --------
    >>> from esn2core import log_standard_errors
    >>> log_standard_errors([0, 1, 1, 30], n=100).round(1)
    array([ -2.3,  -2. , 299.4, 301.1])
    """
    n = _positive(n, "n")

    def compute(factor: Factor) -> FloatArray:
        norms, units = np.hypot.reduce(factor.inverse_rows(), axis=-1), factor.units(scale)
        with np.errstate(divide="ignore"):
            return np.where(np.isnan(norms), np.inf, np.log(norms) + np.log(units))

    log_errors = from_factor(compute, dp, coordinates, known, tau_known, invalid)
    _check_broadcast(n, "n", log_errors.shape[:-1])
    return log_errors - np.log(n)[..., None] / 2


def standard_errors(
    dp: ArrayLike,
    n: ArrayLike = 1,
    *,
    known: Known = (),
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The large-sample standard errors of the estimates, sqrt(diag(I^-1) / n).

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    n : array_like, default 1
        The number of observations. It broadcasts against the leading axes of dp.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    scale : {"Omega", "omega"}, default "Omega"
        Whether the parameters are the diagonal entries of Omega or Sigma, or their square roots.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid or unsupported dp raises an `InputError` or gives NaN.

    Returns
    -------
    ndarray, shape (..., p)
        One standard error for each unknown parameter.

    Notes
    -----
    Where the direct information is singular, at alpha = 0, every standard error is infinite, even
    those of Omega. That says that the matrix has no inverse, and not that every estimate is poor.
    If alpha is known to be 0, only the error of tau is infinite.

    In centred and cumulant coordinates, the errors at alpha = 0 are their limits as a positive
    alpha1 falls to 0, and only the error of tau is infinite. A centred skewness of 0 can have
    infinite information. Its error is then given as 0, because its estimate converges faster than
    1 / sqrt(n).

    Examples
    --------
    >>> from esn2core import standard_errors
    >>> standard_errors([0, 1, 2, 0], n=500).round(2)
    array([0.78, 0.45, 0.42, 1.07])
    >>> standard_errors([0, 1, 2, 0], n=500, coordinates="cumulant").round(2)
    array([0.03, 0.03, 0.12, 0.31])
    """
    return np.exp(
        log_standard_errors(
            dp,
            n,
            known=known,
            tau_known=tau_known,
            scale=scale,
            coordinates=coordinates,
            invalid=invalid,
        )
    )


def sample_size(
    dp: ArrayLike,
    standard_error: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The number of observations at which each parameter has a given standard error.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    standard_error : array_like
        The standard error wanted. It broadcasts against the result, so it may differ between
        parameters.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    scale : {"Omega", "omega"}, default "Omega"
        Whether the parameters are the diagonal entries of Omega or Sigma, or their square roots.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid or unsupported dp raises an `InputError` or gives NaN.

    Returns
    -------
    ndarray, shape (..., p)
        The sample sizes, not rounded. A size is inf if the parameter's standard error is
        infinite, or if the size exceeds 1e308.

    Examples
    --------
    >>> from esn2core import sample_size
    >>> round(sample_size([0, 0, 1, 0.6, 1, 2, 3, 1], 0.1)[-1])  # for tau
    3416
    >>> round(sample_size([0, 0, 1, 0, 1, 1, 0, 0], 0.5, known="xi")[-1])
    168
    """
    wanted = _positive(standard_error, "standard_error")
    log_errors = log_standard_errors(
        dp, known=known, tau_known=tau_known, scale=scale, coordinates=coordinates, invalid=invalid
    )
    _check_broadcast(wanted, "standard_error", log_errors.shape)
    with np.errstate(over="ignore"):
        return np.exp(log_size_for(log_errors, wanted))


def log_size_for(log_error: ArrayLike, wanted: ArrayLike) -> FloatArray:
    """log n at which the standard error is `wanted`, given the log standard error at n = 1."""
    result: FloatArray = 2 * np.subtract(log_error, np.log(wanted))
    return result


def estimate_correlations(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The correlations of the maximum-likelihood estimates in a large sample.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid or unsupported dp raises an `InputError` or gives NaN.

    Returns
    -------
    ndarray, shape (..., p, p)
        At alpha = 0 the correlations are NaN in direct coordinates. In the other coordinates they
        are their limits as a positive alpha1 falls to 0.

    Examples
    --------
    >>> from esn2core import estimate_correlations
    >>> print(estimate_correlations([0, 1, 1, 0])[0, -1].round(4))  # of xi with tau
    0.9983
    """
    return from_factor(
        lambda factor: cosines(factor.inverse_rows()), dp, coordinates, known, tau_known, invalid
    )


def information_eigen(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> tuple[FloatArray, FloatArray]:
    """The eigenvalues and eigenvectors of the information, each to high relative accuracy.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid or unsupported dp raises an `InputError` or gives NaN.

    Returns
    -------
    values : ndarray, shape (..., p)
        The eigenvalues, in ascending order. Those that vanish at alpha = 0 are exactly 0 there.
        A centred skewness with infinite information gives an eigenvalue of inf. For eigenvalues
        under 1e-308, use `log_information_eigenvalues`.
    vectors : ndarray, shape (..., p, p)
        The eigenvectors, as columns. The largest entry of each is positive.

    Examples
    --------
    >>> from esn2core import information_eigen
    >>> values, vectors = information_eigen([0, 0, 1, 0, 1, 0.01, 0, 0])
    >>> print(f"{values[0]:.3g}")
    3.01e-20
    """

    def compute(factor: Factor) -> FloatArray:
        columns, units = factor.columns(), factor.units()
        roots, vectors = _signed_svd(_in_units(columns, units))
        with np.errstate(over="ignore"):
            values = _with_infinities(roots, units) ** 2
        return np.concatenate([values[..., None, :], vectors], axis=-2)

    joined = from_factor(compute, dp, coordinates, known, tau_known, invalid)
    return joined[..., 0, :], joined[..., 1:, :]


def log_information_eigenvalues(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The natural logarithms of the information's eigenvalues, computed without underflow.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid or unsupported dp raises an `InputError` or gives NaN.

    Returns
    -------
    ndarray, shape (..., p)
        In ascending order, with -inf for an eigenvalue of 0.

    Examples
    --------
    >>> from esn2core import log_information_eigenvalues
    >>> log_information_eigenvalues([0, 1, 1, 30]).round(1)
    array([-606.8, -598.4,   -0.7,    0. ])
    """

    def compute(factor: Factor) -> FloatArray:
        columns, units = factor.columns(), factor.units()
        return _with_infinities(graded_svd(_in_units(columns, units), tolerance=1e-8)[0], units)

    roots = from_factor(compute, dp, coordinates, known, tau_known, invalid)
    with np.errstate(divide="ignore"):
        return 2 * np.log(roots)


def log_smallest_eigenvalue(
    dp: ArrayLike, *, known: Known, coordinates: Coordinates, invalid: Invalid
) -> FloatArray:
    """The first of `log_information_eigenvalues`, at a fraction of the cost.

    It is minus the log of the largest eigenvalue of the inverse, which `eigvalsh` finds accurately.
    """

    def compute(factor: Factor) -> FloatArray:
        with np.errstate(invalid="ignore", divide="ignore"):
            rows, units = factor.inverse_rows(), factor.units()
            norms = np.hypot.reduce(rows, axis=-1)
            log_errors = np.log(norms) + np.log(units)
            largest = log_errors.max(axis=-1)
            rows = rows * (np.exp(log_errors - largest[..., None]) / norms)[..., None]
        regular = np.isfinite(largest)
        rows[~regular] = 1
        log_scaled = np.log(np.linalg.eigvalsh(rows @ rows.mT)[..., -1])
        return np.where(np.isnan(largest), -np.inf, -2 * largest - log_scaled)

    return from_factor(compute, dp, coordinates, known, False, invalid)


def weakest_direction(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    coordinates: Coordinates = "direct",
) -> WeakestDirection:
    """The eigenvector of the information's smallest eigenvalue, with the units of Y removed.

    Parameters
    ----------
    dp : array_like, shape (p,)
        The direct parameters of one distribution.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`.

    Returns
    -------
    WeakestDirection
        If several directions have no information, it is one of them. At alpha = 0 it is the
        direction of tau, provided that tau is one of the unknown parameters. That is its limit as
        alpha goes to 0.

    Examples
    --------
    >>> from esn2core import weakest_direction
    >>> weakest_direction([0, 1, 1, -3]).loadings.round(2)
    array([ 0.73, -0.13, -0.13,  0.66])
    """
    dp = as_floats(dp, "dp")
    estimated = Estimated.of(dp, coordinates, known, tau_known)
    parameters = single(supported(dp, estimated.least_alpha_star))
    factor, last = estimated.factor(parameters), len(dp) - 1
    units = factor.units()
    kept = np.array(estimated.kept or range(len(units)))
    steps = np.where(kept < last - parameters.k, units, 1.0)
    if parameters.alpha_star == 0 and coordinates != "cumulant" and kept[-1] == last:
        loadings, log_eigenvalue = np.eye(len(steps))[-1], -np.inf
    else:
        roots, vectors = _signed_svd(_in_units(factor.columns(), units / steps))
        with np.errstate(divide="ignore"):
            log_eigenvalue = float(2 * np.log(_with_infinities(roots, units)[0]))
        loadings = vectors[:, 0]
    return WeakestDirection(loadings, loadings * steps, log_eigenvalue)


def _in_units(columns: FloatArray, units: FloatArray) -> FloatArray:
    """columns / units, with a finite stand-in for a column whose unit is 0."""
    if units.all():
        return columns / units[..., None, :]
    infinite = units == 0
    norms = np.hypot.reduce(columns, axis=-2)
    longest = (norms / np.where(infinite, np.inf, units)).max(axis=-1, keepdims=True)
    longest += longest == 0
    return columns / np.where(infinite, norms / longest / _AS_GOOD_AS_INFINITE, units)[..., None, :]


def _with_infinities(roots: FloatArray, units: FloatArray) -> FloatArray:
    """The ascending singular values, with inf for each stand-in column of `_in_units`."""
    return np.where(np.sort(units == 0, axis=-1), np.inf, roots)


def _signed_svd(columns: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The square roots of the eigenvalues, and eigenvectors whose largest entry is positive."""
    roots, vectors = graded_svd(columns)
    # Symmetry can make entries equal in size. Take the first, so that rounding cannot flip a sign.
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
