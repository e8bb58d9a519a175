"""The range of a determinant curve, and where within it the curve is computed."""

import math

import numpy as np

from dashboard.rendering.picture import round_up
from dashboard.state.moves import Values, attainable, intervals, value_of
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core.arrays import BoolArray, FloatArray
from esn2core.exploration.slices import alpha_star_of, least_skewed_alpha1, least_skewed_s1
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX, Coordinates

_EVEN = np.linspace(0, 1, 41)
_CROWDED = _EVEN**2.5 / (_EVEN**2.5 + (1 - _EVEN) ** 2.5)
_GAP = np.array([np.nan])
_AT_THE_NORMAL = (-0.5, 2.0)
_LARGEST_KURTOSIS = 6.0  # that of an exponential variable


def half_width_for(along: str, value: float) -> float:
    """Half the width of an axis of α or τ: the slider's 10, or more to include a typed value."""
    if abs(value) <= 10:
        return 10.0
    return TAU_MAX if along == "tau" else round_up(abs(value))


def as_range(extent: float | Range) -> Range:
    return extent if isinstance(extent, tuple) else (-extent, extent)


def usual_range(point: Point, coordinates: Coordinates, along: str) -> Range:
    """The unzoomed range. For a skewness or the kurtosis, it covers every attainable value."""
    if along in Point._fields:
        return as_range(half_width_for(along, value_of(point, coordinates, along)))
    parts = attainable(point, coordinates, along)
    low, high = parts[0].low, parts[-1].high
    if low == high == 0:
        return _AT_THE_NORMAL
    least = max(-low, high) / 10  # 0 is always in sight
    return -round_up(max(-low, least)), min(round_up(max(high, least)), _LARGEST_KURTOSIS)


def alpha1_grid(point: Point, extent: float | Range, count: int) -> FloatArray:
    """Values of α₁, spaced much closer than a pixel near the dip where α* is smallest."""
    low, high = as_range(extent)
    unit = min(1.0, (high - low) / 8)
    dip = least_skewed_alpha1(point.correlation, point.alpha2)
    floor = float(alpha_star_of(point.correlation, dip, point.alpha2))
    bend = max(floor, unit)
    ends = np.arcsinh((np.array([low, high]) - dip) / bend)
    grid = dip + bend * np.sinh(np.linspace(ends[0], ends[1], count)[1:-1])
    if floor < unit:
        nearest = 1e-6 if unit == 1 else 1e-3 * unit
        near = np.geomspace(max(floor / 8, nearest), 0.6 * unit, count // 6)
        far = grid[np.abs(grid - dip) > 0.62 * unit]
        grid = np.concatenate([far, dip - near, [dip], dip + near])
    grid = np.sort(np.concatenate([grid[(low < grid) & (grid < high)], [low, high]]))
    return grid[alpha_star_of(point.correlation, grid, point.alpha2) <= ALPHA_STAR_MAX]


def attainable_grid(
    held: Values, coordinates: Coordinates, along: str, window: Range
) -> tuple[FloatArray, BoolArray]:
    """Attainable values, closer together where det I is steep, with NaN between intervals.

    Also returns a mask of the values that are not near a pole of det I.
    """
    parts, pieces = intervals(held, coordinates, along), []
    poles, peak = [end for part in parts for end in part[:2]], math.nan
    if along == "skewness1" and coordinates == "centred":
        poles.append(peak := 0.0)
    elif along == "skewness1":
        peak = least_skewed_s1(Point(*held).correlation, held[6])
    for part in parts:
        low, high = max(part.low, window[0]), min(part.high, window[1])
        if low < peak < high:
            # Far nearer than a pixel, so that a pole's two sides run off the top of the plot.
            top = np.unique(peak + np.array([-1e-18, 0, 1e-18]) * min(peak - low, high - peak))
            pieces += [_crowded(low, peak)[:-1], top, _crowded(peak, high)[1:], _GAP]
        elif low <= high:
            pieces += [_crowded(low, high), _GAP]
    grid = np.concatenate(pieces or [_GAP])[:-1]
    distances = np.abs(grid[:, None] - poles).min(axis=1, initial=np.inf)
    return grid, distances > (window[1] - window[0]) / 100


def _crowded(low: float, high: float) -> FloatArray:
    values: FloatArray = low * (1 - _CROWDED) + high * _CROWDED
    return values
