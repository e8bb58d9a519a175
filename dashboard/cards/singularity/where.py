"""Where the information is singular: a map over any two axes, its presets, and the eigenvalues."""

from functools import partial
from typing import Any, ClassVar

from dashboard.cards.card import PlotCard
from dashboard.cards.singularity.common import (
    ZOOM_NAMES,
    axes_of,
    moved_along,
    snapped_on,
    stretched,
)
from dashboard.components.widgets import Choice, segments
from dashboard.plots.maps import Quantity, map_picture
from dashboard.plots.maps.axes import axis_names, axis_symbol, named_in, plane_through, system_of
from dashboard.plots.spectrum import NUMBERS, spectrum_picture
from dashboard.rendering.picture import Picture
from dashboard.state.known import kept_places
from dashboard.state.moves import with_values
from dashboard.state.point import Point
from dashboard.state.zoom import LIMITS
from esn2core.exploration.planes import LOG_SLANT, Plane

_USE = (
    " Bright is well informed, and dark is nearly singular. Hover for a value, and click to move "
    "there. The observations needed are asymptotic: real samples can need far more."
)


class _Map(PlotCard):
    clickable = zoomable = True
    preset: ClassVar[tuple[str, str]]

    def axes(self) -> tuple[str, str]:
        """As the map's coordinates name them."""
        return named_in(self.state.coordinates, *self.preset)

    def _title(self, x: str, y: str) -> str:
        system = system_of(self.state.coordinates, x, y)
        first, second = axis_symbol(system, x), axis_symbol(system, y)
        return "The atlas" if (x, y) == AtlasCard.preset else f"Over {first} and {second}"

    @property
    def plane(self) -> Plane:
        return plane_through(self.state.point, self.state.coordinates, *self.axes())

    @property
    def quantity(self) -> Quantity:
        state = self.state
        target = state.chosen_target if state.maps == "n" else None
        return Quantity(state.maps, state.coordinates, state.known_names, target)

    @property
    def _small(self) -> bool:
        """Whether it is one of four cards, where a coarse grid does not show."""
        state = self.state
        return state.view == "singularity" and not (state.map_x or state.map_y or state.enlarge)

    def inputs(self) -> object:
        return self.state.point, self.state.pin, self.axes(), self.quantity, self._small

    def redraw(self) -> None:
        self.caption.title = self._title(*self.axes())
        super().redraw()

    def picture(self) -> Picture:
        state = self.state
        return map_picture(
            state.point,
            self.plane,
            self.quantity,
            state.appearance,
            pin=state.pin,
            zoom=self.zoom_ranges(),
            coarse=self.framing.dragging or self._small,
        )

    def zoom_axes(self) -> tuple[str | None, str | None]:
        """A location has no effect, and so nothing to zoom in on."""
        x, y = (name if name in LIMITS else None for name in self.axes())
        return x, y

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


class AtlasCard(_Map):
    key = "atlas"
    preset = LOG_SLANT, "tau"
    title = "The atlas"
    about = (
        "One atlas covers all eight parameters: a linear change of Y turns any ESN into one set by "
        "α* and τ alone, and only rescales det I. D is det I without that factor. For anything "
        "else that the map shows, ξ, Ω and the direction of α are held as they are." + _USE
    )


class SlantMapCard(_Map):
    key = "map-alpha"
    preset = "alpha1", "alpha2"
    title = "Over α₁ and α₂"
    about = (
        "Both slants or skewnesses vary, and the rest is held. For D this is the atlas wrapped "
        "around α = 0: the contours are the ellipses on which α* is constant." + _USE
    )


class SlantTauMapCard(_Map):
    key = "map-tau"
    preset = "alpha1", "tau"
    title = "Over α₁ and τ"
    about = (
        "The first slant or skewness and the last coordinate vary, and the rest is held. As α₂ "
        "nears 0, a singular trench opens along α₁ = 0." + _USE
    )


class MapCard(_Map):
    key = "map"
    preset = SlantTauMapCard.preset
    title = "Over any two axes"
    about = (
        "The two coordinates that you choose vary, and the others are held. No ESN has the values "
        "in a hatched region, or its information is beyond the supported range." + _USE
    )

    def options(self) -> list[Any]:
        self._across = Choice("Across", partial(self._chosen, 0), "slim")
        self._up = Choice("Up", partial(self._chosen, 1), "slim")
        self._presets = Choice("Preset", self._show, "slim push")
        return [self._across.widget, self._up.widget, self._presets.widget]

    def axes(self) -> tuple[str, str]:
        """An axis that the link leaves out is one of the preset's."""
        chosen = named_in(self.state.coordinates, self.state.map_x, self.state.map_y)
        x, y = named_in(self.state.coordinates, *self.preset)
        return chosen[0] or (y if chosen[1] == x else x), chosen[1] or (x if chosen[0] == y else y)

    def _chosen(self, which: int, name: str) -> None:
        """Choosing what the other axis has exchanges the two."""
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


class SpectrumCard(PlotCard):
    key = "eigenvalues"
    clickable = zoomable = True
    title = "The eight eigenvalues"
    about = (
        "Each eigenvalue is the information about one combination of the unknown parameters. Some "
        "vanish at a singularity, at the rates that the dashed lines name. A large α* reaches its "
        "limit in τ only far to the left. ξ, Ω and the direction of α are held. Click to move "
        "there."
    )

    def options(self) -> list[Any]:
        return [segments(self.state.param.eigen_along)]

    def inputs(self) -> object:
        state = self.state
        return state.point.shape, state.eigen_along, state.coordinates, state.known

    def redraw(self) -> None:
        count = len(kept_places(self.state.known))
        self.caption.title = f"The {NUMBERS[count]} eigenvalue{'s' * (count > 1)}"
        super().redraw()

    def picture(self) -> Picture:
        state, (zoom, _) = self.state, self.zoom_ranges()
        return spectrum_picture(
            state.point,
            state.eigen_along,
            state.appearance,
            zoom,
            state.coordinates,
            state.known_names,
        )

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return ZOOM_NAMES[self.state.eigen_along], None

    def point_at(self, x: float, y: float) -> Point:
        return moved_along(self.state.point, self.state.eigen_along, axes_of(self)[0], x)
