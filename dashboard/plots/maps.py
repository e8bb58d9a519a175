"""Contour maps of the canonical determinant D, or of the observations that τ needs."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from dashboard.notation import brief, from_log, scientific
from dashboard.plots.curves import log_scale_factor, reach_for
from dashboard.plots.map_bands import Quantity, atlas_bands, slant_bands, slant_tau_bands
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Layer,
    Picture,
    Ticks,
    ghost_marker,
    markers,
)
from dashboard.state.point import Point
from esn2core.page import ALPHA_STAR_MAX, FloatArray
from esn2core.page.atlas import maximum

_TABLE_SIDE = 61
_HERE = "#e8351e"  # stands out on every colour of the map


def atlas_picture(
    point: Point, pin: Point | None, quantity: Quantity, appearance: Appearance
) -> Picture:
    """Over (log10 α*, τ)."""
    alpha_star = point.distribution.alpha_star
    lowest = min(-2, math.floor(math.log10(alpha_star))) if alpha_star else -2
    reach = reach_for("tau", point.tau)
    x, y = Axis("α*", max(lowest, -6), 3, Ticks.POWERS), Axis("τ", -reach, reach)

    def place(p: Point) -> tuple[float, float]:
        alpha_star = p.distribution.alpha_star
        return (math.log10(alpha_star) if alpha_star else -math.inf), p.tau

    peak = maximum()
    star = {"x": math.log10(peak.alpha_star), "y": peak.tau, "marker": "diamond", "size": 17}
    about_peak = f"max D = {scientific(peak.log_det, 3)} at ({peak.alpha_star:.2f}, {peak.tau:.2f})"

    def table() -> Columns:
        alpha1, tau = np.meshgrid(np.logspace(x.low, x.high, _TABLE_SIDE), _even(y))
        return quantity.table(Point(Omega12=0.0, alpha2=0.0), alpha1=alpha1, tau=tau)

    dots = [star | {"fill_color": "#18212e"}, *_dots(point, pin, place, x, appearance)]
    keys = [Key(about_peak, appearance["ink"], "diamond")]
    if not alpha_star:
        keys.append(Key("α = 0 lies beyond the left edge"))
    return _picture(
        x, y, atlas_bands(x, y, quantity, appearance), dots, keys, quantity, appearance, table
    )


def slant_picture(
    point: Point, pin: Point | None, quantity: Quantity, appearance: Appearance
) -> Picture:
    """Over (α₁, α₂)."""
    reach = reach_for("alpha1", max(abs(point.alpha1), abs(point.alpha2)))
    x, y = Axis("α₁", -reach, reach), Axis("α₂", -reach, reach)
    bands = slant_bands(x, y, point.correlation, point.tau, quantity, appearance)

    def table() -> Columns:
        return quantity.table(point, alpha1=_even(x), alpha2=_even(y)[:, None])

    dots = _dots(point, pin, lambda p: (p.alpha1, p.alpha2), x, appearance)
    keys = _slice_keys(f"τ = {brief(point.tau)}", point, reach, quantity)
    return _picture(x, y, bands, dots, keys, quantity, appearance, table)


def slant_tau_picture(
    point: Point, pin: Point | None, quantity: Quantity, appearance: Appearance
) -> Picture:
    """Over (α₁, τ)."""
    wide, high = reach_for("alpha1", point.alpha1), reach_for("tau", point.tau)
    x, y = Axis("α₁", -wide, wide), Axis("τ", -high, high)
    bands = slant_tau_bands(x, y, point.correlation, point.alpha2, quantity, appearance)

    def table() -> Columns:
        return quantity.table(point, alpha1=_even(x), tau=_even(y)[:, None])

    dots = _dots(point, pin, lambda p: (p.alpha1, p.tau), x, appearance)
    keys = _slice_keys(f"α₂ = {brief(point.alpha2)}", point, wide, quantity)
    return _picture(x, y, bands, dots, keys, quantity, appearance, table)


def _even(axis: Axis) -> FloatArray:
    return axis.high * np.linspace(-30, 30, _TABLE_SIDE) / 30


def _slice_keys(held: str, point: Point, reach: float, quantity: Quantity) -> list[Key]:
    keys = [Key(f"at {held}, ρ = {brief(point.correlation)}")]
    if quantity.target_se is None:
        keys.append(Key(f"det I = {from_log(log_scale_factor(*point[2:5]), 3)} × D"))
    if reach + abs(point.alpha2) > ALPHA_STAR_MAX / 2:
        keys.append(Key("blank: α* > 1000"))
    return keys


def _dots(
    point: Point,
    pin: Point | None,
    place: Callable[[Point], tuple[float, float]],
    x_axis: Axis,
    appearance: Appearance,
) -> list[Columns]:
    x, y = place(point)
    dot: dict[str, object] = {
        "x": max(x, x_axis.at(0.012)) if x < x_axis.low else x,
        "y": y,
        "size": 15,
    }
    dot |= {"fill_color": _HERE, "line_color": "#ffffff"}
    return (
        [ghost_marker(*place(pin), appearance), dot]
        if pin and place(pin)[0] >= x_axis.low
        else [dot]
    )


def _picture(
    x: Axis,
    y: Axis,
    bands: Mapping[str, Layer],
    dots: list[Columns],
    keys: list[Key],
    quantity: Quantity,
    appearance: Appearance,
    table: Callable[[], Columns],
) -> Picture:
    legend = [Key("current", _HERE, "circle"), *keys]
    if any(dot.get("line_color") == appearance["ghost"] for dot in dots):
        legend.insert(1, Key("pinned", appearance["ghost"], "ring"))
    if quantity.target_se is not None:
        legend.append(Key(f"for τ ± {brief(quantity.target_se)}; asymptotic"))
    layers = {**bands, "point": markers(dots, appearance)}
    return Picture(appearance, x, y, layers, legend, quantity.colour_bar(appearance), table)
