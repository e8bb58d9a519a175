"""The canonical form, and the Jacobian that carries its information to any dp.

The Jacobians relate dp to the natural coordinates, which are laid out like dp. At the canonical
point the scores of the natural coordinates are these functions, less their means:

    xi      X_i
    Omega   X_i X_j, halved if i = j
    alpha   z X_i, plus z tau a / c if i = 1
    tau     c z

Here X is the canonical variable, a = alpha*, c = sqrt(1 + a^2) and z = zeta_1(c tau + a X_1).
The Jacobians are free of units: xi_i is measured in omega_i and Omega_ij in omega_i omega_j.
"""

from __future__ import annotations

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.parameters import Parameters, pack, unpack, upper_triangle

Scale = Literal["Omega", "omega"]


def canonical_dp(dp: ArrayLike) -> FloatArray:
    """The canonical form of an ESN, in which only the first variable is skewed.

    An affine map takes any ESN to this form, with xi = 0 and the identity matrix as Omega.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.

    Returns
    -------
    ndarray, shape (..., p)
        The dp with alpha = (alpha*, 0, ...) and the same tau.

    Examples
    --------
    >>> from esn2core import canonical_dp
    >>> canonical_dp([5, 5, 2, 0, 9, 3, 4, 1])
    array([0., 0., 1., 0., 1., 5., 0., 1.])
    """
    parameters = unpack(dp)
    alpha = np.zeros_like(parameters.alpha)
    alpha[..., 0] = parameters.alpha_star
    identity = np.broadcast_to(np.eye(parameters.k), parameters.Omega.shape)
    return pack(np.zeros_like(alpha), identity, alpha, parameters.tau)


def units(omega: FloatArray, scale: Scale = "Omega") -> FloatArray:
    """The unit in which the Jacobians measure each parameter, (..., p).

    With scale="omega" the parameter is omega_i in place of Omega_ii, and
    d omega_i = d Omega_ii / (2 omega_i).
    """
    if scale not in ("Omega", "omega"):
        raise InputError(f"scale must be 'Omega' or 'omega', got {scale!r}")
    k = omega.shape[-1]
    rows, columns = upper_triangle(k)
    result = np.ones((*omega.shape[:-1], 2 * k + len(rows) + 1))
    result[..., :k] = omega
    result[..., k : -k - 1] = omega[..., rows] * omega[..., columns]
    if scale == "omega":
        result[..., variance_positions(k)] = omega / 2
    return result


def jacobian(parameters: Parameters) -> FloatArray:
    """d(natural coordinates) / d(dp), (..., p, p)."""
    k, alpha = parameters.k, parameters.alpha
    rows, columns = upper_triangle(k)
    axes, dual = canonical_axes(parameters)
    slant = alpha / parameters.c[..., None]
    result = block_diagonal(dual.mT, axes.mT)
    result[..., -k - 1 : -1, variance_positions(k)] = axes.mT * (alpha[..., None, :] / -2)
    result[..., -1, :k] = -slant
    result[..., -1, k : -k - 1] = (
        parameters.tau[..., None] * slant[..., rows] * slant[..., columns] * _halves(k)
    )
    return result


def inverse_jacobian(parameters: Parameters) -> FloatArray:
    """d(dp) / d(natural coordinates), (..., p, p), in closed form so that zeros stay exact."""
    k = parameters.k
    result = block_diagonal(*canonical_axes(parameters))
    variances = result[..., variance_positions(k), :]
    result[..., -k - 1 : -1, :] += parameters.alpha[..., None] / 2 * variances
    delta = parameters.alpha_star / parameters.c
    result[..., -1, 0] = delta
    result[..., -1, k] = -parameters.tau * delta**2 / 2
    return result


def canonical_axes(parameters: Parameters) -> tuple[FloatArray, FloatArray]:
    """The matrix M with (Y - xi) / omega = M X for the canonical X, and its transposed inverse."""
    root, a = parameters.root, parameters.alpha_star[..., None]
    identity = _identity(parameters.k)
    normal = a == 0
    # At alpha = 0 any direction will do; this one is the first whitened axis.
    first_dual = parameters.alpha / (a + normal) + normal * identity[0]
    reflector = (first_dual[..., None, :] @ root)[..., 0, :]
    sign = np.copysign(1.0, reflector[..., :1])
    reflector[..., :1] += sign
    # The Householder reflection whose first column is the direction of skewness.
    rotation = reflector[..., None] * (reflector / reflector[..., :1])[..., None, :]
    rotation -= sign[..., None] * identity
    dual = np.linalg.inv(root).mT @ rotation
    dual[..., 0] = first_dual  # the same column, but with the exact zeros of alpha
    return root @ rotation, dual


def block_diagonal(location: FloatArray, shape: FloatArray) -> FloatArray:
    """The linear map xi -> location xi, Omega -> location Omega location', alpha -> shape alpha."""
    k = location.shape[-1]
    rows, columns = upper_triangle(k)
    p = 2 * k + len(rows) + 1
    left, right = location.take(rows, axis=-2), location.take(columns, axis=-2)
    result = np.zeros((*location.shape[:-2], p, p))
    result[..., :k, :k] = location
    result[..., k : -k - 1, k : -k - 1] = _halves(k) * (
        left.take(rows, axis=-1) * right.take(columns, axis=-1)
        + left.take(columns, axis=-1) * right.take(rows, axis=-1)
    )
    result[..., -k - 1 : -1, -k - 1 : -1] = shape
    result[..., -1, -1] = 1
    return result


@cache
def _identity(k: int) -> FloatArray:
    return np.eye(k)


@cache
def _halves(k: int) -> FloatArray:
    """1/2 for Omega's diagonal entries and 1 for the others, which occur in it twice."""
    rows, columns = upper_triangle(k)
    return np.where(rows == columns, 0.5, 1.0)


@cache
def variance_positions(k: int) -> list[int]:
    """The positions of Omega_11, Omega_22, ... in dp."""
    return [k + int(i) for i in np.flatnonzero(_halves(k) < 1)]
