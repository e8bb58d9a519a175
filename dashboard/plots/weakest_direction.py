"""The weakest direction: its loadings, and the point one step along it."""

from functools import lru_cache

import numpy as np

from dashboard.notation import FAMILIES, SYMBOLS, fixed, from_log
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Key, Layer, Mark, Picture, labels
from dashboard.state.known import Names, kept_places, known_words
from dashboard.state.point import Point
from esn2core import InputError, WeakestDirection, total_variation, weakest_direction


@lru_cache(maxsize=64)
def weakest(shape: Point, known: Names = ()) -> WeakestDirection:
    """The weakest direction over all eight direct parameters, with 0 for each known one."""
    found, kept = weakest_direction(shape, known=known), kept_places(known)
    loadings, step = np.zeros((2, 8))
    loadings[kept], step[kept] = found.loadings, found.step
    return WeakestDirection(loadings, step, found.log_eigenvalue)


@lru_cache(maxsize=64)
def twin_of(point: Point, stride: float, known: Names = ()) -> tuple[Point, float]:
    """The point one step away, and the total variation distance to it."""
    step = weakest(point.shape, known).step
    try:
        twin = Point.computed(np.add(point, stride * step)).checked()
    except InputError as error:
        raise InputError(
            f"This step leaves the supported range: {error}. Take a shorter one."
        ) from None
    return twin, total_variation(point.distribution, twin.distribution)


def distance_text(distance: float) -> str:
    if np.isnan(distance):
        return "too small to resolve"
    return from_log(np.log(distance), 2) if distance else "0"


def loadings_picture(point: Point, appearance: Appearance, known: Names = ()) -> Picture:
    direction, kept = weakest(point.shape, known), kept_places(known)
    loadings, places = direction.loadings, np.arange(8.0)
    bars = {
        "left": places - 0.35,
        "right": places + 0.35,
        "bottom": np.minimum(loadings, 0),
        "top": np.maximum(loadings, 0),
        "fill": [appearance[family] for family in FAMILIES],
    }
    words = [
        {"x": place, "y": value + (0.13 if value >= 0 else -0.13), "text": fixed(value)}
        if place in kept
        else {"x": place, "y": 0.13, "text": "known", "ink": appearance["muted"]}
        for place, value in zip(places, loadings, strict=True)
    ]
    layers = {
        "bars": Layer(Mark.CELLS, bars, {"stroke": None}),
        "values": labels(words, appearance, fit=(26, 14)),
    }
    x, y = (
        Axis("", -0.6, 7.6, tuple(SYMBOLS.values())),
        Axis("change", -1.0, 1.25),
    )
    legend = [Key(f"Information in this direction: {from_log(direction.log_eigenvalue, 3)}")]
    if known:
        legend.append(Key(known_words(known, "direct")))
    table = {"parameter": list(SYMBOLS), "loading": loadings, "step": direction.step}
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
