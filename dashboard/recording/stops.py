"""The values at which a recorded slider stops."""

import math
import re
from collections.abc import Iterable, Mapping

from dashboard.state.moves import (
    NAMES,
    attainable,
    bounded_names,
    check_location_or_scale,
    replaced,
    symbol_of,
    value_of,
    with_values,
)
from dashboard.state.options import State
from dashboard.state.point import Point
from dashboard.state.spans import span_for
from esn2core import InputError
from esn2core.parameters import Coordinates

# The steps of a track, by the number of sliders. Every pair of stops needs a picture.
_STEPS = {1: 200, 2: 20}
_NAMED = r"(?:\s*=|(?:\s+(?:slowly|up|down|back))*\s+to)\s*([−-]?\d+(?:,\d{3})*(?:\.\d+)?)"


def placed(point: Point, coordinates: Coordinates, targets: Mapping[str, float]) -> Point:
    """The point with exactly these values of its sliders, or an InputError that says why not."""
    values = start = point.values_in(coordinates)
    for name, value in targets.items():
        if value != value_of(point, coordinates, name):
            if name in NAMES[coordinates][:5]:
                check_location_or_scale(coordinates, name, value)
            values = replaced(values, coordinates, name, value)
    return point if values == start else with_values(point, coordinates, values)


def stops_of(
    state: State, name: str, sliders: int, clicked: Iterable[float], text: str
) -> tuple[float, ...]:
    """The start, 0, the values that `text` names, and for one or two `sliders` a track."""
    point, coordinates = state.shown_point, state.coordinates
    wanted = [0.0, *_named_in(text, symbol_of(coordinates, name, state.variables))]
    if sliders in _STEPS:
        wanted += _track(state, name, _STEPS[sliders])
    possible = [value for value in wanted if _is_possible(state, name, value)]
    start = value_of(point, coordinates, name)
    # A computed start, such as a correlation, may differ from a round stop in its last digit.
    others = {value for value in (*possible, *clicked) if not is_same(value, start)}
    return tuple(sorted({start, *others}))


def is_same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-13)


def _track(state: State, name: str, steps: int) -> list[float]:
    """The page's own steps where an ESN has them, thinned evenly from 0."""
    point, coordinates = state.shown_point, state.coordinates
    span = span_for(point, coordinates, name, state.zoom)
    positions = list(range(span.steps + 1))
    if name in bounded_names(coordinates):
        parts = attainable(point, coordinates, name)
        positions = [
            p for p in positions if any(i.low <= span.value_at(p) <= i.high for i in parts)
        ]
    stride, zero = max(1, math.ceil((len(positions) - 1) / steps)), round(span.position_of(0.0))
    return [span.value_at(position) for position in positions if (position - zero) % stride == 0]


def _named_in(text: str, symbol: str) -> list[float]:
    """As in "τ = −2" and "drag τ down to −2"."""
    numbers = re.findall(re.escape(symbol) + _NAMED, text)
    return [float(number.replace("−", "-").replace(",", "")) for number in numbers]


def _is_possible(state: State, name: str, value: float) -> bool:
    try:
        placed(state.shown_point, state.coordinates, {name: value})
    except InputError:
        return False
    return True
