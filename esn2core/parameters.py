"""The flat parameter vector dp = (xi, upper triangle of Omega by rows, alpha, tau)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.errors import InputError

ALPHA_STAR_MIN = 1e-6
ALPHA_STAR_MAX = 1000.0
TAU_MAX = 30.0

Coordinates = Literal["direct", "centred", "cumulant"]
Known = str | Iterable[str]
# The names of the location, the scale, the slant and the last entry in each system of coordinates.
_STEMS = {
    "direct": ("xi", "Omega", "alpha", "tau"),
    "centred": ("mu", "Sigma", "skewness", "tau"),
    "cumulant": ("mu", "Sigma", "skewness", "kurtosis"),
}
# A sum smaller than this fraction of its terms is treated as rounding error.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Parameters:
    """A validated batch of dp, with derived quantities. The leading axes index the batch."""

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

    @property
    def direction(self) -> FloatArray:
        """The direction of the skewness, (..., k): delta scaled to a Mahalanobis length of 1.

        At alpha = 0 it is the limit as a positive alpha1 falls to 0. An entry whose terms cancel
        to within rounding error is set to 0, so that a skewness of 0 survives a round trip
        through other coordinates.
        """
        a = self.alpha_star[..., None]
        slant = self.alpha / (a + (a == 0))
        slant[..., :1] += a == 0
        terms = self.Omega / self.omega[..., None] * (slant / self.omega)[..., None, :]
        total = terms.sum(axis=-1)
        return np.where(np.abs(total) > _ROUNDING * np.abs(terms).sum(axis=-1), total, 0.0)


def check_coordinates(coordinates: object) -> None:
    if not (isinstance(coordinates, str) and coordinates in _STEMS):
        raise InputError(
            f"coordinates must be 'direct', 'centred' or 'cumulant', got {coordinates!r}"
        )


def dimension(length: int, name: str = "dp") -> int:
    """The k whose dp has this length."""
    k = (math.isqrt(17 + 8 * length) - 5) // 2
    if k < 1 or k * (k + 5) // 2 + 1 != length:
        raise InputError(
            f"{name} must have length 4, 8, 13, ... (dimension 1, 2, 3, ...), got length {length}"
        )
    return k


@cache
def upper_triangle(k: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Rows and columns of Omega's entries, in the order of dp."""
    rows, columns = np.triu_indices(k)
    return rows, columns


def parameter_names(k: int = 2, coordinates: Coordinates = "direct") -> tuple[str, ...]:
    """The names of the entries of dp, or of its values in other coordinates.

    Most functions take the parameters as one flat vector, dp. It holds xi, then the upper triangle
    of Omega row by row, then alpha, then tau. Its length p is 4, 8, 13, ... in dimension
    k = 1, 2, 3, ... For k = 1, Omega11 is the square of the scale omega.

    Parameters
    ----------
    k : int, default 2
        The dimension.
    coordinates : {"direct", "centred", "cumulant"}, default "direct"
        The parametrisation to name. See `to_coordinates`.

    Returns
    -------
    tuple of str

    Examples
    --------
    >>> from esn2core import parameter_names
    >>> parameter_names()
    ('xi1', 'xi2', 'Omega11', 'Omega12', 'Omega22', 'alpha1', 'alpha2', 'tau')
    >>> parameter_names(1, "cumulant")
    ('mu1', 'Sigma11', 'skewness1', 'kurtosis')
    """
    check_coordinates(coordinates)
    location, scale, slant, last = _STEMS[coordinates]
    axes = range(1, k + 1)
    scales = (f"{scale}{i}{j}" for i in axes for j in axes if i <= j)
    return (*(f"{location}{i}" for i in axes), *scales, *(f"{slant}{i}" for i in axes), last)


def parameter_groups(k: int, coordinates: Coordinates) -> dict[str, range]:
    """The positions in dp of the location, the scale, the slant and the last entry, by name."""
    p = len(parameter_names(k, coordinates))
    ends = 0, k, p - k - 1, p - 1, p
    return {stem: range(*ends[i : i + 2]) for i, stem in enumerate(_STEMS[coordinates])}


def kept_positions(
    known: Known, k: int, coordinates: Coordinates, *, tau_known: bool = False
) -> tuple[tuple[int, ...], bool]:
    """The positions in dp of the parameters that are not known, and whether tau is known.

    In cumulant coordinates a known tau drops the kurtosis, which then follows from the skewness.
    """
    names = parameter_names(k, coordinates)
    places: dict[str, Iterable[int]] = {name: [i] for i, name in enumerate(names)}
    places |= parameter_groups(k, coordinates) | {"tau": [len(names) - 1]}
    given = list(known) if isinstance(known, Iterable) and not isinstance(known, str) else [known]
    for name in given:
        if not (isinstance(name, str) and name in places):
            raise InputError(
                f"known takes any of {', '.join(places)} in {coordinates} coordinates, got {name!r}"
            )
    tau_known = tau_known or "tau" in given
    if tau_known and "kurtosis" in given:
        raise InputError("known takes tau or kurtosis, but not both: each fixes the last parameter")
    dropped = {i for name in given + ["tau"] * bool(tau_known) for i in places[str(name)]}
    if len(dropped) == len(names):
        raise InputError("known must leave at least one parameter to estimate")
    return tuple(i for i in range(len(names)) if i not in dropped), bool(tau_known)


