"""Where the information is singular: three maps, and the eigenvalues."""

from collections.abc import Callable
from typing import Any

from dashboard.cards.singularity.common import (
    ZOOM_NAMES,
    DirectCard,
    axes_of,
    moved_along,
    snapped_on,
    stretched,
)
from dashboard.components.widgets import segments
from dashboard.plots.map_levels import Quantity
from dashboard.plots.maps import atlas_picture, slant_picture, slant_tau_picture
from dashboard.plots.spectrum import spectrum_picture
from dashboard.rendering.picture import Picture
from dashboard.state.point import Point

_ASYMPTOTIC = (
    " The observations needed are asymptotic: near a singularity, real samples can do far worse."
)


class _MapCard(DirectCard):
    clickable = zoomable = True

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.state.target_se if self.state.maps == "n" else None)

    def inputs(self) -> object:
        return self.state.point.shape, self.state.pin, self.quantity

    def _draw(self, draw: Callable[..., Picture]) -> Picture:
        state = self.state
        return draw(state.point, state.pin, self.quantity, state.appearance, self.zoom_ranges())


class AtlasCard(_MapCard):
    key = "atlas"
    title = "The atlas"
    about = (
        "One atlas covers all eight parameters: a linear change of Y turns any ESN into one set by "
        "α* and τ alone, and only rescales det I. D is det I without that factor. Bright is well "
        "informed; dark is nearly singular. Click to move α* and τ there." + _ASYMPTOTIC
    )

    def direct_picture(self) -> Picture:
        return self._draw(atlas_picture)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "log_alpha_star", "tau"

    def point_at(self, x: float, y: float) -> Point:
        across, up = axes_of(self)
        return stretched(self.state.point, across, x).moved(tau=snapped_on(up, y))


class SlantMapCard(_MapCard):
    key = "map-alpha"
    title = "Over α₁ and α₂"
    about = (
        "The atlas at the current τ, wrapped around α = 0: the contours are the ellipses on which "
        "α* is constant. Click to move α₁ and α₂ there." + _ASYMPTOTIC
    )

    def direct_picture(self) -> Picture:
        return self._draw(slant_picture)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "alpha1", "alpha2"

    def point_at(self, x: float, y: float) -> Point:
        across, up = axes_of(self)
        return self.state.point.moved(alpha1=snapped_on(across, x), alpha2=snapped_on(up, y))


class SlantTauMapCard(_MapCard):
    key = "map-tau"
    title = "Over α₁ and τ"
    about = (
        "The same quantity at the current α₂. As α₂ nears 0, a singular trench opens along "
        "α₁ = 0. Click to move α₁ and τ there." + _ASYMPTOTIC
    )

    def direct_picture(self) -> Picture:
        return self._draw(slant_tau_picture)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "alpha1", "tau"

    def point_at(self, x: float, y: float) -> Point:
        across, up = axes_of(self)
        return self.state.point.moved(alpha1=snapped_on(across, x), tau=snapped_on(up, y))


class SpectrumCard(DirectCard):
    key = "eigenvalues"
    clickable = zoomable = True
    title = "The eight eigenvalues"
    about = (
        "Each eigenvalue is the information about one combination of the parameters. Three of "
        "them vanish at a singularity, at the rates that the dashed lines name. A large α* "
        "reaches its limit in τ only far to the left. Click to move there."
    )

    def options(self) -> list[Any]:
        return [segments(self.state.param.eigen_along)]

    def inputs(self) -> object:
        return self.state.point.shape, self.state.eigen_along

    def direct_picture(self) -> Picture:
        state, (zoom, _) = self.state, self.zoom_ranges()
        return spectrum_picture(state.point, state.eigen_along, state.appearance, zoom)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return ZOOM_NAMES[self.state.eigen_along], None

    def point_at(self, x: float, y: float) -> Point:
        return moved_along(self.state.point, self.state.eigen_along, axes_of(self)[0], x)
