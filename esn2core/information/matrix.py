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

# Scores whose correlation is below this are uncorrelated but for rounding.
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
    """The Fisher information of one observation, E[score score'].

    The matrix is often singular to rounding, so do not give it to NumPy's `det`, `inv` or `eigh`.
    Use `log_det_information`, `standard_errors` and `information_eigen`, which stay exact.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters, laid out as `parameter_names` says.
    known : str or sequence of str, optional
        Parameters whose values are known. The result leaves them out, and has the others in their
        usual order. It takes names from `parameter_names`, and the groups "xi", "Omega" and
        "alpha", or "mu", "Sigma" and "skewness". In cumulant coordinates "tau" holds tau, and
        "kurtosis" holds the kurtosis; either leaves out the last coordinate.
    tau_known : bool, default False
        The same as listing "tau" in `known`. At tau = 0 this is the skew-normal.
    scale : {"Omega", "omega"}, default "Omega"
        "omega" takes the root of each diagonal entry of Omega, or of Sigma, as the parameter in
        its place. `dp` still holds the squares.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parameters that the result is for; see `to_coordinates`. The argument is always dp.
    invalid : {"raise", "nan"}, default "raise"
        "nan" gives NaN for a point that is no ESN, holds a NaN or lies outside the supported range,
        so that a grid may cross an edge.

    Returns
    -------
    ndarray, shape (..., p, p)
        At alpha = 0 the direct matrix is finite, and of rank 5 for k = 2. The others are then
        their limits as a positive alpha1 falls to 0. The centred skewness of a component whose
        delta is 0 has infinite information: its row and column are inf or -inf, and 0 where the
        two scores are uncorrelated.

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
        The direct parameters, laid out as `parameter_names` says.
    known, tau_known, scale, coordinates, invalid
        As in `expected_information`.

    Returns
    -------
    ndarray, shape (...)
        In direct coordinates, -inf at alpha = 0, unless tau and enough of xi and alpha are known.
        In centred ones likewise unless tau is known, and otherwise inf where the delta of a
        component whose skewness is unknown is 0. In cumulant ones, always finite.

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
    """The information with a unit diagonal, I_ij / sqrt(I_ii I_jj): the scores' correlations.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters, laid out as `parameter_names` says.
    known, tau_known, coordinates, invalid
        As in `expected_information`.

    Returns
    -------
    ndarray, shape (..., p, p)
        Also where the entries themselves underflow or are infinite. At alpha = 0 the score of tau
        is 0, so its row and column are NaN in direct coordinates, and limits in centred ones.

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
    """The natural logarithms of the information's diagonal, also where it underflows.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters, laid out as `parameter_names` says.
    known, tau_known, coordinates, invalid
        As in `expected_information`.

    Returns
    -------
    ndarray, shape (..., p)
        -inf for tau at alpha = 0, and inf where the information is infinite.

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
