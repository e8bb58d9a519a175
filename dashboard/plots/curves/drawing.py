"""The picture of a family of determinant curves."""

import math
from collections.abc import Sequence

import numpy as np

from dashboard.notation import FAMILIES, LN10, for_variables, power_of_ten
from dashboard.plots.curves.grids import as_range
from dashboard.plots.curves.traces import Curve, Trace, curve_table, exact_log_det, traces
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Key,
    Layer,
    Mark,
    Picture,
    Ticks,
    ghost_marker,
    labels,
    lines,
    markers,
    path,
    pointer,
)
from dashboard.state.known import known_words
from dashboard.state.moves import NAMES, attainable, symbol_of, value_of
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core.arrays import FloatArray
from esn2core.parameters import Coordinates

_WIDTHS = {"line": 1.8, "bold": 4.0, "dashed": 2.0}
_DIP_SHOWN = 20  # powers of ten to show where a curve falls to 0
_ALL_INFINITE = "det I is infinite where\none skewness is 0\nand the other is not."
_IN_PRINT = {" (∞)": " (det I is infinite)", " (all 0)": " (det I is 0 throughout)"}
_OFF_SCALE = {  # the marker's height as a fraction of the axis, its shape and its meaning
    -math.inf: (0.03, "inverted_triangle", "▼ det I = 0"),
    math.inf: (0.97, "triangle", "▲ det I is infinite"),
}


