"""Calculations that are too slow for a slider's step, and too quick to be worth a worker.

All visitors share one thread, and take turns on it in short pieces.
"""

import asyncio
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import panel as pn
from bokeh.document import without_document_lock

_THREAD = ThreadPoolExecutor(1, "esn2-background")
_KEPT = 32
_ENDED = object()

# Yields None after each piece of work, and ever better results in between.
Steps = Iterator[Any]


class Latest(NamedTuple):
    value: Any  # None until the first result arrives
    is_current: bool  # False if the value is for an earlier request
    is_final: bool


class Background:
    """One quantity that a visitor's plot needs. `on_result` is called on the page's thread."""

    def __init__(self, on_result: Callable[[], Any]) -> None:
        self._on_result = on_result
        self._finished: dict[Hashable, Any] = {}  # each a result, or the error that it raised
        self._wanted: tuple[Hashable, Steps] | None = None
        self._shown: tuple[Hashable, Any] = None, None
        self._is_working = False

    def latest(self, key: Hashable, steps: Steps, *, wait: bool) -> Latest:
        """The best result so far. Off a served page, this always waits for the final one."""
        document = pn.state.curdoc
        if key not in self._finished and (wait or not (document and document.session_context)):
            *_, value = filter(None, steps)
            self._keep(key, value)
        if key in self._finished:
            self._wanted = None
            if isinstance(value := self._finished[key], Exception):
                raise value.with_traceback(None)
            self._shown = key, value
            return Latest(value, True, True)
        self._wanted = key, steps
        if document and not self._is_working:
            self._is_working = True
            work: Any = partial(self._work, document)
            document.add_next_tick_callback(without_document_lock(work))
        return Latest(self._shown[1], self._shown[0] == key, False)

    def close(self) -> None:
        self._wanted = None
        self._finished.clear()

    def _keep(self, key: Hashable, value: Any) -> None:
        self._finished[key] = value
        if len(self._finished) > _KEPT:
            del self._finished[next(iter(self._finished))]

    async def _work(self, document: Any) -> None:
        try:
            while self._wanted and self._wanted[0] not in self._finished:
                await self._compute(*self._wanted, document)
        finally:
            self._is_working = False

    async def _compute(self, key: Hashable, steps: Steps, document: Any) -> None:
        value: Any = None
        # An outdated request goes on to its first result, or a drag would never show one.
        while self._wanted and (value is None or self._wanted[0] == key):
            try:
                piece = await asyncio.wrap_future(_THREAD.submit(next, steps, _ENDED))
            except Exception as error:  # the card shows it
                piece, value = _ENDED, error
            if piece is _ENDED:
                self._keep(key, value)
            elif piece is not None:
                self._shown = key, (value := piece)
            if piece is not None and self._wanted:
                # Panel drops the changes that are made before the browser is ready.
                document.add_next_tick_callback(partial(pn.state.onload, self._on_result))
            if piece is _ENDED:
                return
