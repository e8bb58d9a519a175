"""The checks on a sample, and the affine map that frees a fit from the sample's units."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.likelihood import NanPolicy, as_sample
from esn2core.parameters import pack, unpack

# Past these, Omega no longer holds the estimate in double precision.
_LEAST_UNEXPLAINED_SHARE = 1e-10
_LEAST_RELATIVE_SPREAD = 1e-14
_SCALE_RANGE = (1e-140, 1e140)


def fewest_rows(k: int) -> int:
    """One more than the number of parameters."""
    return k * (k + 5) // 2 + 2


@dataclass(frozen=True, eq=False)
class Whitened:
    """y = mean + root @ x, where x has mean 0 and covariance I (divisor n)."""

    y: FloatArray  # (n, k)
    x: FloatArray  # (k, n)
    mean: FloatArray  # (k,)
    root: FloatArray  # (k, k), lower triangular

    @property
    def n(self) -> int:
        return int(self.y.shape[0])

    @property
    def k(self) -> int:
        return int(self.y.shape[1])

    @property
    def normal_loglik(self) -> float:
        """The maximised log-likelihood of the normal model."""
        log_scale = float(np.log(self.root.diagonal()).sum())
        return -self.n * (log_scale + self.k * (1 + math.log(2 * math.pi)) / 2)

    def normal_dp(self, tau: float) -> FloatArray:
        return pack(self.mean, self.root @ self.root.T, np.zeros(self.k), tau)

    def dp(
        self, angle: float, location: float, scale: float, alpha_star: float, tau: float
    ) -> FloatArray:
        """The dp under which x is ESN(location, scale^2, alpha*, tau) along the angle."""
        along = np.array([math.cos(angle), math.sin(angle)])[: self.k]
        stretch = self.root @ (np.eye(self.k) + (scale - 1) * np.outer(along, along))
        Omega = stretch @ stretch.T
        xi = self.mean + location * self.root @ along
        alpha = np.sqrt(Omega.diagonal()) * np.linalg.solve(self.root.T, along)
        # Measured on the rounded Omega, so that dp never lands beyond the limit of alpha*.
        alpha *= alpha_star / unpack(pack(xi, Omega, alpha, tau)).alpha_star
        margin = np.finfo(np.float64).eps
        while unpack(pack(xi, Omega, alpha, tau)).alpha_star > alpha_star:
            alpha *= 1 - margin
            margin *= 2
        return pack(xi, Omega, alpha, tau)


def whiten(y: ArrayLike, nan_policy: NanPolicy = "raise") -> Whitened:
    """Validate a sample for fitting, and standardise it."""
    y = as_sample(y, nan_policy=nan_policy)
    n, k = y.shape
    if k not in (1, 2):
        raise InputError(f"y must have 1 or 2 columns to be fitted, got {k}")
    if n < fewest_rows(k):
        raise InputError(
            f"y has too few rows: {fewest_rows(k) - 1} parameters need at least "
            f"{fewest_rows(k)} rows, got {n}"
        )
    x = np.array(y.T, order="C")
    mean, spread = np.array([_standardise(column, i + 1) for i, column in enumerate(x)]).T
    root = np.eye(k)
    if k == 2:
        correlation = float(x[0] @ x[1]) / n
        x[1] -= correlation * x[0]
        unexplained = float(x[1] @ x[1]) / n
        if unexplained < _LEAST_UNEXPLAINED_SHARE:
            raise InputError("the columns of y are collinear: one is a straight line in the other")
        root[1] = correlation, math.sqrt(unexplained)
        x[1] /= root[1, 1]
    return Whitened(y, x, mean, spread[:, None] * root)


def _standardise(column: FloatArray, number: int) -> tuple[float, float]:
    """Centre and scale in place; return the mean and the standard deviation."""
    size = float(np.abs(column).max()) or 1.0
    # A power of two divides exactly, and keeps the squares from overflowing.
    unit = math.ldexp(1.0, math.frexp(size)[1] - 1)
    column /= unit
    mean = 0.0
    for _ in range(2):  # the second pass takes out the rounding of the first
        shift = float(column.mean())
        column -= shift
        mean += shift
    spread = math.sqrt(column @ column / len(column))
    if spread < _LEAST_RELATIVE_SPREAD:
        raise InputError(f"column {number} of y is constant: it has no spread to fit")
    low, high = _SCALE_RANGE
    if not low <= spread * unit <= high:
        raise InputError(
            f"column {number} of y must have a standard deviation from {low:g} to {high:g}, "
            f"got {spread * unit:.3g}: change its units"
        )
    column /= spread
    return mean * unit, spread * unit
