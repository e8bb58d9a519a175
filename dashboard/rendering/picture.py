"""What a plot shows, as plain arrays. `elements.py` draws it for screens, `printing/` for print."""

import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.rendering.appearance import Appearance

Columns = Mapping[str, Any]
Tooltips = tuple[tuple[str, str], ...]
CLEAR = "#00000000"


class Mark(Enum):
    """A kind of layer, with the columns that place it."""

    LINES = ("xs", "ys", "open")
    AREAS = ("xs", "ys", "closed")  # each row is [[outline, *holes]]
    POINTS = ("x", "y")
    LABELS = ("x", "y", "text")
    CELLS = ("left", "bottom", "right", "top")


class Ticks(Enum):
    PLAIN = "plain"
    POWERS = "powers"  # the data are base-10 logarithms, which never underflow
    NONE = "none"


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    ticks: Ticks | tuple[str, ...] = Ticks.PLAIN  # names stand at 0, 1, 2, ...

    def at(self, share: float) -> float:
        return self.low + share * (self.high - self.low)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


@dataclass(frozen=True)
class ColourBar:
    """Colours a layer by its `tone` column, or by its `shade` column if it has no `tone`."""

    title: str
    palette: tuple[str, ...]
    low: float
    high: float
    names: tuple[str, ...] = ()  # stand at 1, 2, 3, ...
    ticks: tuple[tuple[float, str], ...] = ()  # (shade, label); they may change with the picture


@dataclass(frozen=True)
class Layer:
    """Marks of one kind. A style is set for all marks in `style`, or for each in `columns`.

    Colours are #rrggbb or #rrggbbaa. Lengths are in pixels, at a font size of 14 pixels.

    - Lines and outlines: `stroke` (a colour), `stroke_width`, `stroke_opacity`, `dash` (solid or
      dashed) and `corners` (round or bevel).
    - Insides: `fill` (a colour), `opacity` and `hatch` (the colour of diagonal strokes).
    - Points: `size` and `marker` (circle, diamond, triangle or inverted_triangle).
    - Text: `ink` and `background` (colours), `align`, `bold`, `text_size` (a multiple of the font
      size) and `fit`. `fit` is (across, down) or (across, down, least). The font shrinks to at most
      the frame's width / across and its height / down. A screen hides it below `least` pixels.
    """

    mark: Mark
    columns: Columns
    style: Mapping[str, Any] = field(default_factory=dict)
    tooltips: Tooltips = ()
    on_top: bool = False  # on a canvas of its own, so that moving it repaints nothing else
    frame_shares: str = ""  # "x" or "y", if that coordinate is a fraction of the frame

    @property
    def coloured_by(self) -> str | None:
        """The column that the colour bar reads."""
        return next((name for name in ("tone", "shade") if name in self.columns), None)

    def only(self, rows: Sequence[int]) -> "Layer":
        columns = {name: [column[row] for row in rows] for name, column in self.columns.items()}
        return replace(self, columns=columns)


@dataclass(frozen=True)
class Key:
    """A legend entry. Without a colour it is a remark."""

    label: str
    colour: str = ""
    shape: str = "line"  # or bold, dashed, area, outline, circle, ring, diamond
    # The label in a figure for print, which has no sliders to refer to. "" leaves the entry out.
    printed: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Picture:
    appearance: Appearance
    x: Axis
    y: Axis
    layers: Mapping[str, Layer]
    legend: Sequence[Key] = ()
    colour_bar: ColourBar | None = None
    table: Callable[[], Columns] = dict  # the exact numbers behind it, computed on demand
    equal_units: bool = False  # the browser widens one axis about its middle to make them so
    # The exact value at (x, y), in words. On the page it takes the place of the layers' tooltips.
    reading: Callable[[float, float], str] | None = None
    mark_words: str = ""  # for its description, if the mark does not stand at its value

    def design(self) -> object:
        """The part that cannot change without building the plot again."""
        bar = self.colour_bar
        layers = [
            (name, layer.mark, list(layer.columns), layer.style, layer.tooltips)
            for name, layer in self.layers.items()
        ]
        colours = bar and (bar.title, bar.palette, bar.names, bool(bar.ticks))
        ticks, switches = (self.x.ticks, self.y.ticks), (self.equal_units, bool(self.reading))
        return self.appearance, ticks, layers, colours, switches


