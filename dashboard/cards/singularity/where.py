"""The cards of `contents/singularity/where.py`."""

from functools import partial
from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.cards.singularity.common import (
    CLICK_TO_MOVE,
    axes_of,
    moved_along,
    snapped_on,
    stretched,
)
from dashboard.components.widgets import Choice, segments
from dashboard.contents.singularity import where
from dashboard.plots.maps.axes import axis_names, axis_symbol, named_in, system_of
from dashboard.state.moves import with_values
from dashboard.state.point import Point
from esn2core.exploration.planes import LOG_SLANT


class _MapCard(where.AnyMap, PlotCard):
    clickable = zoomable = True

    def coarse(self) -> bool:
        return self.framing.dragging or self._small

    def _all_inputs(self) -> object:
        return super()._all_inputs(), self._small

    @property
    def _small(self) -> bool:
        """Whether the map is one of four cards, and so small enough for a coarse grid."""
        state = self.state
        return state.view == "singularity" and not (state.map_x or state.map_y or state.enlarge)

    def point_at(self, x: float, y: float) -> Point:
        point, plane = self.state.point, self.plane
        clicked = dict(
            zip((plane.x, plane.y), zip(axes_of(self), (x, y), strict=True), strict=True)
        )
        if LOG_SLANT not in clicked:
            values = plane.values_at(*(snapped_on(*click) for click in clicked.values()))
            return with_values(point, plane.coordinates, tuple(values.tolist()))
        slant = clicked.pop(LOG_SLANT)
        point = point.moved(**{name: snapped_on(*click) for name, click in clicked.items()})
        return stretched(point, *slant)


class AtlasCard(where.Atlas, _MapCard):
    about = where.Atlas.about + CLICK_TO_MOVE


class SlantMapCard(where.SlantMap, _MapCard):
    about = where.SlantMap.about + CLICK_TO_MOVE


class SlantTauMapCard(where.SlantTauMap, _MapCard):
    about = where.SlantTauMap.about + CLICK_TO_MOVE


class MapCard(where.Map, _MapCard):
    about = where.Map.about + CLICK_TO_MOVE

    def options(self) -> list[Any]:
        self._across = Choice("Across", partial(self._chosen, 0), "slim")
        self._up = Choice("Up", partial(self._chosen, 1), "slim")
        self._presets = Choice("Preset", self._show, "slim push")
        return [self._across.widget, self._up.widget, self._presets.widget]

    def _chosen(self, which: int, name: str) -> None:
        """Set one axis. Choosing the other axis's coordinate swaps the two."""
        axes = list(self.axes())
        if axes[1 - which] == name:
            axes.reverse()
        axes[which] = name
        self._show(",".join(axes))

    def _show(self, axes: str) -> None:
        if axes:
            x, y = axes.split(",")
            self.state.param.update(map_x=x, map_y=y)

    def redraw(self) -> None:
        coordinates, (x, y) = self.state.coordinates, self.axes()
        system = system_of(coordinates, x, y)
        names = {axis_symbol(system, name): name for name in axis_names(system)}
        self._across.show(names, x)
        self._up.show(names, y)
        pairs = (named_in(coordinates, *card.preset) for card in PRESETS)
        presets = {self._title(*pair): ",".join(pair) for pair in pairs}
        current = f"{x},{y}" if f"{x},{y}" in presets.values() else ""
        self._presets.show(presets if current else presets | {"Your own axes": ""}, current)
        super().redraw()


PRESETS = AtlasCard, SlantMapCard, SlantTauMapCard


class SpectrumCard(where.Spectrum, PlotCard):
    about = where.Spectrum.about + CLICK_TO_MOVE
    clickable = zoomable = True

    def options(self) -> list[Any]:
        return [segments(self.state.param.eigen_along)]

    def point_at(self, x: float, y: float) -> Point:
        return moved_along(self.state.point, self.state.eigen_along, axes_of(self)[0], x)
