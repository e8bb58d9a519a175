"""The parameters that a plot holds fixed, in words."""

from dashboard.notation import brief
from dashboard.state.moves import NAMES, is_shown, symbol_of, value_of
from dashboard.state.point import Point
from esn2core.exploration.planes import LOG_SLANT
from esn2core.parameters import Coordinates


def setting(point: Point, coordinates: Coordinates, name: str, variables: int = 2) -> str:
    """Such as "τ = 1", for any quantity that an axis can have."""
    if name == LOG_SLANT:
        return f"α* = {brief(point.distribution.alpha_star)}"
    symbol = symbol_of(coordinates, name, variables)
    return f"{symbol} = {brief(value_of(point, coordinates, name))}"


def point_words(point: Point, coordinates: Coordinates, variables: int = 2) -> str:
    names = (name for name in NAMES[coordinates] if is_shown(name, variables))
    return ", ".join(setting(point, coordinates, name, variables) for name in names)


def held_words(
    point: Point, coordinates: Coordinates, *varied: str, location: bool = False, variables: int = 2
) -> str:
    """A sentence with the values that are not `varied`.

    The location is left out by default, because the information does not depend on it.
    """
    names = list(NAMES[coordinates])
    variances, covariance, slants = {names[2], names[4]}, names[3], names[5:7]
    if covariance not in varied and {*variances, "correlation"} & {*varied}:
        names[3] = "correlation"
    moving = {*varied, *(slants if LOG_SLANT in varied else ())}
    held = [name for name in names[0 if location else 2 :] if name not in moving]
    words = [
        setting(point, coordinates, name, variables) for name in held if is_shown(name, variables)
    ]
    if LOG_SLANT in varied:
        slant = point[5:7] if any(point[5:7]) else (1.0, 0.0)
        words.append(f"α in the direction ({', '.join(map(brief, slant))})")
    return f"{'Held:' if varied else 'At'} {', '.join(words)}."
