"""A picture in words, for those who cannot see it. Every number is read from its layers."""

import math
import re
from itertools import pairwise

import numpy as np

from dashboard.notation import LN10, from_log, significant
from dashboard.rendering.picture import Axis, Columns, Picture, Ticks
from esn2core.arrays import FloatArray

_CURVES = ("curves", "profile", "eigenvalues", "density")  # the layers that hold a function of x
_CLOUDS = ("sample", "draws", "estimates", "cloud", "efficiencies")


def describe(picture: Picture) -> str:
    """What is drawn, the value at the mark, and where the curve is highest or vanishes."""
    if "message" in picture.layers:
        return " ".join(picture.layers["message"].columns["text"][0].split())
    if cells := matrix_cells(picture):
        parts = [f"A matrix of {len(cells) - 1} rows and columns. Its entries follow as a table"]
    elif isinstance(picture.x.ticks, tuple):
        drawn = f"{picture.y.label} for each {picture.x.label or 'parameter'}"
        parts = [drawn, _by_name(picture, picture.x.ticks)]
    else:
        x, y, bar = picture.x.label, picture.y.label, picture.colour_bar
        curves = _curves(picture)
        drawn = f"A map of {bar.title} over {x} and {y}" if bar else f"{y} against {x}"
        parts = [drawn, _marks(picture, on_curves=bool(curves)), *curves, _spread(picture)]
    if keys := [key.label.rstrip(".:") for key in picture.legend if key.label != "current"]:
        parts.append(f"Legend: {'; '.join(keys)}")
    return " ".join(f"{part}." for part in parts if part)


def matrix_cells(picture: Picture) -> list[list[str]]:
    """A heatmap's headings and entries as it shows them, or nothing for any other picture."""
    if "symbols" not in picture.layers:
        return []
    texts = [text or "known" for text in picture.layers["values"].columns["text"]]
    size = math.isqrt(len(texts))
    symbols = list(picture.layers["symbols"].columns["text"][:size])
    rows = [[symbol, *texts[i * size : (i + 1) * size]] for i, symbol in enumerate(symbols)]
    return [["parameter", *symbols], *rows]


def _value(axis: Axis, value: float, digits: int = 3) -> str:
    if axis.ticks is Ticks.POWERS:
        return from_log(value * LN10, digits)
    if abs(value) < 1e-9 * (axis.high - axis.low):
        return "0"
    # A narrow axis far from 0 needs more digits.
    extra = max(0, math.floor(math.log10(abs(value) / (axis.high - axis.low))))
    return significant(value, digits + extra)


def _at(axis: Axis, value: float, digits: int = 3) -> str:
    return f"{axis.label} = {_value(axis, value, digits)}"


def _marks(picture: Picture, *, on_curves: bool) -> str:
    if picture.mark_words or "point" not in picture.layers:
        return picture.mark_words
    columns, (x, y) = picture.layers["point"].columns, (picture.x, picture.y)
    dots = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if not on_curves:
        return ". ".join(_mark_on_map(picture, dot) for dot in reversed(dots))
    # Any other marker stands at the edge of the plot, and not at its value.
    dots = [dot for dot in reversed(dots) if dot["marker"] == "circle"]
    dots = [dot for dot in dots if dot["x"] == dots[0]["x"]]
    if not dots:
        return ""
    names = [_name_of(picture, dot) * (len(dots) > 1) for dot in dots]
    values = (_value(y, dot["y"]) + f" ({n})" * bool(n) for dot, n in zip(dots, names, strict=True))
    return f"At the mark, {_at(x, dots[0]['x'])} and {y.label} = {', '.join(values)}"


def _name_of(picture: Picture, dot: Columns) -> str:
    """The words that open the legend's entry in this mark's colour."""
    keys = [key for key in picture.legend if key.colour == dot["fill"] and key.shape != "area"]
    keys.sort(key=lambda key: key.shape != dot["marker"])
    return re.split(r":| \(| \d|\S* =", keys[0].label)[0].strip() if keys else ""


def _mark_on_map(picture: Picture, dot: Columns) -> str:
    name = _name_of(picture, dot)
    place = f"{_at(picture.x, dot['x'])}, {_at(picture.y, dot['y'])}"
    if picture.reading and name == "current":
        place = picture.reading(dot["x"], dot["y"]).replace("\n", ", ") or place
    return f"The mark “{name}” is at {place}" if name else f"A mark is at {place}"


