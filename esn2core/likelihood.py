"""The log-likelihood of a sample and its first two derivatives, in matrix form for any k.

With eta = alpha / omega, c = sqrt(1 + alpha*^2) and r = y - xi, one row contributes

    log phi_k(r; Omega) + zeta_0(t) - zeta_0(tau),    t = c tau + eta'r.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.errors import InputError
from esn2core.parameters import Parameters, unpack, upper_triangle
from esn2core.special import zeta, zeta1

NanPolicy: TypeAlias = Literal["raise", "omit", "propagate"]


def loglik(dp: ArrayLike, y: ArrayLike) -> FloatArray:
    """The log-likelihood of a sample, in any dimension.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    y : array_like, shape (n, k)
        Finite observations, one in each row. For k = 1 it may be a vector.

    Returns
    -------
    ndarray, shape (...)
        The sum of the rows' log densities, at each dp.

    Examples
    --------
    >>> from esn2core import loglik
    >>> loglik([[0, 1, 0, 0], [0, 1, 3, 0]], [0.2, 0.5, 1.7]).round(3)
    array([-4.347, -2.657])
    """
    point = unpack(dp)
    rows = _Rows.at(point, y)
    log_scale = np.log(point.omega * point.root.diagonal(axis1=-2, axis2=-1)).sum(axis=-1)
    constant = log_scale + point.k * math.log(2 * math.pi) / 2
    varying = zeta(0, rows.t) - zeta(0, point.tau)[..., None] - (rows.whitened**2).sum(axis=-2) / 2
    result: FloatArray = varying.sum(axis=-1) - rows.n * constant
    return result


def score(dp: ArrayLike, y: ArrayLike) -> FloatArray:
    """The gradient of `loglik` with respect to dp.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    y : array_like, shape (n, k)
        Finite observations, one in each row. For k = 1 it may be a vector.

    Returns
    -------
    ndarray, shape (..., p)
        Summed over the rows.

    Examples
    --------
    >>> from esn2core import score
    >>> score([0, 1, 3, 0], [0.2, 0.5, 1.7]).round(3)
    array([ 0.606, -0.152,  0.161, -0.503])
    """
    point = unpack(dp)
    rows = _Rows.at(point, y)
    d = _derivatives_of_parts(point.k)
    precision_r = rows.whitener.mT @ rows.whitened
    excess = precision_r @ precision_r.mT - rows.n * rows.precision
    normal = precision_r.sum(axis=-1) @ d.xi.T + np.einsum("jab,...ab->...j", d.Omega, excess) / 2
    z = zeta1(rows.t)
    skewing = (_t_gradient(point) @ (_regressors(point, rows) @ z[..., None]))[..., 0]
    result: FloatArray = normal + skewing
    # Subtract row by row, so that the score of tau is exactly 0 at alpha = 0.
    result[..., -1] = (point.c[..., None] * z - zeta1(point.tau)[..., None]).sum(axis=-1)
    return result


def observed_information(dp: ArrayLike, y: ArrayLike) -> FloatArray:
    """Minus the Hessian of `loglik` with respect to dp.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    y : array_like, shape (n, k)
        Finite observations, one in each row. For k = 1 it may be a vector.

    Returns
    -------
    ndarray, shape (..., p, p)
        Summed over the rows. Away from a maximum it need not be positive definite.

    Examples
    --------
    >>> from esn2core import observed_information
    >>> observed_information([0, 1, 3, 0], [0.2, 0.5, 1.7]).diagonal().round(3)
    array([9.424, 1.489, 0.076, 5.228])
    """
    point = unpack(dp)
    rows = _Rows.at(point, y)
    regressors = _regressors(point, rows)
    gradient = _t_gradient(point)
    curvature = (regressors * zeta(2, rows.t)[..., None, :]) @ regressors.mT
    hessian = (
        _normal_hessian(point, rows)
        + gradient @ curvature @ gradient.mT
        + _weighted_t_hessian(point, (regressors @ zeta1(rows.t)[..., None])[..., 0])
    )
    hessian[..., -1, -1] -= rows.n * zeta(2, point.tau)
    # Some terms above put both copies of a mixed derivative on one side of the diagonal.
    result: FloatArray = -(hessian + hessian.mT) / 2
    return result


def as_sample(y: ArrayLike, k: int | None = None, *, nan_policy: NanPolicy = "raise") -> FloatArray:
    """Validate y as finite rows of shape (n, k); a plain vector is one column.

    A row with a NaN, masked or missing entry is refused, or dropped if nan_policy is "omit".
    """
    if not isinstance(nan_policy, str) or nan_policy not in ("raise", "omit"):
        # SciPy's curve_fit refuses "propagate" too.
        raise InputError(
            f"nan_policy must be 'raise' or 'omit', got {nan_policy!r}; "
            "a fit has no use for 'propagate', which would make every estimate NaN"
        )
    y = as_floats(y, "y")
    shape = y.shape
    if y.ndim == 1:
        y = y[:, None]
    if y.ndim != 2 or k not in (None, y.shape[1]):
        raise InputError(
            f"y must have shape (n, {k or 'k'}), with one observation in each row, got {shape}"
        )
    if np.isfinite(y).all():
        return y
    kept = np.full(len(y), True)
    if nan_policy == "omit":
        kept[np.isnan(y).any(axis=1)] = False
    refused = np.argwhere(~np.isfinite(y) & kept[:, None])
    if len(refused):
        row, column = refused[0]
        message = f"y must be finite, got {y[row, column]} in row {row + 1}, column {column + 1}"
        if np.isnan(y[row, column]):
            message += (
                ". Masked and missing entries count as nan: remove their rows, "
                "or pass nan_policy='omit' to fit or analyse"
            )
        raise InputError(message)
    if not kept.any():
        raise InputError(f"y has no complete row: each of its {len(y)} rows has a missing entry")
    return y.compress(kept, axis=0)


@dataclass(frozen=True)
class _Rows:
    """The residuals r and the argument t of each observation, which runs along the last axis."""

    r: FloatArray  # (..., k, n)
    whitened: FloatArray  # (..., k, n): whitener @ r
    t: FloatArray  # (..., n)
    whitener: FloatArray  # (..., k, k): the inverse Cholesky factor of Omega

    @classmethod
    def at(cls, point: Parameters, y: ArrayLike) -> _Rows:
        r = np.ascontiguousarray(as_sample(y, point.k).T) - point.xi[..., None]
        whitener = np.linalg.inv(point.root) / point.omega[..., None, :]
        t = (point.c * point.tau)[..., None] + (point.eta[..., None, :] @ r)[..., 0, :]
        return cls(r, whitener @ r, t, whitener)

    @property
    def n(self) -> int:
        return int(self.t.shape[-1])

    @property
    def precision(self) -> FloatArray:
        return self.whitener.mT @ self.whitener


@dataclass(frozen=True)
class _PartDerivatives:
    """The derivative of each part of dp with respect to entry j, along the first axis."""

    xi: FloatArray  # (p, k)
    Omega: FloatArray  # (p, k, k)
    alpha: FloatArray  # (p, k)
    tau: FloatArray  # (p,)


@cache
def _derivatives_of_parts(k: int) -> _PartDerivatives:
    rows, columns = upper_triangle(k)
    unit = np.eye(2 * k + len(rows) + 1)
    Omega = np.zeros((len(unit), k, k))
    Omega[:, rows, columns] = Omega[:, columns, rows] = unit[:, k : -k - 1]
    return _PartDerivatives(unit[:, :k], Omega, unit[:, -k - 1 : -1], unit[:, -1])


def _regressors(point: Parameters, rows: _Rows) -> FloatArray:
    """(1, g), shape (..., 1 + k, n), with g = r + tau Omega eta / c.

    The derivatives of t are linear in g, which stays small where r grows with -tau.
    """
    g = rows.r + (point.tau[..., None] * point.omega * point.delta)[..., None]
    return np.concatenate([np.ones_like(g[..., :1, :]), g], axis=-2)


def _log_omega_gradient(point: Parameters) -> FloatArray:
    """Shape (..., p, k)."""
    diagonal = _derivatives_of_parts(point.k).Omega.diagonal(axis1=-2, axis2=-1)
    return diagonal / (2 * point.omega[..., None, :] ** 2)


def _eta_gradient(point: Parameters) -> FloatArray:
    """Shape (..., p, k)."""
    through_alpha = _derivatives_of_parts(point.k).alpha / point.omega[..., None, :]
    return through_alpha - point.eta[..., None, :] * _log_omega_gradient(point)


def _c_gradient_at_fixed_eta(point: Parameters) -> FloatArray:
    """Shape (..., p)."""
    d = _derivatives_of_parts(point.k)
    quadratic: FloatArray = np.einsum("...a,jab,...b->...j", point.eta, d.Omega, point.eta)
    return quadratic / (2 * point.c[..., None])


def _t_gradient(point: Parameters) -> FloatArray:
    """The matrix (..., p, 1 + k) that takes a row's regressors to the gradient of its t."""
    d = _derivatives_of_parts(point.k)
    constant = (
        point.tau[..., None] * _c_gradient_at_fixed_eta(point)
        + point.c[..., None] * d.tau
        - point.eta @ d.xi.T
    )
    return np.concatenate([constant[..., None], _eta_gradient(point)], axis=-1)


