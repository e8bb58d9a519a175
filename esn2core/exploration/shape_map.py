"""The family in the plane of total skewness and kurtosis, and moves within it.

In this plane the family fills a narrow region, the leaf. Its tip (0, 0) is the normal, its upper
edge is tau = -30 and its lower edge is alpha* = 1000. A move changes only the shape: the mean, the
covariance and the direction of the skewness stay fixed.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from esn2core import checks
from esn2core.arrays import FloatArray, as_floats
from esn2core.coordinates import from_coordinates, shape
from esn2core.coordinates.conversion import dp_with, moments_of
from esn2core.coordinates.shape import CUT_NORMAL, NORMAL_PLUS_EXPONENTIAL
from esn2core.errors import InputError
from esn2core.exploration.distance import observations_to_tell_apart
from esn2core.exploration.lines import bivariate_values, log_det_at
from esn2core.information.domain import over_batch, supported
from esn2core.information.standardised import standardised
from esn2core.parameters import TAU_MAX, Coordinates, Parameters, pack, single, unpack
from esn2core.special import hidden_cumulants

__all__ = [
    "CUT_NORMAL",
    "NORMAL_PLUS_EXPONENTIAL",
    "Leaf",
    "Move",
    "SamplingError",
    "error_ellipse",
    "far_twin",
    "leaf",
    "leaf_width",
    "log_dets",
    "observations_to_tell_apart",
    "sampling_error",
    "shape_covariance",
    "shape_of",
    "tau_line",
    "taus_within",
    "with_shape",
]

# A point outside the leaf moves to the normal if its nearest shape has less skewness than this.
_LEAST_SKEWNESS = 1e-15


class Leaf(NamedTuple):
    """The two edges of the leaf, on an ascending grid of total skewness."""

    skewness: FloatArray
    lower: FloatArray  # the kurtosis of a cut normal
    upper: FloatArray  # the kurtosis of a normal plus an exponential


class Move(NamedTuple):
    """Where a move ended. If it stopped short of its target, `limit` names the edge in the way."""

    dp: FloatArray
    limit: str | None

    @property
    def exact(self) -> bool:
        return self.limit is None


class SamplingError(NamedTuple):
    """An error ellipse, and how it compares with the leaf."""

    skewness: FloatArray
    kurtosis: FloatArray
    log_size: float  # log n at which the ellipse is as tall as the leaf, at the true skewness
    crosses_upper_edge: bool


def shape_of(dp: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The total skewness (...) and the kurtosis (...) of dp (..., p)."""
    parameters = unpack(dp)
    return shape.shape_at(parameters.alpha_star, hidden_cumulants(parameters.tau))


def leaf(low: float = 0.0, high: float = 2.0, points: int = 200) -> Leaf:
    """The part of the leaf whose total skewness is in a range; empty arrays if there is none."""
    skewness = _grid(low, high, _largest_skewness(), points)
    return Leaf(skewness, *shape.kurtosis_range(skewness))


def leaf_width(skewness: ArrayLike) -> FloatArray:
    """The span of the kurtosis at each total skewness; NaN where the family has none."""
    skewness = as_floats(skewness, "skewness")
    inside = (skewness >= 0) & (skewness <= _largest_skewness() * (1 + 1e-8))
    lower, upper = shape.kurtosis_range(np.where(inside, skewness, 0.0))
    return np.where(inside, upper - lower, np.nan)


def tau_line(
    tau: float, low: float = 0.0, high: float = 2.0, points: int = 60
) -> tuple[FloatArray, FloatArray]:
    """The total skewness and kurtosis along a line of constant tau; 0 gives the skew-normal.

    The line runs from the tip to the lower edge, and is clipped to skewnesses from low to high.
    """
    end, kurtosis = shape.cut_shape(_checked_tau(tau))
    skewness = _grid(low, high, float(end), points)
    return skewness, kurtosis * (skewness / end) ** (4 / 3)


def taus_within(skewness: tuple[float, float], kurtosis: tuple[float, float]) -> FloatArray:
    """Roughly the least and the greatest tau in a rectangle, or empty if it misses the leaf."""
    along, lower, upper = leaf(*skewness, points=40)
    ends = np.array([np.minimum(upper, kurtosis[1]), np.maximum(lower, kurtosis[0])])
    inside = (ends[0] >= ends[1]) & (along > 0)
    taus = shape.tau_for(shape.kurtosis_ratio(along[inside], ends[:, inside]))
    return np.array([taus.min(), taus.max()] if taus.size else [])


