"""Where the information is singular: a map over any two axes, its presets, and the eigenvalues."""

from typing import ClassVar

from dashboard.contents.clicks import CLICK_TO_MOVE, Axes, moved_along, snapped_on, stretched
from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, setting
from dashboard.contents.singularity.common import ZOOM_NAMES
from dashboard.plots.maps import Quantity, map_picture
from dashboard.plots.maps.axes import axis_symbol, named_in, plane_through, system_of
from dashboard.plots.spectrum import NUMBERS, spectrum_picture
from dashboard.rendering.picture import Picture
from dashboard.state.known import kept_places
from dashboard.state.moves import with_values
from dashboard.state.point import Point
from dashboard.state.zoom import LIMITS
from esn2core.exploration.planes import LOG_SLANT, Plane

_HOW_TO_READ = (
    " Bright means much information, and dark means nearly singular. A number of observations is "
    "asymptotic, and real samples can need far more."
)


class AnyMap(Plot):
    preset: ClassVar[tuple[str, str]]
    click_help = CLICK_TO_MOVE

    def axes(self) -> tuple[str, str]:
        """The names of the x and y axes, in the map's coordinates."""
        return named_in(self.state.coordinates, *self.preset)

    def title_over(self, x: str, y: str) -> str:
        system = system_of(self.state.coordinates, x, y)
        first, second = axis_symbol(system, x), axis_symbol(system, y)
        return "The atlas" if (x, y) == Atlas.preset else f"Over {first} and {second}"

    @property
    def plane(self) -> Plane:
        return plane_through(self.state.point, self.state.coordinates, *self.axes())

    @property
    def quantity(self) -> Quantity:
        state = self.state
        target = state.chosen_target if state.maps == "n" else None
        return Quantity(state.maps, state.coordinates, state.known_names, target)

    def inputs(self) -> object:
        return self.state.point, self.state.pin, self.axes(), self.quantity, self._small

    def heading(self) -> str:
        return self.title_over(*self.axes())

    def marked(self) -> str:
        plane = self.plane
        return ", ".join(setting(self.state.point, plane.coordinates, name) for name in self.axes())

    def held(self) -> str:
        return held_words(self.state.point, self.plane.coordinates, *self.axes())

    @property
    def _small(self) -> bool:
        """Whether the map is one of four cards, and so small enough for a coarse grid."""
        state = self.state
        alone = state.map_x or state.map_y or state.enlarge
        return self.on_page and state.view == "singularity" and not alone

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        point, plane = self.state.point, self.plane
        clicked = {plane.x: (axes[0], x), plane.y: (axes[1], y)}
        if LOG_SLANT not in clicked:
            values = plane.values_at(*(snapped_on(*click) for click in clicked.values()))
            return with_values(point, plane.coordinates, tuple(values.tolist()))
        slant = clicked.pop(LOG_SLANT)
        point = point.moved(**{name: snapped_on(*click) for name, click in clicked.items()})
        return stretched(point, *slant)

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
            name=self.marked(),
        )

    def zoom_axes(self) -> tuple[str | None, str | None]:
        """An axis of ξ or μ does not zoom, because the information does not depend on it."""
        x, y = (name if name in LIMITS else None for name in self.axes())
        return x, y


class Atlas(AnyMap):
    key = "atlas"
    preset = LOG_SLANT, "tau"
    title = "The atlas"
    about = (
        "This map covers every ESN. A linear transformation of Y reduces the eight parameters to "
        "α* and τ, and only multiplies det I by a constant. D is det I without that constant. For "
        "any other quantity, ξ, Ω and the direction of α are held fixed." + _HOW_TO_READ
    )


class SlantMap(AnyMap):
    key = "map-alpha"
    preset = "alpha1", "alpha2"
    title = "Over α₁ and α₂"
    about = (
        "The two slants, or the two skewnesses, vary while the other parameters are held fixed. D, "
        "which is det I at Ω = I, depends on the slants only through α*, so its contours are "
        "ellipses around α = 0." + _HOW_TO_READ
    )


class SlantTauMap(AnyMap):
    key = "map-tau"
    preset = "alpha1", "tau"
    title = "Over α₁ and τ"
    about = (
        "α₁ and τ, or the coordinates that replace them, vary while the others are held fixed. As "
        "α₂ nears 0, the information becomes singular along the line α₁ = 0." + _HOW_TO_READ
    )


class Map(AnyMap):
    key = "map"
    preset = SlantTauMap.preset
    title = "Over any two axes"
    about = (
        "The two coordinates on the axes vary while the others are held fixed. In a hatched "
        "region, either no ESN has those values or they are outside the range that esn2 supports."
        + _HOW_TO_READ
    )

    def axes(self) -> tuple[str, str]:
        """If the link leaves out an axis, the preset supplies it."""
        chosen = named_in(self.state.coordinates, self.state.map_x, self.state.map_y)
        x, y = named_in(self.state.coordinates, *self.preset)
        return chosen[0] or (y if chosen[1] == x else x), chosen[1] or (x if chosen[0] == y else y)


class Spectrum(Plot):
    key = "eigenvalues"
    title = "The eight eigenvalues"
    about = (
        "Each eigenvalue is the information about one combination of the unknown parameters. Near "
        "a singularity some of them tend to 0, at the rates written beside the dashed lines. ξ, Ω "
        "and the direction of α are held fixed."
    )
    more = "If α* is large, the rates for negative τ apply only far to the left."
    click_help = CLICK_TO_MOVE

    def inputs(self) -> object:
        state = self.state
        return state.point.shape, state.eigen_along, state.coordinates, state.known

    def heading(self) -> str:
        count = len(kept_places(self.state.known))
        return f"The {NUMBERS[count]} eigenvalue{'s' * (count > 1)}"

    def marked(self) -> str:
        return setting(self.state.point, "direct", ZOOM_NAMES[self.state.eigen_along])

    def held(self) -> str:
        held = held_words(self.state.point, "direct", ZOOM_NAMES[self.state.eigen_along])
        return f"{held} The marks are at {self.marked()}."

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

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        return moved_along(self.state.point, self.state.eigen_along, axes[0], x)
