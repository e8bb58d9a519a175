"""The flat parameter vector dp = (xi, upper triangle of Omega by rows, alpha, tau)."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esn2core.arrays import FloatArray, as_floats
from esn2core.errors import InputError

ALPHA_STAR_MIN = 1e-6
ALPHA_STAR_MAX = 1000.0
TAU_MAX = 30.0


@dataclass(frozen=True)
class Parameters:
    """A validated batch of dp, and what follows from it. Leading axes are the batch's."""

    xi: FloatArray  # (..., k)
    Omega: FloatArray  # (..., k, k)
    alpha: FloatArray  # (..., k)
    tau: FloatArray  # (...)
    omega: FloatArray  # (..., k): sqrt(diag Omega)
    root: FloatArray  # (..., k, k): lower Cholesky factor of the correlation matrix
    alpha_star: FloatArray  # (...)

    @property
    def k(self) -> int:
        return int(self.xi.shape[-1])

    @property
    def c(self) -> FloatArray:
        """sqrt(1 + alpha*^2)."""
        return np.hypot(1.0, self.alpha_star)

    @property
    def eta(self) -> FloatArray:
        return self.alpha / self.omega

    @property
    def delta(self) -> FloatArray:
        """The correlation of each component with the hidden selection variable."""
        slant = self.root @ (self.root.mT @ self.alpha[..., None])
        return slant[..., 0] / self.c[..., None]


def dimension(length: int) -> int:
    """The k whose dp has this length."""
    k = (math.isqrt(17 + 8 * length) - 5) // 2
    if k < 1 or k * (k + 5) // 2 + 1 != length:
        raise InputError(
            f"dp must have length 4, 8, 13, ... (dimension 1, 2, 3, ...), got length {length}"
        )
    return k


@cache
def upper_triangle(k: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Rows and columns of Omega's entries, in the order of dp."""
    rows, columns = np.triu_indices(k)
    return rows, columns


def parameter_names(k: int = 2) -> tuple[str, ...]:
    """The names of dp's entries: xi1, xi2, Omega11, Omega12, Omega22, alpha1, alpha2, tau."""
    axes = range(1, k + 1)
    scales = (f"Omega{i}{j}" for i in axes for j in axes if i <= j)
    return (*(f"xi{i}" for i in axes), *scales, *(f"alpha{i}" for i in axes), "tau")


def pack(xi: FloatArray, Omega: FloatArray, alpha: FloatArray, tau: ArrayLike) -> FloatArray:
    """Join parts of equal leading shape into dp, without checks."""
    rows, columns = upper_triangle(xi.shape[-1])
    last = np.asarray(tau, dtype=np.float64)[..., None]
    return np.concatenate([xi, Omega[..., rows, columns], alpha, last], axis=-1)


def unpack(dp: ArrayLike) -> Parameters:
    """Validate dp of shape (..., p) and split it."""
    dp = as_floats(dp, "dp")
    if dp.ndim == 0:
        raise InputError("dp must be a vector (xi, Omega, alpha, tau), got a single number")
    k = dimension(dp.shape[-1])
    if not np.isfinite(dp).all():
        where = tuple(np.argwhere(~np.isfinite(dp))[0])
        raise InputError(f"{parameter_names(k)[where[-1]]} must be finite, got {dp[where]}")

    rows, columns = upper_triangle(k)
    Omega = np.empty((*dp.shape[:-1], k, k))
    Omega[..., rows, columns] = Omega[..., columns, rows] = dp[..., k : -k - 1]
    diagonal = Omega.diagonal(axis1=-2, axis2=-1)
    if not (diagonal > 0).all():
        where = tuple(np.argwhere(diagonal <= 0)[0])
        i = where[-1] + 1
        raise InputError(f"Omega{i}{i} must be positive, got {diagonal[where]}")
    omega = np.sqrt(diagonal)
    try:
        root = np.linalg.cholesky(Omega) / omega[..., None]
    except np.linalg.LinAlgError:
        rule = ": Omega12 squared must be below Omega11 times Omega22" if k == 2 else ""
        raise InputError(f"Omega must be positive definite{rule}") from None

    alpha = dp[..., -k - 1 : -1]
    alpha_star = np.hypot.reduce((alpha[..., None] * root).sum(axis=-2), axis=-1, initial=0.0)
    return Parameters(dp[..., :k], Omega, alpha, dp[..., -1], omega, root, alpha_star)
