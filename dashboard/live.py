"""Live updates: HoloViews builds each kind of plot once, and pictures are written into a copy.

Going through HoloViews for each change is too slow for a drag. This is the only module that
overrides or uses Panel's private parts.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
import panel as pn
from bokeh.core.serialization import Serializable, Serializer
from bokeh.events import Tap
from panel.custom import JSComponent
from panel.reactive import Reactive
from panel.theme import Design

from dashboard.plots.blueprints import empty_figure
from dashboard.plots.elements import axis_label
from dashboard.plots.picture import Columns, Picture


class Bare(Design):
    """No design of Panel's. Its default one looks up style sheets on disk at every update."""

    def params(self, viewable: Any, doc: Any = None) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}

    def _reapply(self, *arguments: Any, **options: Any) -> None:
        pass


class _OwnSheetsOnly(Reactive):
    """Panel links its own style sheets into every component, and the browser restyles for each."""

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        sheets = {"stylesheets": params["stylesheets"]} if "stylesheets" in params else {}
        others = {name: value for name, value in params.items() if name not in sheets}
        return super()._process_param_change(others) | sheets


class Box(_OwnSheetsOnly, pn.Column):
    pass


class Markup(_OwnSheetsOnly, pn.pane.HTML):
    pass


class LiveSlider(_OwnSheetsOnly, pn.widgets.FloatSlider):
    # Events within this many milliseconds collapse into the newest. Panel's 50 is felt as lag.
    _debounce = 2
    _busy__ignore: ClassVar[list[str]] = ["value", "value_throttled"]


class Radios(_OwnSheetsOnly, pn.widgets.RadioBoxGroup):
    _debounce = LiveSlider._debounce


class TextField(_OwnSheetsOnly, pn.widgets.TextInput):
    def _process_event(self, event: Any) -> None:
        """Enter has sent the value already. Panel would set it again, undoing a refusal."""


class Messenger(_OwnSheetsOnly, JSComponent):
    """A component that exchanges messages with its script."""

    def send(self, **message: Any) -> None:
        self._send_msg(message)

    def receive(self, handler: Callable[[Any], None]) -> None:
        self.on_msg(lambda event: handler(event.data))


class LivePlot:
    """A pane that shows one picture after another."""

    def __init__(self, on_tap: Callable[[float, float], None] | None = None) -> None:
        self.pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self.picture: Picture | None = None
        self.figure: Any = None
        self._on_tap = on_tap

    def show(self, picture: Picture) -> None:
        previous, self.picture = self.picture, picture
        if previous is None or picture.design() != previous.design():
            self.figure, previous = empty_figure(picture), None
            if self._on_tap:
                self.figure.on_event(Tap, self._tapped)
        for renderer in self.figure.renderers:
            layer = picture.layers[renderer.name]
            if previous is None or layer is not previous.layers[renderer.name]:
                _write(renderer.data_source, layer.columns)
        self._write_scales(picture, previous)
        if previous is None:
            self.pane.object = self.figure

    def _tapped(self, event: Any) -> None:
        assert self._on_tap
        assert self.picture
        x, y = self.picture.x, self.picture.y
        if x.low <= event.x <= x.high and y.low <= event.y <= y.high:
            self._on_tap(event.x, event.y)

    def _write_scales(self, picture: Picture, previous: Picture | None) -> None:
        figure, bar = self.figure, picture.colour_bar
        if previous is None or picture.x != previous.x:
            figure.x_range.update(start=picture.x.low, end=picture.x.high)
            figure.below[0].axis_label = axis_label(picture.x)
        if previous is None or picture.y != previous.y:
            figure.y_range.update(start=picture.y.low, end=picture.y.high)
            figure.left[0].axis_label = axis_label(picture.y)
        if bar and (previous is None or bar != previous.colour_bar):
            figure.right[0].color_mapper.update(low=bar.low, high=bar.high)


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
    changed = {
        name: _inline(column)
        for name, column in columns.items()
        if name not in source.data or not _same(source.data[name], column)
    }
    if changed:
        source.data.update(changed)


def _same(old: Any, new: Any) -> bool:
    if len(old) != len(new):
        return False
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        return np.asarray(old).tobytes() == np.asarray(new).tobytes()
    if len(new) and isinstance(new[0], np.ndarray | list):
        return all(map(_same, old, new))
    return bool(old == new)
