"""The profile log-likelihood of α₁, beside the slice through the sliders' point."""

import math

import numpy as np

from dashboard.notation import brief
from dashboard.plots.data.by_hand import rows_used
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
    round_up,
)
from dashboard.state.data.profiles import Profiled
from dashboard.state.known import known_words
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import loglik
from esn2core.arrays import FloatArray
from esn2core.exploration.likelihood import (
    Curve,
    first_skewness,
    nominal_drop,
    slice_with_moments_held,
    smooth,
    spread_out,
    with_shape,
)

RATIO = "log-likelihood ratio"
_FADED = "55"  # the opacity that is appended to the colour of an outdated result
_DEPTH = 10.0  # of the plot, below the maximum
_SAMPLES = 161
_NEAR_ZERO = (-2.0, 2.0)  # the level stretch is always in sight


def status_label(text: str, x: Axis, y: Axis, appearance: Appearance) -> Layer:
    """A label inside the plot, since a change in the legend would resize the plot."""
    row = {"x": x.at(0.5), "y": y.at(0.93), "text": f" {text} ", "ink": appearance["card"]}
    return labels([row] if text else [], appearance, 0.9, bold=True, background=appearance["muted"])


def truth_marker(x: float, y: float, appearance: Appearance) -> Columns:
    return {"x": x, "y": y, "marker": "diamond", "size": 26, "fill": appearance["Omega"]}


def sample_remarks(of: Profiled) -> list[Key]:
    column = f"{of.data.labels[0]} alone, " if of.rows.shape[1] < len(of.data.columns) else ""
    known = known_words(of.known, "direct", 1 if of.is_univariate else 2)
    remarks = [column + rows_used(of.data, of.rows), known]
    return [Key(remark) for remark in remarks if remark]


def slant_range(curve: Curve, *wanted: float) -> Range:
    """The high part of the profile, between whole numbers."""
    alpha = spread_out((curve.alpha[0], curve.alpha[-1]), 2 * _SAMPLES)
    high = [*alpha[curve.at(alpha) > curve.top - _DEPTH], curve.peak, *_NEAR_ZERO, *wanted]
    return max(math.floor(min(high)), alpha[0]), min(math.ceil(max(high)), alpha[-1])


def profile_picture(
    of: Profiled,
    curve: Curve,
    appearance: Appearance,
    *,
    symbol: str,
    truth: Point | None,
    zoom: Range | None,
    by_skewness: bool,
    outdated: bool,
) -> Picture:
    """`symbol` names the slant. If `outdated`, the curve is for earlier settings, and is faded."""
    point, here = of.point, of.point.alpha1
    ends = slant_range(curve, *([truth.alpha1] if truth else []))
    if by_skewness:
        x = _skewness_axis(ends, point.tau, zoom, of.is_univariate)
        ends = (curve.alpha[0], curve.alpha[-1]) if zoom else ends
    else:
        x = Axis(symbol, *(ends := zoom or ends))
    y = Axis(RATIO, -_DEPTH, 0.08 * _DEPTH)

    def across(alpha: FloatArray | float) -> FloatArray:
        return first_skewness(alpha, point.tau) if by_skewness else np.asarray(alpha)

    def sliced(alpha: FloatArray) -> FloatArray:
        if by_skewness:
            return slice_with_moments_held(of.dp, of.rows, alpha)
        return loglik(with_shape(of.dp, alpha), of.rows)

    alpha = spread_out((max(ends[0], curve.alpha[0]), min(ends[1], curve.alpha[-1])), _SAMPLES)
    slice_at, slice_values = smooth(alpha[::4], sliced(alpha[::4]))
    slice_values -= curve.top
    fade = _FADED * outdated
    profile_colour, slice_colour = appearance["alpha"], SERIES[0]
    level = -nominal_drop(0.95, 1)
    rows = [
        path([x.low, x.high], [level, level], stroke=appearance["ghost"], stroke_width=1.2),
        path(
            across(alpha),
            _near_the_plot(curve.at(alpha) - curve.top),
            stroke=profile_colour + fade,
            stroke_width=4.0,
        ),
    ]
    dots: list[Columns] = []
    mark = float(across(here)), float(curve.at(here) - curve.top)
    if not outdated:
        style = {"stroke": slice_colour, "stroke_width": 2.5, "dash": "dashed"}
        rows.append(path(across(slice_at), _near_the_plot(slice_values), **style))
        on_slice = float(loglik(of.dp, of.rows)) - curve.top
        dots.append({"x": mark[0], "y": on_slice, "size": 10, "fill": slice_colour})
        dots.append({"x": mark[0], "y": mark[1], "size": 15, "fill": appearance["ink"]})

    moments = "μ and Σ" if by_skewness else "ξ and Ω"
    unknown = [name for name in of.names if name not in of.known]
    groups = [
        symbol
        for symbol, name in (("ξ", "xi"), ("Ω", "Omega"))
        if any(n.startswith(name) for n in unknown)
    ]
    refitted = moments if by_skewness else " and ".join(groups) or "nothing"
    below = "" if outdated or slice_values.max() > y.low else " (below the plot)"
    legend = [
        Key(f"profile: {refitted} fitted again", profile_colour, "bold"),
        Key(f"slice: {moments} held{below}", slice_colour, "dashed"),
        Key("current", appearance["ink"], "circle", f"{symbol} = {brief(here)}"),
    ]
    if truth:
        true = truth.distribution.skewness()[0] if by_skewness else truth.alpha1
        dots.insert(0, truth_marker(float(true), y.at(0.03), appearance))
        legend.append(Key("truth", appearance["Omega"], "diamond"))
    legend += [Key("nominal 95% level", appearance["ghost"]), *sample_remarks(of)]
    if curve.peak in curve.alpha[[0, -1]]:
        legend.append(
            Key(f"The ratio is to {symbol} = {brief(curve.peak)}, where the profile still rises.")
        )
    layers = {
        "curves": lines(rows),
        "pointer": pointer(mark[0], -1 if outdated else mark[1], (x, y), appearance),
        "status": status_label("Updating…" * outdated, x, y, appearance),
        "point": markers(dots, appearance, within=(x, y)),
    }

    def table() -> dict[str, FloatArray]:
        columns = {"alpha1": curve.alpha, "profile": curve.values, "slice": sliced(curve.alpha)}
        return columns | ({"skewness1": across(curve.alpha)} if by_skewness else {})

    return Picture(appearance, x, y, layers, legend, table=dict if outdated else table)


def _skewness_axis(ends: Range, tau: float, zoom: Range | None, univariate: bool) -> Axis:
    low, high = first_skewness(ends, tau)
    unit = round_up(max(high - low, 0.1) / 10)
    fitted = unit * math.floor(low / unit - 0.01), unit * math.ceil(high / unit + 0.01)
    return Axis("skewness γ" if univariate else "skewness γ₁", *(zoom or fitted))


def _near_the_plot(values: FloatArray) -> FloatArray:
    """A canvas draws a dashed line slowly if it runs far outside."""
    return np.maximum(values, -3 * _DEPTH)