def _curves(picture: Picture) -> list[str]:
    """A sentence for each of the boldest curves."""
    layer = next((picture.layers[name] for name in _CURVES if name in picture.layers), None)
    if layer is None or picture.equal_units or "stroke_width" not in layer.columns:
        return []
    columns, widths = layer.columns, layer.columns["stroke_width"]
    boldest = [i for i, width in enumerate(widths) if width == max(widths)]
    return [
        _curve(picture, columns["xs"][i], columns["ys"][i], columns["name"][i].partition(":")[0])
        for i in boldest
    ]


def _curve(picture: Picture, xs: FloatArray, ys: FloatArray, name: str) -> str:
    x, y, subject = picture.x, picture.y, "The curve" + f" “{name}”" * (name not in ("", "current"))
    within = (xs >= x.low) & (xs <= x.high)
    xs, ys = xs[within].astype(float), ys[within].astype(float)
    shown = np.flatnonzero(ys > y.low)
    if not shown.size:
        return f"{subject} is off the plot"
    top = shown[ys[shown].argmax()]
    ends = {0: "at the left edge", len(xs) - 1: "at the right edge"}
    # The second of two equal peaks is named too.
    level = shown[ys[shown] > ys[top] - 1e-4 * (y.high - y.low)]
    peaks = [
        run[ys[run].argmax()] for run in np.split(level, np.flatnonzero(np.diff(level) > 1) + 1)
    ]
    highest = " and ".join(ends.get(i) or f"near {_at(x, xs[i], 2)}" for i in peaks[:2])
    gaps = [
        *[f"left of {_at(x, xs[shown[0]], 2)}"] * bool(shown[0] and ys[0] <= y.low),
        *(
            f"near {_at(x, 0 if xs[i] < 0 < xs[j] else xs[i + np.nanargmin(ys[i:j])], 2)}"
            for i, j in pairwise(shown)
            if j > i + 1 and (ys[i:j] <= y.low).any()
        ),
        *[f"right of {_at(x, xs[shown[-1]], 2)}"] * bool(ys[-1] <= y.low),
    ]
    falls = f", and falls off the bottom {' and '.join(gaps)}" if gaps and y.low else ""
    return f"{subject} is highest {highest}{falls}"


def _spread(picture: Picture) -> str:
    """Where the dots lie, or else the innermost contour."""
    x, y = picture.x, picture.y
    for layer in (picture.layers[name] for name in _CLOUDS if name in picture.layers):
        if len(layer.columns.get("x", ())) > 4:
            across, up = (np.quantile(layer.columns[name], [0.1, 0.9]) for name in "xy")
            return f"Most dots have {_between(x, *across)}, and {_between(y, *up)}"
    density = picture.layers.get("density")
    if density and picture.equal_units and len(density.columns["xs"]):
        rings = [[np.ravel(ring) for ring in density.columns[name]] for name in ("xs", "ys")]
        across, up = max(zip(*rings, strict=True), key=lambda ring: np.ptp(ring[0]))
        ranges = (_between(axis, min(ring), max(ring)) for axis, ring in ((x, across), (y, up)))
        return "The outer contour spans {}, and {}".format(*ranges)
    return ""


def _between(axis: Axis, low: float, high: float) -> str:
    return f"{axis.label} from {_value(axis, low, 2)} to {_value(axis, high, 2)}"


def _by_name(picture: Picture, names: tuple[str, ...]) -> str:
    """The height of each bar, or the range of each parameter's dots."""
    if "values" in picture.layers:
        pairs = zip(names, picture.layers["values"].columns["text"], strict=True)
        return ", ".join(f"{name} {text}" for name, text in pairs)
    if "estimates" not in picture.layers:
        return ", ".join(names)
    x, y, marker = (
        np.asarray(picture.layers["estimates"].columns[n]) for n in ("x", "y", "marker")
    )
    parts = []
    for place, name in enumerate(names):
        if (own := np.round(x) == place).any():
            # A triangle stands at the edge, for a value beyond it.
            dots, off = y[own & (marker == "circle")], int((own & (marker != "circle")).sum())
            ends = [_value(picture.y, end, 2) for end in np.sort(dots)[[0, -1][: 2 * dots.size]]]
            words = [" to ".join(ends), f"{off} off the scale" * bool(off)]
            parts.append(f"{name}: {', and '.join(filter(None, words))}")
    return "; ".join(parts)
