"""det I in the three systems of coordinates, along α* or τ."""

import math
from functools import lru_cache

import numpy as np

from dashboard.notation import LN10, from_log
from dashboard.plots.axes import log_slant, slant_axis, tau_axis
from dashboard.plots.curves import exact_log_det, power_axis
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Layer,
    Picture,
    labels,
    lines,
    markers,
    path,
    pointer,
)
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import log_det_information
from esn2core.arrays import FloatArray
from esn2core.exploration.shape_map import log_dets
from esn2core.exploration.slices import varied, with_alpha_star
from esn2core.parameters import Coordinates

_COLOURS: dict[Coordinates, str] = {
    "direct": SERIES[0],
    "centred": SERIES[1],
    "cumulant": SERIES[2],
}
_POINTS = 81
_NAMED_AT = 4
_USUAL_DEPTH = (-30, 15)  # along τ, the powers of ten shown below and above the direct curve's peak


def determinants_picture(
    point: Point, along: str, zoom: Range | None, chosen: Coordinates, appearance: Appearance
) -> Picture:
    """The curve of the chosen system is bold."""
    if along == "tau":
        x_axis, here, held = tau_axis(point, zoom), point.tau, point.shape._replace(tau=0.0)
    else:
        x_axis, here, held = slant_axis(point, zoom, -3), log_slant(point), _unit_slant(point)
    x = np.linspace(x_axis.low, x_axis.high, _POINTS)
    curves, heights = _curves(held, along, x_axis, chosen)
    now = {system: exact_log_det(point.shape, system) for system in _COLOURS}
    # At α = 0 only the cumulant determinant has a place on a log scale: its limit to the left.
    across = x_axis.low if here == -math.inf and not zoom else here
    dots: list[Columns] = [
        {"x": across, "y": now[system] / LN10, "fill": _COLOURS[system]}
        for system in sorted(_COLOURS, key=lambda system: system == chosen)
        if math.isfinite(now[system]) and x_axis.holds(across)
    ]
    y_axis = _y_axis(heights, [dot["y"] for dot in dots], whole=bool(zoom) or along != "tau")
    legend = [
        Key(
            f"{system} {_value(now[system])}{_why_unseen(heights[system], now[system])}",
            colour,
            "bold",
        )
        for system, colour in _COLOURS.items()
    ]

    def table() -> Columns:
        points = varied(point, tau=x) if along == "tau" else with_alpha_star(point, 10**x)
        return ({"tau": x} if along == "tau" else {"alpha_star": 10**x}) | {
            f"log10_det_I_{system}": log_det_information(points, coordinates=system) / LN10
            for system in _COLOURS
        }

    names = [] if zoom or along == "tau" else _names(x, heights, y_axis)
    layers = {
        "curves": curves,
        "names": labels(names, appearance, bold=True, fit=(24, 11)),
        "pointer": pointer(across, y_axis.at(0.5), (x_axis, y_axis), appearance),
        "point": markers(dots, appearance),
    }
    words = "" if point.alpha1 or point.alpha2 else "The current point has α = 0"
    return Picture(appearance, x_axis, y_axis, layers, legend, table=table, mark_words=words)


def _unit_slant(point: Point) -> Point:
    return Point(*with_alpha_star(point.shape, 1.0).tolist())


@lru_cache(maxsize=128)
def _curves(
    held: Point, along: str, axis: Axis, chosen: Coordinates
) -> tuple[Layer, dict[Coordinates, FloatArray]]:
    x = np.linspace(axis.low, axis.high, _POINTS)
    logs = log_dets(held, "tau", x) if along == "tau" else log_dets(held, "alpha_star", 10**x)
    heights = {system: values / LN10 for system, values in logs.items()}
    rows = [
        path(
            x,
            np.where(np.isfinite(y), y, np.nan),
            name=system,
            stroke=_COLOURS[system],
            stroke_width=4.5 if system == chosen else 2.5,
        )
        for system, y in heights.items()
    ]
    return lines(rows, (("coordinates", "@name"), ("det I", "$snap_y{power}"))), heights


def _y_axis(heights: dict[Coordinates, FloatArray], marked: list[float], *, whole: bool) -> Axis:
    finite = np.concatenate([y[np.isfinite(y)] for y in heights.values()])
    if not whole and np.isfinite(heights["direct"]).any():
        finite = finite.clip(*(np.nanmax(heights["direct"]) + np.array(_USUAL_DEPTH)))
    held = [*finite.tolist(), *marked]
    return power_axis("det I", min(held), max(held))


def _names(x: FloatArray, heights: dict[Coordinates, FloatArray], axis: Axis) -> list[Columns]:
    """The curves' labels, placed at a small α*, where the curves are far apart."""
    gap = 0.06 * (axis.high - axis.low)
    return [
        {
            "x": x[_NAMED_AT],
            "y": y[_NAMED_AT] + (gap if system == "cumulant" else -gap / 2),
            "text": f" {system}",
            "align": "left",
            "ink": _COLOURS[system],
        }
        for system, y in heights.items()
        if np.isfinite(y[_NAMED_AT])
    ]


def _value(log_det: float) -> str:
    return "infinite" if log_det == math.inf else from_log(log_det, 2)


def _why_unseen(heights: FloatArray, now: float) -> str:
    if np.isfinite(heights).any():
        return ""
    return " throughout" if (heights == now).all() else ", and infinite elsewhere"
