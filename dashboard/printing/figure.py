"""Lays a sheet out: in a figure of its own, or on the user's axes."""

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import offset_copy

from dashboard.printing.axes import depth_under, draw_picture
from dashboard.printing.distinct import without_hidden_curves
from dashboard.printing.files import DRAWING, PrintFigure
from dashboard.printing.formats import COLUMN, SLIDE, TWO_COLUMNS
from dashboard.printing.legend import LINE_SPACING, add_legend, notes_of
from dashboard.printing.lettering import Lettering, authored, fonts_for, literal
from dashboard.printing.private import local_settings
from dashboard.printing.sheet import Sheet
from dashboard.printing.users_axes import UsersAxes
from esn2core import InputError

_INCH = 72  # points
_MARGIN = 3  # points
_LEAST, _COMFORTABLE = 7, 13  # the side of a panel, in multiples of the font size
_DPI = 200
# The same link gives everybody the same figure. Reading the backend would start pyplot.
_DEFAULTS: Any = {k: v for k, v in dict.items(matplotlib.rcParamsDefault) if k != "backend"}


class _MeasuringCanvas(FigureCanvasAgg):
    """Measures text on a bitmap of one pixel, so that a large figure takes no more memory."""

    def __init__(self, figure: PrintFigure) -> None:
        super().__init__(figure)
        self.renderer: RendererAgg = RendererAgg(1, 1, figure.dpi)

    def get_renderer(self) -> RendererAgg:
        return self.renderer


def task(reply: Any, sheet: tuple[Any, ...], file_format: str) -> bytes:
    """Draw a figure in a worker process. `sheet` is the result of `Sheet.plain`."""
    file = io.BytesIO()
    own_figure(Sheet.of_plain(sheet)).savefig(file, format=file_format)
    return file.getvalue()


