"""Empty figures for live plots. HoloViews builds each design once, and visitors get copies."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import holoviews as hv
from bokeh.core.properties import field
from bokeh.core.serialization import Deserializer, Serializer
from bokeh.document import Document
from bokeh.io.doc import patch_curdoc
from bokeh.util.serialization import make_id

from dashboard.rendering.elements import to_holoviews
from dashboard.rendering.picture import Axis, Picture
from dashboard.rendering.properties import styling_columns

_UNUSED_GLYPHS = ("selection_glyph", "nonselection_glyph", "muted_glyph", "hover_glyph")
# Serialised figures, one for each kind of plot and appearance. They hold nothing of any visitor's.
_PREBUILT: dict[str, Any] = {}


def empty_figure(picture: Picture) -> Any:
    """A figure of this picture's design, with a renderer named after each layer."""
    design = repr(picture.design())
    if design not in _PREBUILT:
        _PREBUILT[design] = _serialised(picture)
    figure = Deserializer().deserialize(_renamed(_PREBUILT[design], defaultdict(make_id)))
    for renderer in figure.renderers:
        layer = picture.layers[renderer.name]
        fields = {name: field(name) for name in styling_columns(layer)}
        if layer.coloured_by:
            fields["fill_color"] = field(layer.coloured_by, figure.right[0].color_mapper)
        renderer.glyph.update(**fields)
    return figure


def _serialised(picture: Picture) -> Any:
    layers = {}
    for name, layer in picture.layers.items():
        columns: dict[str, Any] = {key: [] for key in layer.columns if key in layer.mark.value}
        if shade := layer.coloured_by:  # HoloViews gives a colour bar only to two different values
            columns = {key: [layer.columns[key][0]] * 2 for key in columns} | {shade: [0, 1]}
        layers[name] = replace(
            layer, columns=columns, tooltips=() if picture.reading else layer.tooltips
        )
    x, y = (Axis("", 0, 1, axis.ticks) for axis in (picture.x, picture.y))
    sketch = replace(picture, x=x, y=y, layers=layers, legend=())
    overlay = to_holoviews(sketch, keep_empty=True)
    # Use a new document, or HoloViews would tie the plot to the first visitor's document.
    document = Document()
    with patch_curdoc(document):
        figure = hv.renderer("bokeh").get_plot(overlay, doc=document).state
    figure.stylesheets = [".bk-Canvas { contain: size layout; }"]  # a repaint lays out nothing else
    for renderer in figure.renderers:
        renderer.update(**dict.fromkeys(_UNUSED_GLYPHS))
        renderer.data_source.data = {}
    return Serializer(deferred=False).encode(figure)


def _renamed(node: Any, ids: Mapping[str, str]) -> Any:
    """A serialised figure with new ids for its models."""
    if isinstance(node, dict):
        return {key: ids[v] if key == "id" else _renamed(v, ids) for key, v in node.items()}
    if isinstance(node, list | tuple):
        return [_renamed(item, ids) for item in node]
    return node
