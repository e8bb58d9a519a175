"""One picture on Matplotlib's axes: the scales, the colour bar and the layers."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.ticker import FixedFormatter, FixedLocator, Formatter, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from dashboard.notation import power_of_ten
from dashboard.printing.lettering import Lettering, literal
from dashboard.printing.marks import draw_layers
from dashboard.rendering.picture import Axis, ColourBar, Picture, Ticks

_ROUND_STEPS = [1, 2, 5, 10]


class _Numbers(Formatter):
    """Writes ticks in full, with no offset or factor at the axis's end for a reader to miss."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}"

    def format_ticks(self, values: Any) -> list[str]:
        largest = max(map(abs, values), default=0.0)
        step = abs(values[1] - values[0]) if len(values) > 1 else largest or 1.0
        decimals = -math.floor(math.log10(step) + 1e-6)
        texts = [f"{value:z.{max(decimals, 0)}f}" for value in values]
        if largest < 1e-3 or largest >= 1e6:
            short = [_in_e_notation(round(value, decimals)) for value in values]
            texts = min(texts, short, key=lambda each: max(map(len, each), default=0))
        return [text.replace("-", "−") for text in texts]


def _in_e_notation(value: float) -> str:
    text = np.format_float_scientific(value, precision=12, trim="-", exp_digits=1)
    return text.replace("+", "") if value else "0"


class _Powers(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return {0: "1", 1: "10"}.get(round(x), power_of_ten(round(x)))


def draw_picture(ax: Axes, picture: Picture, lettering: Lettering, width: float) -> None:
    """Draw the picture. `width` is roughly the room available, in points."""
    x, y = picture.x, picture.y
    ax.set_facecolor(lettering.appearance["card"])
    draw_layers(ax, picture, lettering)
    # Long labels, as on a zoomed axis, need more room each.
    letters = max(map(len, _Numbers().format_ticks(MaxNLocator(5).tick_values(x.low, x.high))))
    room = 0.75 * width / lettering.size / (0.7 * letters + 1.5)
    _style_axis(ax.xaxis, x, lettering, int(np.clip(room, 2, 7)))
    _style_axis(ax.yaxis, y, lettering, 6)
    for side, spine in ax.spines.items():
        shown = {"bottom": x.ticks, "left": y.ticks}.get(side, Ticks.NONE) is not Ticks.NONE
        spine.set(
            visible=shown, color=lettering.appearance["muted"], linewidth=1.2 * lettering.pixel
        )
    # Matplotlib gives equal units only to autoscaled axes, so set the data limits to our ranges.
    ax.dataLim.set_points(np.array([[x.low, y.low], [x.high, y.high]], float))
    ax.margins(0)
    ax.set_xlim(x.low, x.high, auto=picture.equal_units)
    ax.set_ylim(y.low, y.high, auto=picture.equal_units)
    if picture.equal_units:
        ax.set_aspect("equal", adjustable="datalim")
    if picture.colour_bar:
        _add_colour_bar(ax, picture.colour_bar, lettering, _bar_is_below(picture, lettering, width))


def depth_under(picture: Picture, lettering: Lettering, width: float) -> float:
    """The height in points of what lies under the axes: ticks and a label, or a colour bar."""
    if picture.x.ticks is not Ticks.NONE:
        return (3.4 if picture.x.label else 2.2) * lettering.size
    bar = picture.colour_bar and _bar_is_below(picture, lettering, width)
    return (4.3 if bar else 0.5) * lettering.size


def _bar_is_below(picture: Picture, lettering: Lettering, width: float) -> bool:
    """The numbers in a matrix need all the width of a narrow figure."""
    return picture.x.ticks is Ticks.NONE and width < 40 * lettering.size


def _style_ticks(model: Any, lettering: Lettering, size: float) -> None:
    colours = {"color": lettering.appearance["muted"], "labelcolor": lettering.appearance["ink"]}
    lengths = {"length": 5 * lettering.pixel, "width": 1.2 * lettering.pixel, "pad": size / 3}
    model.set_tick_params(labelsize=size, labelfontfamily=lettering.fonts[0], **colours, **lengths)
    model.set_minor_locator(NullLocator())
    for tick in model.get_major_ticks():  # later ticks copy these
        tick.label1.set_usetex(False)
        tick.label2.set_usetex(False)


def _style_axis(model: Any, axis: Axis, lettering: Lettering, most: int) -> None:
    named = isinstance(axis.ticks, tuple)
    if isinstance(axis.ticks, tuple):
        model.set_major_locator(FixedLocator(range(len(axis.ticks))))
        model.set_major_formatter(FixedFormatter(list(map(literal, axis.ticks))))
    elif axis.ticks is Ticks.NONE:
        model.set_major_locator(NullLocator())
    else:
        powers = axis.ticks is Ticks.POWERS
        model.set_major_locator(MaxNLocator(most, steps=_ROUND_STEPS, integer=powers))
        model.set_major_formatter(_Powers() if powers else _Numbers())
    _style_ticks(model, lettering, lettering.size if named else lettering.small)
    model.set_label_text(literal(axis.label), **lettering.style())
    model.labelpad = lettering.size / 4
    model.grid(False)
    if axis.ticks in (Ticks.PLAIN, Ticks.POWERS):
        model.grid(True, color=lettering.appearance["grid"], linewidth=lettering.pixel)
    model.set_zorder(0.5)


def _add_colour_bar(ax: Axes, bar: ColourBar, lettering: Lettering, below: bool) -> None:
    assert ax.figure
    colours = ScalarMappable(Normalize(bar.low, bar.high), ListedColormap(list(bar.palette)))
    place: dict[str, Any] = {"ax": ax, "aspect": 28, "pad": 0.025}
    if below:  # at a fixed distance, so that a legend can stand under it
        frame: Any = ax.transAxes
        inches = ax.figure.dpi_scale_trans + ScaledTranslation(0, 0, frame)
        em, units = lettering.size / 72, blended_transform_factory(frame, inches)
        inset = ax.inset_axes((0.13, -1.1 * em, 0.8, 0.7 * em), transform=units)
        place = {"cax": inset, "orientation": "horizontal"}
    model: Any = ax.figure.colorbar(colours, **place)
    model.outline.set_visible(False)
    # Matplotlib would make an image of a bar with many colours. The outlines close the seams.
    model.solids.set(rasterized=False, edgecolor="face", linewidth=0.2)
    if ticks := dict([*enumerate(bar.names, start=1), *bar.ticks]):
        model.set_ticks(list(ticks), labels=list(map(literal, ticks.values())))
    else:
        model.set_ticks(MaxNLocator(4, steps=_ROUND_STEPS))
        model.formatter = _Numbers()
    _style_ticks(model.ax.xaxis if below else model.ax.yaxis, lettering, 0.85 * lettering.size)
    style = lettering.style(lettering.small)
    model.set_label(literal(bar.title), labelpad=lettering.size / 4, **style)
