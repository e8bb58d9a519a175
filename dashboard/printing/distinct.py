"""Makes the series of a plot distinguishable in print, where there may be no colour."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from dashboard.rendering.picture import Key, Layer, Mark, Picture

STROKED = ("line", "bold", "dashed", "outline")  # the shapes of keys that stand for lines
_DASHES = ("solid", "long", "dotted", "dash-dot", "dash-dot-dot", "sparse")
_MARKERS = ("circle", "square", "plus", "cross", "star")
_STEP = 0.001  # of the frame, between the points at which curves are compared
_COINCIDENT = 0.003  # of the frame: less than the width of a line


def rows_of(layer: Layer) -> Iterator[dict[str, Any]]:
    """Each mark's columns, with the layer's styles."""
    for values in zip(*layer.columns.values(), strict=True):
        yield {**layer.style, **dict(zip(layer.columns, values, strict=True))}


def without_hidden_curves(picture: Picture) -> Picture:
    """Merge the legend entries of overlapping curves. A curve off the plot becomes a remark."""
    legend = list(picture.legend)
    traced = {i: _traced(picture, key) for i, key in enumerate(legend) if key.shape in STROKED[:3]}
    curves = {i: points for i, points in traced.items() if points is not None}
    merged: dict[int, list[str]] = {}
    hidden = []
    # The longer curve stays, and of two equal ones the first.
    for i in sorted(curves, key=lambda i: -round(len(curves[i]) * _STEP, 1)):
        cover = next((j for j in merged if _lies_on(curves[i], curves[j])), None)
        if not len(curves[i]):
            why = "" if legend[i].label.endswith(")") else " (off the plot)"
            legend[i] = Key(legend[i].label + why)
        elif cover is None:
            merged[i] = [legend[i].label]
        else:
            merged[cover].append(legend[i].label)
            hidden.append(i)
    for i, labels in merged.items():
        if len(names := list(dict.fromkeys(labels))) > 1:
            legend[i] = replace(legend[i], label=f"{' and '.join(names)} (overlapping)")
    layers = {
        name: _without(layer, [picture.legend[i] for i in hidden])
        for name, layer in picture.layers.items()
    }
    return replace(
        picture, layers=layers, legend=[k for i, k in enumerate(legend) if i not in hidden]
    )


def patterns_of(picture: Picture) -> tuple[dict[str, str], dict[str, str]]:
    """Each colour's dash pattern for solid lines, and each colour's marker for scatter plots."""
    keys, ghost = [key for key in picture.legend if key.colour], picture.appearance["ghost"]
    solid = [k.colour for k in keys if k.shape in ("line", "bold", "outline") and k.colour != ghost]
    # Long dashes would be too like those of a dashed entry.
    dashed = any(key.shape == "dashed" for key in keys)
    dashes = [dash for dash in _DASHES if not (dashed and dash == "long")]
    clouds = {
        colour
        for layer in picture.layers.values()
        if _is_cloud(layer)
        for colour in layer.columns.get("fill", ())
    }
    dots = [key.colour for key in keys if key.shape == "circle" and key.colour in clouds]
    return (
        dict(zip(dict.fromkeys(solid), cycle(dashes))),
        dict(zip(dict.fromkeys(dots), cycle(_MARKERS))),
    )


def _is_cloud(layer: Layer) -> bool:
    """Whether this is a scatter plot, rather than a few individually styled markers."""
    return layer.mark is Mark.POINTS and not {"size", "marker", "stroke"} <= {*layer.columns}


def _stands_for(key: Key, row: dict[str, Any]) -> bool:
    return (row["stroke"], row["dash"] == "dashed") == (key.colour, key.shape == "dashed")


def _without(layer: Layer, keys: list[Key]) -> Layer:
    if layer.mark is not Mark.LINES or not keys:
        return layer
    kept = [i for i, row in enumerate(rows_of(layer)) if not any(_stands_for(k, row) for k in keys)]
    return layer.only(kept)


def _traced(picture: Picture, key: Key) -> Any:
    """Dense points on the visible part of a key's lines, in frame units. None if it has none."""
    lines = (layer for layer in picture.layers.values() if layer.mark is Mark.LINES)
    rows = [row for layer in lines for row in rows_of(layer) if _stands_for(key, row)]
    if not rows:
        return None
    low = np.array([picture.x.low, picture.y.low])
    size = np.array([picture.x.high, picture.y.high]) - low
    pieces = [np.empty((0, 2))]
    for row in rows:
        shares = (np.column_stack([row["xs"], row["ys"]]) - low) / size
        starts, moves = shares[:-1], np.diff(shares, axis=0)
        drawn = np.isfinite(moves).all(axis=1)
        for start, move in zip(starts[drawn], moves[drawn], strict=True):
            count = int(min(np.hypot(*move), 10) / _STEP) + 1
            pieces.append(start + np.arange(count)[:, None] / count * move)
    points = np.vstack(pieces)
    return points[((points >= 0) & (points <= 1)).all(axis=1)]


def _lies_on(curve: Any, other: Any) -> bool:
    """Whether two curves coincide throughout. Sharing only a part does not count."""
    if not len(curve):
        return False
    gaps = KDTree(other).query(curve)[0].max(), KDTree(curve).query(other)[0].max()
    return bool(max(gaps) < _COINCIDENT)
