"""Which parameters the visitor treats as known, and which one the sample sizes are for.

A name stands for its place among the eight, so a choice lasts through a change of coordinates.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from numpy.typing import ArrayLike

from dashboard.notation import SYMBOLS_IN, quoted
from esn2core import InputError, log_standard_errors
from esn2core.arrays import FloatArray
from esn2core.information.domain import Invalid
from esn2core.parameters import Coordinates, parameter_groups, parameter_names
from esn2core.precision import log_size_for

Names = tuple[str, ...]
SYSTEMS: tuple[Coordinates, ...] = ("direct", "centred", "cumulant")
PLACE_OF = {name: i for system in SYSTEMS for i, name in enumerate(parameter_names(2, system))}
_GROUPS = {system: parameter_groups(2, system) for system in SYSTEMS}
_PLACES: dict[str, Collection[int]] = {
    name: places for system in SYSTEMS for name, places in _GROUPS[system].items()
} | {name: [place] for name, place in PLACE_OF.items()}


def read_known(text: str) -> Names:
    names = tuple(dict.fromkeys(text.replace(",", " ").split()))
    if unknown := [name for name in names if name not in _PLACES]:
        raise InputError(f"{quoted(unknown[0])} is not one of {', '.join(_PLACES)}")
    if not kept_places(names):
        raise InputError("at least one parameter must be left to estimate")
    return names


def places_of(known: Iterable[str]) -> frozenset[int]:
    return frozenset(place for name in known for place in _PLACES[name])


def kept_places(known: Iterable[str]) -> list[int]:
    return sorted(set(range(8)) - places_of(known))


def names_at(places: Collection[int], coordinates: Coordinates) -> Names:
    """In their usual order, with a whole group under its own name."""
    singles, names = parameter_names(2, coordinates), []
    for group, members in _GROUPS[coordinates].items():
        chosen = [singles[place] for place in members if place in places]
        names += [group] if len(chosen) == len(members) else chosen
    return tuple(names)


@lru_cache(maxsize=256)
def known_in(known: Names, coordinates: Coordinates) -> Names:
    """As the core takes them in these coordinates."""
    return names_at(places_of(known), coordinates)


def known_words(known: Names, coordinates: Coordinates) -> str:
    """Such as "ξ and τ known", or nothing."""
    symbols = list(SYMBOLS_IN[coordinates].values())
    words = [
        symbols[min(_PLACES[name])][: None if name in PLACE_OF else 1]
        for name in known_in(known, coordinates)
    ]
    listed = " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
    return listed and f"{listed} known"


class Target(NamedTuple):
    """An unknown parameter, and the standard error that is wanted of it."""

    name: str
    error: float
    coordinates: Coordinates = "direct"
    known: Names = ()

    @classmethod
    def chosen(cls, name: str, error: float, coordinates: Coordinates, known: Names) -> "Target":
        """The last unknown parameter stands in for a known one."""
        if name == "tau" and name in target_names(coordinates, known):
            # Among the cumulants, τ has the error that it has beside the centred coordinates.
            system = "centred" if coordinates == "cumulant" else coordinates
            return cls(name, error, system, known_in(known, system))
        kept = kept_places(known)
        name = parameter_names(2, coordinates)[
            PLACE_OF[name] if PLACE_OF[name] in kept else kept[-1]
        ]
        return cls(name, error, coordinates, known_in(known, coordinates))

    @property
    def symbol(self) -> str:
        return SYMBOLS_IN[self.coordinates][self.name]

    def log_size(self, dp: ArrayLike, invalid: Invalid = "raise") -> FloatArray:
        """log n, where the information of n observations gives that error."""
        errors = log_standard_errors(
            dp, known=self.known, coordinates=self.coordinates, invalid=invalid
        )
        return log_size_for(
            errors[..., kept_places(self.known).index(PLACE_OF[self.name])], self.error
        )


def target_names(coordinates: Coordinates, known: Names) -> list[str]:
    """The unknown parameters, and beside the cumulants τ too, while the whole shape is unknown."""
    names = [parameter_names(2, coordinates)[place] for place in kept_places(known)]
    if coordinates == "cumulant" and max(places_of(known), default=0) < PLACE_OF["skewness1"]:
        names.append("tau")
    return names
