"""The expected (Fisher) information of one observation, and its determinant."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.canonical import Scale, canonical_dp
from esn2core.information.domain import Invalid, check_range, wants_nan
from esn2core.information.factor import cosines
from esn2core.information.one_point import ordinary_information
from esn2core.information.systems import Estimated, Factor, from_factor
from esn2core.parameters import Coordinates, Known

__all__ = [
    "Scale",
    "canonical_dp",
    "check_range",
    "expected_information",
    "log_det_information",
    "log_information_diagonal",
    "scaled_information",
]

# A correlation between two scores that is below this is treated as rounding error.
_ROUNDING = 1e-14


def expected_information(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The expected Fisher information in one observation, E[score score'].

    The matrix is often singular to within rounding error, so do not pass it to NumPy's `det`,
    `inv` or `eigh`. Use `log_det_information`, `standard_errors` and `information_eigen`, which
    stay accurate.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    known : str or sequence of str, optional
        The parameters whose values are known. The result leaves them out, and keeps the others in
        their usual order. Give names from `parameter_names`, or the groups "xi", "Omega" and
        "alpha" (in other coordinates, "mu", "Sigma" and "skewness"). In cumulant coordinates you
        may fix either "tau" or "kurtosis". Both choices leave out the last row and column, but
        they give different matrices.
    tau_known : bool, default False
        The same as listing "tau" in `known`. At tau = 0 it gives the skew-normal's information.
    scale : {"Omega", "omega"}, default "Omega"
        "omega" takes as parameters the square roots of the diagonal entries of Omega, or of Sigma,
        in place of those entries. `dp` itself still holds the entries of Omega.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation of the result. See `to_coordinates`. `dp` itself is always direct.
    invalid : {"raise", "nan"}, default "raise"
        Whether an invalid dp raises an `InputError` or gives NaN. A dp is invalid if it describes
        no ESN, holds a NaN, or is outside the supported range. Use "nan" for a grid that includes
        such points.

    Returns
    -------
    ndarray, shape (..., p, p)
        The matrix, less one row and column for each known parameter.

    Notes
    -----
    At alpha = 0 the direct matrix is finite, and has rank 5 for k = 2. In the other coordinates,
    the matrix at alpha = 0 is its limit as a positive alpha1 falls to 0.

    In centred coordinates, the skewness of a variable whose delta is 0 has infinite information.
    An entry in its row or column is inf or -inf, by the sign of the two scores' correlation, or 0
    if they are uncorrelated.

    Examples
    --------
    >>> from esn2core import expected_information
    >>> expected_information([0, 1, 2, 0], tau_known=True).round(3)
    array([[ 2.26 ,  0.471,  0.243],
           [ 0.471,  0.575, -0.075],
           [ 0.243, -0.075,  0.075]])
    """
    dp = as_floats(dp, "dp")
    plain = dp.shape == (8,) and (coordinates, scale) == ("direct", "Omega")
    if plain and not wants_nan(invalid) and (matrix := ordinary_information(dp)) is not None:
        _, tau_known, kept = Estimated.of(dp, coordinates, known, tau_known)
        if kept:
            return matrix[np.ix_(kept, kept)]
        return matrix[:-1, :-1].copy() if tau_known else matrix

    def compute(factor: Factor) -> FloatArray:
        gram, units = factor.gram(), factor.units(scale)
        gram = gram + gram.mT
        if coordinates == "centred":
            return _in_extreme_units(gram / 2, units)
        return gram / (2 * units[..., None] * units[..., None, :])

    return from_factor(compute, dp, coordinates, known, tau_known, invalid)


def log_det_information(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The natural logarithm of the determinant of `expected_information`.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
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
    ndarray, shape (...)
        The log-determinant, which can be infinite:

        - In direct coordinates it is -inf at alpha = 0, unless tau and enough of xi and alpha are
          known.
        - In centred coordinates it is -inf at alpha = 0, unless tau is known. Otherwise it is inf
          if a variable has a delta of 0 and its skewness is not known.
        - In cumulant coordinates it is always finite.

    Examples
    --------
    >>> from esn2core import log_det_information
    >>> dp = [0, 0, 1, 0, 1, 0.1, 0, 0]
    >>> print(log_det_information(dp).round(2))
    -52.75
    >>> print(log_det_information(dp, coordinates="cumulant").round(2))
    -7.02
    >>> print(log_det_information([0, 0, 1, 0, 1, 0, 0, 0], known=["xi", "tau"]).round(2))
    -2.29
    """
    return from_factor(
        lambda factor: factor.log_det(scale), dp, coordinates, known, tau_known, invalid
    )


def scaled_information(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The information scaled to a unit diagonal: the correlation matrix of the scores.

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
        I_ij / sqrt(I_ii I_jj), even where the entries of I underflow or are infinite. At alpha = 0
        the score of tau is 0. Its row and column are then NaN in direct coordinates. In centred
        coordinates they are their limits as a positive alpha1 falls to 0.

    Examples
    --------
    >>> from esn2core import scaled_information
    >>> scaled_information([0, 1, 0.1, 0])[0].round(4)
    array([ 1.    ,  0.0561,  0.9937, -0.9997])
    """
    return from_factor(
        lambda factor: cosines(factor.columns().mT), dp, coordinates, known, tau_known, invalid
    )


def log_information_diagonal(
    dp: ArrayLike,
    *,
    known: Known = (),
    tau_known: bool = False,
    coordinates: Coordinates = "direct",
    invalid: Invalid = "raise",
) -> FloatArray:
    """The natural logarithms of the information's diagonal, computed without underflow.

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
        An entry is -inf for tau at alpha = 0, and inf where the information is infinite.

    Examples
    --------
    >>> from esn2core import log_information_diagonal
    >>> log_information_diagonal([0, 1, 1, 30]).round(1)
    array([   0. ,   -0.7, -598.5, -601.7])
    """

    def compute(factor: Factor) -> FloatArray:
        norms, units = np.hypot.reduce(factor.columns(), axis=-2), factor.units()
        with np.errstate(divide="ignore"):
            result: FloatArray = 2 * (np.log(norms) - np.log(units))
        return result

    return from_factor(compute, dp, coordinates, known, tau_known, invalid)


def _in_extreme_units(gram: FloatArray, units: FloatArray) -> FloatArray:
    """gram / (units units'), where a unit may be 0, inf, or too large to square."""
    rows, columns = units[..., None], units[..., None, :]
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        matrix: FloatArray = gram / np.maximum(rows, columns) / np.minimum(rows, columns)
    if not units.all():
        roots = np.sqrt(gram.diagonal(axis1=-2, axis2=-1))
        uncorrelated = np.abs(gram) < _ROUNDING * roots[..., None] * roots[..., None, :]
        infinite = (rows == 0) | (columns == 0)
        matrix[infinite & (uncorrelated | np.isinf(rows) | np.isinf(columns))] = 0
    return matrix
