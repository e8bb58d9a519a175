"""All that a figure shows. This module needs no Matplotlib, so that the page can use it."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import Any

from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, ColourBar, Key, Layer, Mark, Picture, Ticks


@dataclass(frozen=True)
class Sheet:
    name: str  # of the plot
    heading: str
    panels: Sequence[tuple[str, Picture]]  # each with its title
    held: str  # sentences on the parameters, or on the data
    link: str

    def plain(self) -> tuple[Any, ...]:
        """The sheet as plain data, to send to a worker without any of the dashboard's classes."""
        panels = [(title, _plain_picture(picture)) for title, picture in self.panels]
        return self.name, self.heading, panels, self.held, self.link

    @classmethod
    def of_plain(cls, values: tuple[Any, ...]) -> "Sheet":
        sheet = cls(*values)
        return replace(sheet, panels=[(title, _picture(*plain)) for title, plain in values[2]])


def _plain_picture(picture: Picture) -> tuple[Any, ...]:
    axes = [
        (axis.label, axis.low, axis.high, getattr(axis.ticks, "value", axis.ticks))
        for axis in (picture.x, picture.y)
    ]
    layers = {
        name: (layer.mark.name, layer.columns, layer.style, (), layer.on_top, layer.frame_shares)
        for name, layer in picture.layers.items()
    }
    keys, bar = list(map(astuple, picture.legend)), picture.colour_bar
    return (
        astuple(picture.appearance),
        axes,
        layers,
        keys,
        bar and astuple(bar),
        picture.equal_units,
    )


def _picture(look: Any, axes: Any, layers: Any, keys: Any, bar: Any, equal_units: bool) -> Picture:
    x, y = (
        Axis(label, low, high, Ticks(ticks) if isinstance(ticks, str) else ticks)
        for label, low, high, ticks in axes
    )
    return Picture(
        Appearance(*look),
        x,
        y,
        {name: Layer(Mark[mark], *rest) for name, (mark, *rest) in layers.items()},
        [Key(*key) for key in keys],
        bar and ColourBar(*bar),
        equal_units=equal_units,
    )
