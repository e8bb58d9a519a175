"""The profile log-likelihood along the first slant and over a plane, interpolated between nodes.

A dp has length 4 or 8 here. The profile's values are those of `profile_loglik`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri

from esn2core.arrays import FloatArray
from esn2core.coordinates import to_coordinates
from esn2core.likelihood import loglik, score
from esn2core.parameters import parameter_names
from esn2core.precision import estimate_correlations, standard_errors
from esn2core.profiling import profile_loglik, profile_maximum

Range = tuple[float, float]
_DEPTH = 7.0  # the high part of a surface ends this far below its maximum
_BEND = 1.5  # nodes are evenly spaced up to about here, and spread out beyond
_COARSE, _FINE, _DENSE = 15, 27, 201  # nodes each way; the dense ones are only interpolated
_REFINEMENTS, _SHARP = 4, 12.0  # an interval is halved if curvature × width² is above _SHARP
_PIECE = 25_000  # rows times nodes in one piece of a surface
_SLANT = {4: 2, 8: 5}  # the place of the first slant, by the length of dp


class Curve(NamedTuple):
    alpha: FloatArray  # the nodes
    values: FloatArray  # which are exact
    at: Callable[[ArrayLike], FloatArray]
    peak: float
    top: float


@dataclass(frozen=True, eq=False)
class Surface:
    across: FloatArray  # the nodes
    up: FloatArray
    values: FloatArray  # (up, across), which are exact
    at: Callable[[FloatArray, FloatArray], FloatArray]  # on the grid of (up, across)
    window: tuple[Range, Range]  # holds the high part of the surface
    place: tuple[float, float]  # of the highest point
    top: float
    wald: FloatArray  # the 95% ellipse around that point
    peak_on_edge: bool
    coarse: bool


def nominal_drop(level: float, parameters: int) -> float:
    """How far the log-likelihood falls to the edge of a confidence region, by the χ² law."""
    return float(chdtri(parameters, 1 - level)) / 2


def spread_out(ends: Range, count: int) -> FloatArray:
    """Values between the ends, closest together near 0."""
    low, high = (math.asinh(end / _BEND) for end in ends)
    values: FloatArray = _BEND * np.sinh(np.linspace(low, high, count))
    values[[0, -1]] = ends
    return values


def with_shape(
    dp: ArrayLike, alpha: ArrayLike, up: int = -1, value: ArrayLike | None = None
) -> FloatArray:
    """Copies of dp with these first slants, and with `value` at the place `up`."""
    entries = list(np.asarray(dp, dtype=float))
    entries[_SLANT[len(entries)]] = alpha
    if value is not None:
        entries[up] = value
    return np.stack(np.broadcast_arrays(*entries), axis=-1)


def profile_curve(
    dp: ArrayLike, y: FloatArray, known: Sequence[str], half_width: float, count: int
) -> Curve:
    """The profile of the first slant. Its slope is the score where ξ and Ω are at their best."""
    from scipy.interpolate import CubicHermiteSpline  # slow to import

    nodes, added = np.empty((3, 0)), spread_out((-half_width, half_width), count)
    for _ in range(_REFINEMENTS):
        values, best = profile_maximum(with_shape(dp, added), y, known)
        nodes = np.hstack([nodes, [added, values, score(best, y)[:, _SLANT[best.shape[1]]]]])
        alpha, values, slopes = nodes[:, nodes[0].argsort()]
        spline = CubicHermiteSpline(alpha, values, slopes)
        # A narrow peak, as a known ξ gives, needs more nodes.
        middles = (alpha[:-1] + alpha[1:]) / 2
        high = np.max([values[:-1], spline(middles), values[1:]], axis=0) > values.max() - 10
        added = middles[high & (np.abs(np.diff(slopes)) * np.diff(alpha) > _SHARP)]
        if not added.size:
            break
    candidates = np.concatenate([alpha, spline.derivative().roots(extrapolate=False)])
    peak = candidates[np.nanargmax(spline(candidates))]
    return Curve(alpha, values, spline, float(peak), float(spline(peak)))


def smooth(alpha: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A slice at many more slants, by a spline through these."""
    from scipy.interpolate import CubicSpline

    dense = spread_out((alpha[0], alpha[-1]), 2 * _DENSE)
    return dense, CubicSpline(alpha, values)(dense)


