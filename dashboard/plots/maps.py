"""Contour maps of the canonical determinant D, or of the observations that τ needs."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from contourpy import contour_generator

from dashboard.look import Look
from dashboard.notation import LN10, brief, from_log, power_of_ten, scientific
from dashboard.plots.curves import alpha1_grid, log_scale_factor, reach_for
from dashboard.plots.picture import (
    Axis,
    ColourBar,
    Columns,
    Key,
    Layer,
    Mark,
    Picture,
    Ticks,
    ghost_marker,
    labels,
    lines,
    markers,
    path,
)
from dashboard.point import Point
from esn2core import log_det_information, log_standard_errors
from esn2core.arrays import FloatArray
from esn2core.atlas import log_canonical_det, log_tau_error, maximum
from esn2core.parameters import ALPHA_STAR_MAX
from esn2core.slices import alpha_star_of, slant_rings, varied

_BOTTOMLESS = 1e4  # stands in for an infinite logarithm, far past the last contour
_TABLE_SIDE = 61
_LABEL_ROOM = 0.11  # between labels, as a share of the plot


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

    def colour_bar(self, look: Look) -> ColourBar:
        palette = look.ramp("map", len(self.levels) + 1)
        bright_is_good = palette if self.target_se is None else palette[::-1]
        return ColourBar(self.title, bright_is_good, 0, len(palette), self.names)

    def interpolated(self, alpha_star: FloatArray, tau: FloatArray | float) -> FloatArray:
        if self.target_se is None:
            return log_canonical_det(alpha_star, tau) / LN10
        return 2 * (log_tau_error(alpha_star, tau) - math.log(self.target_se)) / LN10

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
            table["log10_observations"] = 2 * (log_error - math.log(self.target_se)) / LN10
        return table


def atlas_picture(point: Point, pin: Point | None, quantity: Quantity, look: Look) -> Picture:
    """Over (log10 α*, τ)."""
    alpha_star = point.distribution.alpha_star
    lowest = min(-2, math.floor(math.log10(alpha_star))) if alpha_star else -2
    reach = reach_for("tau", point.tau)
    x, y = Axis("α*", max(lowest, -6), 3, Ticks.POWERS), Axis("τ", -reach, reach)

    def place(p: Point) -> tuple[float, float]:
        alpha_star = p.distribution.alpha_star
        return (math.log10(alpha_star) if alpha_star else -math.inf), p.tau

    peak = maximum()
    star = {"x": math.log10(peak.alpha_star), "y": peak.tau, "marker": "diamond", "size": 17}
    about_peak = f"max D = {scientific(peak.log_det, 3)} at ({peak.alpha_star:.2f}, {peak.tau:.2f})"

    def table() -> Columns:
        alpha1, tau = np.meshgrid(np.logspace(x.low, x.high, _TABLE_SIDE), _even(y))
        return quantity.table(Point(Omega12=0.0, alpha2=0.0), alpha1=alpha1, tau=tau)

    dots = [star | {"fill_color": "#18212e"}, *_dots(point, pin, place, x, look)]
    keys = [Key(about_peak, look["ink"], "diamond")]
    keys += [Key("α = 0 lies beyond the left edge")] * (not alpha_star)
    return _picture(x, y, _atlas_terrain(x, y, quantity, look), dots, keys, quantity, look, table)


def slant_picture(point: Point, pin: Point | None, quantity: Quantity, look: Look) -> Picture:
    """Over (α₁, α₂)."""
    reach = reach_for("alpha1", max(abs(point.alpha1), abs(point.alpha2)))
    x, y = Axis("α₁", -reach, reach), Axis("α₂", -reach, reach)
    terrain = _slant_terrain(x, y, point.correlation, point.tau, quantity, look)

    def table() -> Columns:
        return quantity.table(point, alpha1=_even(x), alpha2=_even(y)[:, None])

    dots = _dots(point, pin, lambda p: (p.alpha1, p.alpha2), x, look)
    keys = _slice_keys(f"τ = {brief(point.tau)}", point, reach, quantity)
    return _picture(x, y, terrain, dots, keys, quantity, look, table)


def slant_tau_picture(point: Point, pin: Point | None, quantity: Quantity, look: Look) -> Picture:
    """Over (α₁, τ)."""
    wide, high = reach_for("alpha1", point.alpha1), reach_for("tau", point.tau)
    x, y = Axis("α₁", -wide, wide), Axis("τ", -high, high)
    terrain = _slant_tau_terrain(x, y, point.correlation, point.alpha2, quantity, look)

    def table() -> Columns:
        return quantity.table(point, alpha1=_even(x), tau=_even(y)[:, None])

    dots = _dots(point, pin, lambda p: (p.alpha1, p.tau), x, look)
    keys = _slice_keys(f"α₂ = {brief(point.alpha2)}", point, wide, quantity)
    return _picture(x, y, terrain, dots, keys, quantity, look, table)


def _even(axis: Axis) -> FloatArray:
    return axis.high * np.linspace(-30, 30, _TABLE_SIDE) / 30


def _slice_keys(held: str, point: Point, reach: float, quantity: Quantity) -> list[Key]:
    keys = [Key(f"at {held}, ρ = {brief(point.correlation)}")]
    if quantity.target_se is None:
        keys.append(Key(f"det I = {from_log(log_scale_factor(*point[2:5]), 3)} × D"))
    return keys + [Key("blank: α* > 1000")] * (reach + abs(point.alpha2) > ALPHA_STAR_MAX / 2)


def _dots(
    point: Point,
    pin: Point | None,
    place: Callable[[Point], tuple[float, float]],
    x_axis: Axis,
    look: Look,
) -> list[Columns]:
    x, y = place(point)
    dot = {"x": max(x, x_axis.at(0.012)) if x < x_axis.low else x, "y": y, "size": 15}
    dot |= {"fill_color": _HERE, "line_color": "#ffffff"}
    return [ghost_marker(*place(pin), look), dot] if pin and place(pin)[0] >= x_axis.low else [dot]


_HERE = "#e8351e"  # stands out on every colour of the map


def _picture(
    x: Axis,
    y: Axis,
    terrain: Mapping[str, Layer],
    dots: list[Columns],
    keys: list[Key],
    quantity: Quantity,
    look: Look,
    table: Callable[[], Columns],
) -> Picture:
    legend = [Key("current", _HERE, "circle"), *keys]
    if any(dot.get("line_color") == look["ghost"] for dot in dots):
        legend.insert(1, Key("pinned", look["ghost"], "ring"))
    if quantity.target_se is not None:
        legend.append(Key(f"for τ ± {brief(quantity.target_se)}; asymptotic"))
    layers = {**terrain, "point": markers(dots, look)}
    return Picture(look, x, y, layers, legend, quantity.colour_bar(look), table)


@lru_cache(maxsize=16)
def _atlas_terrain(x: Axis, y: Axis, quantity: Quantity, look: Look) -> dict[str, Layer]:
    log_alpha, tau = np.linspace(x.low, x.high, 121), np.linspace(y.low, y.high, 121)
    height = quantity.interpolated(10**log_alpha, tau[:, None])
    return _terrain(log_alpha, tau, height, x, y, quantity, look)


@lru_cache(maxsize=64)
def _slant_terrain(
    x: Axis, y: Axis, correlation: float, tau: float, quantity: Quantity, look: Look
) -> dict[str, Layer]:
    """On a mesh of the ellipses where α* is constant, which keeps a narrow valley smooth."""
    radii = np.geomspace(1e-3, min(2.1 * x.high, ALPHA_STAR_MAX), 56)[:, None]
    alpha1, alpha2 = slant_rings(correlation, radii, np.linspace(0, 2 * np.pi, 73))
    alpha1[0] = alpha2[0] = 0
    height = np.broadcast_to(quantity.interpolated(radii, tau), alpha1.shape)
    return _terrain(alpha1, alpha2, height, x, y, quantity, look)


@lru_cache(maxsize=64)
def _slant_tau_terrain(
    x: Axis, y: Axis, correlation: float, alpha2: float, quantity: Quantity, look: Look
) -> dict[str, Layer]:
    alpha1 = alpha1_grid(Point(Omega12=correlation, alpha2=alpha2), x.high, 60)
    tau = np.linspace(y.low, y.high, 61)
    if len(alpha1) < 2:
        raise ValueError("At this α₂, hardly any α₁ keeps α* within 1000.")
    height = quantity.interpolated(alpha_star_of(correlation, alpha1, alpha2), tau[:, None])
    return _terrain(alpha1, tau, height, x, y, quantity, look)


def _terrain(
    xs: FloatArray,
    ys: FloatArray,
    height: FloatArray,
    x: Axis,
    y: Axis,
    quantity: Quantity,
    look: Look,
) -> dict[str, Layer]:
    """Bands between the levels, the contour lines, and their labels."""
    tracer = contour_generator(
        xs, ys, np.clip(height, -_BOTTOMLESS, _BOTTOMLESS),
        line_type="ChunkCombinedNan", fill_type="OuterOffset",
    )  # fmt: skip
    filled: dict[str, list[Any]] = {"xs": [], "ys": [], "shade": [], "name": []}
    bands: Any = tracer.multi_filled([-np.inf, *quantity.levels, np.inf])
    for index, (polygons, offsets) in enumerate(bands):
        for points, starts in zip(polygons, offsets, strict=True):
            for name, values in zip(("xs", "ys"), points.T.astype(np.float32, "C"), strict=True):
                filled[name].append([[values[start:end] for start, end in pairwise(starts)]])
            filled["shade"].append(index + 0.5)
            filled["name"].append(quantity.band_names[index])
    traced = [line[0][0] for line in tracer.multi_lines(quantity.levels)]
    gap = np.full((1, 2), np.nan)
    joined = np.vstack(
        [gap, *(part for line in traced if line is not None for part in (line, gap))]
    )
    return {
        "bands": Layer(Mark.AREAS, filled, {"line_color": None}, ((quantity.title, "@name"),)),
        "contours": lines([path(*joined.T, line_color="#ffffff88", line_width=1.0)]),
        "levels": labels(_level_labels(traced, x, y, quantity), look, text_font_style="bold"),
    }


def _level_labels(
    traced: Sequence[FloatArray | None], x: Axis, y: Axis, quantity: Quantity
) -> list[Columns]:
    """Each label goes where its line comes nearest to a fixed spot, if there is room."""
    origin, size = np.array([x.low, y.low]), np.array([x.high - x.low, y.high - y.low])
    # The middle is where the markers usually stand.
    taken, rows = np.array([[0.53, 0.52]]), []
    for index, (line, name) in reversed(list(enumerate(zip(traced, quantity.names, strict=True)))):
        if line is None:
            continue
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
