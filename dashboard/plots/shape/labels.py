"""The shape map's labels, which keep clear of its ellipse, its point and each other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dashboard.rendering.picture import Axis, Columns
from esn2core.arrays import FloatArray

# The font size is at most 1/23 of the frame's width and 1/18 of its height.
FIT = (23, 18)
_LETTER = 0.53  # the width of a letter, as a fraction of the font size
_POINT_ROOM = 0.025  # as a share of the frame
_MARGIN = np.array([[-0.01], [0.01]])
_ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}


class Label(NamedTuple):
    text: str
    colour: str
    places: Sequence[tuple[float, float, str]]  # x, y and the alignment; the best one first
    size: float = 1.0  # relative to the largest


def placed(
    wanted: Iterable[Label], ellipse: FloatArray, point: FloatArray, axes: tuple[Axis, Axis]
) -> list[Columns]:
    """Put each label at the first of its places that is free. If none is, leave the label out."""
    origin = np.array([axis.low for axis in axes])
    size = np.array([axis.high for axis in axes]) - origin
    outline, here = (ellipse - origin) / size, (point - origin) / size
    taken = [np.array([here - _POINT_ROOM, here + _POINT_ROOM])]
    rows: list[Columns] = []
    for label in wanted:
        for x, y, align in label.places:
            box = _box(label, (np.array([x, y]) - origin) / size, align)
            crowded = any(_overlap(box, other) for other in taken)
            if not crowded and not _touches(box + _MARGIN, outline):
                # Labels may stand closer to each other, since few reach their greatest size.
                taken.append(box.mean(axis=0) + 0.8 * (box - box.mean(axis=0)))
                words = {"text": label.text, "align": align, "ink": label.colour}
                rows.append({"x": x, "y": y, **words})
                break
    return rows


def _box(label: Label, anchor: FloatArray, align: str) -> FloatArray:
    """Its lower left and upper right corners, in shares of the frame."""
    lines = label.text.split("\n")
    size = label.size * np.array([_LETTER * max(map(len, lines)), 0.9 * len(lines)]) / FIT
    corner = anchor - size * (_ANCHORS[align], 0.5)
    return np.array([corner, corner + size])


def _overlap(first: FloatArray, second: FloatArray) -> bool:
    return bool((first[0] < second[1]).all() and (second[0] < first[1]).all())


def _touches(box: FloatArray, outline: FloatArray) -> bool:
    """Whether a box meets a closed convex curve, by the separating axis test."""
    if not _overlap(box, np.array([outline.min(axis=0), outline.max(axis=0)])):
        return False
    normals = np.diff(outline, axis=0)[:, ::-1] * (1, -1)
    corners = np.array([[x, y] for x in box[:, 0] for y in box[:, 1]])
    own, other = corners @ normals.T, outline @ normals.T
    apart = (own.min(axis=0) > other.max(axis=0)) | (own.max(axis=0) < other.min(axis=0))
    return not apart.any()
