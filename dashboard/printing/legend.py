"""What stands under a figure: its legend, and its remarks and held parameters."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from dashboard.printing.distinct import patterns_of
from dashboard.printing.lettering import Lettering, literal
from dashboard.printing.marks import MARKERS, line_style
from dashboard.rendering.picture import Key, Picture

_WIDTHS = {"line": 1.8, "bold": 3.5, "dashed": 2.0, "outline": 3.0}  # in pixels
_PAD, _SPACING = 0.45, 1.1  # after a swatch and between columns, in type sizes
LINE_SPACING = 1.3


def add_legend(
    parent: Axes | Figure,
    panels: Sequence[tuple[str, Picture]],
    lettering: Lettering,
    width: float,
    **place: Any,
) -> Legend | None:
    """Add a legend, with as many columns as fit the width."""
    entries: dict[str, Line2D | Patch] = {}
    for title, picture in panels:
        heading = ""
        for key in picture.legend:
            if key.colour and key.label != title:
                entries.setdefault(literal(heading + key.label), _swatch(key, picture, lettering))
            heading = f"{key.label} " if _heads_keys(key) else ""
    if not entries:
        return None
    size = lettering.small
    stroked = any(isinstance(e, Line2D) and e.get_linestyle() != "None" for e in entries.values())
    handle = 2.4 if stroked else 1.1
    labels = [lettering.wrapped(text, width - (handle + _PAD) * size, size) for text in entries]
    widths = [lettering.width(label, size) + (handle + _PAD + _SPACING) * size for label in labels]
    count = len(labels)
    for rows in range(1, count + 1):
        columns = -(-count // rows)
        # Matplotlib fills a column at a time, and makes the first ones the longer.
        ends = [i * (count // columns) + min(i, count % columns) for i in range(columns + 1)]
        if sum(max(widths[a:b]) for a, b in pairwise(ends)) - _SPACING * size <= width:
            break
    legend = parent.legend(
        list(entries.values()),
        ["entry"] * count,  # Matplotlib would drop a user's name that starts with an underscore
        ncols=columns,
        frameon=False,
        fontsize=size,
        handlelength=handle,
        handletextpad=_PAD,
        columnspacing=_SPACING,
        labelspacing=0.3,
        borderpad=0,
        borderaxespad=0,
        **place,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **lettering.style(size))
    return legend


def notes_of(panels: Sequence[tuple[str, Picture]], held: str) -> str:
    """The legends' remarks as sentences, and then the held parameters."""
    keys = [key for _, picture in panels for key in picture.legend]
    remarks = dict.fromkeys(key.label for key in keys if not key.colour and not _heads_keys(key))
    return literal(" ".join([*map(_sentence, remarks), held]).strip())


def _heads_keys(key: Key) -> bool:
    return not key.colour and key.label.endswith(":")


def _sentence(remark: str) -> str:
    """The remark as a sentence. It gets a capital letter unless it starts with a symbol."""
    first = remark.split()[0].rstrip(":")
    if first.isascii() and first.isalpha() and first.islower() and first != "det" and first[1:]:
        remark = remark[0].upper() + remark[1:]
    return f"{remark.rstrip('.')}."


def _swatch(key: Key, picture: Picture, lettering: Lettering) -> Line2D | Patch:
    dashes, markers = patterns_of(picture)
    if key.shape in _WIDTHS:
        dash = "dashed" if key.shape == "dashed" else dashes.get(key.colour, "solid")
        style = line_style(dash, _WIDTHS[key.shape], lettering)
        return Line2D([], [], color=key.colour, solid_capstyle="butt", **style)
    if key.shape == "area":
        edge = lettering.appearance["ghost"]
        return Patch(facecolor=key.colour, edgecolor=edge, linewidth=0.7 * lettering.pixel)
    shape = "diamond" if key.shape == "diamond" else markers.get(key.colour, "circle")
    ring = key.shape == "ring"
    return Line2D(
        [],
        [],
        linestyle="None",
        marker=MARKERS["circle" if ring else shape],
        markersize=10 * lettering.pixel,
        markerfacecolor="none" if ring else key.colour,
        markeredgecolor=key.colour,
        markeredgewidth=1.6 * lettering.pixel if ring else 0,
    )
