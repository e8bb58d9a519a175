"""The maps' bands between levels, and the labels of those levels."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress, pairwise
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator
from scipy.ndimage import distance_transform_edt

from dashboard.plots.maps.axes import MOST_NODES, SLANTS, even, nodes
from dashboard.plots.maps.levels import Levels
from dashboard.plots.maps.outside import outside_of
from dashboard.plots.maps.quantity import Quantity
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, ColourBar, Columns, Key, Layer, Mark, labels
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.arrays import FloatArray
from esn2core.exploration.atlas import slant_sector
from esn2core.exploration.planes import LOG_SLANT, Plane
from esn2core.exploration.slices import least_skewed_alpha1, slant_rings
from esn2core.parameters import ALPHA_STAR_MAX

_INFINITE_LOG = 1e4  # stands in for an infinite logarithm, far past the last level
_LABEL_ROOM = 0.11  # between labels, as a share of the plot
_LABEL_FIT = (29, 12, 9.5)  # a small map leaves the levels to its colour bar
_SURVEY = 14  # even steps each way, at which a map is sampled to choose its levels
# Nodes each way. Interpolated heights cost far less than exact ones.
_EXACT, _COARSE, _INTERPOLATED = 45, 27, 45

Band = tuple[int, list[FloatArray]]  # how many levels lie below it; its outline, then its holes


class Bands(NamedTuple):
    layers: dict[str, Layer]
    colour_bar: ColourBar
    keys: list[Key]


@lru_cache(maxsize=128)
def bands_of(
    plane: Plane,
    x: Axis,
    y: Axis,
    quantity: Quantity,
    appearance: Appearance,
    *,
    zoomed: bool,
    coarse: bool,
) -> Bands:
    canonical, axes = quantity.is_canonical(plane), (plane.x, plane.y)
    outside = outside_of(plane, x, y, appearance, all_attainable=_is_all_attainable(plane, x, y))
    inside = max(1 - outside.share, 1e-3)
    levels = Levels(quantity.title(plane), sizes=bool(quantity.target))
    if zoomed or not canonical:
        side = min(round(_SURVEY / math.sqrt(inside)), MOST_NODES)
        survey = quantity.heights(plane, even(x, side), even(y, side)[:, None])
        _check_finite(survey, quantity)
        levels = levels.fitted(survey, movable=not canonical)
    if canonical and axes == SLANTS and outside.share < 1:
        bands, contours = _rings(Point(*plane.values), x, y, quantity, levels, zoomed=zoomed)
    else:
        count = _COARSE if coarse else _EXACT
        if canonical:
            count = MOST_NODES if zoomed or LOG_SLANT in axes else _INTERPOLATED
        across, up = nodes(plane, x, y, count, inside)
        bands, contours = _traced(across, up, quantity.heights(plane, across, up), levels)
    if axes == ("alpha1", "tau"):
        # Near the dip in α₁, the contours are too close together to label.
        at = Point(*plane.values)
        dip, margin = least_skewed_alpha1(at.correlation, at.alpha2), 0.06 * (x.high - x.low)
        contours = [points[np.abs(points[:, 0] - dip) > margin] for points in contours]
    if outside.share:
        contours = _clear_of_the_edges(contours, plane, x)
    keys = outside.keys
    if not bands:  # a colour bar needs a band, so it gets one with no area
        bands = [(0, [np.tile([x.low, y.low], (3, 1))])]
        keys = [*keys, Key("too few values can be computed here to draw a map")]
    own = _layers(bands, contours, x, y, levels, appearance)
    layers = {"bands": own["bands"], **outside.layers, "levels": own["levels"]}
    return Bands(layers, levels.colour_bar(appearance), keys)


def _check_finite(heights: FloatArray, quantity: Quantity) -> None:
    """Refuse a map that is infinite everywhere, as it would look like an ordinary constant."""
    infinite = heights[np.isinf(heights)]
    if np.isfinite(heights).any() or infinite.size <= len(heights):  # at most one line of them
        return
    if (np.sign(infinite).sum() > 0) == bool(quantity.target):
        raise InputError("The information is singular all over this map, because α = 0.")
    raise InputError(
        "The information is infinite all over this map, because a component has no skewness."
    )


def _is_all_attainable(plane: Plane, x: Axis, y: Axis) -> bool:
    """In direct coordinates, check only the corners, where α* and |ρ| are largest."""
    across, up = (np.array([axis.at(1e-4), axis.at(1 - 1e-4)]) for axis in (x, y))
    return plane.coordinates == "direct" and not plane.regions_at(across, up[:, None]).any()


def _clear_of_the_edges(contours: list[FloatArray], plane: Plane, x: Axis) -> list[FloatArray]:
    """Some points of each contour, at which a label would lie wholly inside the family."""
    few = [points[:: len(points) // 30 + 1] for points in contours]
    across, up = np.concatenate(few).T
    beside = across + (x.high - x.low) * np.array([[-0.04], [0.0], [0.04]])
    clear = np.split(~plane.regions_at(beside, up).any(axis=0), np.cumsum(list(map(len, few)))[:-1])
    return [points[kept] for points, kept in zip(few, clear, strict=True)]


def _rings(
    point: Point, x: Axis, y: Axis, quantity: Quantity, levels: Levels, *, zoomed: bool
) -> tuple[list[Band], list[FloatArray]]:
    """Like `_traced`, but draws exact ellipses of constant α*, which are smooth at any size."""
    correlation, tau = point.correlation, point.tau
    (nearest, farthest), angles = slant_sector(correlation, (x.low, x.high), (y.low, y.high))
    # The outermost ring is a polygon, which must not cut a corner off.
    outermost = min(farthest + 0.02 * (farthest - nearest), ALPHA_STAR_MAX)
    log_radius = np.linspace(math.log10(max(nearest, 1e-4 * outermost)), math.log10(outermost), 400)
    excess = quantity.interpolated(10**log_radius, tau)[:, None] - levels.values
    step, level = np.nonzero(np.diff(excess > 0, axis=0))
    share = excess[step, level] / (excess[step, level] - excess[step + 1, level])
    crossings = log_radius[step] + share * (log_radius[1] - log_radius[0])
    outward = np.argsort(crossings)
    radii = np.array([nearest, *10 ** crossings[outward], outermost])
    around = np.linspace(*angles, 121 if zoomed else 61)
    rings = list(np.stack(slant_rings(correlation, radii[:, None], around), axis=-1))
    rises = np.where(excess[step + 1, level] > 0, 1, -1)[outward]
    heights = (excess[0] > 0).sum() + np.cumsum([0, *rises])
    # Around α = 0 a band is a ring with a hole. Away from it, it lies between two arcs.
    bands = [
        (int(height), [np.vstack([outer, inner[::-1]])] if nearest else [outer, inner])
        for height, (inner, outer) in zip(heights, pairwise(rings), strict=True)
    ]
    contours = [
        np.vstack([np.empty((0, 2)), *compress(rings[1:], level[outward] == index)])
        for index in range(len(levels.values))
    ]
    return bands, contours


def _traced(
    xs: FloatArray, ys: FloatArray, height: FloatArray, levels: Levels
) -> tuple[list[Band], list[FloatArray]]:
    """The bands of a grid, and the points on each level."""
    missing = np.isnan(height)
    if missing.all():
        return [], [np.empty((0, 2))] * len(levels.values)
    if missing.any():  # extend the bands under the hatching, whose outline is finer than the grid
        nearest = distance_transform_edt(missing, return_distances=False, return_indices=True)
        height = height[tuple(nearest)]
    xs, ys = np.broadcast_arrays(xs, ys)
    tracer: Any = contour_generator(
        xs, ys, np.clip(height, -_INFINITE_LOG, _INFINITE_LOG),
        line_type="ChunkCombinedOffset", fill_type="OuterOffset",
    )  # fmt: skip
    bands = [
        (index, [points[start:end] for start, end in pairwise(starts)])
        for index, band in enumerate(tracer.multi_filled([-np.inf, *levels.values, np.inf]))
        for points, starts in zip(*band, strict=True)
    ]
    contours = [line[0][0] for line in tracer.multi_lines(levels.values)]
    return bands, [np.empty((0, 2)) if points is None else points for points in contours]


def _layers(
    bands: list[Band],
    contours: list[FloatArray],
    x: Axis,
    y: Axis,
    levels: Levels,
    appearance: Appearance,
) -> dict[str, Layer]:
    # Single precision halves the data sent, but is too coarse for a narrow range.
    narrow = any(axis.high - axis.low < max(-axis.low, axis.high, 1e-20) / 100 for axis in (x, y))
    precision = float if narrow else np.float32
    columns = {
        "xs": [[[ring[:, 0].astype(precision) for ring in rings]] for _, rings in bands],
        "ys": [[[ring[:, 1].astype(precision) for ring in rings]] for _, rings in bands],
        "shade": [index + 0.5 for index, _ in bands],
        "name": [levels.band_names[index] for index, _ in bands],
    }
    edges = {"stroke": "#ffffff", "stroke_opacity": 0.35, "corners": "bevel"}
    return {
        "bands": Layer(Mark.AREAS, columns, edges, ((levels.title, "@name"),)),
        "levels": labels(
            _level_labels(contours, x, y, levels),
            appearance,
            bold=True,
            fit=_LABEL_FIT,
        ),
    }


def _level_labels(traced: Sequence[FloatArray], x: Axis, y: Axis, levels: Levels) -> list[Columns]:
    """Each label goes where its line comes nearest to a fixed spot, if there is room."""
    origin, size = np.array([x.low, y.low]), np.array([x.high - x.low, y.high - y.low])
    # The middle is where the markers usually stand.
    taken = np.array([[0.53, 0.52]])
    rows: list[Columns] = []
    for index, (line, name) in reversed(list(enumerate(zip(traced, levels.names, strict=True)))):
        spots = (line - origin) / size
        spots = spots[(np.abs(spots - 0.5) < 0.455).all(axis=1)]
        crowding = (np.abs(spots[:, None] - taken) * (1, 1.4)).max(axis=2).min(axis=1)
        spots = spots[crowding > _LABEL_ROOM]
        if len(spots):
            spot = spots[np.abs(spots - (0.72, 0.3)).sum(axis=1).argmin()]
            taken = np.vstack([taken, spot])
            on_bright = (index < 4) if levels.sizes else (index > 6)
            at = origin + size * spot
            colour = "#18212e" if on_bright else "#ffffff"
            rows.append({"x": at[0], "y": at[1], "text": name, "ink": colour})
    return rows
