"""A data set against the sliders' model: the points and the likelihood."""

import math

import numpy as np

from dashboard.notation import fixed, significant
from dashboard.plots.curves import half_width_for
from dashboard.plots.density import contour_keys, contours, filled_contours, outlines
from dashboard.plots.window import Window, round_axes
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Layer,
    Mark,
    Picture,
    areas,
    lines,
    markers,
    path,
    round_up,
)
from dashboard.state.data.dataset import Dataset
from dashboard.state.point import Point
from esn2core import loglik, observed_information, score
from esn2core.arrays import FloatArray
from esn2core.exploration.slices import alpha_star_of, varied
from esn2core.parameters import ALPHA_STAR_MAX

# Columns seldom share a unit, so the axes share a scale only if their spans are within this ratio.
_MAX_SPAN_RATIO = 1.6
_DEPTH_PER_ROW = 0.2
_OUT_OF_SIGHT = Key(
    "The sliders' density is too small or too far off to show.",
    printed="The density is too small or too far off to show.",
)


def data_window(data: Dataset, *wanted: FloatArray) -> Window:
    x, y = round_axes(np.vstack([data.extent, *wanted]), data.labels)
    narrow, wide = sorted((x.high - x.low, y.high - y.low))
    return Window(x, y, bool(wide <= _MAX_SPAN_RATIO * narrow))


def dots_layer(x: FloatArray, y: FloatArray, appearance: Appearance) -> Layer:
    style = {"fill": appearance["ink"], "opacity": 0.6, "stroke": None}
    size = 6 if len(x) <= 150 else 4.5 if len(x) <= 400 else 3
    return Layer(Mark.POINTS, {"x": x, "y": y}, style | {"size": size})


def sample_layer(data: Dataset, appearance: Appearance) -> Layer:
    return dots_layer(data.drawn[:, 0], data.drawn[:, 1], appearance)


def sample_key(data: Dataset, appearance: Appearance) -> Key:
    count = f"{len(data.values):,} rows"
    if len(data.drawn) < len(data.values):
        count = f"{len(data.drawn):,} of {count}"
    return Key(count, appearance["ink"], "circle")


def rows_used(data: Dataset, rows: FloatArray | None = None) -> str:
    rows = data.live if rows is None else rows
    total = f"{len(data.values):,} rows"
    return total if len(rows) == len(data.values) else f"a random {len(rows):,} of the {total}"


def sample_table(data: Dataset) -> Columns:
    return dict(zip(data.columns, data.live.T, strict=True))


def scatter_picture(
    data: Dataset,
    point: Point,
    fitted: tuple[Point, str] | None,
    pin: Point | None,
    appearance: Appearance,
) -> Picture:
    """`fitted` is an estimate with its label."""
    x, y, equal = data_window(data)
    others = [*(outlines(fitted[0], appearance["alpha"]) if fitted else [])]
    others += outlines(pin, appearance["ghost"], "dashed") if pin else []
    layers = {
        "density": areas(filled_contours(point, appearance)),
        "fitted": lines(others),
        "sample": sample_layer(data, appearance),
    }
    ring = contours(point)[0]
    in_sight = all(
        np.ptp(values.clip(axis.low, axis.high)) > 0.01 * (axis.high - axis.low)
        for values, axis in zip(ring.T, (x, y), strict=True)
    )
    legend = [sample_key(data, appearance)]
    legend += contour_keys(appearance) if in_sight else [_OUT_OF_SIGHT]
    if fitted:
        legend.append(Key(fitted[1], appearance["alpha"]))
    if pin:
        legend.append(Key("pinned", appearance["ghost"], "dashed"))
    return Picture(
        appearance, x, y, layers, legend, table=lambda: sample_table(data), equal_units=equal
    )


def _around_the_peak(y: FloatArray, point: Point) -> Axis:
    """It depends little on the number of rows, so that more rows show as a narrower peak."""
    half_width = half_width_for("alpha1", point.alpha1)
    x = half_width * np.linspace(-1, 1, 41)
    mean = loglik(varied(point, alpha1=x), y) / len(y)
    high = [*x[mean >= mean.max() - _DEPTH_PER_ROW], point.alpha1]
    unit = half_width / 10
    low, top = unit * math.ceil(min(high) / unit - 1.5), unit * math.floor(max(high) / unit + 1.5)
    return Axis("α₁", low, top)


def likelihood_picture(data: Dataset, point: Point, appearance: Appearance) -> Picture:
    """The log-likelihood along α₁, with its tangent and its parabola at the current point."""
    y, index = data.drawn, Point._fields.index("alpha1")
    x_axis = _around_the_peak(y, point)
    x = np.linspace(x_axis.low, x_axis.high, 101)
    x = x[alpha_star_of(point.correlation, x, point.alpha2) <= ALPHA_STAR_MAX]
    curve = np.asarray(loglik(varied(point, alpha1=x), y))
    here = float(loglik(point, y))
    slope, curvature = score(point, y)[index], observed_information(point, y)[index, index]
    offset = (x_axis.high - x_axis.low) * np.linspace(-0.2, 0.2, 31)
    near, tangent = point.alpha1 + offset, here + slope * offset
    keys = [
        Key(f"{len(y):,} rows", appearance["ink"], "bold"),
        Key(
            f"slope (score) {fixed(slope) if abs(slope) < 100 else significant(slope, 3)}",
            SERIES[0],
        ),
        Key(f"curvature {significant(curvature, 3)}", SERIES[4], "dashed"),
    ]
    rows = [
        path(x, curve, float, stroke=appearance["ink"], stroke_width=4.0),
        path(near, tangent, float, stroke=SERIES[0], stroke_width=2.5),
        path(
            near, tangent - curvature * offset**2 / 2, float,
            stroke=SERIES[4], stroke_width=2.5, dash="dashed",
        ),
    ]  # fmt: skip
    highest = max(curve.max(initial=here), here)
    depth = round_up(max(1.3 * (highest - here), 40))
    dot = {"x": point.alpha1, "y": here, "size": 15, "fill": appearance["alpha"]}
    layers = {"curves": lines(rows), "point": markers([dot], appearance)}
    y_axis = Axis("log-likelihood", highest - depth, highest + 0.2 * depth)
    table = {"alpha1": x, "loglik": curve}
    return Picture(appearance, x_axis, y_axis, layers, keys, table=lambda: table)
