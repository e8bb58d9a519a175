"""Declares a picture in HoloViews, in the project's style."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.core.properties import field
from bokeh.models import (
    AdaptiveTicker,
    CustomJS,
    CustomJSHover,
    CustomJSTickFormatter,
    FixedTicker,
    HoverTool,
    NoOverlap,
    PlainText,
    Range1d,
)
from bokeh.models.annotations.legends import Legend, LegendItem

from dashboard.rendering.appearance import FONT, Appearance
from dashboard.rendering.backend import register_bokeh
from dashboard.rendering.picture import Axis, ColourBar, Key, Layer, Mark, Picture, Ticks
from dashboard.rendering.properties import bokeh_columns, bokeh_style, styling_columns

register_bokeh()

_RAISE = 'const raise = n => [...`${n}`].map(c => c == "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c]).join("");'
_POWER_TICK = _RAISE + 'return tick == 0 ? "1" : tick == 1 ? "10" : "10" + raise(Math.round(tick))'
_POWER_HOVER = _RAISE + (
    "const whole = Math.floor(value);"
    'const [digits, carry] = (10 ** (value - whole)).toExponential(2).split("e");'
    "return `${digits} × 10${raise(whole + Number(carry))}`"
)
_SHORT_TICK = (
    "const round = Number(tick.toPrecision(3)), size = Math.abs(round);"
    "const text = size && (size >= 1e3 || size < 0.01) ? round.toExponential() : `${round}`;"
    'return text.replace("+", "").replace(/^-/, "−")'
)
# The fewest digits that tell a tick from its neighbours.
_PLAIN_TICK = """
const step = Math.abs(ticks[1] - ticks[0]) || Math.abs(tick), size = Math.abs(tick)
if (size <= step / 1e3) return "0"
const digits = Math.floor(Math.log10(size)) - Math.floor(Math.log10(step)) + 3
const round = Number(tick.toPrecision(Math.max(1, Math.min(digits, 17))))
const largest = Math.max(...ticks.map(Math.abs)), power = round.toExponential().replace("+", "")
const short = largest < 1e-3 || (largest >= 1e6 && power.length < `${round}`.length)
return (short ? power : `${round}`).replaceAll("-", "−")"""
_FIT_TEXT = (
    "const size = Math.min(largest, cb_obj.inner_width / across, cb_obj.inner_height / down);"
    "renderer.setv({visible: size >= least}, {sync: false});"
    "const text_font_size = {value: `${Math.max(7, Math.floor(size))}px`};"
    "renderer.glyph.setv({text_font_size}, {sync: false})"
)

# Widens one axis to give equal units. The figure's tags hold the ranges that the server asked for,
# and the widened ranges are not sent back to it.
_EQUAL_UNITS = """
const plot = cb_obj, pixels = [plot.inner_width, plot.inner_height]
const unit = Math.max(...plot.tags.map(([low, high], i) => (high - low) / pixels[i]))
if (unit > 0 && unit < Infinity) plot.tags.forEach(([low, high], i) => {
  const middle = (low + high) / 2, half = unit * pixels[i] / 2
  const range = i ? plot.y_range : plot.x_range
  range.setv({start: middle - half, end: middle + half}, {sync: false})
})"""


def to_holoviews(picture: Picture, *extra: Any, keep_empty: bool = False) -> hv.Overlay:
    """The picture and any extra elements. A live plot keeps its empty layers, to fill them."""
    layers = {name: _without_empty_paths(layer) for name, layer in picture.layers.items()}
    elements = [
        _element(layer).opts(
            **_layer_options(layer, picture),
            axiswise=True,
            hooks=[partial(_finish_layer, name, layer, picture.appearance)],
            backend="bokeh",
        )
        for name, layer in layers.items()
        if keep_empty or len(layer.columns[layer.mark.value[0]])
    ]
    return hv.Overlay([*elements, *extra]).opts(
        responsive=True,
        xlim=(picture.x.low, picture.x.high),
        ylim=(picture.y.low, picture.y.high),
        show_legend=False,
        toolbar=None,
        default_tools=[],
        shared_axes=False,
        axiswise=True,
        hooks=[partial(finish_figure, picture)],
        backend="bokeh",
    )


def axis_label(axis: Axis) -> str | PlainText:
    """Bokeh would read a column's name as TeX if it held $$ or a backslash."""
    return PlainText(text=axis.label) if set(axis.label) & set("$\\") else axis.label


