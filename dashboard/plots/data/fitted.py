"""The data under the fitted density: contours for two columns, and a histogram for one."""

import numpy as np

from dashboard.plots.data.by_hand import data_window, sample_key, sample_layer, sample_table
from dashboard.plots.density import contour_keys, contours, filled_contours, outlines
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Axis, Columns, Key, Picture, areas, lines, path
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.results import BestFit
from dashboard.state.point import Point
from esn2core import ESN

_BINS = (10, 60)
_Curve = tuple[Key, ESN, Columns]


def data_picture(data: Dataset, appearance: Appearance) -> Picture:
    """The data alone, before a fit."""
    if len(data.columns) == 1:
        return _histogram(data, [], appearance)
    x, y, equal = data_window(data)
    layers = {"sample": sample_layer(data, appearance)}
    legend = [sample_key(data, appearance)]
    return Picture(
        appearance, x, y, layers, legend, table=lambda: sample_table(data), equal_units=equal
    )


def fitted_picture(best: BestFit, appearance: Appearance) -> Picture:
    dist = best.law
    normal = ESN(dist.mean(), dist.cov(), np.zeros(dist.k)) if dist.alpha_star else None
    if dist.k == 2:
        return _contours(best, normal, appearance)
    dark = appearance.ramp("density", 4)[-1]
    curves: list[_Curve] = [(Key(best.label, dark, "bold"), dist, {"stroke_width": 3.5})]
    if normal:
        key = Key("a normal", appearance["ghost"], "dashed")
        curves.append((key, normal, {"dash": "dashed"}))
    return _histogram(best.residuals, curves, appearance)


def _contours(best: BestFit, normal: ESN | None, appearance: Appearance) -> Picture:
    data, fitted = best.residuals, best.estimate
    x, y, equal = data_window(data, contours(fitted)[0])
    legend = [sample_key(data, appearance), Key(f"{best.label}:"), *contour_keys(appearance)]
    ring = []
    if normal:
        ring = outlines(Point(*normal.dp.tolist()), appearance["ghost"], "dashed")[:1]
        legend.append(Key("a normal's 95% contour", appearance["ghost"], "dashed"))
    layers = {
        "density": areas(filled_contours(fitted, appearance)),
        "sample": sample_layer(data, appearance),
        "contours": lines([*ring, *outlines(fitted, SERIES[0])]),  # drawn over the points
    }
    return Picture(
        appearance, x, y, layers, legend, table=lambda: sample_table(data), equal_units=equal
    )


def _histogram(data: Dataset, curves: list[_Curve], appearance: Appearance) -> Picture:
    bins = int(np.clip(np.sqrt(len(data.values)), *_BINS))
    heights, edges = np.histogram(data.values, bins, density=True)
    margin = 0.08 * (edges[-1] - edges[0])
    grid = np.linspace(edges[0] - margin, edges[-1] + margin, 801)
    light = appearance.ramp("density", 4)[0]
    rows = [
        path(grid, dist.pdf(grid[:, None]), stroke=key.colour, **style)
        for key, dist, style in curves
    ]
    outline = path(
        np.repeat(edges, 2), np.r_[0, np.repeat(heights, 2), 0],
        fill=light, stroke=appearance["ghost"],
    )  # fmt: skip
    x = Axis(data.labels[0], grid[0], grid[-1])
    y = Axis("density", 0, 1.06 * max([heights.max(), *(row["ys"].max() for row in rows)]))
    legend = [Key(f"{len(data.values):,} rows", light, "area"), *(key for key, *_ in curves)]
    layers = {"sample": areas([outline]), "density": lines(rows)}
    return Picture(appearance, x, y, layers, legend, table=lambda: sample_table(data))
