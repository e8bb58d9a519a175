"""The information as a factor: I = F'F with F = T J, free of units.

J is `canonical.jacobian`. The triangular T holds the coordinates of the natural scores in an
orthonormal basis of functions of X, and depends on alpha* and tau alone. Its smallest entries are
far below the rounding error of I, yet each has a small relative error.
"""

import math

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.canonical import Scale, inverse_jacobian, jacobian, units
from esn2core.information.moments import AxisMoments, axis_moments
from esn2core.information.quadrature import residual_factor, residual_gram
from esn2core.parameters import Parameters, upper_triangle
from esn2core.special import hidden_cumulants


class DirectFactor:
    """The factor at a batch of points. With tau known, its column is left out."""

    def __init__(self, parameters: Parameters, tau_known: bool) -> None:
        self._parameters, self._tau_known = parameters, tau_known
        self._canonical = parameters.alpha_star, parameters.tau, parameters.k

    def units(self, scale: Scale = "Omega") -> FloatArray:
        return self._kept(units(self._parameters.omega, scale))

    def columns(self) -> FloatArray:
        return triangle(*self._canonical) @ self._kept(jacobian(self._parameters))

    def inverse_rows(self) -> FloatArray:
        inverse = inverse_jacobian(self._parameters) @ _invert(triangle(*self._canonical))
        return without_last(inverse) if self._tau_known else inverse

    def gram(self) -> FloatArray:
        change = self._kept(jacobian(self._parameters))
        return change.mT @ (natural_information(*self._canonical) @ change)

    def log_det(self, scale: Scale) -> FloatArray:
        a, tau, k = self._canonical
        upper = triangle(a, tau, k)
        result = log_det_canonical(upper)
        if self._tau_known:
            # The minor of tau is the determinant times tau's entry of the inverse.
            result = result + np.where(a == 0, 0, 2 * log_error_of_tau(upper, a, tau, k))
        log_root = np.log(self._parameters.root.diagonal(axis1=-2, axis2=-1)).sum(axis=-1)
        log_jacobian: FloatArray = -(k + 1) * log_root - np.log(self.units(scale)).sum(axis=-1)
        return result + 2 * log_jacobian

    def _kept(self, values: FloatArray) -> FloatArray:
        return values[..., :-1] if self._tau_known else values


def without_last(inverse: FloatArray) -> FloatArray:
    """The rows of an inverse factor when its last parameter is known."""
    # Project the last row out of the others. Eliminating its largest entry first avoids the
    # cancellation that the projection alone would suffer.
    others, last = inverse[..., :-1, :], inverse[..., -1:, :]
    largest = np.abs(last).argmax(axis=-1, keepdims=True)
    last = last / np.take_along_axis(last, largest, axis=-1)
    others = others - np.take_along_axis(others, largest, axis=-1) * last
    projected: FloatArray = others - (others @ last.mT) / (last @ last.mT) * last
    return projected


def triangle(a: FloatArray, tau: FloatArray, k: int) -> FloatArray:
    """T, (..., p, p), for a and tau of shape () or (n,)."""
    axis = axis_moments(a, tau, hidden_cumulants(tau))
    wz, shared, z = axis.mean_z * residual_factor(axis)
    result = _polynomial_rows(axis, k)
    alpha1 = -k - 1
    result[..., alpha1, alpha1] = wz
    result[..., alpha1, -1] = axis.c * shared
    result[..., -1, -1] = axis.c * z
    beyond_linear = np.hypot(axis.mean_z * axis.z_quadratic, np.hypot(shared, z))
    for i in range(1, k):
        result[..., alpha1 + i, alpha1 + i] = beyond_linear
    return result