def asked_ranges(picture: Picture) -> list[list[float]]:
    return [[float(axis.low), float(axis.high)] for axis in (picture.x, picture.y)]


def write_bar_ticks(model: Any, bar: ColourBar) -> None:
    labels = {float(shade): label for shade, label in bar.ticks}
    model.ticker.ticks = list(labels)
    model.formatter.args = {"shades": list(labels), "labels": list(labels.values())}


def _without_empty_paths(layer: Layer) -> Layer:
    """Remove empty paths. If HoloViews dropped them, the other paths would get the wrong styles."""
    if layer.mark is not Mark.LINES:
        return layer
    return layer.only([row for row, x in enumerate(layer.columns["xs"]) if len(x)])


def _element(layer: Layer) -> Any:
    columns = bokeh_columns(layer)
    values = [name for name in columns if name not in layer.mark.value]
    if layer.mark is Mark.POINTS:
        return hv.Points(columns, ["x", "y"], values)
    if layer.mark is Mark.LABELS:
        return hv.Labels(columns, ["x", "y"], ["text", *values])
    if layer.mark is Mark.CELLS:
        return hv.Rectangles(columns, list(layer.mark.value), values)
    paths = [
        _geometry(layer.mark, x, y) | {name: columns[name][row] for name in values}
        for row, (x, y) in enumerate(zip(columns["xs"], columns["ys"], strict=True))
    ]
    kind = hv.Contours if layer.mark is Mark.LINES else hv.Polygons
    return kind(paths, ["x", "y"], values, datatype=["multitabular"])


def _geometry(mark: Mark, x: Any, y: Any) -> dict[str, Any]:
    if mark is Mark.LINES:
        return {"x": x, "y": y}
    outline, *holes = (np.column_stack(ring) for ring in zip(x[0], y[0], strict=True))
    return {"x": outline[:, 0], "y": outline[:, 1], "holes": [holes]}


def _layer_options(layer: Layer, picture: Picture) -> dict[str, Any]:
    options: dict[str, Any] = {"default_tools": [], "show_legend": False, "apply_ranges": False}
    options |= {name: hv.dim(name) for name in styling_columns(layer)}
    options |= bokeh_style(layer, picture.appearance)
    if (bar := picture.colour_bar) and layer.coloured_by:
        options |= {
            "fill_color": hv.dim(layer.coloured_by),
            "cmap": list(bar.palette),
            "clim": (bar.low, bar.high),
            "colorbar": True,
        }
    if layer.tooltips:
        formatters: Any = {
            name: CustomJSHover(code=_POWER_HOVER) if form == "power}" else "printf"
            for name, _, form in (value.partition("{") for _, value in layer.tooltips)
            if form
        }
        options["tools"] = [
            HoverTool(
                tooltips=list(layer.tooltips),
                formatters=formatters,
                line_policy="nearest",
                point_policy="follow_mouse" if layer.mark is Mark.AREAS else "snap_to_data",
            )
        ]
    return options


