"""The checks on a sample, and the affine map that frees a fit from its units and covariates."""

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

# Past these, Omega no longer holds the estimate in double precision.
_LEAST_UNEXPLAINED_SHARE = 1e-10
_LEAST_RELATIVE_SPREAD = 1e-14
_SCALE_RANGE = (1e-140, 1e140)


def fewest_rows(k: int, q: int = 0) -> int:
    """One more than the number of parameters."""
    return k * (k + 5) // 2 + 2 + q * k


@dataclass(frozen=True, eq=False)
class Whitened:
    """y = mean + explained @ z + root @ x, and the covariates are centre + z_root @ z.

    Together z and x have mean 0 and covariance I (divisor n): x is the residual of least squares.
    """

    y: FloatArray  # (n, k)
    x: FloatArray  # (k, n)
    mean: FloatArray  # (k,)
    root: FloatArray  # (k, k), lower triangular
    z: FloatArray  # (q, n)
    centre: FloatArray  # (q,)
    z_root: FloatArray  # (q, q), lower triangular
    explained: FloatArray  # (k, q)
    least: FloatArray  # (q,): the least value of each covariate
    coding: Coding
    reading: Losses  # what the reader of its file warned of
    places: NDArray[np.integer]  # (n,): each row's line in that file, or else in the data, from 1
    in_file: bool

    @property
    def q(self) -> int:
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
        """The values of some of them, (m, n), but for rounding."""
        values = self.centre[chosen, None] + self.z_root[chosen] @ self.z
        result: FloatArray = np.maximum(values, self.least[chosen, None])
        return result

    @property
    def slope_contrasts(self) -> FloatArray:
        """A row for each slope, (q, q): its combination of the slopes on z."""
        return self.per_covariate(np.eye(self.q))

    def standardised(self) -> FloatArray:
        """Each column's residuals, with variance 1, (k, n)."""
        result: FloatArray = (self.root / self.deviations[:, None]) @ self.x
        return result

    def residuals(self) -> "Whitened":
        """Those of least squares, as a sample with no covariates."""
        if not self.q:
            return self
        return replace(
            self, y=self.x.T @ self.root.T, mean=np.zeros(self.k), z=self.z[:0],
            centre=self.centre[:0], z_root=self.z_root[:0, :0], explained=self.explained[:, :0],
            least=self.least[:0], coding=Coding(),
        )  # fmt: skip

    def slopes(self, tilt: FloatArray) -> FloatArray:
        """(q, k), for a tilt (q, k) of the whitened columns away from least squares."""
        return self.per_covariate(self.explained.T - tilt @ self.root.T)

    def per_covariate(self, per_z: FloatArray) -> FloatArray:
        """Slopes (q, ...) on z as slopes on the covariates themselves."""
        scale = self.z_root.diagonal()[:, None]
        result: FloatArray = np.linalg.solve((self.z_root / scale).T, per_z) / scale
        return result

    def levelled(self, tilt: FloatArray) -> FloatArray:
        """The rows of y, (n, k), moved along these slopes to the covariates' means."""
        return self.y - self.z.T @ (self.explained.T - tilt @ self.root.T) if self.q else self.y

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
    places = np.flatnonzero(kept) + 1 if lines is None else lines[kept]
    (n, k), q = y.shape, len(design)
    if k not in (1, 2):
        raise InputError(f"y must have 1 or 2 columns to be fitted, got {k}")
    if n < (fewest := fewest_rows(k, q)):
        slopes = f", with the slopes of {', '.join(map(repr, coding.names))}," if q else ""
        raise InputError(
            f"y has too few rows: {fewest - 1} parameters{slopes} need at least {fewest} rows, "
            f"got {n}"
        )
    columns = np.empty((q + k, n))
    columns[:q], columns[q:] = design, y.T
    names = [f"the covariate {name!r}" for name in coding.names]
    names += [f"column {number + 1} of y" for number in range(k)]
    mean, spread = np.array(list(map(_standardise, columns, names))).T
    root = np.eye(q + k)
    for j in range(1, q + k):
        for _ in range(2 if q else 1):  # the second pass takes out the rounding of the first
            parts = columns[:j] @ columns[j] / n
            columns[j] -= parts @ columns[:j]
            root[j, :j] += parts
        unexplained = float(columns[j] @ columns[j]) / n
        if unexplained < _LEAST_UNEXPLAINED_SHARE:
            raise InputError(_collinear(root, j, names, q))
        root[j, j] = math.sqrt(unexplained)
        columns[j] /= root[j, j]
    root *= spread[:, None]
    least = design.min(axis=1)
    of_y, of_z = (columns[q:], mean[q:], root[q:, q:]), (columns[:q], mean[:q], root[:q, :q])
    return Whitened(
        y, *of_y, *of_z, root[q:, :q], least, coding, reading, places, lines is not None
    )


def _collinear(root: FloatArray, j: int, names: list[str], q: int) -> str:
    """Which of the earlier columns make up column j."""
    if not q:
        return "the columns of y are collinear: one is a straight line in the other"
    factors = np.linalg.solve(root[:j, :j].T, root[j, :j])
    others = ", ".join(names[i] for i in np.flatnonzero(np.abs(factors) > 1e-4))
    advice = "leave one of them out" if j < q else "no error is left to fit"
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
