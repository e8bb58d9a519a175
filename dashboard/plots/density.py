"""The density as contours of stated probability, with its marginals, and the selection story."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from dashboard.notation import from_log, significant
from dashboard.rendering.appearance import Appearance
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
from dashboard.state.point import Point
from esn2core import zeta
from esn2core.page import FloatArray
from esn2core.page.geometry import marginal_curve, probability_contours, selection_draws

PROBABILITIES = (0.95, 0.75, 0.5, 0.25)
_HOME = np.array([[-6.0, -4.0], [6.0, 4.0]])
_WIDEST = 40  # times the width of the mass
_STRIPS = (0.12, 0.2)  # the room for the marginals, as shares of the window
_DRAWS = 1000


@lru_cache(maxsize=256)
def _centred_contours(shape: Point) -> FloatArray:
    return probability_contours(shape.distribution, PROBABILITIES)


def contours(point: Point) -> FloatArray:
    """(len(PROBABILITIES), points, 2), outermost first."""
    return _centred_contours(point.shape) + point[:2]


def outlines(point: Point, colour: str, dash: str = "solid") -> list[Columns]:
    return [
        path(ring[:, 0], ring[:, 1], float, line_color=colour, line_dash=dash)
        for ring in contours(point)
    ]


def window(
    mass: FloatArray, *wanted: FloatArray, names: Iterable[str] = ("Y₁", "Y₂")
) -> list[Axis]:
    """Axes that hold the mass, and as many of the wanted point sets, in order, as leave it visible.

    The ends are round numbers, so they stay put while the mass moves a little.
    """
    axes = []
    for i, name in enumerate(names):
        low, high = mass[:, i].min(), mass[:, i].max()
        widest = _WIDEST * (high - low)
        margin = 0.02 * (high - low)
        low, high = low - margin, high + margin
        for points in wanted:
            wider = min(low, points[:, i].min()), max(high, points[:, i].max())
            if wider[1] - wider[0] <= widest:
                low, high = wider
        unit = round_up((high - low) / 12)
        axes.append(Axis(name, unit * math.floor(low / unit), unit * math.ceil(high / unit)))
    return axes


def home_window(mass: FloatArray, point: Point, *others: FloatArray) -> list[Axis]:
    beside_xi = np.add(point[:2], 0.3 * np.outer([-1, 1], point.scales))
    return window(mass, beside_xi, _HOME, *others)


def filled_contours(point: Point, appearance: Appearance) -> list[Columns]:
    shades = appearance.ramp("density", len(PROBABILITIES))
    return [
        path(ring[:, 0], ring[:, 1], float, fill_color=shade, line_color=shades[-1])
        for ring, shade in zip(contours(point), shades, strict=True)
    ]


def contour_keys(appearance: Appearance) -> list[Key]:
    shades = appearance.ramp("density", len(PROBABILITIES))
    pairs = reversed(list(zip(PROBABILITIES, shades, strict=True)))
    return [Key("Enclosing"), *(Key(f"{p:.0%}", shade, "area") for p, shade in pairs)]


def contour_table(points: dict[str, Point]) -> Columns:
    rows = [
        (f"{name} {probability:.0%} contour", *vertex)
        for name, point in points.items()
        for probability, ring in zip(PROBABILITIES, contours(point), strict=True)
        for vertex in ring
    ]
    return dict(zip(("curve", "y1", "y2"), map(list, zip(*rows, strict=True)), strict=True))


def density_picture(point: Point, pin: Point | None, appearance: Appearance) -> Picture:
    dist = point.distribution
    x, y = home_window(contours(point)[0], point, *([contours(pin)[0]] if pin else []))
    right, top = x.at(1 + _STRIPS[0]), y.at(1 + _STRIPS[1])
    marginals = [marginal_curve(dist, i) for i in (0, 1)]

    shades = appearance.ramp("density", len(PROBABILITIES))
    style: Columns = {"dtype": float, "fill_color": shades[1], "line_color": shades[-1]}
    strips = path(  # covers the grid where the marginals stand
        [x.low, x.high, x.high, right, right, x.low], [y.high, y.high, y.low, y.low, top, top],
        dtype=float, fill_color=appearance["card"],
    )  # fmt: skip
    above = path(*_standing(*marginals[0], x, y.high, top), **style)
    beside = path(*_standing(*marginals[1], y, x.high, right)[::-1], **style)

    mean = dist.mean()
    centres = [
        {
            "x": point.xi1,
            "y": point.xi2,
            "marker": "diamond",
            "size": 18,
            "fill_color": appearance["xi"],
        },
        {"x": mean[0], "y": mean[1], "size": 11},
    ]
    xi_shows = x.low <= point.xi1 <= x.high and y.low <= point.xi2 <= y.high
    legend = [
        *contour_keys(appearance),
        Key("ξ" if xi_shows else "ξ (off the plot)", appearance["xi"], "diamond"),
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
        "density": areas([*filled_contours(point, appearance), strips, above, beside]),
        "pinned": lines(outlines(pin, appearance["ghost"], "dashed") if pin else []),
        "centres": markers(centres if xi_shows else centres[1:], appearance),
    }
    wide, high = Axis(x.label, x.low, right), Axis(y.label, y.low, top)
    return Picture(appearance, wide, high, layers, legend, table=table)


def _standing(
    position: FloatArray, density: FloatArray, along: Axis, base: float, tip: float
) -> tuple[FloatArray, FloatArray]:
    """A marginal on its strip, at a fixed scale until its peak would leave the strip."""
    full_height = max(density.max(), 5 / (along.high - along.low))
    height = base + 0.97 * (tip - base) * density / full_height
    inside = (position >= along.low) & (position <= along.high)
    position, height = position[inside], height[inside]
    return np.r_[position[0], position, position[-1]], np.r_[base, height, base]


def selection_picture(point: Point, appearance: Appearance) -> Picture:
    draws, hidden = selection_draws(point.distribution, _DRAWS, random_state=0)
    seen = hidden > -point.tau
    x, y = home_window(contours(point)[0], point, np.quantile(draws, [0.01, 0.99], axis=0))
    dots = {"x": draws[:, 0], "y": draws[:, 1], "fill_alpha": np.where(seen, 0.85, 0.09)}
    style = {"fill_color": appearance["tau"], "line_color": None, "size": 5}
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
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
