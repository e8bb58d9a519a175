"""The expected (Fisher) information of one observation, and its determinant."""

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.canonical import Scale, canonical_dp
from esn2core.information.domain import check_range
from esn2core.information.factor import cosines
from esn2core.information.one_point import ordinary_information
from esn2core.information.systems import Factor, from_factor
from esn2core.parameters import Coordinates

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
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
) -> FloatArray:
    """E[score score'] for one observation: (..., p, p) for dp of shape (..., p).

    The argument is always dp; `coordinates` chooses the parameters that the score is taken in.
    tau_known holds tau and drops the last of them. scale="omega" takes the root of each diagonal
    entry of Omega or Sigma as the parameter in its place. The matrix is often singular to
    rounding, so take its determinant, inverse and eigenvalues from the functions that compute
    them directly.

    In centred coordinates the skewness of a component whose delta is 0 has infinite information:
    its row and column are +inf or -inf, and 0 where the two scores are uncorrelated. At alpha = 0
    the centred and cumulant matrices are their limits as a positive alpha1 falls to 0.
    """
    dp = as_floats(dp, "dp")
    plain = dp.shape == (8,) and (coordinates, scale) == ("direct", "Omega")
    if plain and (matrix := ordinary_information(dp)) is not None:
        return matrix[:-1, :-1].copy() if tau_known else matrix

    def compute(factor: Factor) -> FloatArray:
        gram, units = factor.gram(), factor.units(scale)
        gram = gram + gram.mT
        if coordinates == "centred":
            return _in_extreme_units(gram / 2, units)
        return gram / (2 * units[..., None] * units[..., None, :])

    return from_factor(compute, dp, coordinates, tau_known)


def log_det_information(
    dp: ArrayLike,
    *,
    tau_known: bool = False,
    scale: Scale = "Omega",
    coordinates: Coordinates = "direct",
) -> FloatArray:
    """The natural log of the determinant of `expected_information`, (...).

    direct:   D_k(alpha*, tau) / (det(Omega)^(k+1) prod Omega_ii); -inf at alpha = 0.
    centred:  -inf at alpha = 0 unless tau is known; otherwise +inf where a delta_i is 0.
    cumulant: C_k(alpha*, tau) / (det(Sigma)^(k+2) det(correlation matrix)); always finite.
    """
    return from_factor(lambda factor: factor.log_det(scale), dp, coordinates, tau_known)


def scaled_information(
    dp: ArrayLike, *, tau_known: bool = False, coordinates: Coordinates = "direct"
) -> FloatArray:
    """I_ij / sqrt(I_ii I_jj), (..., p, p), also where the entries underflow or are infinite.

    At alpha = 0 the score of tau is 0. Its row and column are then NaN in direct coordinates,
    and their limits in centred ones.
    """
    return from_factor(lambda factor: cosines(factor.columns().mT), dp, coordinates, tau_known)


def log_information_diagonal(
    dp: ArrayLike, *, tau_known: bool = False, coordinates: Coordinates = "direct"
) -> FloatArray:
    """The natural log of I_ii, (..., p); -inf for tau at alpha = 0, +inf where I_ii is infinite."""

    def compute(factor: Factor) -> FloatArray:
        norms, units = np.hypot.reduce(factor.columns(), axis=-2), factor.units()
        with np.errstate(divide="ignore"):
            result: FloatArray = 2 * (np.log(norms) - np.log(units))
        return result

    return from_factor(compute, dp, coordinates, tau_known)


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
