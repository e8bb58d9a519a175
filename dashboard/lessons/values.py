"""A value in a lesson's text that a click sets: `[0.1](set:alpha1=0.1)`."""

from typing import Any, NamedTuple

from dashboard.notation import read_number
from dashboard.state.links import OPTION_KEYS, parse_query, read_value
from dashboard.state.moves import MOVABLE
from dashboard.state.point import Point, check_bounds
from esn2core import InputError

SCHEME = "set:"


class Values(NamedTuple):
    sliders: dict[str, float]
    options: dict[str, Any]


def read_values(query: str) -> Values:
    values = Values({}, {})
    for key, text in parse_query(query).items():
        try:
            if key in MOVABLE:
                values.sliders[key] = read_number(text)
                if key in (*Point._fields, "correlation"):
                    check_bounds(key, values.sliders[key])
            elif key in OPTION_KEYS:
                values.options[key] = read_value(key, text)
            else:
                raise InputError("no such slider or key")
        except InputError as error:
            raise InputError(f"{SCHEME}{key}: {error}") from None
    if not any(values):
        raise InputError(f"a link to “{SCHEME}” names nothing to set")
    return values