def _finish_layer(name: str, layer: Layer, appearance: Appearance, plot: Any, _: Any) -> None:
    plot.handles["glyph_renderer"].name = name
    # Set per-row styles directly. HoloViews treats a path's first value as a contour level, and
    # turns a column of equal values into a constant.
    columns = bokeh_columns(layer)
    if styles := {name: columns[name] for name in styling_columns(layer)}:
        plot.handles["source"].data.update(styles)
        plot.handles["glyph"].update(**{name: field(name) for name in styles})
    if hatch := layer.style.get("hatch"):  # HoloViews has no options for it
        plot.handles["glyph"].update(hatch_pattern="/", hatch_color=hatch, hatch_scale=9)
    if layer.on_top:
        plot.handles["glyph_renderer"].level = "overlay"
    if side := layer.frame_shares:
        if "shares" not in (ranges := getattr(plot.state, f"extra_{side}_ranges")):
            # In a new dictionary, or HoloViews would take it for a second axis in a HoloMap.
            plot.state.update(
                **{f"extra_{side}_ranges": {**ranges, "shares": Range1d(start=0, end=1)}}
            )
        plot.handles["glyph_renderer"].update(**{f"{side}_range_name": "shares"})
    if layer.mark is Mark.LABELS:
        plot.handles["glyph"].text_font = {"value": FONT}
    # Text in a grid shrinks with the plot, whose size the browser knows.
    if "fit" in layer.style and "fit" not in plot.handles:
        across, down, least = (*layer.style["fit"], 0)[:3]  # below `least` pixels it is hidden
        arguments = {"renderer": plot.handles["glyph_renderer"], "across": across, "down": down}
        arguments |= {"least": least, "largest": 1.35 * appearance.font_size}
        resize = plot.handles["fit"] = CustomJS(args=arguments, code=_FIT_TEXT)
        plot.state.js_on_change("inner_width", resize)
        plot.state.js_on_change("inner_height", resize)


def finish_figure(picture: Picture, plot: Any, _: Any) -> None:
    """A hook, which runs again for each frame of a HoloMap."""
    figure, appearance = plot.state, picture.appearance
    figure.update(
        output_backend="canvas",  # WebGL costs more than it saves at these sizes
        background_fill_color=appearance["card"],
        border_fill_color=appearance["card"],
        outline_line_color=None,
        context_menu=None,
        min_border=8,
        min_border_bottom=2,
        min_border_right=14,
    )
    if figure.title and not figure.title.text:
        figure.title = None
    if picture.y.ticks is not Ticks.NONE:
        # A fixed border keeps the frame still when the tick labels change.
        figure.min_border_left = round(4.2 * appearance.font_size)
    _style_axis(figure.xaxis[0], figure.xgrid[0], picture.x, appearance)
    if picture.x.ticks is Ticks.PLAIN:  # zoomed labels are long, and Bokeh shifts the last inwards
        figure.xaxis[0].major_label_policy = NoOverlap(min_distance=appearance.font_size)
    elif picture.x.ticks is Ticks.POWERS:
        figure.xaxis[0].major_label_policy = NoOverlap(min_distance=5)
    _style_axis(figure.yaxis[0], figure.ygrid[0], picture.y, appearance)
    if picture.colour_bar:
        figure.min_border_right = round(5.6 * appearance.font_size)
        _style_colour_bar(figure.right[0], picture.colour_bar, appearance)
    if picture.equal_units:
        if not figure.tags:
            equalise = CustomJS(code=_EQUAL_UNITS)
            for name in ("inner_width", "inner_height", "tags"):
                figure.js_on_change(name, equalise)
        figure.tags = [[float(r.start), float(r.end)] for r in (figure.x_range, figure.y_range)]
    if picture.legend or figure.legend:
        _write_legend(figure, picture)


def _text_style(prefix: str, appearance: Appearance, size: float, colour: str) -> dict[str, str]:
    style = {"font": FONT, "font_size": appearance.px(size), "font_style": "normal"}
    return {f"{prefix}_text_{k}": v for k, v in (style | {"color": appearance[colour]}).items()}


