"""Which parameters the visitor treats as known, and which parameter the sample sizes are for.

Each name is mapped to its place (0 to 7) among the eight parameters. A choice therefore survives a
change of coordinates: a known ξ becomes a known μ. With one variable, four places are in use.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from numpy.typing import ArrayLike

from dashboard.notation import PLACES, quoted, symbols_in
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
    check_some_unknown(names)
    return names


def check_some_unknown(known: Names, variables: int = 2) -> None:
    if not kept_places(known, variables):
        raise InputError("at least one parameter must be left to estimate")


def places_of(known: Iterable[str]) -> frozenset[int]:
    return frozenset(place for name in known for place in _PLACES[name])


def kept_places(known: Iterable[str], variables: int = 2) -> list[int]:
    """The places of the parameters that are not known."""
    return sorted(set(PLACES[variables]) - places_of(known))


def names_at(places: Collection[int], coordinates: Coordinates) -> Names:
    """The parameters at these places, in order. A whole group gets its group name, such as xi."""
    singles, names = parameter_names(2, coordinates), []
    for group, members in _GROUPS[coordinates].items():
        chosen = [singles[place] for place in members if place in places]
        names += [group] if len(chosen) == len(members) else chosen
    return tuple(names)


@lru_cache(maxsize=256)
def known_in(known: Names, coordinates: Coordinates, variables: int = 2) -> Names:
    """The known parameters under their names in these coordinates, as esn2core expects them.

    With one variable, each group has one parameter and gives it its name, such as xi.
    """
    places = places_of(known)
    if variables == 1:
        return tuple(name for name, group in _GROUPS[coordinates].items() if group[0] in places)
    return names_at(places, coordinates)


def known_words(known: Names, coordinates: Coordinates, variables: int = 2) -> str:
    """A phrase such as "ξ and τ known", or "" if no parameter is known."""
    symbols = list(symbols_in(coordinates, variables).values())
    words = [
        symbols[min(_PLACES[name])][: None if name in PLACE_OF else 1]
        for name in known_in(known, coordinates, variables)
    ]
    listed = " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
    return listed and f"{listed} known"


class Target(NamedTuple):
    """An unknown parameter, and the standard error that the visitor wants for it."""

    name: str
    error: float
    coordinates: Coordinates = "direct"
    known: Names = ()
    variables: int = 2

    @classmethod
    def chosen(
        cls, name: str, error: float, coordinates: Coordinates, known: Names, variables: int = 2
    ) -> "Target":
        """The visitor's target. If it is known or hidden, use the last unknown one instead."""
        known = known_in(known, coordinates, variables)
        if name == "tau" and name in target_names(coordinates, known):
            # τ is not a cumulant coordinate, so use its standard error in centred coordinates.
            system = "centred" if coordinates == "cumulant" else coordinates
            return cls(name, error, system, known_in(known, system, variables), variables)
        kept = kept_places(known, variables) or [7]  # if all are known, `log_size` refuses
        name = parameter_names(2, coordinates)[
            PLACE_OF[name] if PLACE_OF[name] in kept else kept[-1]
        ]
        return cls(name, error, coordinates, known, variables)

    @property
    def symbol(self) -> str:
        return symbols_in(self.coordinates, self.variables)[self.name]

    def log_size(self, dp: ArrayLike, invalid: Invalid = "raise") -> FloatArray:
        """The log of the sample size n at which the asymptotic standard error equals `error`."""
        errors = log_standard_errors(
            dp, known=self.known, coordinates=self.coordinates, invalid=invalid
        )
        row = kept_places(self.known, self.variables).index(PLACE_OF[self.name])
        return log_size_for(errors[..., row], self.error)


def target_names(coordinates: Coordinates, known: Names) -> list[str]:
    """The parameters that can be the target, which are the unknown ones.

    In cumulant coordinates τ is offered too, if both skewnesses and the kurtosis are unknown.
    """
    names = [parameter_names(2, coordinates)[place] for place in kept_places(known)]
    if coordinates == "cumulant" and max(places_of(known), default=0) < PLACE_OF["skewness1"]:
        names.append("tau")
    return names
