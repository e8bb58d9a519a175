"""The state as a query string, and back. A bad value resets only its own key to the default."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode

import param

from dashboard.notation import brief, exact, quoted, read_number
from dashboard.state.data.dataset import example, example_table
from dashboard.state.data.selection import SELECTION_KEYS, Selection
from dashboard.state.known import read_known
from dashboard.state.options import MAX_FAMILY, CardNames, Family, OptionalPoint, State
from dashboard.state.point import Point, check_bounds
from dashboard.state.zoom import read_zoom, write_zoom
from esn2core import InputError
from esn2core.examples import EXAMPLES

OPTION_KEYS = tuple(name for name in State.param if name not in ("name", "point"))
_ALWAYS_WRITTEN = ("view", "n", "seed")
OPTION_DEFAULTS = {key: State.param[key].default for key in OPTION_KEYS}
_LONGEST_VALUE = 400


def write_link(state: State) -> str:
    """The eight parameters, view, n and seed, and every option that differs from its default."""
    pairs = {name: exact(value) for name, value in state.point._asdict().items()}
    for key, default in OPTION_DEFAULTS.items():
        value = getattr(state, key)
        if value != default or key in _ALWAYS_WRITTEN or (key == "step" and state.lesson):
            pairs[key] = write_value(value)
    return urlencode(pairs, safe=",:")


def write_value(value: Any, separator: str = ",") -> str:
    if isinstance(value, Mapping):
        return write_zoom(value)
    if isinstance(value, tuple):
        return separator.join(item if isinstance(item, str) else exact(item) for item in value)
    return exact(value) if isinstance(value, float) else str(value)


def parse_query(link: str) -> dict[str, str]:
    """The keys of a link, with or without the address in front of them."""
    return dict(parse_qsl(link.rpartition("?")[2], keep_blank_values=True))


def read_link(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """Values for `State`, and a sentence for each key that could not be used."""
    values: dict[str, Any] = {}
    numbers: dict[str, float] = {}
    problems: dict[str, str] = {}
    for key, text in query.items():
        try:
            if key in Point._fields:
                check_bounds(key, number := read_number(text))
                numbers[key] = number
            elif key in OPTION_KEYS:
                values[key] = read_value(key, text)
        except InputError as error:
            problems[key] = str(error)
    values["point"] = _assemble(numbers, problems, values.get("variables", 2))
    _check_selection(values, problems)
    return values, [f"{key}: {problem}." for key, problem in problems.items()]


def read_value(key: str, text: str) -> Any:
    """One option from a link or a typed entry."""
    if len(text) > _LONGEST_VALUE:
        raise InputError(f"{quoted(text)} is too long")
    if key == "zoom":
        return read_zoom(text)
    if key == "known":
        return read_known(text)
    parameter = State.param[key]
    if isinstance(parameter, param.Selector):
        if text not in parameter.objects:
            raise InputError(
                f"{quoted(text)} is not one of {', '.join(filter(None, parameter.objects))}"
            )
        return text
    if isinstance(parameter, param.Number):
        return _read_bounded(text, parameter)
    if isinstance(parameter, Family):
        values = tuple(dict.fromkeys(_read_numbers(text)))
        if len(values) > MAX_FAMILY or any(abs(value) > parameter.limit for value in values):
            raise InputError(f"give up to {MAX_FAMILY} values within ±{parameter.limit:g}")
        return values
    if isinstance(parameter, CardNames):
        names = tuple(dict.fromkeys(text.replace(",", " ").split()))
        if len(names) > 2:
            raise InputError("name one card or two")
        return names
    if isinstance(parameter, OptionalPoint):
        numbers = _read_numbers(text)
        if numbers and len(numbers) not in (4, 8):
            raise InputError("a point needs eight numbers, or four for one variable")
        return Point.of_dp(numbers).checked() if numbers else None
    return text


def _read_numbers(text: str) -> list[float]:
    """Commas separate the numbers, except in 1,000, which nobody means as 1 and 0."""
    return [read_number(word) for word in re.split(r"[\s;]|,(?!000)", text) if word]


def _read_bounded(text: str, parameter: Any) -> float:
    value = read_number(text)
    low, high = parameter.bounds
    if isinstance(parameter, param.Integer):
        if not (value.is_integer() and low <= value <= high):
            raise InputError(f"{quoted(text)} is not a whole number from {low:,} to {high:,}")
        return int(value)
    if not low <= value <= high:
        raise InputError(f"{quoted(text)} is not between {brief(low)} and {brief(high)}")
    return value


def _check_selection(values: dict[str, Any], problems: dict[str, str]) -> None:
    """Check an example's column keys together, and reset all of them if any is bad."""
    given = [key for key in SELECTION_KEYS if values.get(key)]
    if given and values.get("source") in EXAMPLES:
        try:
            selection = Selection.linked(values["source"], values)
            example(values["source"], selection)
            if not selection.is_in(example_table(values["source"])):
                raise InputError("write each column's name exactly")
        except InputError as error:
            problems[", ".join(given)] = str(error).rstrip(".")
            values |= dict.fromkeys(given, "")


def _assemble(numbers: dict[str, float], problems: dict[str, str], variables: int) -> Point:
    """Apply the rules that involve several parameters, dropping as few of them as possible."""
    slants = {key: numbers.pop(key) for key in ("alpha1", "alpha2") if key in numbers}
    covariance = numbers.pop("Omega12", None)
    point = Point().moved(**numbers)
    try:
        point = point.moved(Omega12=Point().Omega12 if covariance is None else covariance)
    except InputError as error:
        if covariance is not None:
            problems["Omega12"] = str(error)
    if variables == 1 and "alpha1" in slants and "alpha2" not in slants:
        with suppress(InputError):  # the hidden default of α₂ must not limit α₁
            return point.with_univariate(point.shown(1).moved(**slants))
    while slants:
        try:
            return point.moved(**slants)
        except InputError as error:
            worst = max(slants, key=lambda key: math.fabs(slants[key]))
            problems[worst] = str(error)
            del slants[worst]
    return point
