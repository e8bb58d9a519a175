"""det I along one parameter, as a family of curves on a log or a linear scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.notation import LN10, SYMBOLS, e_notation, power_of_ten
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Picture,
    Ticks,
    ghost_marker,
    lines,
    markers,
    path,
    round_up,
)
from dashboard.state.point import Point
from esn2core import log_det_information
from esn2core.page import ALPHA_STAR_MAX, TAU_MAX, FloatArray
from esn2core.page.atlas import log_canonical_det, log_det_offset
from esn2core.page.slices import alpha_star_of, least_skewed_alpha1, varied

_WIDTHS = {"line": 1.8, "bold": 4.0, "dashed": 2.0}
_DIP_SHOWN = 20  # decades of a bottomless dip


@dataclass(frozen=True)
class Curve:
    """det I through `point` as one parameter varies."""

    key: Key
    point: Point
    tau_known: bool = False


def reach_for(along: str, value: float) -> float:
    """The slider's range, widened in steps for a typed value."""
    if abs(value) <= 10:
        return 10.0
    return TAU_MAX if along == "tau" else round_up(abs(value))


def alpha1_grid(point: Point, reach: float, count: int) -> FloatArray:
    """Values of α₁ that crowd, over six decades, towards the dip where α* is least."""
    dip = least_skewed_alpha1(point.correlation, point.alpha2)
    floor = float(alpha_star_of(point.correlation, dip, point.alpha2))
    bend = max(floor, 1.0)
    ends = np.arcsinh((np.array([-reach, reach]) - dip) / bend)
    grid = dip + bend * np.sinh(np.linspace(ends[0], ends[1], count))
    if floor < 1:
        near = np.geomspace(max(floor / 8, 1e-6), 0.6, count // 6)
        grid = np.concatenate([grid[np.abs(grid - dip) > 0.62], dip - near, [dip], dip + near])
    inside = alpha_star_of(point.correlation, grid, point.alpha2) <= ALPHA_STAR_MAX
    return np.sort(grid[inside & (np.abs(grid) <= reach * (1 + 1e-9))])


@lru_cache(maxsize=256)
def log_scale_factor(Omega11: float, Omega12: float, Omega22: float) -> float:
    """log(det I / D)."""
    return float(log_det_offset([[Omega11, Omega12], [Omega12, Omega22]]))


@lru_cache(maxsize=512)
def _trace(
    point: Point, along: str, reach: float, tau_known: bool
) -> tuple[FloatArray, FloatArray]:
    """The varying parameter and log10 det I, from the interpolant."""
    if along == "tau":
        x = np.linspace(-reach, reach, 161)
        alpha_star, tau = alpha_star_of(point.correlation, point.alpha1, point.alpha2), x
        if alpha_star > ALPHA_STAR_MAX * (1 + 1e-9):
            return x[:0], x[:0]
    else:
        x = alpha1_grid(point, reach, 140)
        alpha_star, tau = alpha_star_of(point.correlation, x, point.alpha2), np.array(point.tau)
    log_det = log_canonical_det(alpha_star, tau, tau_known=tau_known)
    return x, (log_det + log_scale_factor(*point[2:5])) / LN10


def trace(curve: Curve, along: str, reach: float) -> tuple[FloatArray, FloatArray]:
    return _trace(curve.point.shape._replace(**{along: 0.0}), along, reach, curve.tau_known)


@lru_cache(maxsize=256)
def exact_log_det(shape: Point) -> float:
    return float(log_det_information(shape))


def curve_table(curves: Sequence[Curve], along: str, reach: float) -> Columns:
    """The curves from the exact routine. det_I is text, since it may lie below any double."""
    table: dict[str, list[object]] = {
        name: [] for name in ("curve", *Point._fields, "log10_det_I", "det_I")
    }
    for curve in curves:
        points = varied(curve.point, **{along: trace(curve, along, reach)[0]})
        log_det = log_det_information(points, tau_known=curve.tau_known)
        table["curve"] += [curve.key.label] * len(points)
        for name, column in zip(Point._fields, points.T, strict=True):
            table[name] += list(column)
        table["log10_det_I"] += [value / LN10 for value in log_det]
        table["det_I"] += [e_notation(value, 9) for value in log_det]
    return table


def power_axis(label: str, low: float, high: float) -> Axis:
    """Holds the logarithms from low to high, with ends that change in rare steps."""
    depth = 2 ** math.ceil(math.log2(max(math.ceil(high + 0.1) - low + 0.2, 4)))
    unit = max(1, depth // 8)
    top = unit * math.ceil((high + 0.1) / unit)
    return Axis(
        label, unit * min(math.floor((low - 0.2) / unit), top // unit - 3), top, Ticks.POWERS
    )


def curves_picture(
    curves: Sequence[Curve],
    along: str,
    reach: float,
    appearance: Appearance,
    *,
    log: bool,
    current: Point | None = None,
    pin: Point | None = None,
) -> Picture:
    """The first curve decides the depth of a log axis. `current` and `pin` get a marker."""
    if pin:
        curves = [*curves, Curve(Key("pinned", appearance["ghost"], "dashed"), pin)]
    traces = [trace(curve, along, reach) for curve in curves]
    marked = {p: exact_log_det(p.shape) / LN10 for p in (pin, current) if p}
    y_axis, exponent = _y_axis([y for _, y in traces], list(marked.values()), log)

    def height(log10_det: FloatArray) -> FloatArray:
        if log:
            return np.where(np.isfinite(log10_det), log10_det, np.nan)
        return 10.0 ** (log10_det - exponent)

    rows, legend = [], []
    for curve, (x, y) in zip(curves, traces, strict=True):
        key = curve.key
        dash = "dashed" if key.shape == "dashed" else "solid"
        style = {"line_color": key.colour, "line_width": _WIDTHS[key.shape], "line_dash": dash}
        rows.append(path(x, height(y), name=key.label, **style))
        why = " (α* > 1000)" if not len(y) else "" if np.isfinite(y).any() else " (all 0)"
        legend.append(Key(key.label + why, key.colour, key.shape))

    dots = []
    for point, value in marked.items():
        off_scale = log and math.isinf(value)
        across = getattr(point, along)
        up = y_axis.at(0.03) if off_scale else float(height(np.array(value)))
        dot = ghost_marker(across, up, appearance)
        if point == current:
            dot = {"x": across, "y": up, "size": 15, "fill_color": appearance[along.rstrip("1")]}
            if off_scale:
                legend.append(Key("▼ det I = 0 lies below any log scale"))
        dots.append({**dot, "marker": "inverted_triangle" if off_scale else "circle"})

    value_tip = "$data_y{power}" if log else "$data_y{%.3g}"
    tooltips = (("curve", "@name"), (SYMBOLS[along], "$data_x{%.3g}"), ("height", value_tip))
    layers = {"curves": lines(rows[::-1], tooltips), "point": markers(dots, appearance)}
    x_axis = Axis(SYMBOLS[along], -1.02 * reach, 1.02 * reach)
    return Picture(
        appearance, x_axis, y_axis, layers, legend, table=lambda: curve_table(curves, along, reach)
    )


def _y_axis(traces: list[FloatArray], marked: list[float], log: bool) -> tuple[Axis, int]:
    """The axis, and the power of ten in which a linear one counts."""
    finite = [values for y in traces if (values := y[np.isfinite(y)]).size]
    held = [values.max() for values in finite] + [v for v in marked if math.isfinite(v)]
    if not held:
        return (power_axis("det I", -20, -5) if log else Axis("det I", -0.03, 1)), 0
    if log:
        held += [max(values.min(), values.max() - _DIP_SHOWN) for values in finite[:1]]
        return power_axis("det I", min(held), max(held)), 0
    exponent = math.floor(max(held))
    top = next(t for t in (1.5, 2, 3, 5, 7.5, 10.5) if t > 1.02 * 10 ** (max(held) - exponent))
    return Axis(f"det I (× {power_of_ten(exponent)})", -0.03 * top, top), exponent
