"""Matplotlib settings that hold in one thread only.

Matplotlib takes a file's font type, and every default style, from the process-wide `rcParams`.
Its `rc_context` changes them for every thread, so we override how they are read instead.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib

_SETTINGS: ContextVar[Mapping[str, Any] | None] = ContextVar("settings", default=None)
_read_stored: Any = matplotlib.RcParams.__getitem__


@contextmanager
def local_settings(settings: Mapping[str, Any]) -> Iterator[None]:
    """Inside the block, this thread reads these values from `rcParams`. Nothing is stored there."""
    token = _SETTINGS.set({**(_SETTINGS.get() or {}), **settings})
    try:
        yield
    finally:
        _SETTINGS.reset(token)


def _read(stored: matplotlib.RcParams, key: str) -> Any:
    settings = _SETTINGS.get()
    if settings and key in settings and stored is matplotlib.rcParams:
        return settings[key]
    return _read_stored(stored, key)


matplotlib.RcParams.__getitem__ = _read  # type: ignore[method-assign]
