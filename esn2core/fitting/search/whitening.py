"""Check a sample, regress it on its covariates, and whiten the residuals."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import BoolArray, FloatArray
from esn2core.errors import InputError
from esn2core.fitting.covariates import Coding, Covariates, Data, complete_rows
from esn2core.fitting.search.rows import directions
from esn2core.likelihood import NanPolicy
from esn2core.parameters import pack, unpack
from esn2core.samples import Sample
from esn2core.samples.losses import NO_LOSSES, Losses

# Beyond these limits, double precision cannot represent the estimate of Omega.
_LEAST_UNEXPLAINED_SHARE = 1e-10
_LEAST_RELATIVE_SPREAD = 1e-14
_SCALE_RANGE = (1e-140, 1e140)


def fewest_rows(k: int, n_covariates: int = 0) -> int:
    """One more than the number of parameters."""
    return k * (k + 5) // 2 + 2 + n_covariates * k


@dataclass(frozen=True, eq=False)
class Whitened:
    """y = mean + explained @ z + root @ x, and the covariates are centre + z_root @ z.

    x holds the whitened residuals of least squares, and z the whitened covariates. Together they
    have mean 0 and covariance I, with divisor n.
    """

    y: FloatArray  # (n, k)
    x: FloatArray  # (k, n)
    mean: FloatArray  # (k,)
    root: FloatArray  # (k, k), lower triangular
    z: FloatArray  # (n_covariates, n)
    centre: FloatArray  # (n_covariates,)
    z_root: FloatArray  # (n_covariates, n_covariates), lower triangular
    explained: FloatArray  # (k, n_covariates)
    minima: FloatArray  # (n_covariates,): the least value of each covariate
    coding: Coding
    reading: Losses  # the warnings from reading the file
    # (n,): each row's line in the file, or else its position in the data, counted from 1.
    row_numbers: NDArray[np.integer]
    in_file: bool

    @property
    def n_covariates(self) -> int:
        return len(self.z)

    @property
    def n(self) -> int:
        return int(self.y.shape[0])

    @property
    def k(self) -> int:
        return int(self.y.shape[1])

    @property
    def deviations(self) -> FloatArray:
        """The standard deviation of each column's residuals, with divisor n."""
        result: FloatArray = np.hypot.reduce(self.root, axis=1)
        return result

    @property
    def normal_loglik(self) -> float:
        """The maximised log-likelihood of the normal model."""
        log_scale = float(np.log(self.root.diagonal()).sum())
        return -self.n * (log_scale + self.k * (1 + math.log(2 * math.pi)) / 2)

    def covariates(self, chosen: slice | BoolArray) -> FloatArray:
        """The m chosen covariates in their original units, (m, n), up to rounding."""
        values = self.centre[chosen, None] + self.z_root[chosen] @ self.z
        result: FloatArray = np.maximum(values, self.minima[chosen, None])
        return result

    @property
    def slope_contrasts(self) -> FloatArray:
        """The square matrix that turns slopes on z into slopes on the original covariates."""
        return self.per_covariate(np.eye(self.n_covariates))

    def standardised(self) -> FloatArray:
        """Each column's residuals, with variance 1, (k, n)."""
        result: FloatArray = (self.root / self.deviations[:, None]) @ self.x
        return result

    def residuals(self) -> "Whitened":
        """The residuals of least squares, as a sample with no covariates."""
        if not self.n_covariates:
            return self
        return replace(
            self, y=self.x.T @ self.root.T, mean=np.zeros(self.k), z=self.z[:0],
            centre=self.centre[:0], z_root=self.z_root[:0, :0], explained=self.explained[:, :0],
            minima=self.minima[:0], coding=Coding(),
        )  # fmt: skip

    def slopes(self, tilt: FloatArray) -> FloatArray:
        """The slopes, (n_covariates, k), that depart from least squares by this whitened tilt."""
        return self.per_covariate(self.explained.T - tilt @ self.root.T)

    def per_covariate(self, per_z: FloatArray) -> FloatArray:
        """Convert slopes on z, (n_covariates, ...), to slopes on the original covariates."""
        scale = self.z_root.diagonal()[:, None]
        result: FloatArray = np.linalg.solve((self.z_root / scale).T, per_z) / scale
        return result

    def adjusted(self, tilt: FloatArray) -> FloatArray:
        """y, (n, k), adjusted to the covariates' means with the slopes that this tilt gives."""
        return (
            self.y - self.z.T @ (self.explained.T - tilt @ self.root.T)
            if self.n_covariates
            else self.y
        )

    def normal_dp(self, tau: float) -> FloatArray:
        return pack(self.mean, self.root @ self.root.T, np.zeros(self.k), tau)

    def dp(
        self, angle: float, location: float, scale: float, alpha_star: float, tau: float
    ) -> FloatArray:
        """The dp under which x is ESN(location, scale^2, alpha*, tau) along the angle."""
        along = directions(angle, self.k)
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


