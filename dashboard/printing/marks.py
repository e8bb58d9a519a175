"""A picture's layers as Matplotlib's artists. Each has the name of its layer as its label."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from dashboard.printing.distinct import patterns_of, rows_of
from dashboard.printing.lettering import Lettering, literal
from dashboard.rendering.picture import CLEAR, Layer, Mark, Picture, Ticks

MARKERS = {"circle": "o", "diamond": "d", "triangle": "^", "inverted_triangle": "v"}
MARKERS |= {"square": "s", "plus": "P", "cross": "X", "star": "*"}
_DASHES = {  # in pixels
    "dashed": (7, 5),
    "long": (13, 4),
    "dotted": (2.5, 3.5),
    "dash-dot": (11, 3.5, 2.5, 3.5),
    "dash-dot-dot": (9, 3, 2, 3, 2, 3),
    "sparse": (4, 9),
}
_WIDER = 1.2  # how much wider this font is than the page's, for which `fit` was chosen
_SMALLEST = 0.78  # of the type size, for fitted text outside a matrix
_THINNEST_DASHED, _FAINTEST_DOT = 2.3, 0.2  # less than this width or opacity is lost on paper


def line_style(dash: str, width: float, lettering: Lettering) -> dict[str, Any]:
    """A line's style. Matplotlib scales dashes by the line's width, so divide by that first."""
    if dash == "solid":
        return {"linewidth": width * lettering.pixel, "linestyle": "solid"}
    width = max(width, _THINNEST_DASHED)
    pattern = 0, [length / width for length in _DASHES[dash]]
    return {"linewidth": width * lettering.pixel, "linestyle": pattern}


class _FittedText(Text):
    """Text that shrinks with its axes, whose size is known only when they are drawn."""

    sizes: tuple[float, float]  # the least and the greatest
    fit: tuple[float, float]  # how many times the size must fit across and down

    def draw(self, renderer: Any) -> None:
        assert self.axes
        (least, greatest), (across, down) = self.sizes, self.fit
        width, height = self.axes.bbox.size / renderer.points_to_pixels(1)
        size = max(least, min(greatest, width / across / _WIDER, height / down))
        if size != self.get_fontsize():
            self.set_fontsize(size)
        super().draw(renderer)


@dataclass
class _Painter:
    ax: Axes
    picture: Picture
    lettering: Lettering

    def __post_init__(self) -> None:
        self._dashes, self._markers = patterns_of(self.picture)

    def _fill(self, layer: Layer, row: dict[str, Any]) -> Any:
        colour, bar = row.get("fill") or CLEAR, self.picture.colour_bar
        if bar and layer.coloured_by:
            steps = len(bar.palette)
            share = (row[layer.coloured_by] - bar.low) / (bar.high - bar.low)
            colour = bar.palette[int(np.clip(share * steps, 0, steps - 1))]
        return _faded(colour, row.get("opacity", 1.0))

    def _outline(self, row: dict[str, Any]) -> Any:
        return _faded(row.get("stroke") or CLEAR, row.get("stroke_opacity", 1.0))

    def lines(self, layer: Layer, **common: Any) -> None:
        for row in rows_of(layer):
            dash = (
                row["dash"] if row["dash"] != "solid" else self._dashes.get(row["stroke"], "solid")
            )
            style = line_style(dash, row["stroke_width"], self.lettering)
            x, y = (np.asarray(row[name], float) for name in ("xs", "ys"))
            ends: Any = {"solid_capstyle": "butt", "solid_joinstyle": "round"}
            self.ax.add_artist(Line2D(x, y, color=row["stroke"], **ends, **style, **common))

    def areas(self, layer: Layer, **common: Any) -> None:
        for row in rows_of(layer):
            rings = [np.column_stack(ring) for ring in zip(row["xs"][0], row["ys"][0], strict=True)]
            shape = Path.make_compound_path(*(_closed(r, hole=i > 0) for i, r in enumerate(rings)))
            width = row.get("stroke_width", 1.0) * self.lettering.pixel
            colours = {"facecolor": self._fill(layer, row), "edgecolor": self._outline(row)}
            style = {"linewidth": width, "joinstyle": "round", **colours, **common}
            self.ax.add_artist(PathPatch(shape, **style))
            if hatch := row.get("hatch"):
                style |= {"fill": False, "edgecolor": hatch, "linewidth": 0, "hatch": "/////"}
                self.ax.add_artist(PathPatch(shape, **style))

    def cells(self, layer: Layer, **common: Any) -> None:
        rows = list(rows_of(layer))
        corners = ("left", "bottom"), ("right", "bottom"), ("right", "top"), ("left", "top")
        boxes = [[(row[x], row[y]) for x, y in corners] for row in rows]
        fills = [self._fill(layer, row) for row in rows]
        cells = PolyCollection(boxes, facecolors=fills, edgecolors="none", **common)
        self.ax.add_collection(cells, autolim=False)

    def points(self, layer: Layer, **common: Any) -> None:
        def marker(row: dict[str, Any]) -> str:
            own = row.get("marker", "circle")
            return MARKERS[self._markers.get(row["fill"], own) if own == "circle" else own]

        rows, pixel = list(rows_of(layer)), self.lettering.pixel
        for row in rows:
            row["opacity"] = max(row.get("opacity", 1.0), _FAINTEST_DOT)
        if not layer.on_top:  # single markers keep their order
            rows.sort(key=lambda row: (-row["size"], marker(row)))
        for shape, members in groupby(rows, marker):
            group = list(members)
            # Matplotlib's diamond is the larger one.
            scale = pixel * (0.75 if shape == "d" else 1.15 if shape in "PX*" else 1.0)
            self.ax.scatter(
                [row["x"] for row in group],
                [row["y"] for row in group],
                s=[(row["size"] * scale) ** 2 for row in group],
                marker=shape,
                facecolors=[self._fill(layer, row) for row in group],
                edgecolors=[self._outline(row) for row in group],
                linewidths=0.7 * pixel * group[0].get("stroke_width", 1.0),
                clip_on=not layer.on_top,
                **common,
            ).set_in_layout(False)

    def labels(self, layer: Layer, **common: Any) -> None:
        for row in rows_of(layer):
            if not row["text"]:
                continue
            size = self.lettering.size * min(row["text_size"], 1.05)
            style = self.lettering.style(size) | {"color": row["ink"], **common}
            style |= {"ha": row.get("align", "center"), "va": "center_baseline", "in_layout": False}
            if "\n" in row["text"]:
                style["va"] = "center"
            if row.get("bold"):
                style["fontweight"] = "bold"
            if background := row.get("background"):
                style["bbox"] = {"facecolor": background, "edgecolor": "none", "pad": 0.15 * size}
            # Drop the variation selector, which only stops a browser drawing arrows as emoji.
            words = literal(row["text"].replace("\ufe0e", ""))
            text = (_FittedText if "fit" in row else Text)(row["x"], row["y"], words, **style)
            if isinstance(text, _FittedText):
                in_cells = self.picture.x.ticks is Ticks.NONE
                text.sizes = 1 if in_cells else _SMALLEST * self.lettering.size, size
                text.fit = row["fit"][:2]
            self.ax.add_artist(text)


def draw_layers(ax: Axes, picture: Picture, lettering: Lettering) -> None:
    painter = _Painter(ax, picture, lettering)
    draw = {
        Mark.LINES: painter.lines,
        Mark.AREAS: painter.areas,
        Mark.CELLS: painter.cells,
        Mark.POINTS: painter.points,
        Mark.LABELS: painter.labels,
    }
    units = {"": ax.transData, "y": ax.get_xaxis_transform(), "x": ax.get_yaxis_transform()}
    for place, (name, layer) in enumerate(picture.layers.items()):
        if len(layer.columns[layer.mark.value[0]]):
            # Above the grid, and under whatever the user adds. The axes' own lines are at 2.5.
            height = (2.6 if layer.on_top else 0.6) + place / 100
            # An underscore keeps it out of a legend that the user makes.
            common = {"label": f"_{name}", "zorder": height, "transform": units[layer.frame_shares]}
            draw[layer.mark](layer, **common)


def _faded(colour: str, opacity: float) -> tuple[float, ...]:
    *channels, own = to_rgba(colour)
    return *channels, own * opacity


def _closed(ring: Any, *, hole: bool) -> Path:
    """A closed path. Matplotlib needs a hole to run in the opposite direction to its outline."""
    x, y = (np.asarray(ring, float) - ring[0]).T
    clockwise = np.dot(x, np.roll(y, -1)) < np.dot(y, np.roll(x, -1))
    ring = ring[::-1] if clockwise != hole else ring
    return Path(np.vstack([ring, ring[:1]]), closed=True)
