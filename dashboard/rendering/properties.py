"""A layer's styles as Bokeh's visual properties."""

from typing import Any

from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Layer

_PROPERTIES = {
    "stroke": "line_color",
    "stroke_width": "line_width",
    "stroke_opacity": "line_alpha",
    "dash": "line_dash",
    "corners": "line_join",
    "fill": "fill_color",
    "opacity": "fill_alpha",
    "size": "size",
    "marker": "marker",
    "ink": "text_color",
    "align": "text_align",
    "background": "background_fill_color",
}


def bokeh_columns(layer: Layer) -> dict[str, Any]:
    return {_PROPERTIES.get(name, name): column for name, column in layer.columns.items()}


def styling_columns(layer: Layer) -> list[str]:
    """The names of the columns in `bokeh_columns` that hold a style for each row."""
    return [_PROPERTIES[name] for name in layer.columns if name in _PROPERTIES]


def bokeh_style(layer: Layer, appearance: Appearance) -> dict[str, Any]:
    """The layer's shared styles, except `fit` and `hatch`, which HoloViews does not support."""
    style = {_PROPERTIES[name]: value for name, value in layer.style.items() if name in _PROPERTIES}
    if "text_size" in layer.style:
        style["text_font_size"] = appearance.px(layer.style["text_size"])
    if layer.style.get("bold"):
        style["text_font_style"] = "bold"
    return style
