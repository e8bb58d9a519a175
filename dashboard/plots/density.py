"""The density's probability contours and marginals, and the plot of selected normal draws."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from dashboard.notation import from_log, significant
from dashboard.plots.window import Framing, Window
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Layer,
    Mark,
    Picture,
    areas,
    labels,
    lines,
    markers,
    path,
)
from dashboard.state.point import Point, mean_of
from esn2core import zeta
from esn2core.arrays import FloatArray
from esn2core.exploration.geometry import marginal_curve, probability_contours, selection_draws

PROBABILITIES = (0.95, 0.75, 0.5, 0.25)
_MARGINAL_HEIGHTS = (0.15, 0.11)  # as shares of the frame
_DRAWS = 1000


@lru_cache(maxsize=256)
def _centred_contours(shape: Point) -> FloatArray:
    return probability_contours(shape.distribution, PROBABILITIES)


def contours(point: Point) -> FloatArray:
    """The contours, with shape (len(PROBABILITIES), points, 2) and the outermost first."""
    return _centred_contours(point.shape) + point[:2]


def outlines(point: Point, colour: str, dash: str = "solid") -> list[Columns]:
    return [path(ring[:, 0], ring[:, 1], stroke=colour, dash=dash) for ring in contours(point)]


def filled_contours(point: Point, appearance: Appearance) -> list[Columns]:
    shades = appearance.ramp("density", len(PROBABILITIES))
    return [
        path(ring[:, 0], ring[:, 1], fill=shade, stroke=shades[-1])
        for ring, shade in zip(contours(point), shades, strict=True)
    ]


def contour_keys(appearance: Appearance) -> list[Key]:
    shades = appearance.ramp("density", len(PROBABILITIES))
    pairs = reversed(list(zip(PROBABILITIES, shades, strict=True)))
    return [Key(f"{p:.0%}", shade, "area") for p, shade in pairs]


def contour_table(points: dict[str, Point]) -> Columns:
    rows = [
        (f"{name} {probability:.0%} contour", *vertex)
        for name, point in points.items()
        for probability, ring in zip(PROBABILITIES, contours(point), strict=True)
        for vertex in ring
    ]
    return dict(zip(("curve", "y1", "y2"), map(list, zip(*rows, strict=True)), strict=True))


def density_picture(
    point: Point, pin: Point | None, appearance: Appearance, framing: Framing | None = None
) -> Picture:
    dist, xi = point.distribution, np.array(point[:2])
    pinned = [contours(pin)[0]] if pin else []
    frame = (framing or Framing()).window(
        contours(point), point.scales, *pinned, landmark=point[:2]
    )
    marginals, mean = [marginal_curve(dist, i) for i in (0, 1)], np.array(mean_of(point))
    centres = [
        {"x": xi[0], "y": xi[1], "marker": "diamond", "size": 20, "fill": appearance["xi"]},
        {"x": mean[0], "y": mean[1], "size": 11},
    ]
    arrow, name = ([], []) if frame.holds(xi) else _pointer(mean, xi, frame, appearance)
    legend = [
        *contour_keys(appearance),
        Key("ξ", appearance["xi"], "diamond"),
        Key(
            f"mean ({significant(mean[0], 3)}, {significant(mean[1], 3)})",
            appearance["ink"],
            "circle",
        ),
        *([Key("pinned", appearance["ghost"], "dashed")] if pin else []),
    ]

    def table() -> Columns:
        rings = contour_table({"current": point} | ({"pinned": pin} if pin else {}))
        (y1, first), (y2, second) = marginals
        gaps = [None] * len(y1)
        return {
            "curve": rings["curve"] + ["marginal 1"] * len(y1) + ["marginal 2"] * len(y2),
            "y1": [*rings["y1"], *y1, *gaps],
            "y2": [*rings["y2"], *gaps, *y2],
            "density": [None] * len(rings["curve"]) + [*first, *second],
        }

    layers = {
        "marginal1": _marginal_layer(*marginals[0], frame.x, 0, appearance),
        "marginal2": _marginal_layer(*marginals[1], frame.y, 1, appearance),
        "density": areas([*filled_contours(point, appearance), *arrow]),
        "pinned": lines(outlines(pin, appearance["ghost"], "dashed") if pin else []),
        "pointer": labels(name, appearance, 1.2, bold=True),
        "centres": replace(markers(centres, appearance), on_top=False),  # so the frame clips them
    }
    return Picture(
        appearance, frame.x, frame.y, layers, legend, table=table, equal_units=frame.equal_units
    )


def _pointer(
    mean: FloatArray, xi: FloatArray, frame: Window, appearance: Appearance
) -> tuple[list[Columns], list[Columns]]:
    """An arrow near the window's edge, on the way from the mean to ξ, and its label."""
    low, high = frame.box
    unit = np.full(2, high[1] - low[1]) if frame.equal_units else high - low
    along = (xi - mean) / unit
    along /= np.hypot(*along)
    across = np.array([along[1], -along[0]])
    with np.errstate(divide="ignore"):
        to_edge = (np.where(along > 0, high - mean, mean - low) / unit / np.abs(along)).min()
    tip = mean + (to_edge - 0.02) * along * unit
    half = np.array([[0, 0], [-0.07, 0.035], [-0.07, 0.009], [-0.2, 0.009]])
    outline = tip + np.vstack([half, half[::-1] * [1, -1]]) @ np.array([along, across]) * unit
    x, y = tip + (-0.13 * along + 0.085 * np.copysign(1, across[1]) * across) * unit
    colour = appearance["xi"]
    return (
        [path(*outline.T, fill=colour, stroke=appearance["card"])],
        [{"x": x, "y": y, "text": "ξ", "ink": colour}],
    )


def _marginal_layer(
    position: FloatArray, density: FloatArray, along: Axis, index: int, appearance: Appearance
) -> Layer:
    """A marginal density drawn along its axis. Its scale is fixed unless the peak is too tall."""
    height = _MARGINAL_HEIGHTS[index] * density / max(density.max(), 3 / (along.high - along.low))
    ring = np.r_[position[0], position, position[-1]], np.r_[0, height, 0]
    x, y = ring[::-1] if index else ring
    style = {"fill": appearance["ghost"], "stroke": appearance["ghost"]}
    return replace(areas([path(x, y, opacity=0.22, **style)]), frame_shares="yx"[index])


def selection_picture(
    point: Point, appearance: Appearance, framing: Framing | None = None
) -> Picture:
    draws, hidden = selection_draws(point.distribution, _DRAWS, random_state=0)
    seen = hidden > -point.tau
    cloud = np.quantile(draws, [0.01, 0.99], axis=0)
    x, y, equal_units = (framing or Framing()).window(contours(point), point.scales, cloud)
    dots = {"x": draws[:, 0], "y": draws[:, 1], "opacity": np.where(seen, 0.85, 0.09)}
    style = {"fill": appearance["tau"], "stroke": None, "size": 5}
    share = from_log(float(zeta(0, point.tau)), 3)
    legend = [
        Key(f"seen: {seen.sum():,} of {_DRAWS:,}, Φ(τ) = {share}", appearance["tau"], "circle"),
        Key("unseen", appearance["tau"] + "30", "circle"),
        Key("density of what is seen", appearance["ink"]),
    ]
    layers = {
        "draws": Layer(Mark.POINTS, dots, style),
        "density": lines(outlines(point, appearance["ink"])),
    }
    table = {"y1": draws[:, 0], "y2": draws[:, 1], "hidden": hidden, "seen": seen.astype(int)}
    return Picture(appearance, x, y, layers, legend, table=lambda: table, equal_units=equal_units)
