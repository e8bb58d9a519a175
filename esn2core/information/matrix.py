"""The expected (Fisher) information of one observation, and its determinant."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray
from esn2core.canonical import canonical_dp, jacobian, units
from esn2core.information.domain import check_range, over_batch
from esn2core.information.factor import (
    cosines,
    factor,
    log_det_canonical,
    log_error_of_tau,
    natural_information,
    triangle,
)
from esn2core.parameters import Parameters

__all__ = [
    "Scale",
    "canonical_dp",
    "check_range",
    "expected_information",
    "log_det_information",
    "log_information_diagonal",
    "scaled_information",
]

Scale = Literal["Omega", "omega"]


def expected_information(
    dp: ArrayLike, *, tau_known: bool = False, scale: Scale = "Omega"
) -> FloatArray:
    """E[score score'] for one observation: (..., p, p) for dp of shape (..., p).

    tau_known drops tau's row and column. scale="omega" takes omega_i = sqrt(Omega_ii) as the
    parameter in place of Omega_ii. The matrix is often singular to rounding, so take its
    determinant, inverse and eigenvalues from the functions that compute them directly.
    """

    def compute(parameters: Parameters) -> FloatArray:
        change = jacobian(parameters) / units(parameters, scale)[..., None, :]
        if tau_known:
            change = change[..., :-1]
        natural = natural_information(parameters.alpha_star, parameters.tau, parameters.k)
        matrix = change.mT @ (natural @ change)
        return (matrix + matrix.mT) / 2

    return over_batch(compute, dp)


def log_det_information(
    dp: ArrayLike, *, tau_known: bool = False, scale: Scale = "Omega"
) -> FloatArray:
    """The natural log of the determinant of `expected_information`, (...); -inf at alpha = 0.

    det I = D_k(alpha*, tau) / (det(Omega)^(k+1) prod Omega_ii).
    """

    def compute(parameters: Parameters) -> FloatArray:
        a, tau, k = parameters.alpha_star, parameters.tau, parameters.k
        upper = triangle(a, tau, k)
        result = log_det_canonical(upper)
        if tau_known:
            # The minor of tau is the determinant times tau's entry of the inverse.
            result = result + np.where(a == 0, 0, 2 * log_error_of_tau(upper, a, tau, k))
        log_root = np.log(parameters.root.diagonal(axis1=-2, axis2=-1)).sum(axis=-1)
        log_units = np.log(units(parameters, scale)).sum(axis=-1)
        log_jacobian: FloatArray = -(k + 1) * log_root - log_units
        return result + 2 * log_jacobian

    return over_batch(compute, dp)


def scaled_information(dp: ArrayLike) -> FloatArray:
    """I_ij / sqrt(I_ii I_jj), (..., p, p), also where the entries themselves underflow.

    At alpha = 0 the score of tau is 0, and its row and column are NaN.
    """
    return over_batch(lambda parameters: cosines(factor(parameters).mT), dp)


def log_information_diagonal(dp: ArrayLike) -> FloatArray:
    """The natural log of I_ii, (..., p); -inf for tau at alpha = 0."""

    def compute(parameters: Parameters) -> FloatArray:
        with np.errstate(divide="ignore"):
            log_norms: FloatArray = np.log(np.hypot.reduce(factor(parameters), axis=-2))
        return 2 * (log_norms - np.log(units(parameters)))

    return over_batch(compute, dp)
