"""Moves one coordinate of a point, in any coordinate system, while the other seven stay fixed.

A coordinate is named as in `SYMBOLS_IN`. "correlation" is the correlation within Ω or Σ.
"""

import math
from functools import lru_cache

from dashboard.notation import PLACES, SYMBOLS_IN, brief, for_variables, in_symbols
from dashboard.state.point import PAGE_CORRELATION_MAX, Point, PointWithCoordinates, check_bounds
from esn2core import InputError, from_coordinates
from esn2core.exploration.attainable import Interval, attainable_intervals
from esn2core.parameters import Coordinates

Values = tuple[float, ...]
NAMES = {coordinates: tuple(symbols) for coordinates, symbols in SYMBOLS_IN.items()}
MOVABLE = frozenset(["correlation", *(name for names in NAMES.values() for name in names)])
# The coordinates that only a second variable has.
_HIDDEN_WITH_ONE = MOVABLE - {names[place] for names in NAMES.values() for place in PLACES[1]}
_ROUNDING = 1e-9
_BISECTIONS = 24


def is_shown(name: str, variables: int) -> bool:
    return variables == 2 or name not in _HIDDEN_WITH_ONE


def symbol_of(coordinates: Coordinates, name: str, variables: int = 2) -> str:
    return for_variables(SYMBOLS_IN[coordinates].get(name, "ρ"), variables)


def system_with(name: str, preferred: Coordinates) -> Coordinates:
    """The preferred system if it has this coordinate, and otherwise the first system that does."""
    systems: tuple[Coordinates, ...] = (preferred, "direct", "centred", "cumulant")
    return next((system for system in systems if name in NAMES[system]), preferred)


def value_of(point: Point, coordinates: Coordinates, name: str) -> float:
    values = point.values_in(coordinates)
    if name == "correlation":
        return Point(*values).correlation
    return values[NAMES[coordinates].index(name)]


def replaced(values: Values, coordinates: Coordinates, name: str, value: float) -> Values:
    """The values with one coordinate replaced. Changing a variance keeps the correlation."""
    changed, correlation = list(values), Point(*values).correlation
    place = None if name == "correlation" else NAMES[coordinates].index(name)
    if place is None:
        correlation = value
    else:
        changed[place] = value
    if place in (None, 2, 4):
        changed[3] = correlation * math.prod(Point(*changed).scales)
    return tuple(changed)


def bounded_names(coordinates: Coordinates) -> tuple[str, ...]:
    """The coordinates whose attainable values depend on the other coordinates."""
    return () if coordinates == "direct" else ("correlation", *NAMES[coordinates][5:])


def intervals(values: Values, coordinates: Coordinates, name: str) -> tuple[Interval, ...]:
    """The attainable intervals of a bounded coordinate. `values` need not describe an ESN."""
    return _intervals(replaced(standardised(values), coordinates, name, 0.0), coordinates, name)


def standardised(values: Values) -> Values:
    """The values with mean 0 and unit variances.

    The correlation is rounded, so that a change of scale alone gives the same cache key.
    """
    return 0.0, 0.0, 1.0, round(Point(*values).correlation, 14), 1.0, *values[5:]


@lru_cache(maxsize=1024)
def _intervals(values: Values, coordinates: Coordinates, name: str) -> tuple[Interval, ...]:
    return tuple(attainable_intervals(values, coordinates, name))


def attainable(point: Point, coordinates: Coordinates, name: str) -> tuple[Interval, ...]:
    """The attainable intervals of a coordinate at this point.

    At a corner of the family, rounding may leave none. The result is then the present value alone.
    """
    value = value_of(point, coordinates, name)
    found = intervals(point.values_in(coordinates), coordinates, name)
    return found or (Interval(value, value, "", ""),)


def check_location_or_scale(coordinates: Coordinates, name: str, value: float) -> None:
    """A mean or a variance has the bounds of the direct parameter in its place."""
    like = Point._fields[NAMES[coordinates].index(name)]
    check_bounds(like, value, symbol_of(coordinates, name))