def with_shape(
    dp: ArrayLike, skewness: float, kurtosis: float, spans: tuple[float, float] = (1.0, 1.0)
) -> Move:
    """Move one dp to this total skewness and kurtosis, or to the nearest that an ESN has.

    Distance is measured with `spans` as the units of the two axes, so pass the size of one pixel.
    A normal dp gains skewness along alpha1, and a move to the normal keeps tau. It raises an
    InputError if the move would take Omega out of the supported range.
    """
    parameters = single(supported(dp))
    target = checks.vector([skewness, kurtosis], 2, "the shape")
    units = checks.vector(spans, 2, "spans")
    if (units <= 0).any():
        raise InputError(f"spans must be positive, got {spans!r}")
    skewness, kurtosis, limit = _nearest(target, units)
    mean, covariance, direction = moments_of(parameters, hidden_cumulants(parameters.tau))
    moved = from_coordinates(pack(mean, covariance, skewness * direction, kurtosis), "cumulant")
    if skewness == 0:
        moved[-1] = parameters.tau
    return Move(moved, limit)


def far_twin(dp: ArrayLike, tau: float) -> Move:
    """The ESN with this tau, and the mean, covariance and skewness of one dp.

    If this tau does not allow that much skewness, the twin has the most that it allows. The twin
    is a valid ESN, but may be outside the supported range if dp is nearly collinear or normal.
    """
    parameters, target = single(supported(dp)), _checked_tau(tau)
    if target == parameters.tau:
        return Move(as_floats(dp, "dp").copy(), None)
    own, hidden = hidden_cumulants(parameters.tau), hidden_cumulants(target)
    loading = shape.loading_for(shape.shape_at(parameters.alpha_star, own)[0], hidden)
    twin = dp_with(moments_of(parameters, own), loading, target, hidden)
    return Move(twin, CUT_NORMAL if shape.beyond_a_cut(loading, hidden) else None)


def shape_covariance(dp: ArrayLike) -> FloatArray:
    """The asymptotic covariance (..., 2, 2) of the estimates of total skewness and kurtosis.

    It is for one observation. At the normal it is its limit, diag(6, 24).
    """

    def compute(parameters: Parameters) -> FloatArray:
        rows = _shape_rows(parameters)
        return rows @ rows.mT

    return over_batch(compute, dp)


def error_ellipse(
    dp: ArrayLike, n: float, probability: float = 0.95, points: int = 97
) -> tuple[FloatArray, FloatArray]:
    """The closed curve, about one dp's shape, that asymptotically holds this share of estimates."""
    return sampling_error(dp, n, probability, points)[:2]


def sampling_error(
    dp: ArrayLike, n: float, probability: float = 0.95, points: int = 97
) -> SamplingError:
    """`error_ellipse`, compared with the leaf. At the tip, which has no width, log_size is inf."""
    parameters = single(supported(dp))
    if not (n > 0 and 0 < probability < 1):
        raise InputError(f"n must be positive and probability in (0, 1), got {n} and {probability}")
    root = math.sqrt(-2 * math.log1p(-probability)) * np.linalg.qr(_shape_rows(parameters).T).R.T
    angle = np.linspace(0, 2 * np.pi, checks.count(points, "points", least=4))
    centre = np.array(shape_of(dp))
    across, up = centre[:, None] + root @ np.array([np.cos(angle), np.sin(angle)]) / math.sqrt(n)
    with np.errstate(divide="ignore"):
        log_size = 2 * (np.log(2 * abs(root[1, 1])) - np.log(leaf_width(centre[0])))
    upper = shape.ratio_range()[0] * across.clip(0) ** (4 / 3)
    return SamplingError(across, up, float(log_size), bool((up >= upper).any()))