def _weighted_t_hessian(point: Parameters, sums: FloatArray) -> FloatArray:
    """The sum over rows of zeta_1(t) times the Hessian of t, before symmetrising.

    `sums` holds the sums over rows of zeta_1(t) times `_regressors`.
    """
    d = _derivatives_of_parts(point.k)
    d_eta, d_log_omega = _eta_gradient(point), _log_omega_gradient(point)
    d_c = _c_gradient_at_fixed_eta(point)[..., None] + (
        d_eta @ (point.omega * point.delta)[..., None]
    )
    d_Omega_eta = np.einsum("jab,...b->...ja", d.Omega, point.eta)
    c_second = (d_eta @ point.Omega + 2 * d_Omega_eta) @ d_eta.mT - d_c @ d_c.mT
    constant = (point.tau / point.c)[..., None, None] * c_second + 2 * (
        d_c * d.tau - d_eta @ d.xi.T
    )
    eta_second = point.eta[..., None, :] * d_log_omega - 2 * d_eta
    result: FloatArray = (
        sums[..., :1, None] * constant + (eta_second * sums[..., None, 1:]) @ d_log_omega.mT
    )
    return result


def _normal_hessian(point: Parameters, rows: _Rows) -> FloatArray:
    """The Hessian of the summed log phi_k(r; Omega), before symmetrising."""
    d = _derivatives_of_parts(point.k)
    precision = rows.precision
    precision_r = rows.whitener.mT @ rows.whitened
    scaled = precision[..., None, :, :] @ d.Omega
    spread = (rows.n * precision / 2 - precision_r @ precision_r.mT)[..., None, :, :] @ d.Omega
    result: FloatArray = (
        np.einsum("...jab,...lba->...jl", scaled, spread)
        - 2 * np.einsum("...jab,...b->...ja", scaled, precision_r.sum(axis=-1)) @ d.xi.T
        - rows.n * d.xi @ precision @ d.xi.T
    )
    return result