def moved(point: Point, coordinates: Coordinates, name: str, value: float) -> Point:
    """The point with this value, or an InputError that names the rule or edge that forbids it."""
    if coordinates == "direct":
        return point.moved(**{name: value})
    if name == "Sigma12":
        bound = math.prod(Point(*point.values_in(coordinates)).scales)
        if abs(value) >= bound:
            raise InputError(f"Σ₁₂ must lie within ±{brief(bound)}, which is a correlation of ±1")
        name, value = "correlation", value / bound
    if name == "correlation" and abs(value) >= 1:
        check_bounds(name, value)
    if name not in bounded_names(coordinates):
        check_location_or_scale(coordinates, name, value)
        return _with_value(point, coordinates, name, value)
    nearest, limit = _nearest(attainable(point, coordinates, name), value)
    if brief(nearest) != brief(value):  # accept an edge typed with the digits that the page shows
        edge = f", at {_edge_words(limit)}" if limit else ""
        raise InputError(f"{symbol_of(coordinates, name)} stops at {brief(nearest)}{edge}")
    return _with_value(point, coordinates, name, nearest)


def moved_towards(point: Point, coordinates: Coordinates, name: str, value: float) -> Point:
    """Like `moved`, but an unattainable value is replaced by the nearest attainable one."""
    if name not in bounded_names(coordinates):
        return moved(point, coordinates, name, value)
    nearest, _ = _nearest(attainable(point, coordinates, name), value)
    try:
        return _with_value(point, coordinates, name, nearest)
    except InputError:
        furthest = _furthest(point, coordinates, name, nearest)
        if not _at_correlation_limit(furthest):
            raise
        return furthest


def _furthest(point: Point, coordinates: Coordinates, name: str, refused: float) -> Point:
    """The last accepted point on the way to a refused value, found by bisection."""
    for _ in range(_BISECTIONS):
        middle = (value_of(point, coordinates, name) + refused) / 2
        try:
            point = _with_value(point, coordinates, name, middle)
        except InputError:
            refused = middle
    return point


def _at_correlation_limit(point: Point) -> bool:
    return 1 - abs(point.correlation) < 1.02 * (1 - PAGE_CORRELATION_MAX)


def edge_at(point: Point, coordinates: Coordinates, variables: int = 2) -> str:
    """The name of the edge of the family that the point lies on, if any."""
    for name in reversed([n for n in bounded_names(coordinates) if is_shown(n, variables)]):
        value = value_of(point, coordinates, name)
        for part in attainable(point, coordinates, name):
            for end, limit in ((part.low, part.low_limit), (part.high, part.high_limit)):
                if limit and math.isclose(value, end, rel_tol=_ROUNDING):
                    return _edge_words(limit)
    if coordinates != "direct" and _at_correlation_limit(point):
        return f"nearly a line (a correlation of ±{PAGE_CORRELATION_MAX} within Ω)"
    return ""


def _edge_words(limit: str) -> str:
    kind, _, condition = in_symbols(limit).replace("-", "−").partition(": ")
    return f"{kind} ({condition})" if condition else kind


def _nearest(parts: tuple[Interval, ...], value: float) -> tuple[float, str]:
    """The nearest value within the intervals, and the name of the edge at that end."""
    # For a huge value, the distances to all the intervals would round to the same number.
    value = min(max(value, parts[0].low - 1), parts[-1].high + 1)
    part = min(parts, key=lambda part: max(part.low - value, value - part.high))
    if value < part.low:
        return part.low, part.low_limit
    return min(value, part.high), part.high_limit


def _with_value(point: Point, coordinates: Coordinates, name: str, value: float) -> Point:
    if value == value_of(point, coordinates, name):
        return point
    return with_values(
        point, coordinates, replaced(point.values_in(coordinates), coordinates, name, value)
    )


def with_values(point: Point, coordinates: Coordinates, values: Values) -> Point:
    """The point moved to these eight values, or an InputError that says why it cannot be."""
    if coordinates == "direct":
        return Point(*values).checked()
    try:
        found = Point.computed(from_coordinates(values, coordinates))
        if coordinates == "cumulant" and not (found.alpha1 or found.alpha2):
            found = found._replace(tau=point.tau)  # τ has no effect on a normal, so keep it
        return PointWithCoordinates.of(found.checked(), coordinates, values)
    except InputError as error:
        raise InputError(in_symbols(str(error))) from None
