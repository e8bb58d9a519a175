"""Live updates: HoloViews builds a plot once, and later pictures are written into its sources.

Going through HoloViews for each change costs about twenty times as much. This is the only module
that reaches under Panel and HoloViews.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.core.properties import field, validate
from bokeh.core.serialization import Serializable, Serializer
from panel.custom import JSComponent
from panel.theme import Design

from dashboard.plots.elements import VISUAL_COLUMNS, axis_label, to_holoviews
from dashboard.plots.picture import Columns, Picture


class Bare(Design):
    """No design of Panel's. Its default one looks up style sheets on disk at every update."""

    def params(self, viewable: Any, doc: Any = None) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    def _reapply(self, *arguments: Any, **options: Any) -> None:
        pass


class LiveSlider(pn.widgets.FloatSlider):
    # Events within this many milliseconds collapse into the newest. Panel's 50 is felt as lag.
    _debounce = 2
    _busy__ignore: ClassVar[list[str]] = ["value", "value_throttled"]


class Messenger(JSComponent):
    """A component that exchanges messages with its script."""

    def send(self, **message: Any) -> None:
        self._send_msg(message)

    def receive(self, handler: Callable[[Any], None]) -> None:
        self.on_msg(lambda event: handler(event.data))


class LivePlot:
    """A HoloViews pane that shows one picture after another."""

    def __init__(self, on_tap: Callable[[float, float], None] | None = None) -> None:
        self.pane = pn.pane.HoloViews(
            None,
            sizing_mode="stretch_both",
            margin=0,
            linked_axes=False,
            backend="bokeh",
            design=Bare,
        )
        self.picture: Picture | None = None
        self.figure: Any = None
        self._on_tap = on_tap
        self._sources: dict[str, Any] = {}
        self._colour_mapper: Any = None

    def show(self, picture: Picture) -> None:
        previous, self.picture = self.picture, picture
        if previous is None or self.figure is None or picture.design() != previous.design():
            self._build(picture)
            return
        with validate(False):
            for name, layer in picture.layers.items():
                if layer is not previous.layers[name]:
                    _write(self._sources[name], layer.columns)
        self._write_scales(picture, previous)

    def _build(self, picture: Picture) -> None:
        self.figure = self._colour_mapper = None
        overlay = to_holoviews(
            picture, legend=False, layer_hook=lambda name: partial(self._adopt, name)
        )
        if self._on_tap:
            self._taps = hv.streams.Tap(source=overlay.get(0), transient=True)
            self._taps.add_subscriber(self._tapped)
        self.pane.object = overlay

    def _tapped(self, x: float | None, y: float | None) -> None:
        picture = self.picture
        if not (self._on_tap and picture) or x is None or y is None:
            return
        if picture.x.low <= x <= picture.x.high and picture.y.low <= y <= picture.y.high:
            self._on_tap(x, y)

    def _adopt(self, name: str, plot: Any, _: Any) -> None:
        """Keep a layer's source, and make its glyph read every style column from there."""
        assert self.picture is not None
        columns = self.picture.layers[name].columns
        self.figure = plot.state
        self._sources[name] = plot.handles["source"]
        self._sources[name].data = {}  # or Bokeh would keep empty columns of the wrong type
        self._sources[name].data = dict(columns)
        # HoloViews turns a column of equal values into a constant.
        fields = {column: field(column) for column in columns if column in VISUAL_COLUMNS}
        if "shade" in columns:
            self._colour_mapper = plot.handles["fill_color_color_mapper"]
            fields["fill_color"] = field("shade", self._colour_mapper)
        renderer = plot.handles["glyph_renderer"]
        renderer.glyph.update(**fields)
        renderer.update(
            name=name, selection_glyph=None, nonselection_glyph=None, muted_glyph=None,
            hover_glyph=None,
        )  # fmt: skip

    def _write_scales(self, picture: Picture, previous: Picture) -> None:
        figure = self.figure
        if picture.x != previous.x:
            figure.x_range.update(start=picture.x.low, end=picture.x.high)
            figure.xaxis[0].axis_label = axis_label(picture.x)
        if picture.y != previous.y:
            figure.y_range.update(start=picture.y.low, end=picture.y.high)
            figure.yaxis[0].axis_label = axis_label(picture.y)
        if picture.colour_bar and picture.colour_bar != previous.colour_bar:
            self._colour_mapper.update(low=picture.colour_bar.low, high=picture.colour_bar.high)


class _Inline(np.ndarray[Any, Any], Serializable):
    """An array that travels inside its message, where Bokeh would send two more frames for each."""

    def to_serializable(self, serializer: Serializer) -> Any:
        return Serializer(deferred=False).encode(self.view(np.ndarray))


def _inline(column: Any) -> Any:
    if isinstance(column, np.ndarray):
        return column.view(_Inline)
    if len(column) and isinstance(column[0], np.ndarray | list):
        return [_inline(row) for row in column]
    return column


def _write(source: Any, columns: Columns) -> None:
    """Send the columns that differ, and no others."""
    changed = {name: new for name, new in columns.items() if not _same(source.data[name], new)}
    if changed:
        source.data.update({name: _inline(column) for name, column in changed.items()})


def _same(old: Any, new: Any) -> bool:
    if len(old) != len(new):
        return False
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        return np.asarray(old).tobytes() == np.asarray(new).tobytes()
    if len(new) and isinstance(new[0], np.ndarray | list):
        return all(map(_same, old, new))
    return bool(old == new)
