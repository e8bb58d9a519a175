"""The profile log-likelihood over α₁ and one more parameter, as nominal confidence regions."""

from functools import lru_cache
from typing import Any

import numpy as np
from contourpy import contour_generator

from dashboard.notation import brief, fixed
from dashboard.plots.data.likelihood import RATIO, sample_remarks, status_label, truth_marker
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Layer,
    Mark,
    Picture,
    lines,
    markers,
    path,
    pointer,
)
from dashboard.state.data.profiles import Profiled
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core.arrays import FloatArray
from esn2core.exploration.likelihood import Surface, nominal_drop, spread_out

_LEVELS = (0.99, 0.95, 0.8, 0.5)
_TRACED = 90  # interpolated values each way


def likelihood_map_picture(
    of: Profiled,
    up: str,
    surface: Surface | None,
    appearance: Appearance,
    *,
    symbols: tuple[str, str],
    truth: Point | None,
    zoom: tuple[Range | None, Range | None],
    outdated: bool,
) -> Picture:
    """If `outdated`, the surface is missing or is for earlier settings. It is then faded."""
    window = surface.window if surface else ((-10, 10), (-10, 10))
    x, y = (
        Axis(name, *(own or ends)) for name, own, ends in zip(symbols, zoom, window, strict=True)
    )
    here, is_final = (of.point.alpha1, getattr(of.point, up)), bool(surface and not surface.coarse)
    colours = appearance.ramp("density", len(_LEVELS))
    legend = [Key("nominal regions:")]
    legend += [
        Key(f"{level:.0%}", colour, "area") for level, colour in zip(_LEVELS, colours, strict=True)
    ][::-1]
    wald = "" if not surface or np.isfinite(surface.wald).all() else " (none: no finite errors)"
    if surface and surface.peak_on_edge:
        wald = " (none: the likelihood rises beyond the edge)"
    legend += [
        Key(f"95% Wald ellipse{wald}", appearance["alpha"], "dashed"),
        Key("highest on the map", appearance["alpha"], "circle"),
        Key("current", appearance["ink"], "circle", _place_words(symbols, *here)),
    ]
    dots: list[Columns] = []
    ellipse = []
    if surface and not outdated:
        dots.append(
            {"x": surface.place[0], "y": surface.place[1], "size": 10, "fill": appearance["alpha"]}
        )
        if not wald:
            across, upward = _near(surface.wald, x, y).T
            ellipse.append(
                path(across, upward, stroke=appearance["alpha"], stroke_width=2.5, dash="dashed")
            )
    if truth:
        dots.append(truth_marker(truth.alpha1, getattr(truth, up), appearance))
        legend.append(Key("truth", appearance["Omega"], "diamond"))
    dots.append({"x": here[0], "y": here[1], "size": 15, "fill": appearance["ink"]})
    status = "Updating…" if outdated else "" if is_final else "Coarse grid"
    layers = {
        "regions": _regions(surface, x, y, colours, appearance["accent"], outdated),
        "wald": lines(ellipse),
        "pointer": pointer(*here, (x, y), appearance),
        "status": status_label(status, x, y, appearance),
        "point": markers(dots, appearance, within=(x, y)),
    }

    def table() -> Columns:
        if not surface or status:
            return {}
        across, upward = np.meshgrid(surface.across, surface.up)
        return {"alpha1": across.ravel(), up: upward.ravel(), "profile": surface.values.ravel()}

    def reading(*at: float) -> str:
        if not surface or status:
            return status
        first, second = (round(value, 2) for value in at)
        ratio = float(of.values(first, up, second)) - surface.top
        return f"{_place_words(symbols, first, second)}\n{RATIO} {fixed(ratio, 2)}"

    return Picture(
        appearance, x, y, layers, [*legend, *sample_remarks(of)], table=table, reading=reading
    )


def _place_words(symbols: tuple[str, str], first: float, second: float) -> str:
    return f"{symbols[0]} = {brief(first)}, {symbols[1]} = {brief(second)}"


@lru_cache(maxsize=64)
def _regions(
    surface: Surface | None, x: Axis, y: Axis, colours: tuple[str, ...], edge: str, outdated: bool
) -> Layer:
    """Each region lies over the wider ones. They stay the same while the point moves."""
    rows = []
    if surface:
        across, up = (
            np.clip(spread_out((axis.low, axis.high), _TRACED), nodes[0], nodes[-1])
            for axis, nodes in ((x, surface.across), (y, surface.up))
        )
        tracer: Any = contour_generator(across, up, surface.at(up, across), fill_type="OuterOffset")
        for level, colour in zip(_LEVELS, colours, strict=True):
            lowest = surface.top - nominal_drop(level, 2)
            for points, starts in zip(*tracer.filled(lowest, np.inf), strict=True):
                rows.append((np.split(points, starts[1:-1]), level, colour))
    columns = {
        "xs": [[[ring[:, 0] for ring in rings]] for rings, *_ in rows],
        "ys": [[[ring[:, 1] for ring in rings]] for rings, *_ in rows],
        "fill": [colour for *_, colour in rows],
        "stroke": [edge if level == 0.95 else colour for _, level, colour in rows],
        "opacity": [0.2 if outdated else 1.0] * len(rows),
        "stroke_opacity": [0.2 if outdated else 1.0] * len(rows),
    }
    return Layer(Mark.AREAS, columns, {"stroke_width": 1.5})


def _near(points: FloatArray, x: Axis, y: Axis) -> FloatArray:
    """Without the points far outside, where a canvas would take long to lay out dashes."""
    shares = (points - (x.low, y.low)) / (x.high - x.low, y.high - y.low)
    return np.where((np.abs(shares) < 30).all(axis=1, keepdims=True), points, np.nan)
