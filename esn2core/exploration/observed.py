"""How much of an observed information matrix is rounding noise."""

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.likelihood import observed_information
from esn2core.parameters import unpack, upper_triangle
from esn2core.special import zeta

_NOISE = 1e-10  # an eigenvalue of the scaled matrix that is below this is taken as 0


def scaled_observed_information(dp: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The observed information divided by outer(roots, roots), and the roots.

    A root's square is the size of the terms that are summed in that diagonal entry. The entry
    itself is no guide to its rounding error, since at alpha = 0 the terms can cancel completely.
    """
    point, matrix = unpack(dp), observed_information(dp, y)
    omega, residuals = point.omega, y - point.xi
    weights = -zeta(2, point.c * point.tau + residuals @ point.eta)
    terms = np.concatenate(
        [
            len(y) / omega**2,
            len(y) / np.outer(omega, omega)[upper_triangle(point.k)] ** 2,
            weights @ (residuals / omega + point.tau * point.delta) ** 2,
            [point.c**2 * weights.sum() - len(y) * zeta(2, point.tau)],
        ]
    )
    roots = np.sqrt(np.maximum(terms, np.abs(matrix.diagonal())))
    roots[roots == 0] = 1  # every term has underflowed
    return matrix / roots / roots[:, None], roots


def numerical_rank(scaled: FloatArray) -> int:
    """The number of eigenvalues of a scaled observed information that rounding cannot explain."""
    return int(np.linalg.matrix_rank(scaled, tol=_NOISE, hermitian=True))