def pack(xi: FloatArray, Omega: FloatArray, alpha: FloatArray, tau: ArrayLike) -> FloatArray:
    """Join parts of equal leading shape into dp, without checks."""
    rows, columns = upper_triangle(xi.shape[-1])
    last = np.asarray(tau, dtype=np.float64)[..., None]
    return np.concatenate([xi, Omega[..., rows, columns], alpha, last], axis=-1)


def unpack(dp: ArrayLike) -> Parameters:
    """Validate dp of shape (..., p) and split it."""
    dp = as_floats(dp, "dp")
    Omega, omega, root = scale_matrix(dp, "dp", "direct")
    k = omega.shape[-1]
    alpha = dp[..., -k - 1 : -1]
    alpha_star = np.hypot.reduce((alpha[..., None] * root).sum(axis=-2), axis=-1, initial=0.0)
    return Parameters(dp[..., :k], Omega, alpha, dp[..., -1], omega, root, alpha_star)


def single(parameters: Parameters) -> Parameters:
    """Refuse a batch."""
    if batch := parameters.tau.shape:
        length = len(parameter_names(parameters.k))
        raise InputError(f"dp must be one parameter vector, got shape {(*batch, length)}")
    return parameters


def scale_matrix(
    values: FloatArray, name: str, coordinates: Coordinates
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Validate values (..., p), and return three arrays.

    They are Omega or Sigma, the square roots of its diagonal, and the Cholesky factor of its
    correlation matrix.
    """
    stems = _STEMS[coordinates]
    if values.ndim == 0:
        raise InputError(f"{name} must be a vector ({', '.join(stems)}), got a single number")
    k = dimension(values.shape[-1], name)
    if not np.isfinite(values).all():
        where = tuple(np.argwhere(~np.isfinite(values))[0])
        entry = parameter_names(k, coordinates)[where[-1]]
        raise InputError(f"{entry} must be finite, got {values[where]}")

    stem = stems[1]
    matrix = values.take(_matrix_positions(k), axis=-1)
    diagonal = matrix.diagonal(axis1=-2, axis2=-1)
    if not (diagonal > 0).all():
        where = tuple(np.argwhere(diagonal <= 0)[0])
        i = where[-1] + 1
        raise InputError(f"{stem}{i}{i} must be positive, got {diagonal[where]}")
    scales = np.sqrt(diagonal)
    try:
        root = np.linalg.cholesky(matrix) / scales[..., None]
    except np.linalg.LinAlgError:
        rule = f": {stem}12 squared must be below {stem}11 times {stem}22" if k == 2 else ""
        raise InputError(f"{stem} must be positive definite{rule}") from None
    return matrix, scales, root


def well_formed(rows: FloatArray, name: str) -> tuple[BoolArray, FloatArray]:
    """Which rows (n, p) `scale_matrix` accepts, and a copy with the other rows made harmless.

    In the copy, a refused row is replaced by `standard_normal`. A matrix that is singular to
    within rounding error is refused.
    """
    k = dimension(rows.shape[-1], name)
    matrix = rows.take(_matrix_positions(k), axis=-1)
    with np.errstate(all="ignore"):
        scales = np.sqrt(matrix.diagonal(axis1=-2, axis2=-1))
        rest = matrix / scales[..., None] / scales[..., None, :]
        accepted = np.asarray(np.isfinite(rows).all(axis=-1))
        for _ in range(k):  # NumPy's Cholesky factorisation would refuse the whole batch
            accepted &= rest[:, 0, 0] > _ROUNDING
            rest = rest[:, 1:, 1:] - rest[:, 1:, :1] * rest[:, :1, 1:] / rest[:, :1, :1]
    return accepted, np.where(accepted[:, None], rows, standard_normal(k))


def standard_normal(k: int) -> FloatArray:
    """The parameters of N(0, I), which are the same in every system of coordinates."""
    return pack(np.zeros(k), np.eye(k), np.zeros(k), 0.0)


@cache
def _matrix_positions(k: int) -> NDArray[np.intp]:
    """The position in dp of each entry of Omega, (k, k)."""
    rows, columns = upper_triangle(k)
    positions = np.empty((k, k), dtype=np.intp)
    positions[rows, columns] = positions[columns, rows] = k + np.arange(len(rows))
    return positions
