"""The density of one variable, which is a curve where that of two has contours."""

import numpy as np

from dashboard.notation import significant
from dashboard.plots.window import Framing
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Columns, Key, Picture, areas, lines, markers, path
from dashboard.state.point import Point, mean_of
from esn2core.arrays import FloatArray
from esn2core.exploration.geometry import marginal_curve

_POINTS = 200
_VISIBLE = 5e-3  # the axes hold the density down to this share of its peak
_HALF_NORMAL_HEIGHT = 0.85  # at Ω = 1. With this much room, a skew-normal never moves the y axis.


def univariate_picture(
    point: Point, pin: Point | None, appearance: Appearance, framing: Framing
) -> Picture:
    """The points are as `Point.shown` gives them for one variable."""
    curve, pinned = _curve(point), _curve(pin) if pin else None
    xi, mean = point.xi1, mean_of(point)[0]
    x, y, _ = framing.curve_window(
        _visible(curve),
        None if pinned is None else _visible(pinned),
        xi,
        _HALF_NORMAL_HEIGHT / point.scales[0],
    )
    grid, density = curve.T
    light, *_, dark = appearance.ramp("density", 4)
    centres: list[Columns] = [
        {"x": xi, "y": 0.0, "marker": "diamond", "size": 20, "fill": appearance["xi"]},
        {"x": mean, "y": 0.0, "size": 11},
    ]
    ghost = {"stroke": appearance["ghost"], "dash": "dashed"}
    layers = {
        "area": areas([path(np.r_[grid[0], grid, grid[-1]], np.r_[0, density, 0], fill=light)]),
        "density": lines([path(grid, density, stroke=dark, stroke_width=3.5)]),
        "pinned": lines([] if pinned is None else [path(*pinned.T, **ghost)]),
        "centres": markers(centres, appearance, within=(x, y)),
    }
    legend = [
        Key("ξ" if x.holds(xi) else "ξ (off the plot)", appearance["xi"], "diamond"),
        Key(f"mean {significant(mean, 3)}", appearance["ink"], "circle"),
        *([Key("pinned", appearance["ghost"], "dashed")] if pin else []),
    ]

    def table() -> Columns:
        rows = curve if pinned is None else np.vstack([curve, pinned])
        names = ["current"] * len(curve) + ["pinned"] * (len(rows) - len(curve))
        return {"curve": names, "y": rows[:, 0], "density": rows[:, 1]}

    return Picture(appearance, x, y, layers, legend, table=table)


def _curve(point: Point) -> FloatArray:
    return np.column_stack(marginal_curve(point.distribution, 0, _POINTS))


def _visible(curve: FloatArray) -> FloatArray:
    return np.compress(curve[:, 1] >= _VISIBLE * curve[:, 1].max(), curve, axis=0)
