"""The quantity that the maps show, cut into labelled bands between its levels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import compress, pairwise
from typing import Any

import numpy as np
from contourpy import contour_generator

from dashboard.notation import LN10, brief, power_of_ten
from dashboard.plots.curves import alpha1_grid, log_scale_factor
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    ColourBar,
    Columns,
    Layer,
    Mark,
    labels,
)
from dashboard.state.point import Point
from esn2core import InputError, log_det_information, log_standard_errors
from esn2core.page import ALPHA_STAR_MAX, FloatArray, log_size_for
from esn2core.page.atlas import log_canonical_det, log_tau_error
from esn2core.page.slices import alpha_star_of, least_skewed_alpha1, slant_rings, varied

_BOTTOMLESS = 1e4  # stands in for an infinite logarithm, far past the last level
_LABEL_ROOM = 0.11  # between labels, as a share of the plot
_AROUND = np.linspace(0, 2 * np.pi, 61)

Band = tuple[int, list[FloatArray]]  # how many levels lie below it; its outline, then its holes


@dataclass(frozen=True)
class Quantity:
    """What the maps show: log10 D, or with a target error for τ, log10 of the n that meets it."""

    target_se: float | None = None

    @property
    def levels(self) -> tuple[float, ...]:
        if self.target_se is None:
            return (-100, -50, -30, -20, -15, -12, -10, -8, -7, -6.5, -6)
        return (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 40)

    @property
    def names(self) -> tuple[str, ...]:
        if self.target_se is None:
            return tuple(map(brief, self.levels))
        return tuple(f"{10**k:.0f}" if k < 3 else power_of_ten(int(k)) for k in self.levels)

    @cached_property
    def band_names(self) -> tuple[str, ...]:
        between = (f"{low} to {high}" for low, high in pairwise(self.names))
        return (f"below {self.names[0]}", *between, f"above {self.names[-1]}")

    @property
    def title(self) -> str:
        return "log₁₀ D" if self.target_se is None else "observations"

    def colour_bar(self, appearance: Appearance) -> ColourBar:
        palette = appearance.ramp("map", len(self.levels) + 1)
        bright_is_good = palette if self.target_se is None else palette[::-1]
        return ColourBar(self.title, bright_is_good, 0, len(palette), self.names)

    def interpolated(self, alpha_star: FloatArray, tau: FloatArray | float) -> FloatArray:
        if self.target_se is None:
            return log_canonical_det(alpha_star, tau) / LN10
        return log_size_for(log_tau_error(alpha_star, tau), self.target_se) / LN10

    def table(self, point: Point, **grid: FloatArray) -> Columns:
        """Exact values over a grid of dp, leaving out those past α* = 1000."""
        points = varied(point, **grid).reshape(-1, 8)
        alpha_star = alpha_star_of(point.correlation, points[:, 5], points[:, 6])
        inside = alpha_star <= ALPHA_STAR_MAX
        points, log_det = points[inside], log_det_information(points[inside])
        table = dict(zip(Point._fields, points.T, strict=True)) | {
            "alpha_star": alpha_star[inside],
            "log10_D": (log_det - log_scale_factor(*point[2:5])) / LN10,
            "log10_det_I": log_det / LN10,
        }
        if self.target_se is not None:
            log_error = log_standard_errors(points)[:, -1]
            table["log10_observations"] = log_size_for(log_error, self.target_se) / LN10
        return table


@lru_cache(maxsize=16)
def atlas_bands(x: Axis, y: Axis, quantity: Quantity, appearance: Appearance) -> dict[str, Layer]:
    log_alpha, tau = np.linspace(x.low, x.high, 81), np.linspace(y.low, y.high, 101)
    height = quantity.interpolated(10**log_alpha, tau[:, None])
    return _layers(*_traced(log_alpha, tau, height, quantity), x, y, quantity, appearance)


@lru_cache(maxsize=64)
def slant_tau_bands(
    x: Axis, y: Axis, correlation: float, alpha2: float, quantity: Quantity, appearance: Appearance
) -> dict[str, Layer]:
    alpha1 = alpha1_grid(Point(Omega12=correlation, alpha2=alpha2), x.high, 42)
    tau = y.high * np.sinh(np.linspace(-1.5, 1.5, 45)) / np.sinh(1.5)  # finest near the peak
    if len(alpha1) < 2:
        raise InputError("At this α₂, hardly any α₁ keeps α* within 1000.")
    height = quantity.interpolated(alpha_star_of(correlation, alpha1, alpha2), tau[:, None])
    bands, contours = _traced(alpha1, tau, height, quantity)
    # In the trench the contours run too close together for a label to name one.
    dip = least_skewed_alpha1(correlation, alpha2)
    contours = [points[np.abs(points[:, 0] - dip) > 0.12 * x.high] for points in contours]
    return _layers(bands, contours, x, y, quantity, appearance)


@lru_cache(maxsize=64)
def slant_bands(
    x: Axis, y: Axis, correlation: float, tau: float, quantity: Quantity, appearance: Appearance
) -> dict[str, Layer]:
    """Its contours are ellipses of constant α*, which stay smooth however narrow they are."""
    log_radius = np.linspace(-3, math.log10(min(2.1 * x.high, ALPHA_STAR_MAX)), 400)
    excess = quantity.interpolated(10**log_radius, tau)[:, None] - quantity.levels
    step, level = np.nonzero(np.diff(excess > 0, axis=0))
    share = excess[step, level] / (excess[step, level] - excess[step + 1, level])
    crossings = log_radius[step] + share * (log_radius[1] - log_radius[0])
    outward = np.argsort(crossings)
    radii = 10 ** np.append(crossings[outward], log_radius[-1])
    rings = list(np.stack(slant_rings(correlation, radii[:, None], _AROUND), axis=-1))
    rises = np.where(excess[step + 1, level] > 0, 1, -1)[outward]
    heights = (excess[0] > 0).sum() + np.cumsum([0, *rises])
    holes = [[], *([ring] for ring in rings)]
    bands = [(int(h), [ring, *hole]) for h, ring, hole in zip(heights, rings, holes, strict=False)]
    contours = [
        np.vstack([np.empty((0, 2)), *compress(rings, level[outward] == index)])
        for index in range(len(quantity.levels))
    ]
    return _layers(bands, contours, x, y, quantity, appearance)


def _traced(
    xs: FloatArray, ys: FloatArray, height: FloatArray, quantity: Quantity
) -> tuple[list[Band], list[FloatArray]]:
    """The bands of a grid, and the points on each level."""
    tracer: Any = contour_generator(
        xs, ys, np.clip(height, -_BOTTOMLESS, _BOTTOMLESS),
        line_type="ChunkCombinedOffset", fill_type="OuterOffset",
    )  # fmt: skip
    bands = [
        (index, [points[start:end] for start, end in pairwise(starts)])
        for index, band in enumerate(tracer.multi_filled([-np.inf, *quantity.levels, np.inf]))
        for points, starts in zip(*band, strict=True)
    ]
    contours = [line[0][0] for line in tracer.multi_lines(quantity.levels)]
    return bands, [np.empty((0, 2)) if points is None else points for points in contours]


def _layers(
    bands: list[Band],
    contours: list[FloatArray],
    x: Axis,
    y: Axis,
    quantity: Quantity,
    appearance: Appearance,
) -> dict[str, Layer]:
    columns = {
        "xs": [[[ring[:, 0].astype(np.float32) for ring in rings]] for _, rings in bands],
        "ys": [[[ring[:, 1].astype(np.float32) for ring in rings]] for _, rings in bands],
        "shade": [index + 0.5 for index, _ in bands],
        "name": [quantity.band_names[index] for index, _ in bands],
    }
    edges = {"line_color": "#ffffff", "line_alpha": 0.35, "line_join": "bevel"}
    return {
        "bands": Layer(Mark.AREAS, columns, edges, ((quantity.title, "@name"),)),
        "levels": labels(
            _level_labels(contours, x, y, quantity), appearance, text_font_style="bold"
        ),
    }


def _level_labels(
    traced: Sequence[FloatArray], x: Axis, y: Axis, quantity: Quantity
) -> list[Columns]:
    """Each label goes where its line comes nearest to a fixed spot, if there is room."""
    origin, size = np.array([x.low, y.low]), np.array([x.high - x.low, y.high - y.low])
    # The middle is where the markers usually stand.
    taken = np.array([[0.53, 0.52]])
    rows: list[Columns] = []
    for index, (line, name) in reversed(list(enumerate(zip(traced, quantity.names, strict=True)))):
        spots = (line - origin) / size
        spots = spots[(np.abs(spots - 0.5) < 0.455).all(axis=1)]
        crowding = (np.abs(spots[:, None] - taken) * (1, 1.4)).max(axis=2).min(axis=1)
        spots = spots[crowding > _LABEL_ROOM]
        if len(spots):
            spot = spots[np.abs(spots - (0.72, 0.3)).sum(axis=1).argmin()]
            taken = np.vstack([taken, spot])
            on_bright = (index > 6) if quantity.target_se is None else (index < 4)
            at = origin + size * spot
            colour = "#18212e" if on_bright else "#ffffff"
            rows.append({"x": at[0], "y": at[1], "text": name, "text_color": colour})
    return rows
