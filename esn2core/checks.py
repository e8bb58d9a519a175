"""Checks of the arguments that several functions take."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.errors import InputError

RandomState: TypeAlias = (
    "int | np.random.SeedSequence | np.random.Generator | np.random.RandomState | None"
)


def finite(array: FloatArray, name: str) -> FloatArray:
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, got {array[~np.isfinite(array)][0]}")
    return array


def vector(value: ArrayLike, length: int, name: str) -> FloatArray:
    """A finite vector of this length; a number counts as length 1."""
    array = np.atleast_1d(as_floats(value, name))
    if array.shape != (length,):
        raise InputError(f"{name} must have shape ({length},), got {np.shape(value)}")
    return finite(array, name)


def parts(
    xi: ArrayLike, Omega: ArrayLike, alpha: ArrayLike, tau: ArrayLike
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The four parameters of one distribution, finite and of matching shapes."""
    xi = finite(np.atleast_1d(as_floats(xi, "xi")), "xi")
    if xi.ndim != 1 or not xi.size:
        raise InputError(f"xi must be a number or a non-empty vector, got shape {xi.shape}")
    k = len(xi)
    Omega = finite(np.atleast_2d(as_floats(Omega, "Omega")), "Omega")
    if Omega.shape != (k, k):
        raise InputError(f"Omega must have shape ({k}, {k}) to match xi, got {Omega.shape}")
    scale = np.sqrt(np.abs(Omega.diagonal()))
    if (np.abs(Omega - Omega.T) > 1e-10 * np.outer(scale, scale)).any():
        raise InputError("Omega must be symmetric")
    tau = as_floats(tau, "tau")
    if tau.ndim:
        raise InputError(f"tau must be a single number, got shape {tau.shape}")
    return xi, Omega, vector(alpha, k, "alpha"), tau


def points(value: ArrayLike, k: int, name: str) -> FloatArray:
    """Points of shape (..., k). For k = 1, add the last axis unless the shape is (..., n, 1)."""
    array = as_floats(value, name)
    if k == 1 and (array.ndim < 2 or array.shape[-1] != 1):
        return array[..., None]
    if array.shape[-1:] != (k,):
        raise InputError(f"{name} must have shape (..., {k}), got {array.shape}")
    return array


def probabilities(value: ArrayLike, name: str) -> FloatArray:
    """Numbers from 0 to 1, or NaN."""
    array = as_floats(value, name)
    outside = (array < 0) | (array > 1)
    if outside.any():
        raise InputError(f"{name} must be between 0 and 1, got {array[outside][0]}")
    return array


def count(value: object, name: str, *, least: int, noun: str = "an integer") -> int:
    if not isinstance(value, int | np.integer) or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be {noun} of at least {least}, got {value!r}")
    return int(value)


def sample_shape(size: int | Sequence[int]) -> tuple[int, ...]:
    lengths = size if isinstance(size, tuple | list) else [size]
    return tuple(count(length, "size", least=0) for length in lengths)


def indices(value: int | Sequence[int], k: int, name: str = "indices") -> list[int]:
    """Distinct indices of components, counted from 0."""
    array = np.atleast_1d(np.asarray(value, dtype=object))
    chosen = [count(index, name, least=0) for index in array]
    if not chosen or max(chosen) >= k or len(set(chosen)) < len(chosen):
        raise InputError(f"{name} must name distinct components from 0 to {k - 1}, got {value!r}")
    return chosen


def generator(random_state: RandomState) -> np.random.Generator | np.random.RandomState:
    if isinstance(random_state, np.random.RandomState):
        return random_state
    return _default_rng(random_state)


def seeds(random_state: RandomState, number: int) -> list[int]:
    """One seed for each task, so that results do not depend on which worker runs it."""
    drawn: list[int] = _default_rng(random_state).integers(2**63, size=number).tolist()
    return drawn


def _default_rng(random_state: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise InputError(
            "random_state must be None, a non-negative integer, a SeedSequence or a generator, "
            f"got {random_state!r}"
        ) from None
