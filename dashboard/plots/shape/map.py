"""The shape map: the leaf with its parts named, the current point, and its sampling error."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from dashboard.notation import count, fixed, from_log, significant
from dashboard.plots.maps import HERE
from dashboard.plots.shape.labels import FIT, Label, placed
from dashboard.plots.shape.leaf import leaf_keys, leaf_layers
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Layer,
    Picture,
    areas,
    ghost_marker,
    labels,
    markers,
    path,
    pointer,
    round_up,
)
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import log_standard_errors
from esn2core.exploration.shape_map import (
    SamplingError,
    leaf,
    sampling_error,
    shape_of,
    tau_line,
    taus_within,
)

_WHOLE_LEAF = (-0.3, 2.35), (-0.9, 6.4)
_USUAL_TAUS = (-5.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0)
_NAMES = (  # on the whole leaf: the text, its colour, and where it may stand
    ("normal", "ink", [(-0.07, 0.42, "center"), (-0.08, 0.75, "center"), (-0.07, -0.5, "center")]),
    ("exponential", "ink", [(1.92, 5.94, "right")]),
    ("normal + exponential\nτ → −∞", "tau", [(1.21, 3.65, "right"), (1.05, 4.9, "right")]),
    ("cut normal, α* → ∞", "alpha", [(1.3, 1.3, "left"), (2.35, 1.0, "right")]),
    (
        "skew-normal, τ = 0",
        "accent",
        [(1.04, 0.62, "left"), (2.35, 0.3, "right"), (2.35, -0.5, "right")],
    ),
)
_TAU_SIZE = 0.85
_ERROR = "#ffc933"


def shape_axes(skewness: Range | None, kurtosis: Range | None) -> tuple[Axis, Axis]:
    return (
        Axis("total skewness g", *(skewness or _WHOLE_LEAF[0])),
        Axis("excess kurtosis κ", *(kurtosis or _WHOLE_LEAF[1])),
    )


@lru_cache(maxsize=64)
def error_at(shape: Point, n: int) -> SamplingError:
    return sampling_error(shape, n, points=65)


def error_sentence(point: Point, n: int) -> str:
    """Whether the ellipse is wider than the leaf, and what follows for τ."""
    error = error_at(point.shape, n)
    if error.log_size == math.inf:
        return "At the normal the leaf has no width, so no sample can estimate τ."
    if error.log_size > math.log(n):
        return (
            "The ellipse is wider than the leaf, so τ cannot be estimated. "
            f"It is narrower from n\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{count(error.log_size)}."
        )
    if error.crosses_upper_edge:
        return (
            "The ellipse is narrower than the leaf, but crosses its upper edge, "
            "so τ has no lower bound."
        )
    return (
        "The ellipse is narrower than the leaf. In large-sample theory, τ has "
        f"a standard error of {from_log(log_standard_errors(point, n)[-1], 2)}."
    )


def shape_picture(
    point: Point, pin: Point | None, n: int, axes: tuple[Axis, Axis], appearance: Appearance
) -> Picture:
    x, y = axes
    error, (skewness, kurtosis) = error_at(point.shape, n), map(float, shape_of(point))
    style = {"size": 17, "fill": HERE, "stroke": "#ffffff"}
    dots: list[Columns] = [{"x": skewness, "y": kurtosis, **style}]
    legend = [
        Key(f"g = {_short(skewness)}, κ = {_short(kurtosis)}", HERE, "circle"),
        Key(f"95% of estimates, n = {n:,}", _ERROR + "77", "area"),
    ]
    if pin:
        across, up = map(float, shape_of(pin))
        dots.insert(0, ghost_marker(across, up, appearance))
        legend.append(Key("pinned", appearance["ghost"], "ring"))
    ellipse = path(*error[:2], fill=_ERROR, opacity=0.33, stroke=appearance["ink"])
    family, wanted = _family(x, y, appearance), _labels(x, y, appearance)
    shown = placed(wanted, np.column_stack(error[:2]), np.array([skewness, kurtosis]), axes)
    taus = [row for row in shown if row["text"].startswith("τ")]
    names = [row for row in shown if not row["text"].startswith("τ")]
    layers = {
        "leaf": family["leaf"],
        "ellipse": replace(areas([ellipse]), style={"stroke_width": 1.5}),
        **family,
        "taus": labels(taus, appearance, fit=tuple(share / _TAU_SIZE for share in FIT)),
        "names": labels(names, appearance, bold=True, fit=FIT),
        "pointer": pointer(skewness, kurtosis, axes, appearance),
        "point": markers(dots, appearance, within=axes),
    }
    named = {row["ink"] for row in names}
    legend += [key for key in leaf_keys(appearance)[1:] if key.colour not in named]
    if not _zoomed(x, y) and all(row["text"] != "normal" for row in names):
        legend.append(Key("normal, at (0, 0)", appearance["ink"], "circle"))

    def table() -> Columns:
        along, lower, upper = leaf(x.low, x.high)
        curves = {
            "current": (np.array([skewness]), np.array([kurtosis])),
            "ellipse": error[:2],
            "lower edge": (along, lower),
            "upper edge": (along, upper),
            **{f"tau = {tau:.12g}": tau_line(tau, x.low, x.high) for tau in _taus(x, y)},
        }
        rows = [(name, *at) for name, curve in curves.items() for at in zip(*curve, strict=True)]
        header = ("curve", "total_skewness", "kurtosis")
        return dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))

    return Picture(appearance, x, y, layers, legend, table=table)


def _short(value: float) -> str:
    return fixed(value, 3) if abs(value) >= 0.001 else significant(value, 2)


def _taus(x: Axis, y: Axis) -> list[float]:
    """Round values of τ whose lines cross the axes."""
    ends = taus_within((x.low, x.high), (y.low, y.high)).tolist()
    if not ends:
        return []
    low, high = ends
    usual = [tau for tau in _USUAL_TAUS if low < tau < high]
    if len(usual) >= 3 or low == high:
        return usual
    step = round_up((high - low) / 7)
    return [round(i * step, 12) for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


@lru_cache(maxsize=16)
def _family(x: Axis, y: Axis, appearance: Appearance) -> dict[str, Layer]:
    """The leaf and its two ends."""
    whole = leaf(points=2)
    ends = [{"x": g, "y": k, "size": 11} for g, k in zip(whole.skewness, whole.upper, strict=True)]
    return {
        **leaf_layers(appearance, (x.low, x.high), _taus(x, y)),
        "ends": replace(markers(ends, appearance), on_top=False),  # so the frame clips them
    }


def _zoomed(x: Axis, y: Axis) -> bool:
    return (x, y) != shape_axes(None, None)


@lru_cache(maxsize=16)
def _labels(x: Axis, y: Axis, appearance: Appearance) -> list[Label]:
    """Labels for the parts of the leaf, and for each line of τ at its last visible point."""
    zoomed = _zoomed(x, y)
    names = () if zoomed else _NAMES
    wanted = [Label(text, appearance[colour], places) for text, colour, places in names]
    origin, size = np.array([x.low, y.low]), np.array([x.high - x.low, y.high - y.low])
    for tau in reversed(_taus(x, y)):
        shares = (np.column_stack(tau_line(tau, x.low, x.high)) - origin) / size
        seen = shares[((shares > 0.05) & (shares < (0.98, 0.93))).all(axis=1)]
        if not len(seen) or not (tau or zoomed):
            continue
        if (seen[-1] == shares[-1]).all() and seen[-1, 0] < 0.88:
            offsets, align = [(0.016, -0.022), (0.03, -0.03)], "left"
        else:
            offsets, align = [(0, 0.025)], "right"
        places = [(g, k, align) for g, k in (origin + size * (seen[-1] + offsets)).tolist()]
        text = f"τ = {tau:.12g}".replace("-", "−")
        wanted.append(Label(text, appearance["ink"], places, _TAU_SIZE))
    return wanted
