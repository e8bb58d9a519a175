"""A map's plane, the ranges of its two axes, and the nodes at which it is computed."""

import math

import numpy as np

from dashboard.plots.axes import log_slant, slant_axis
from dashboard.plots.curves import alpha1_grid, half_width_for
from dashboard.rendering.picture import Axis, round_up
from dashboard.state.known import PLACE_OF
from dashboard.state.moves import NAMES, intervals, replaced, symbol_of, value_of
from dashboard.state.point import PAGE_CORRELATION_MAX, Point
from dashboard.state.zoom import Range
from esn2core import InputError
from esn2core.arrays import FloatArray
from esn2core.exploration.planes import LOG_SLANT, Plane
from esn2core.exploration.shape_map import leaf, shape_of
from esn2core.exploration.slices import least_skewed_alpha1
from esn2core.parameters import Coordinates

SLANTS = ("alpha1", "alpha2")
MOST_NODES = 91  # each way
_VARIANCES = (2, 4)


def axis_names(coordinates: Coordinates) -> tuple[str, ...]:
    names = NAMES[coordinates]
    return (*names[:5], "correlation", *names[5:], LOG_SLANT)


def axis_symbol(coordinates: Coordinates, name: str) -> str:
    return "α*" if name == LOG_SLANT else symbol_of(coordinates, name)


def system_of(coordinates: Coordinates, x: str, y: str) -> Coordinates:
    """The coordinates that a map uses. A map with an α* axis always uses the direct ones."""
    return "direct" if LOG_SLANT in (x, y) else coordinates


def named_in(coordinates: Coordinates, x: str, y: str) -> tuple[str, str]:
    """Translate the axes' names into these coordinates by index, so that xi1 may become mu1."""
    names = NAMES[system_of(coordinates, x, y)]
    x, y = (names[PLACE_OF[name]] if name in PLACE_OF else name for name in (x, y))
    return x, y


def plane_through(point: Point, coordinates: Coordinates, x: str, y: str) -> Plane:
    system = system_of(coordinates, x, y)
    if x == y:
        raise InputError("Choose two different axes.")
    if {x, y} in ({"correlation", NAMES[system][3]}, *({LOG_SLANT, name} for name in SLANTS)):
        first, second = (axis_symbol(system, name) for name in (x, y))
        raise InputError(f"{first} and {second} cannot vary separately. Choose another axis.")
    return Plane(point.values_in(system), system, x, y)


def held_only(plane: Plane) -> Plane:
    """The plane without the values that do not affect the map, for use as a cache key."""
    values = (0.0, 0.0, *plane.values[2:])
    for name in {plane.x, plane.y} - {LOG_SLANT}:
        if PLACE_OF.get(name) not in _VARIANCES:
            values = replaced(values, plane.coordinates, name, 0.0)
    return plane._replace(values=values)


def place_of(point: Point, plane: Plane) -> tuple[float, float]:
    x, y = (
        log_slant(point) if name == LOG_SLANT else value_of(point, plane.coordinates, name)
        for name in (plane.x, plane.y)
    )
    return x, y


def axis_for(point: Point, plane: Plane, name: str, zoom: Range | None) -> Axis:
    if name == LOG_SLANT:
        return slant_axis(point, zoom, -2)
    return Axis(symbol_of(plane.coordinates, name), *(zoom or _usual_range(point, plane, name)))


def _usual_range(point: Point, plane: Plane, name: str) -> Range:
    """The slider's range if that includes the point, or else a rounded range that does."""
    if name == "correlation":
        return -1.0, 1.0
    place, at = PLACE_OF[name], Point(*plane.values)
    value = at[place]
    if place < 2:
        half = 5.0 if abs(value) <= 5 else round_up(abs(value))
    elif place in _VARIANCES:
        top = 5.0 if 0.05 <= value <= 5 else round_up(2 * value)
        return top / 100, top
    elif place == 3:
        half = round_up(1.01 * math.prod(at.scales))
    elif name == "tau":
        half = half_width_for(name, value)
    elif name in SLANTS:
        half = half_width_for(
            name, max(abs(at[PLACE_OF[n]]) for n in (plane.x, plane.y) if n in SLANTS)
        )
    elif NAMES[plane.coordinates][7] not in (plane.x, plane.y) and (
        parts := intervals((0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, at.tau), plane.coordinates, name)
    ):
        half = min(round_up(parts[-1].high), 2.0)  # all the skewness that this τ or κ allows
    else:
        half = min(round_up(max(1.3 * float(shape_of(point)[0]), 0.1)), 2.0)
        if name == "kurtosis":  # every kurtosis that those skewnesses allow
            _, lower, upper = leaf(0.0, half)
            return min(1.2 * float(lower.min()), 1.2 * value), float(upper.max()) * 1.02
    return -half, half