def _rows(rows: Iterable[Columns], **defaults: Any) -> dict[str, list[Any]]:
    listed = list(rows)
    return {name: [row.get(name, default) for row in listed] for name, default in defaults.items()}


def path(x: ArrayLike, y: ArrayLike, dtype: Any = float, **style: Any) -> Columns:
    """One row of `lines` or `areas`. Single precision is too coarse for a zoomed axis."""
    return {"xs": np.asarray(x, dtype=dtype), "ys": np.asarray(y, dtype=dtype), **style}


def lines(rows: Iterable[Columns], tooltips: Tooltips = ()) -> Layer:
    columns = _rows(rows, xs=None, ys=None, stroke=None, stroke_width=1.8, dash="solid", name="")
    return Layer(Mark.LINES, columns, {"corners": "round"}, tooltips)


def areas(rows: Iterable[Columns]) -> Layer:
    columns = _rows(rows, xs=None, ys=None, fill=None, stroke=CLEAR, opacity=1.0)
    outlines = {name: [[[ring]] for ring in columns[name]] for name in ("xs", "ys")}
    return Layer(Mark.AREAS, columns | outlines)


def markers(
    rows: Iterable[Columns], appearance: Appearance, within: tuple[Axis, Axis] | None = None
) -> Layer:
    """A layer of markers. They are not clipped, so pass `within` to drop those outside the axes."""
    if within:
        rows = (row for row in rows if within[0].holds(row["x"]) and within[1].holds(row["y"]))
    columns = _rows(
        rows, x=None, y=None, marker="circle", size=13, fill=appearance["ink"],
        stroke=appearance["card"],
    )  # fmt: skip
    return Layer(Mark.POINTS, columns, {"stroke_width": 2}, on_top=True)


def labels(
    rows: Iterable[Columns], appearance: Appearance, size: float = 0.9, **style: Any
) -> Layer:
    columns = _rows(rows, x=None, y=None, text="", ink=appearance["ink"], align="center")
    return Layer(Mark.LABELS, columns, {"text_size": size, **style})


def pointer(x: float, y: float, axes: tuple[Axis, Axis], appearance: Appearance) -> Layer:
    """A label at the edge that points to the current point, if that is off the plot."""
    shares = [(v - axis.low) / (axis.high - axis.low) for v, axis in zip((x, y), axes, strict=True)]
    right, up = ((share > 1) - (share < 0) for share in map(float, shares))
    arrow = ("↙↓↘", "← →", "↖↑↗")[up + 1][right + 1]
    row = {
        "x": axes[0].at(min(max(shares[0], 0.01), 0.99)),
        "y": axes[1].at(min(max(shares[1], 0.08), 0.92)),
        "text": f" {arrow}\ufe0e current " if shares[0] < 0.5 else f" current {arrow}\ufe0e ",
        "align": "left" if shares[0] < 0.2 else "right" if shares[0] > 0.8 else "center",
        "ink": appearance["card"],
    }
    style = {"bold": True, "background": appearance["ink"]}
    return labels([row] if right or up else [], appearance, 0.9, **style)


def ghost_marker(x: float, y: float, appearance: Appearance) -> Columns:
    return {
        "x": x,
        "y": y,
        "fill": appearance["card"],
        "stroke": appearance["ghost"],
        "size": 11,
    }


def round_up(value: float) -> float:
    """Round up to 1, 2 or 5 times a power of ten, so that an axis's range seldom changes."""
    unit = 10.0 ** math.floor(math.log10(value))
    return next(step * unit for step in (1, 2, 5, 10) if step * unit >= value * (1 - 1e-12))


def blank(message: str, appearance: Appearance) -> Picture:
    """Stands in for a plot that cannot be drawn, and says why."""
    hidden = Axis("", 0, 1, Ticks.NONE)
    words = {
        "x": 0.5,
        "y": 0.5,
        "text": textwrap.fill(message, 34),
        "ink": appearance["muted"],
    }
    return Picture(appearance, hidden, hidden, {"message": labels([words], appearance, 1.0)})
