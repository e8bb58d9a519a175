"""Live updates: HoloViews builds each kind of plot once, and pictures are written into a copy.

Going through HoloViews for each change is too slow for a drag.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.events import Tap

from dashboard.rendering.elements import asked_ranges, axis_label, write_bar_ticks
from dashboard.rendering.inline import inline
from dashboard.rendering.picture import Columns, Picture
from dashboard.rendering.prebuilt import empty_figure
from dashboard.rendering.properties import bokeh_columns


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
                _write(renderer.data_source, bokeh_columns(layer))
        self._write_scales(picture, previous)
        if previous is None:
            self.pane.object = self.figure

    @property
    def proportions(self) -> float | None:
        """The frame's width over its height, once the browser has reported them."""
        try:
            return float(self.figure.inner_width / self.figure.inner_height) or None
        except (AttributeError, UnsetValueError, ZeroDivisionError):
            return None

    def _tapped(self, event: Any) -> None:
        assert self._on_tap
        assert self.picture
        if self.picture.x.holds(event.x) and self.picture.y.holds(event.y):
            self._on_tap(event.x, event.y)

    def _write_scales(self, picture: Picture, previous: Picture | None) -> None:
        figure, bar = self.figure, picture.colour_bar
        if previous is None or picture.x != previous.x:
            figure.x_range.update(start=picture.x.low, end=picture.x.high)
            figure.below[0].axis_label = axis_label(picture.x)
        if previous is None or picture.y != previous.y:
            figure.y_range.update(start=picture.y.low, end=picture.y.high)
            figure.left[0].axis_label = axis_label(picture.y)
        if picture.equal_units:
            figure.tags = asked_ranges(picture)
        if bar and (previous is None or bar != previous.colour_bar):
            figure.right[0].color_mapper.update(low=bar.low, high=bar.high)
            if bar.ticks:
                write_bar_ticks(figure.right[0], bar)


def _write(source: Any, columns: Columns) -> None:
    """Send the columns that differ, and no others."""
    changed = {
        name: inline(column)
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