def even(axis: Axis, count: int) -> FloatArray:
    """Evenly spaced values. With an odd count, the middle of a symmetric range is exactly 0."""
    rising = np.arange(count)
    return (axis.low * rising[::-1] + axis.high * rising) / (count - 1)


def nodes(
    plane: Plane, x: Axis, y: Axis, count: int, inside: float
) -> tuple[FloatArray, FloatArray]:
    """A grid with about count² attainable nodes, densest where the information changes fastest.

    `inside` is the fraction of the map that is attainable. The two arrays broadcast together.
    """
    if plane.bounds_y:
        return _between_the_edges(plane, x, y, count)
    if (turned := plane._replace(x=plane.y, y=plane.x)).bounds_y:
        up, across = _between_the_edges(turned, y, x, count)
        return across, up
    count = min(round(count / math.sqrt(inside)) | 1, MOST_NODES)
    across, up = _along(plane, plane.x, x, count), _along(plane, plane.y, y, count)[:, None]
    if {plane.x, plane.y} == set(SLANTS):  # the nodes follow the valley of least α*
        dip = least_skewed_alpha1(Point(*plane.values).correlation, 1.0) * up
        across = _crowded(x, dip, (x.high - x.low) / 24, count)
    return across, up


def _between_the_edges(plane: Plane, x: Axis, y: Axis, count: int) -> tuple[FloatArray, FloatArray]:
    """Grid rows that follow the family's edges, near which the information may be unbounded."""
    across = _along(plane, plane.x, x, count * 5 // 4 | 1)
    low, high = np.clip(plane.attainable_y(across), y.low, y.high)
    shares = np.sin(np.linspace(0.03, np.pi / 2 - 0.03, count * 4 // 5)) ** 2
    # A row at each end of the axis carries the bands up to the edges.
    ends = np.ones_like(across)
    return across, np.vstack([y.low * ends, low + shares[:, None] * (high - low), y.high * ends])


def _along(plane: Plane, name: str, axis: Axis, count: int) -> FloatArray:
    at = Point(*plane.values)
    if name == "tau":
        return _crowded(axis, 0.0, 4.0, count)
    if name in SLANTS:
        through = at._replace(alpha2=at.alpha2 if name == "alpha1" else at.alpha1)
        grid = alpha1_grid(through, (axis.low, axis.high), count)
        return np.unique([axis.low, *grid, axis.high])
    if name == "correlation":
        ends = np.arcsin(
            np.clip([axis.low, axis.high], -PAGE_CORRELATION_MAX, PAGE_CORRELATION_MAX)
        )
        return np.sin(np.linspace(ends[0], ends[1], count))
    if PLACE_OF.get(name) in _VARIANCES:
        return _crowded(axis, 0.0, axis.high / 30, count).clip(axis.low, axis.high)
    if name.startswith("skewness"):
        grid = _crowded(axis, 0.0, (axis.high - axis.low) / 12, count)
        if plane.coordinates == "centred":  # the information has a pole at 0
            grid = np.union1d(grid, (axis.high - axis.low) * np.array([-6, -1, 0, 1, 6]) / 1000)
        return grid.clip(axis.low, axis.high)
    return even(axis, count)


def _crowded(axis: Axis, centre: FloatArray | float, bend: float, count: int) -> FloatArray:
    """Evenly spaced within `bend` of the centre, and geometrically beyond."""
    low, high = (np.arcsinh((end - centre) / bend) for end in (axis.low, axis.high))
    spaced: FloatArray = centre + bend * np.sinh(low + (high - low) * np.linspace(0, 1, count))
    return spaced
