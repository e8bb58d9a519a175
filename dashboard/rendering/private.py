"""Every override and use of Panel's private parts. `assets/private.js` has those of BokehJS."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.reactive import Reactive
from panel.theme import Design


class NoDesign(Design):
    """An empty design. Panel's default design looks up style sheets on disk at every update."""

    def params(self, viewable: Any, doc: Any = None) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}


@cache
def _has_thread_pool() -> bool:
    if not (found := hasattr(pn.state, "_thread_pool")):
        logging.getLogger(__name__).warning("esn2 cannot keep events in order with --num-threads.")
    return found


@contextmanager
def _without_thread_pool() -> Iterator[None]:
    if not _has_thread_pool():
        yield
        return
    pool, pn.state._thread_pool = pn.state._thread_pool, None
    try:
        yield
    finally:
        pn.state._thread_pool = pool


class _InOrder(Reactive):
    """Handles events one at a time, under the document's lock, even with `--num-threads`.

    Panel's thread pool takes no lock, so an earlier slider value could be drawn after a later one.
    """

    async def _change_coroutine(self, *arguments: Any, **options: Any) -> None:
        with _without_thread_pool():
            await super()._change_coroutine(*arguments, **options)

    async def _event_coroutine(self, *arguments: Any, **options: Any) -> None:
        with _without_thread_pool():
            await super()._event_coroutine(*arguments, **options)

    def _comm_event(self, doc: Any, event: Any) -> None:
        with _without_thread_pool():
            super()._comm_event(doc, event)


class Button(_InOrder, pn.widgets.Button):
    pass


class LiveSlider(_InOrder, pn.widgets.FloatSlider):
    # Events within this many milliseconds collapse into the newest. Panel's 50 is felt as lag.
    _debounce = 2


class Radios(_InOrder, pn.widgets.RadioBoxGroup):
    _debounce = LiveSlider._debounce


class Select(_InOrder, pn.widgets.Select):
    _debounce = LiveSlider._debounce


class Messenger(_InOrder, JSComponent):
    """A component that exchanges messages with its script."""

    def send(self, **message: Any) -> None:
        self._send_msg(message)

    def receive(self, handler: Callable[[Any], None]) -> None:
        self.on_msg(lambda event: handler(event.data))