def whiten(y: Data, nan_policy: NanPolicy = "raise", covariates: Covariates = None) -> Whitened:
    """Validate a sample for fitting, and standardise it."""
    reading = Losses(y.warnings, y._may_be_cut) if isinstance(y, Sample) else NO_LOSSES
    lines = y.lines if isinstance(y, Sample) else None
    y, design, coding, kept = complete_rows(y, covariates, nan_policy)
    lines = lines if lines is not None and len(lines) == len(kept) else None
    row_numbers = np.flatnonzero(kept) + 1 if lines is None else lines[kept]
    (n, k), n_covariates = y.shape, len(design)
    if k not in (1, 2):
        raise InputError(f"y must have 1 or 2 columns to be fitted, got {k}")
    if n < (fewest := fewest_rows(k, n_covariates)):
        slopes = (
            f", with the slopes of {', '.join(map(repr, coding.names))}," if n_covariates else ""
        )
        raise InputError(
            f"y has too few rows: {fewest - 1} parameters{slopes} need at least {fewest} rows, "
            f"got {n}"
        )
    columns = np.empty((n_covariates + k, n))
    columns[:n_covariates], columns[n_covariates:] = design, y.T
    names = [f"the covariate {name!r}" for name in coding.names]
    names += [f"column {number + 1} of y" for number in range(k)]
    mean, spread = np.array(list(map(_standardise, columns, names))).T
    root = np.eye(n_covariates + k)
    for j in range(1, n_covariates + k):
        # The second pass takes out the rounding of the first.
        for _ in range(2 if n_covariates else 1):
            parts = columns[:j] @ columns[j] / n
            columns[j] -= parts @ columns[:j]
            root[j, :j] += parts
        unexplained = float(columns[j] @ columns[j]) / n
        if unexplained < _LEAST_UNEXPLAINED_SHARE:
            raise InputError(_collinear(root, j, names, n_covariates))
        root[j, j] = math.sqrt(unexplained)
        columns[j] /= root[j, j]
    root *= spread[:, None]
    minima = design.min(axis=1)
    in_y, in_z = slice(n_covariates, None), slice(n_covariates)
    of_y, of_z = ((columns[part], mean[part], root[part, part]) for part in (in_y, in_z))
    return Whitened(
        y, *of_y, *of_z, root[in_y, in_z], minima, coding, reading, row_numbers, lines is not None
    )


def _collinear(root: FloatArray, j: int, names: list[str], n_covariates: int) -> str:
    """The message that names the earlier columns of which column j is a linear combination."""
    if not n_covariates:
        return "the columns of y are collinear: one is a linear function of the other"
    factors = np.linalg.solve(root[:j, :j].T, root[j, :j])
    others = ", ".join(names[i] for i in np.flatnonzero(np.abs(factors) > 1e-4))
    advice = "leave one of them out" if j < n_covariates else "no error is left to fit"
    return f"{names[j]} is collinear with {others}: {advice}"


def _standardise(column: FloatArray, name: str) -> tuple[float, float]:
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
        raise InputError(f"{name} is constant: it has no spread to fit")
    low, high = _SCALE_RANGE
    if not low <= spread * unit <= high:
        raise InputError(
            f"{name} must have a standard deviation from {low:g} to {high:g}, "
            f"got {spread * unit:.3g}: change its units"
        )
    column /= spread
    return mean * unit, spread * unit
