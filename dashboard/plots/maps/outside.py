"""The parts of a map with no supported ESN: their outlines, their hatching and their names."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from dashboard.plots.maps.axes import even
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Columns, Key, Layer, Mark, labels
from esn2core.arrays import FloatArray
from esn2core.exploration.planes import Plane, Region

REGION_NAMES = {
    Region.NOT_POSITIVE_DEFINITE: "not positive definite",
    Region.NEARLY_A_LINE: "nearly a line",
    Region.LARGEST_SLANT: "α* over 1000",
    Region.CUT_NORMAL: "beyond a cut normal",
    Region.NORMAL_PLUS_EXPONENTIAL: "beyond normal + exponential",
}
_SIDE = 61
_SUBDIVISIONS = 8  # of a grid's step, where an outline crosses it
_LEAST_ROOM = 5  # steps around a region's name


class Outside(NamedTuple):
    layers: dict[str, Layer]
    keys: list[Key]
    share: float  # of the map


def outside_of(
    plane: Plane, x: Axis, y: Axis, appearance: Appearance, *, all_attainable: bool
) -> Outside:
    """The hatched regions. `all_attainable` skips the search for them, and gives empty layers."""
    # The ends of an axis may lie on an edge, as a correlation of ±1 does.
    across, up = (even(axis, _SIDE).clip(axis.at(1e-4), axis.at(1 - 1e-4)) for axis in (x, y))
    regions = np.zeros((1, 1), np.intp) if all_attainable else plane.regions_at(across, up[:, None])
    found = [Region(code) for code in np.unique(regions) if code]
    shapes = _outlines(plane, across, up, regions > 0) if found else []
    columns = {
        "xs": [[[ring[:, 0] for ring in rings]] for rings in shapes],
        "ys": [[[ring[:, 1] for ring in rings]] for rings in shapes],
    }
    style = {"fill": appearance["card"], "stroke": appearance["ghost"], "hatch": appearance["rule"]}
    words = [word for region in found for word in _name(region, regions == region, x, y)]
    layers = {
        "outside": Layer(Mark.AREAS, columns, style),
        "regions": labels(words, appearance, fit=(30, 16, 10), background=appearance["card"]),
    }
    keys = [Key(f"hatched: {'; '.join(map(REGION_NAMES.__getitem__, found))}")] if found else []
    return Outside(layers, keys, float((regions > 0).mean()))


def _outlines(
    plane: Plane, across: FloatArray, up: FloatArray, outside: NDArray[np.bool_]
) -> list[list[FloatArray]]:
    """Each piece's outline and holes. A traced vertex lies midway between two nodes."""
    tracer: Any = contour_generator(z=outside.astype(float), fill_type="OuterOffset")
    pieces, offsets = tracer.filled(0.5, 2)
    vertices = np.concatenate(pieces)
    first, last = np.floor(vertices).astype(int), np.ceil(vertices).astype(int)
    start, end = (np.stack([across[at[:, 0]], up[at[:, 1]]]) for at in (first, last))
    shares = (np.arange(_SUBDIVISIONS) + 0.5) / _SUBDIVISIONS
    between = plane.regions_at(*(start[..., None] + (end - start)[..., None] * shares)) > 0
    fraction = (between == outside[first[:, 1], first[:, 0], None]).mean(axis=1)
    moved = np.split((start + (end - start) * fraction).T, np.cumsum(list(map(len, pieces)))[:-1])
    return [
        [points[begin:stop] for begin, stop in pairwise(starts)]
        for points, starts in zip(moved, offsets, strict=True)
    ]


def _name(region: Region, covered: NDArray[np.bool_], x: Axis, y: Axis) -> list[Columns]:
    """The region's label, placed where it has most room. It is left out if it does not fit."""
    room = distance_transform_edt(np.pad(covered, 1), sampling=(1.5, 0.75))[1:-1, 1:-1]
    if room.max() < _LEAST_ROOM:
        return []
    row, column = np.array(np.unravel_index(room.argmax(), room.shape)) / (_SIDE - 1)
    text = REGION_NAMES[region].replace("beyond ", "beyond\n").replace(" + ", " +\n")
    return [{"x": x.at(column), "y": y.at(row), "text": text.replace(" definite", "\ndefinite")}]
