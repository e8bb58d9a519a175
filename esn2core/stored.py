"""Results are pickled as plain data with a version, so that no pickle names an internal class."""

import dataclasses
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from esn2core.errors import InputError

PICKLE_VERSION = 1
_KEY = "pickle_version"


class Stored:
    """A base class that pickles a dataclass as plain data.

    A field that an old pickle lacks takes its default, so every new field needs a default.
    """

    def __getstate__(self) -> dict[str, Any]:
        return {_KEY: PICKLE_VERSION, **_plain(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if _KEY not in state:  # up to version 0.2, a pickle held the attributes unconverted
            state = _plain(state)
        elif state[_KEY] > PICKLE_VERSION:
            raise InputError(f"this {type(self).__name__} was saved by a later version of esn2")
        vars(self).update(vars(_restored(type(self), state)))


def _plain(value: Any) -> Any:
    """The value converted to dictionaries, tuples, text, numbers and arrays."""
    if dataclasses.is_dataclass(value):
        return _plain(vars(value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    if isinstance(value, np.generic):
        return value.item()
    return value.name if isinstance(value, Enum) else value


def _restored(kind: Any, value: Any) -> Any:
    """The inverse of `_plain`, for a value with this annotation."""
    if value is None or isinstance(value, np.ndarray):
        return value
    if isinstance(kind, UnionType):
        kind = next(option for option in get_args(kind) if option is not NoneType)
    if get_origin(kind) is tuple:
        return tuple(_restored(get_args(kind)[0], item) for item in value)
    if not isinstance(kind, type):
        return value
    if dataclasses.is_dataclass(kind):
        fields = _fields(kind).items()
        return kind(**{name: _restored(of, value[name]) for name, of in fields if name in value})
    if issubclass(kind, Enum):
        return kind[value]
    return kind(*value) if issubclass(kind, tuple) else value


@cache
def _fields(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)