def own_figure(
    sheet: Sheet,
    size: tuple[float, float] | None = None,
    font_size: float | None = None,
    title: str | bool = "",
    *,
    may_grow: bool = False,
) -> PrintFigure:
    """A new figure, sized by default for a journal's column, or for a slide in Projector type.

    At a default size, or with `may_grow`, the figure grows taller if long notes need the room.
    """
    appearance, count = sheet.panels[0][1].appearance, len(sheet.panels)
    usual, usual_type = SLIDE if appearance.large else COLUMN
    may_grow = may_grow or size is None
    size = size or ((TWO_COLUMNS, usual[1]) if count > 1 and not appearance.large else usual)
    width, height = _INCH * size[0], _INCH * size[1]
    with DRAWING, local_settings(_DEFAULTS):
        words = _title_text(sheet, title)
        whole, (sheet, lettering) = sheet, _prepared(sheet, font_size or usual_type, words)
        figure = PrintFigure(size, dpi=_DPI, facecolor=appearance["card"])
        canvas = _MeasuringCanvas(figure)
        bottom, top = _add_foot(figure, sheet, lettering), _add_head(figure, words, lettering)
        free, across = height - bottom - top, count if width >= height else 1
        if may_grow and (lacking := _COMFORTABLE * lettering.size - free) > 0:
            taller = size[0], size[1] + math.ceil(10 * lacking / _INCH) / 10
            return own_figure(whole, taller, font_size, title)
        if min(width / across, free * across / count) < _LEAST * lettering.size:
            raise InputError(
                f"{size[0]:g} × {size[1]:g} inches leave no room for the plot at a font size of "
                f"{lettering.size:g} points. Choose a larger figure or a smaller font"
            )
        pad, rectangle = _MARGIN / _INCH, (0, bottom / height, 1, free / height)
        figure.set_layout_engine(ConstrainedLayoutEngine(w_pad=pad, h_pad=pad, rect=rectangle))
        axes = figure.subplots(count // across, across, squeeze=False).ravel()
        for ax, (name, picture) in zip(axes, sheet.panels, strict=True):
            draw_picture(ax, picture, lettering, width / across)
            _add_title(ax, literal(name), lettering)
        figure.draw(canvas.renderer)  # makes the ticks now, under these settings
        FigureCanvasAgg(figure)
    options = f"--size {size[0]:g} {size[1]:g} --font-size {lettering.size:g}"
    figure.creator = f"esn2 {version('esn2')}: esn2 plot {sheet.name} {options}"
    figure.heading = title if title and isinstance(title, str) else sheet.heading
    figure.link = sheet.link
    return figure


def draw_on(axes: Sequence[Axes], sheet: Sheet, font_size: float | None, title: str | bool) -> None:
    """Draw on the user's axes, with the legend and the notes below them."""
    usual = matplotlib.rcParams["font.size"]
    words = _title_text(sheet, title)
    sheet, lettering = _prepared(sheet, font_size or usual, words)
    for ax, (name, picture) in zip(axes, sheet.panels, strict=True):
        figure: Any = ax.figure
        width = ax.bbox.width * _INCH / figure.dpi
        others = set(figure.axes) - {ax}
        draw_picture(ax, picture, lettering, width)
        heading = ": ".join(filter(None, [words, literal(name)]))
        _add_title(ax, lettering.wrapped(heading, width, lettering.size), lettering)
        depth = depth_under(picture, lettering, width)
        corner = offset_copy(ax.transAxes, figure, y=-depth, units="points")
        place = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": corner}
        room = 0.85 * width if picture.colour_bar else width
        legend = add_legend(ax, [(name, picture)], lettering, room, **place)
        notes = ax.annotate(
            lettering.wrapped(notes_of([(name, picture)], sheet.held), room, lettering.small),
            (0, 0),
            (0, -lettering.size / 2 if legend else 0),
            xycoords=legend or corner,
            textcoords="offset points",
            annotation_clip=False,
            va="top",
            linespacing=LINE_SPACING,
            **lettering.style(lettering.small),
        )
        ours = [UsersAxes(each) for each in figure.axes if each not in others]
        if figure.figure.get_layout_engine() is None:
            under = ax.bbox.y0 - notes.get_window_extent().y0
            for each in ours:
                each.raise_bottom(under / figure.bbox.height)


def _title_text(sheet: Sheet, title: str | bool) -> str:
    """True stands for the page's title, which may hold names from the data."""
    return literal(sheet.heading) if title is True else authored(title or "")


def _prepared(sheet: Sheet, font_size: float, title: str) -> tuple[Sheet, Lettering]:
    panels = [(name, without_hidden_curves(picture)) for name, picture in sheet.panels]
    words = [title, sheet.held]
    for _, picture in panels:
        words += [picture.x.label, picture.y.label, *(key.label for key in picture.legend)]
        words += [text for each in picture.layers.values() for text in each.columns.get("text", ())]
    lettering = Lettering(font_size, panels[0][1].appearance, fonts_for("".join(words)))
    return replace(sheet, panels=panels), lettering


def _add_head(figure: PrintFigure, title: str, lettering: Lettering) -> float:
    """Writes the title, and returns its height in points."""
    if not title:
        return 0.0
    (width, height), size = _INCH * figure.get_size_inches(), 1.1 * lettering.size
    words = lettering.wrapped(title, width - 2 * _MARGIN, size)
    text = figure.text(
        0.5, 1 - _MARGIN / height, words, ha="center", va="top", **lettering.style(size)
    )
    return float(text.get_window_extent().height * _INCH / figure.dpi + 2 * _MARGIN)


def _add_foot(figure: PrintFigure, sheet: Sheet, lettering: Lettering) -> float:
    """Writes the notes and the legend above them, and returns their height in points."""
    width, height = _INCH * figure.get_size_inches()
    room, left, used = width - 2 * _MARGIN, _MARGIN / width, float(_MARGIN)
    if notes := lettering.wrapped(notes_of(sheet.panels, sheet.held), room, lettering.small):
        style = lettering.style(lettering.small)
        text = figure.text(
            left, used / height, notes, va="bottom", linespacing=LINE_SPACING, **style
        )
        used += text.get_window_extent().height * _INCH / figure.dpi + lettering.size / 2
    place = {"loc": "lower left", "bbox_to_anchor": (left, used / height)}
    if legend := add_legend(figure, sheet.panels, lettering, room, **place):
        used += legend.get_window_extent().height * _INCH / figure.dpi + lettering.size / 4
    return used


def _add_title(ax: Axes, title: str, lettering: Lettering) -> None:
    if title:
        ax.set_title(title, pad=lettering.size / 2, **lettering.style())