def log_dets(
    dp: ArrayLike, name: str, values: ArrayLike, *, tau_known: bool = False
) -> dict[Coordinates, FloatArray]:
    """log det I in each system of coordinates, as "alpha_star" or "tau" runs through the values.

    The rest of the bivariate dp stays fixed, and so does the direction of alpha, which at
    alpha = 0 is along alpha1. Values outside the supported range give NaN.
    The results are within 1e-6 of `log_det_information`.
    """
    if name not in ("alpha_star", "tau"):
        raise InputError(f"name must be 'alpha_star' or 'tau', got {name!r}")
    parameters, values = unpack(bivariate_values(dp, "direct")), as_floats(values, "values")
    a, tau = (parameters.alpha_star, values) if name == "tau" else (values, parameters.tau)
    tau = np.where(np.abs(tau) <= 2 * TAU_MAX, tau, np.nan)
    hidden, (first, second) = hidden_cumulants(tau), parameters.direction
    variances, rho = parameters.omega**2, parameters.root[1, 0]
    with np.errstate(invalid="ignore", over="ignore"):
        along = (1 + a * a * hidden.variance) / (1 + a * a)  # the variance left on the skewed axis
    kept = 1 - (1 - along) * first**2, 1 - (1 - along) * second**2
    correlation = (rho - (1 - along) * first * second) / np.sqrt(kept[0] * kept[1])
    direction = first * np.sqrt(along / kept[0]), second * np.sqrt(along / kept[1])
    result: dict[Coordinates, FloatArray] = {
        "direct": log_det_at(a, tau, tuple(variances), rho, direction, "direct", tau_known)
    }
    shrunk = variances[0] * kept[0], variances[1] * kept[1]
    for system in "centred", "cumulant":
        result[system] = log_det_at(a, tau, shrunk, correlation, direction, system, tau_known)
    return result


def _checked_tau(tau: float) -> FloatArray:
    if not abs(tau) <= TAU_MAX:
        raise InputError(f"tau must be between {-TAU_MAX:g} and {TAU_MAX:g}, got {tau:.8g}")
    return np.array(tau, dtype=np.float64)


def _largest_skewness() -> float:
    return float(shape.cut_table()[1][0])


def _grid(low: float, high: float, end: float, points: int) -> FloatArray:
    """Total skewnesses in a range and up to the end, crowded at the tip, where curves bend most."""
    points = checks.count(points, "points", least=2)
    low, high = max(low, 0.0), min(high, end)
    if not low < high:
        return np.empty(0)
    return np.clip(np.linspace(math.sqrt(low), math.sqrt(high), points) ** 2, low, high)


def _shape_rows(parameters: Parameters) -> FloatArray:
    """A factor (..., 2, 4) of `shape_covariance`, which is the same in every dimension."""
    form = standardised(parameters.alpha_star, parameters.tau, 1)
    rows = form.inverse()[..., 2:, :]
    rows[..., 1, :] += form.slope[..., None] * rows[..., 0, :]
    return rows


@cache
def _outline() -> FloatArray:
    """The skewness and the kurtosis, (2, 2, n), along the lower edge and the upper one."""
    _, along, below = (column[::8] for column in shape.cut_table())
    shown = along > _LEAST_SKEWNESS / 10
    along = along[shown]
    return np.array([[along, along], [below[shown], shape.ratio_at(-TAU_MAX) * along ** (4 / 3)]])


def _nearest(target: FloatArray, units: FloatArray) -> tuple[float, float, str | None]:
    """The nearest shape in the leaf, and the name of its edge, or None if the target is inside."""
    skewness, kurtosis = target.tolist()
    if 0 <= skewness <= _largest_skewness():
        lower, upper = shape.kurtosis_range(skewness)
        if lower <= kurtosis <= upper:
            return skewness, kurtosis, None

    # Project on a fine outline to choose the skewness, then take the edge's exact kurtosis.
    edges = _outline()
    along = edges[0, 0]
    starts = (edges[..., :-1] - target[:, None, None]) / units[:, None, None]
    steps = np.diff(edges) / units[:, None, None]
    shares = (-(starts * steps).sum(axis=0) / (steps * steps).sum(axis=0)).clip(0, 1)
    distances = np.hypot(*(starts + shares * steps))
    on_upper, i = np.unravel_index(distances.argmin(), distances.shape)
    skewness = float(along[i] + shares[on_upper, i] * (along[i + 1] - along[i]))
    if skewness < _LEAST_SKEWNESS:
        return 0.0, 0.0, "the normal: alpha = 0"
    edge = float(shape.kurtosis_range(skewness)[on_upper])
    return skewness, edge, NORMAL_PLUS_EXPONENTIAL if on_upper else CUT_NORMAL