def power_axis(label: str, low: float, high: float) -> Axis:
    """An axis for base-10 logarithms from low to high. Its ends are rounded, so seldom move."""
    depth = 2 ** math.ceil(math.log2(max(math.ceil(high + 0.1) - low + 0.2, 4)))
    unit = max(1, depth // 8)
    top = unit * math.ceil((high + 0.1) / unit)
    return Axis(
        label, unit * min(math.floor((low - 0.2) / unit), top // unit - 3), top, Ticks.POWERS
    )


def curves_picture(
    curves: Sequence[Curve],
    along: str,
    extent: float | Range,
    appearance: Appearance,
    *,
    log: bool,
    current: Point | None = None,
    pin: Point | None = None,
    zoom: Range | None = None,
    coordinates: Coordinates = "direct",
) -> Picture:
    """Curves over the zoomed range, or else over the extent, where a number r stands for ±r.

    `current` and `pin` each get a marker, computed with the first curve's known parameters. In
    direct coordinates, the first curve also sets the lower end of a log axis.
    """
    known, variables = curves[0].known, curves[0].variables
    if pin:
        pinned = Key("pinned", appearance["ghost"], "dashed")
        curves = [*curves, Curve(pinned, pin, known, variables=variables)]
    window = low, high = zoom or as_range(extent)
    symbol, padding = symbol_of(coordinates, along, variables), 0 if zoom else (high - low) / 100
    x_axis = Axis(symbol, low - padding, high + padding)
    drawn = traces(curves, along, window, coordinates)
    marked = {
        point: exact_log_det(point.shape.dp(variables), coordinates, known) / LN10
        for point in (pin, current)
        if point and x_axis.holds(value_of(point, coordinates, along))
    }
    y_axis, exponent = _y_axis(drawn, list(marked.values()), log, coordinates)

    def height(log10_det: FloatArray) -> FloatArray:
        if log:
            return np.where(np.isfinite(log10_det), log10_det, np.nan)
        return 10.0 ** np.where(log10_det < np.inf, np.minimum(log10_det - exponent, 4), np.nan)

    # Single precision halves the data sent, but is too coarse for a narrow range.
    precision = float if zoom or high < 1e-20 else np.float32
    rows, legend = [], []
    for curve, (x, y, _) in zip(curves, drawn, strict=True):
        key = curve.key
        dash = "dashed" if key.shape == "dashed" else "solid"
        style = {"stroke": key.colour, "stroke_width": _WIDTHS[key.shape], "dash": dash}
        row = path(x, height(y), np.float32, name=key.label, **style)
        rows.append({**row, "xs": x.astype(precision)})
        why = for_variables(_why_unseen(y, coordinates), variables)
        printed = (key.printed or key.label) + _IN_PRINT.get(why, why)
        legend.append(Key(key.label + why, key.colour, key.shape, printed))

    dots, hue = [], appearance[FAMILIES[NAMES[coordinates].index(along)]]
    for point, value in marked.items():
        across, up = value_of(point, coordinates, along), float(height(np.array(value)))
        marker = "circle"
        if math.isnan(up):
            share, marker, meaning = _OFF_SCALE[value]
            up = y_axis.at(share)
            if point == current:
                legend.append(Key(meaning))
        own = {"x": across, "y": up, "size": 15, "fill": hue}
        dot = own if point == current else ghost_marker(across, up, appearance)
        dots.append({**dot, "marker": marker})

    value_tip = "$snap_y{power}" if log else "$snap_y{%.3g}"
    tooltips = (("curve", "@name"), (symbol, "$snap_x{%.7g}"), ("height", value_tip))
    layers = {"curves": lines(rows[::-1], tooltips), "point": markers(dots, appearance)}
    if current:
        at = value_of(current, coordinates, along), y_axis.at(0.5)
        layers["pointer"] = pointer(*at, (x_axis, y_axis), appearance)
    if known:
        legend.append(Key(known_words(known, coordinates, variables)))
    if current and coordinates != "direct":
        beyond = _unattainable_shading(current, coordinates, along, x_axis, y_axis, appearance)
        layers = {"beyond": beyond} | layers
        legend.append(Key("unattainable", appearance["grid"], "area"))
    if coordinates == "centred":
        note = {"x": x_axis.at(0.5), "y": y_axis.at(0.5), "text": _ALL_INFINITE}
        empty = not any(one.framed.size for one in drawn) and any(np.inf in one.y for one in drawn)
        layers["note"] = labels([note] if empty else [], appearance)
    return Picture(
        appearance,
        x_axis,
        y_axis,
        layers,
        legend,
        table=lambda: curve_table(curves, along, window, coordinates),
    )


def _why_unseen(y: FloatArray, coordinates: Coordinates) -> str:
    if np.isfinite(y).any():
        return ""
    if (y == np.inf).any():
        return " (∞)"
    if (y == -np.inf).any():
        return " (all 0)"
    return " (α* > 1000)" if coordinates == "direct" else " (no ESN)"


def _unattainable_shading(
    point: Point, coordinates: Coordinates, along: str, x: Axis, y: Axis, appearance: Appearance
) -> Layer:
    """Shades the values that no ESN has while the point's other coordinates are held."""
    inner = [end for part in attainable(point, coordinates, along) for end in part[:2]]
    left, right = np.clip([x.low, *inner, x.high], x.low, x.high).reshape(-1, 2).T.tolist()
    columns = {"left": left, "right": right}
    columns |= {"bottom": [y.low] * len(left), "top": [y.high] * len(left)}
    style = {"fill": appearance["ghost"], "opacity": 0.15, "stroke": None}
    return Layer(Mark.CELLS, columns, style)


def _y_axis(
    drawn: list[Trace], marked: list[float], log: bool, coordinates: Coordinates
) -> tuple[Axis, int]:
    """The y axis, and the power of ten by which a linear axis is scaled."""
    finite = [framed for _, _, framed in drawn if framed.size]
    held = [values.max() for values in finite] + [v for v in marked if math.isfinite(v)]
    if not held:
        return (power_axis("det I", -20, -5) if log else Axis("det I", -0.03, 1)), 0
    if log:
        deep = finite[:1] if coordinates == "direct" else finite
        held += [max(values.min(), values.max() - _DIP_SHOWN) for values in deep]
        return power_axis("det I", min(held), max(held)), 0
    exponent = math.floor(max(held))
    top = next(t for t in (1.5, 2, 3, 5, 7.5, 10.5) if t > 1.02 * 10 ** (max(held) - exponent))
    return Axis(f"det I (× {power_of_ten(exponent)})", -0.03 * top, top), exponent
