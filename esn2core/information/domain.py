"""The range over which the information is computed, and evaluation of large batches in pieces."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.errors import InputError
from esn2core.parameters import (
    ALPHA_STAR_MAX,
    ALPHA_STAR_MIN,
    TAU_MAX,
    Parameters,
    dimension,
    standard_normal,
    unpack,
    well_formed,
)

Invalid = Literal["raise", "nan"]
# Takes a mask of the points that break a rule, and a function that describes the first of them.
Refuse = Callable[[BoolArray, Callable[[], str]], None]

# The relative tolerance of the limits. It accepts a fit that ends on a limit, despite rounding.
SLACK = 1 + 1e-6
# Smaller values would underflow the factor of the information at tau = 30.
ALPHA_STAR_FLOOR = 1e-20
# With parameters known, the factor loses too many digits below this. A known tau alone is exempt.
ALPHA_STAR_FLOOR_IF_KNOWN = 1e-9
CORRELATION_MAX = 0.99999
LEAST_UNEXPLAINED = (1 - CORRELATION_MAX**2) / SLACK
# The scales omega must lie between 1 / SCALE_MAX and SCALE_MAX. For alpha* below ALPHA_STAR_MIN
# the range is narrower, since eigenvalues lose accuracy when alpha* and a scale are both extreme.
SCALE_MAX = 1e30
SCALE_MAX_NEAR_NORMAL = 1e9
# Few enough points that the work arrays stay in the processor's cache.
CHUNK = 1024


def raise_first(outside: BoolArray, message: Callable[[], str]) -> None:
    if outside.any():
        raise InputError(message())


def marking(accepted: BoolArray) -> Refuse:
    """A `Refuse` that sets `accepted`, (n,), to False at refused points, and raises no error."""

    def refuse(outside: BoolArray, _: Callable[[], str]) -> None:
        accepted[np.nonzero(outside)[0]] = False

    return refuse


def wants_nan(invalid: Invalid) -> bool:
    if not (isinstance(invalid, str) and invalid in ("raise", "nan")):
        raise InputError(f"invalid must be 'raise' or 'nan', got {invalid!r}")
    return invalid == "nan"


def check_range(dp: ArrayLike) -> None:
    """Raise the InputError that the information functions raise for this dp, if any."""
    over_batch(lambda parameters: parameters.tau, dp)


def supported(
    dp: ArrayLike, floor: float = ALPHA_STAR_FLOOR, refuse: Refuse = raise_first
) -> Parameters:
    """Unpack dp, refusing a point outside the supported range. `floor` is the least alpha*."""
    parameters = unpack(dp)
    a, tau, omega = parameters.alpha_star, parameters.tau, parameters.omega
    far = abs(tau) > TAU_MAX * SLACK
    refuse(far, lambda: f"tau must be between {-TAU_MAX:g} and {TAU_MAX:g}, got {tau[far][0]:.8g}")
    if ((a > ALPHA_STAR_MAX * SLACK) | (a < ALPHA_STAR_MIN / SLACK)).any():
        _check_alpha(parameters, floor, refuse)
    extremity = np.maximum(omega, 1 / omega)
    if (extremity > SCALE_MAX_NEAR_NORMAL * SLACK).any():
        _check_scales(omega, extremity > SCALE_MAX * SLACK, SCALE_MAX, "", refuse)
        near_normal = (a > 0) & (a < ALPHA_STAR_MIN / SLACK)
        outside = near_normal[..., None] & (extremity > SCALE_MAX_NEAR_NORMAL * SLACK)
        when = f" when alpha* < {ALPHA_STAR_MIN:g}"
        _check_scales(omega, outside, SCALE_MAX_NEAR_NORMAL, when, refuse)
    unexplained = _unexplained_variance(parameters)
    collinear = unexplained < LEAST_UNEXPLAINED
    kind = "correlation" if parameters.k == 2 else "multiple correlation"
    refuse(
        collinear,
        lambda: (
            f"Omega must give a {kind} of at most {CORRELATION_MAX:g} in size, "
            f"got {np.sqrt(1 - unexplained[collinear][0]):.15g}"
        ),
    )
    return parameters


def are_supported(rows: FloatArray, floor: float = ALPHA_STAR_FLOOR) -> BoolArray:
    """Which rows (n, p) `supported` accepts."""
    accepted, rows = well_formed(rows, "dp")
    with np.errstate(all="ignore"):
        supported(rows, floor, marking(accepted))
    return accepted


def over_batch(
    function: Callable[[Parameters], FloatArray],
    dp: ArrayLike,
    invalid: Invalid = "raise",
    floor: float = ALPHA_STAR_FLOOR,
) -> FloatArray:
    """Check dp (..., p) and apply a function to it, in chunks that have one leading axis.

    A single point keeps no leading axis, since NumPy scalars are much faster than short arrays.
    """
    dp = as_floats(dp, "dp")
    lenient = wants_nan(invalid) and dp.ndim > 0
    if dp.ndim <= 1 and not lenient:
        return function(supported(dp, floor))

    def apply(rows: FloatArray) -> FloatArray:
        if not lenient:
            return function(supported(rows, floor))
        accepted = are_supported(rows, floor)
        # If every row is refused, a standard normal supplies the shape of the result.
        chosen = (
            rows[accepted] if accepted.any() else standard_normal(dimension(dp.shape[-1]))[None]
        )
        found = function(unpack(chosen))
        filled = np.full((len(rows), *found.shape[1:]), np.nan)
        filled[accepted] = found
        return filled

    rows = dp.reshape(int(np.prod(dp.shape[:-1])), dp.shape[-1])
    first = apply(rows[:CHUNK])
    result = np.empty((len(rows), *first.shape[1:]))
    result[:CHUNK] = first
    for start in range(CHUNK, len(rows), CHUNK):
        result[start : start + CHUNK] = apply(rows[start : start + CHUNK])
    return result.reshape(dp.shape[:-1] + first.shape[1:])[()]


def _check_alpha(parameters: Parameters, floor: float, refuse: Refuse) -> None:
    a = parameters.alpha_star
    outside = (a > ALPHA_STAR_MAX * SLACK) | ((a > 0) & (a < floor / SLACK))
    when = "" if floor == ALPHA_STAR_FLOOR else " when parameters are known"
    refuse(
        outside,
        lambda: (
            f"alpha must be 0 or give an alpha* between {floor:g} and "
            f"{ALPHA_STAR_MAX:g}{when}, got alpha* = {a[outside][0]:.8g}"
        ),
    )
    # Where a delta_i cancels, its rounding error is magnified by 1 / alpha*.
    terms = (parameters.root @ parameters.root.mT) * parameters.alpha[..., None, :]
    cancels = np.abs(terms.sum(axis=-1)) < 1e-7 * np.abs(terms).sum(axis=-1)
    unresolved = cancels.any(axis=-1) & (a < ALPHA_STAR_MIN / SLACK)
    refuse(
        unresolved,
        lambda: (
            f"alpha must give an alpha* of at least {ALPHA_STAR_MIN:g} when its "
            f"entries cancel in a component of delta, got alpha* = {a[unresolved][0]:.8g}"
        ),
    )


def _check_scales(
    omega: FloatArray, outside: BoolArray, limit: float, when: str, refuse: Refuse
) -> None:
    def message() -> str:
        i = np.argwhere(outside)[0, -1] + 1
        return (
            f"Omega{i}{i} must be between {limit**-2:g} and {limit**2:g}{when}, "
            f"got {omega[outside][0] ** 2:.8g}"
        )

    refuse(outside, message)


def _unexplained_variance(parameters: Parameters) -> FloatArray:
    """1 - R^2 for the component that the others predict best."""
    if parameters.k <= 2:
        return parameters.root[..., -1, -1] ** 2
    inflation: FloatArray = (np.linalg.inv(parameters.root) ** 2).sum(axis=-2).max(axis=-1)
    return 1 / inflation