def _style_axis(model: Any, grid: Any, axis: Axis, appearance: Appearance) -> None:
    model.update(
        visible=axis.ticks is not Ticks.NONE,
        axis_label=axis_label(axis),
        axis_line_color=appearance["rule"],
        major_tick_line_color=appearance["rule"],
        major_tick_in=0,
        major_tick_out=4,
        minor_tick_line_color=None,
        axis_label_standoff=1,
        major_label_standoff=3,
        **_text_style("axis_label", appearance, 1.0, "ink"),
        **_text_style("major_label", appearance, 0.9, "muted"),
    )
    if isinstance(axis.ticks, tuple):
        model.ticker = FixedTicker(ticks=list(range(len(axis.ticks))))
        model.major_label_overrides = dict(enumerate(axis.ticks))
        model.update(**_text_style("major_label", appearance, 1.05, "ink"))
    elif axis.ticks is Ticks.POWERS:
        model.ticker = AdaptiveTicker(min_interval=1, desired_num_ticks=5, num_minor_ticks=0)
        model.formatter = CustomJSTickFormatter(code=_POWER_TICK)
    else:
        model.ticker.update(desired_num_ticks=5, num_minor_ticks=0)
        model.formatter = CustomJSTickFormatter(code=_PLAIN_TICK)
    ruled = axis.ticks in (Ticks.PLAIN, Ticks.POWERS)
    grid.update(
        visible=ruled, grid_line_color=appearance["grid"], level="image", ticker=model.ticker
    )


def _style_colour_bar(model: Any, bar: ColourBar, appearance: Appearance) -> None:
    model.update(
        title=bar.title,
        width=10,
        padding=4,
        title_standoff=7,
        background_fill_color=None,
        bar_line_color=None,
        major_tick_line_color=None,
        **_text_style("title", appearance, 0.9, "ink"),
        **_text_style("major_label", appearance, 0.85, "muted"),
    )
    if bar.names:
        model.ticker = FixedTicker(ticks=list(range(1, len(bar.names) + 1)))
        model.major_label_overrides = dict(enumerate(bar.names, start=1))
    elif bar.ticks:
        if not isinstance(model.ticker, FixedTicker):  # a drawn bar would not notice new ones
            model.ticker = FixedTicker()
            model.formatter = CustomJSTickFormatter(code="return labels[shades.indexOf(tick)]")
        write_bar_ticks(model, bar)
    else:
        model.formatter = CustomJSTickFormatter(code=_SHORT_TICK)


def _write_legend(figure: Any, picture: Picture) -> None:
    """Add a Bokeh legend, for plots outside the page. The page draws its own legends in HTML."""
    legend = next((model for model in figure.below if isinstance(model, Legend)), None)
    if legend is None:
        legend = Legend(ncols=3, border_line_color=None, background_fill_color=None)
        figure.add_layout(legend, "below")
    legend.update(location="left", margin=2, **_text_style("label", picture.appearance, 0.9, "ink"))
    items = []
    for key in picture.legend:
        # The frames of a HoloMap share their swatches.
        name = f"swatch {key.shape} {key.colour}"
        swatch = [each for each in figure.renderers if each.name == name] or _swatch(figure, key)
        swatch[0].name = name
        items.append(LegendItem(label={"value": key.label}, renderers=swatch))
    legend.update(items=items, visible=True)


def _swatch(figure: Any, key: Key) -> list[Any]:
    nowhere = [float("nan")]
    if not key.colour:
        return [figure.line(nowhere, nowhere, color=None)]
    if key.shape in ("line", "bold", "dashed"):
        width = 3.5 if key.shape == "bold" else 2
        dash = "dashed" if key.shape == "dashed" else "solid"
        return [figure.line(nowhere, nowhere, color=key.colour, width=width, line_dash=dash)]
    marker = {"area": "square", "outline": "square", "diamond": "diamond"}.get(key.shape, "circle")
    fill = None if key.shape in ("outline", "ring") else key.colour
    style = {"marker": marker, "size": 11, "fill_color": fill, "line_color": key.colour}
    return [figure.scatter(nowhere, nowhere, **style)]