def profile_surface(
    dp: ArrayLike,
    y: FloatArray,
    known: Sequence[str],
    up: int,
    half_widths: Range,
    wanted: tuple[Range, Range],
) -> Iterator[Surface | None]:
    """A coarse surface over the whole ranges, and then a fine one over its high part and `wanted`.

    The axes are the first slant and the entry `up` of dp. It yields None after each piece of work,
    so that the caller can pause or stop.
    """
    from scipy.interpolate import RectBivariateSpline

    ranges = (-half_widths[0], half_widths[0]), (-half_widths[1], half_widths[1])
    for count in (_COARSE, _FINE):
        across, upward = (spread_out(ends, count) for ends in ranges)
        grid = with_shape(dp, across, up, upward[:, None]).reshape(count**2, -1)
        parts = []
        for piece in np.array_split(grid, min(math.ceil(len(grid) * len(y) / _PIECE), count**2)):
            parts.append(profile_loglik(piece, y, known))
            yield None
        values = np.concatenate(parts).reshape(count, count)
        if count == _COARSE:
            high = values > values.max() - _DEPTH
            ranges = (
                _around(across, high.any(axis=0), wanted[0]),
                _around(upward, high.any(axis=1), wanted[1]),
            )
        spline = RectBivariateSpline(upward, across, values)
        place = _peak_of(spline, ranges)
        top, peak = profile_maximum(with_shape(dp, place[0], up, place[1]), y, known)
        on_edge = any(abs(at) == most for at, most in zip(place, half_widths, strict=True))
        highest = max(float(top), values.max())
        wald = wald_ellipse(peak, len(y), known, up, 0.95)
        yield Surface(
            across, upward, values, spline, ranges, place, highest, wald, on_edge, count == _COARSE
        )


def _around(nodes: FloatArray, high: FloatArray, wanted: Range) -> Range:
    """A range in halves that holds `wanted`, the high nodes and their neighbours."""
    first, last = np.flatnonzero(high)[[0, -1]]
    low = min(nodes[max(first - 1, 0)], wanted[0])
    top = max(nodes[min(last + 1, len(nodes) - 1)], wanted[1])
    return max(math.floor(2 * low) / 2, nodes[0]), min(math.ceil(2 * top) / 2, nodes[-1])


def _peak_of(
    spline: Callable[[FloatArray, FloatArray], FloatArray], ranges: tuple[Range, Range]
) -> tuple[float, float]:
    """The highest point of a dense grid, and then of a denser grid around that point."""
    for _ in range(2):
        across, up = (spread_out(ends, _DENSE) for ends in ranges)
        row, column = np.unravel_index(spline(up, across).argmax(), (_DENSE, _DENSE))
        ranges = _near(across, int(column)), _near(up, int(row))
    return across[column], up[row]


def _near(nodes: FloatArray, index: int) -> Range:
    return nodes[max(index - 3, 0)], nodes[min(index + 3, len(nodes) - 1)]


def wald_ellipse(
    estimate: FloatArray, n: int, known: Sequence[str], up: int, level: float
) -> FloatArray:
    """Points (m, 2) around the Wald region of the first slant and the entry `up` of dp.

    It uses the expected information at the estimate. Any third entry of alpha and tau is held.
    The points are not finite if that information is singular or out of range.
    """
    names, first = parameter_names(len(estimate) // 4), _SLANT[len(estimate)]
    plotted = [names[first], names[up]]
    held = [*known, *(name for name in names[first:] if name not in plotted)]
    errors = standard_errors(estimate, n, known=held, invalid="nan")[-2:]
    if not np.isfinite(errors).all():
        return np.full((1, 2), np.inf)
    turn = np.arccos(estimate_correlations(estimate, known=held)[-1, -2])
    angle = np.linspace(0, math.tau, 241)
    unit = np.column_stack([np.cos(angle), np.cos(angle - turn)])
    result: FloatArray = (
        estimate[[first, up]] + math.sqrt(2 * nominal_drop(level, 2)) * errors * unit
    )
    return result


def first_skewness(alpha: ArrayLike, tau: float) -> FloatArray:
    """The skewness of Y1, if it has this slant and any other column has none."""
    return to_coordinates(with_shape([0, 1, 0, tau], alpha), "centred")[..., 2]


def slice_with_moments_held(dp: ArrayLike, y: FloatArray, alpha: FloatArray) -> FloatArray:
    """The log-likelihood along the first slant, at the mean and the covariance of dp.

    Any second column must have no slant. Its law given the first column is then a normal
    regression, which those moments fix, so only the first column's term changes.
    """
    whole = np.asarray(dp, dtype=float)
    first = whole if len(whole) == 4 else whole[[0, 2, 5, 7]]
    mean, variance = to_coordinates(first, "centred")[:2]
    moved = with_shape([0, 1, 0, first[3]], alpha)
    unit_mean, unit_variance = to_coordinates(moved, "centred").T[:2]
    moved[:, 1] = variance / unit_variance
    moved[:, 0] = mean - np.sqrt(moved[:, 1]) * unit_mean
    result: FloatArray = loglik(moved, y[:, 0]) - loglik(first, y[:, 0]) + loglik(whole, y)
    return result
