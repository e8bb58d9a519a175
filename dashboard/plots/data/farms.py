"""The residuals of many samples of simulated farms: their skewness and kurtosis."""

from functools import lru_cache

import numpy as np

from dashboard.notation import fixed
from dashboard.plots.shape.leaf import leaf_keys, leaf_layers
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Axis, Key, Layer, Mark, Picture, areas, lines, markers, path
from esn2core.exploration.farms import ERROR_DP, residual_shape, residual_shapes
from esn2core.exploration.shape_map import shape_of

_RIGHT, _WRONG = SERIES[0], SERIES[4]
# The axes are fixed, so that the user sees the samples vary less as n grows.
_SKEWNESS = Axis("skewness of the residuals, towards low output", -1.0, 1.6)
_KURTOSIS = Axis("excess kurtosis", -1.3, 3.0)
_EDGES = np.arange(-40, 41) / 10

_shapes = lru_cache(maxsize=8)(residual_shapes)


def wrong_share(n: int) -> float:
    return float(np.mean(_shapes(n)[:, 0] < 0))


def wrong_share_text(n: int) -> str:
    return f"{wrong_share(n):.1%}"


def skewness_picture(n: int, appearance: Appearance) -> Picture:
    skewness = _shapes(n)[:, 0]
    counts = np.histogram(skewness, _EDGES)[0]
    bars = [
        path(
            [left, right, right, left], [0, 0, count, count],
            fill=_WRONG if left < 0 else _RIGHT, stroke=appearance["card"],
        )
        for left, right, count in zip(_EDGES, _EDGES[1:], counts, strict=False)
        if count
    ]  # fmt: skip
    y, true = Axis("samples", 0, 1.08 * counts.max()), float(shape_of(ERROR_DP)[0])
    truth = path([true, true], [0, y.high], stroke=appearance["ink"], dash="dashed")
    legend = [
        Key(f"wrong skewness: {wrong_share_text(n)}", _WRONG, "area"),
        Key(f"of {len(skewness):,} samples of {n:,} farms", _RIGHT, "area"),
        Key(f"the truth, {fixed(true)}", appearance["ink"], "dashed"),
    ]
    layers = {"bars": areas(bars), "truth": lines([truth])}
    return Picture(appearance, _SKEWNESS, y, layers, legend, table=lambda: {"skewness": skewness})


def farm_shape_picture(n: int, seed: int, appearance: Appearance) -> Picture:
    (skewness, kurtosis), observed, true = _shapes(n).T, residual_shape(n, seed), shape_of(ERROR_DP)
    dots = {
        "x": skewness,
        "y": kurtosis,
        "fill": np.where(skewness < 0, _WRONG, appearance["ghost"]).tolist(),
    }
    points = [
        {"x": float(true[0]), "y": float(true[1])},
        {"x": observed[0], "y": observed[1], "marker": "diamond", "size": 26, "fill": SERIES[2]},
    ]
    layers = {
        "cloud": Layer(Mark.POINTS, dots, {"stroke": None, "size": 4, "opacity": 0.45}),
        **leaf_layers(appearance),
        "point": markers(points, appearance, within=(_SKEWNESS, _KURTOSIS)),
    }
    legend = [
        Key(f"this sample ({fixed(observed[0])}, {fixed(observed[1])})", SERIES[2], "diamond"),
        Key(f"others of {n:,} farms", appearance["ghost"], "circle"),
        Key("wrong skewness", _WRONG, "circle"),
        Key("the truth", appearance["ink"], "circle"),
        *leaf_keys(appearance),
    ]
    table = {"skewness": skewness, "kurtosis": kurtosis}
    return Picture(appearance, _SKEWNESS, _KURTOSIS, layers, legend, table=lambda: table)
