"""The values of a determinant curve: interpolated from the atlas if possible, or else exact."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.notation import LN10, PLACES, e_notation
from dashboard.plots.curves.grids import alpha1_grid, attainable_grid
from dashboard.rendering.picture import Columns, Key
from dashboard.state.known import Names
from dashboard.state.moves import NAMES, Values, replaced, standardised
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import from_coordinates, log_det_information
from esn2core.arrays import FloatArray
from esn2core.exploration.atlas import log_canonical_det, log_det_offset
from esn2core.exploration.lines import log_det_of
from esn2core.exploration.slices import alpha_star_of
from esn2core.parameters import ALPHA_STAR_MAX, Coordinates


@dataclass(frozen=True)
class Curve:
    """det I as one coordinate of `point` varies. `setting` first changes another coordinate."""

    key: Key
    point: Point
    known: Names = ()
    setting: tuple[str, float] | None = None
    variables: int = 2  # for 1, `point` is as `Point.shown` gives it

    def values_in(self, coordinates: Coordinates) -> Values:
        values = self.point.values_in(coordinates)
        return replaced(values, coordinates, *self.setting) if self.setting else values


class Trace(NamedTuple):
    x: FloatArray
    y: FloatArray  # log10 det I; NaN where no ESN exists
    framed: FloatArray  # the values that the y axis must include: finite, and not near a pole


@lru_cache(maxsize=256)
def log_scale_factor(Omega11: float, Omega12: float, Omega22: float) -> float:
    """log(det I / D)."""
    return float(log_det_offset([[Omega11, Omega12], [Omega12, Omega22]]))


def exact_log_det(shape: Values, coordinates: Coordinates = "direct", known: Names = ()) -> float:
    """log det I at a dp of either length."""
    return _exact_log_det(shape, coordinates, known)  # one cache key, however it is called


@lru_cache(maxsize=256)
def _exact_log_det(shape: Values, coordinates: Coordinates, known: Names) -> float:
    return float(log_det_information(shape, known=known, coordinates=coordinates))


def traces(
    curves: Sequence[Curve], along: str, window: Range, coordinates: Coordinates = "direct"
) -> list[Trace]:
    held = [replaced(curve.values_in(coordinates), coordinates, along, 0.0) for curve in curves]
    if coordinates == "direct":
        return [
            _direct_trace(Point(0.0, 0.0, *values[2:]), along, window, curve.known, curve.variables)
            for values, curve in zip(held, curves, strict=True)
        ]
    ((known, variables),) = {(curve.known, curve.variables) for curve in curves}
    if known or variables == 1:
        shapes = tuple((0.0, 0.0, *values[2:]) for values in held)
        return _moment_traces(shapes, coordinates, along, window, known, variables)
    # The variances only scale det I, and by the same factor as in direct coordinates.
    shifts = [log_scale_factor(values[2], 0.0, values[4]) / LN10 for values in held]
    standard = _moment_traces(tuple(map(standardised, held)), coordinates, along, window, (), 2)
    return [
        Trace(x, y + shift, framed + shift)
        for (x, y, framed), shift in zip(standard, shifts, strict=True)
    ]


@lru_cache(maxsize=512)
def _direct_trace(point: Point, along: str, window: Range, known: Names, variables: int) -> Trace:
    if along == "tau":
        x = np.linspace(*window, 161)
        alpha_star, tau = alpha_star_of(point.correlation, point.alpha1, point.alpha2), x
        if alpha_star > ALPHA_STAR_MAX * (1 + 1e-9):
            return Trace(x[:0], x[:0], x[:0])
    else:
        x = alpha1_grid(point, window, 140)
        alpha_star, tau = alpha_star_of(point.correlation, x, point.alpha2), np.array(point.tau)
    if variables == 2 and known in ((), ("tau",)):
        log_det = log_canonical_det(alpha_star, tau, tau_known=bool(known))
        y = (log_det + log_scale_factor(*point[2:5])) / LN10
    else:
        y = _exact(_along(point, "direct", along, x), "direct", known, variables)[1] / LN10
    return Trace(x, y, y[np.isfinite(y)])


@lru_cache(maxsize=256)
def _moment_traces(
    curves: tuple[Values, ...],
    coordinates: Coordinates,
    along: str,
    window: Range,
    known: Names,
    variables: int,
) -> list[Trace]:
    """Curves in centred or cumulant coordinates. One batch costs little more than one curve."""
    grids = [attainable_grid(held, coordinates, along, window) for held in curves]
    rows = [_along(held, coordinates, along, x) for held, (x, _) in zip(curves, grids, strict=True)]
    values = np.concatenate(rows)
    heights, drawn = np.full(len(values), np.nan), ~np.isnan(values).any(axis=1)
    if known or variables == 1:
        heights = _exact(values, coordinates, known, variables)[1] / LN10
    elif drawn.any():
        heights[drawn] = log_det_of(values[drawn], coordinates) / LN10
    found = []
    for x, clear in grids:
        y, heights = heights[: len(x)], heights[len(x) :]
        finite = np.isfinite(y)
        lowest = np.sort(y[finite])[:1]
        found.append(Trace(x, y, np.concatenate([y[finite & clear], lowest])))
    return found


def _along(held: Values, coordinates: Coordinates, along: str, x: FloatArray) -> FloatArray:
    values = np.tile(held, (len(x), 1))
    values[:, NAMES[coordinates].index(along)] = x
    return values


def curve_table(
    curves: Sequence[Curve], along: str, window: Range, coordinates: Coordinates
) -> Columns:
    """Exact values of the curves, with columns for the chosen coordinates and then for dp.

    det_I is text, because it may be too small for a float.
    """
    variables = curves[0].variables
    places = PLACES[variables]
    names = [every[place] for every in (NAMES[coordinates], Point._fields) for place in places]
    table: dict[str, list[object]] = {
        name: [] for name in ("curve", *names, "log10_det_I", "det_I")
    }
    for curve, (x, y, _) in zip(curves, traces(curves, along, window, coordinates), strict=True):
        wanted = _along(
            curve.values_in(coordinates), coordinates, along, np.unique(x[~np.isnan(y)])
        )
        dp, log_det = _exact(wanted, coordinates, curve.known, variables)
        rows = np.hstack([wanted[:, places], dp])[~np.isnan(log_det)]
        log_det = log_det[~np.isnan(log_det)]
        table["curve"] += [curve.key.label] * len(rows)
        for name, column in dict(zip(names, rows.T, strict=True)).items():
            table[name] += list(column)
        table["log10_det_I"] += [value / LN10 for value in log_det]
        table["det_I"] += [e_notation(value, 9) for value in log_det]
    return table


def _exact(
    values: FloatArray, coordinates: Coordinates, known: Names, variables: int
) -> tuple[FloatArray, FloatArray]:
    """dp and log det I, with NaN at a point that is too near the normal to compute."""
    dp = from_coordinates(values[:, PLACES[variables]], coordinates, invalid="nan")
    return dp, log_det_information(dp, known=known, coordinates=coordinates, invalid="nan")