def natural_information(a: FloatArray, tau: FloatArray, k: int) -> FloatArray:
    """T'T, (..., p, p), by a quicker method that is too inexact for a determinant or an inverse."""
    axis = axis_moments(a, tau, hidden_cumulants(tau))
    wz_wz, wz_z, z_z = axis.mean_z * (axis.mean_z * residual_gram(axis))
    rows = _polynomial_rows(axis, k)
    result = rows.mT @ rows
    alpha1 = -k - 1
    result[..., alpha1, alpha1] += wz_wz
    result[..., alpha1, -1] += axis.c * wz_z
    result[..., -1, alpha1] += axis.c * wz_z
    result[..., -1, -1] += axis.c * axis.c * z_z
    for i in range(1, k):
        result[..., alpha1 + i, alpha1 + i] += (axis.mean_z * axis.z_quadratic) ** 2 + z_z
    return result


def log_det_canonical(upper: FloatArray) -> FloatArray:
    """log D_k from T; -inf at alpha = 0."""
    with np.errstate(divide="ignore"):
        result: FloatArray = 2 * np.log(upper.diagonal(axis1=-2, axis2=-1)).sum(axis=-1)
    return result


def log_error_of_tau(upper: FloatArray, a: FloatArray, tau: FloatArray, k: int) -> FloatArray:
    """The log standard error of tau, from T. No affine map changes it. It is NaN at alpha = 0."""
    block = [0, k, -k - 1, -1]
    inverse = _invert(upper[..., block, :][..., block])
    delta = (a / np.hypot(1.0, a))[..., None]
    row = inverse[..., 3, :] + delta * (
        inverse[..., 0, :] - tau[..., None] * delta / 2 * inverse[..., 1, :]
    )
    result: FloatArray = np.log(np.hypot.reduce(row, axis=-1))
    return result


def cosines(rows: FloatArray) -> FloatArray:
    """The cosines of the angles between the rows of each matrix; NaN for a row of zeros."""
    with np.errstate(invalid="ignore"):
        directions = rows / np.hypot.reduce(rows, axis=-1, keepdims=True)
    products = directions @ directions.mT
    # Undo rounding: dividing again makes the diagonal exactly 1, and clipping keeps the bounds.
    squares = products.diagonal(axis1=-2, axis2=-1)
    result: FloatArray = products / np.sqrt(squares[..., None] * squares[..., None, :])
    return result.clip(-1, 1)


def _polynomial_rows(axis: AxisMoments, k: int) -> FloatArray:
    """T with only the rows of xi and Omega filled in. Their basis functions are polynomials."""
    rows, columns = upper_triangle(k)
    p = 2 * k + len(rows) + 1
    xi1, omega11, alpha1, tau = 0, k, p - k - 1, p - 1
    sd, mean_z = axis.sd, axis.mean_z
    result = np.zeros((*sd.shape, p, p))
    result[..., xi1, xi1] = sd
    result[..., xi1, omega11] = sd * (axis.mean + sd * axis.skewness / 2)
    result[..., xi1, alpha1] = mean_z * axis.wz_linear
    result[..., xi1, tau] = axis.c * mean_z * axis.z_linear
    result[..., omega11, omega11] = sd * sd * axis.quadratic_norm / 2
    result[..., omega11, alpha1] = mean_z * axis.wz_quadratic
    result[..., omega11, tau] = axis.c * mean_z * axis.z_quadratic
    for i in range(1, k):  # X_i times (1, X_1, z)
        result[..., xi1 + i, xi1 + i] = 1
        result[..., xi1 + i, omega11 + i] = axis.mean
        result[..., xi1 + i, alpha1 + i] = mean_z
        result[..., omega11 + i, omega11 + i] = sd
        result[..., omega11 + i, alpha1 + i] = mean_z * axis.z_linear
    for i in range(k, len(rows)):  # products of the normal coordinates
        result[..., k + i, k + i] = math.sqrt(0.5) if rows[i] == columns[i] else 1
    return result


def _invert(upper: FloatArray) -> FloatArray:
    """The inverse of T, or NaN where it is singular. LU of a triangle is back substitution."""
    singular = upper[..., -1:, -1:] == 0
    inverse = np.linalg.inv(np.where(singular, np.eye(upper.shape[-1]), upper))
    return np.where(singular, np.nan, inverse)
