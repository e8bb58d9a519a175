"""Several server processes on one port: starting them, sharing the pages, and stopping them."""

import math
import mmap
import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from typing import Any

from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.process import cpu_count, fork_processes

_RETRY = 0.01  # seconds for which a process leaves new connections to the others
# A process with no heartbeat for this many seconds is treated as stalled. A slow machine can take
# over a second to build a page, and a shorter limit would send most of a class to the others.
_STALLED = 4.0


def usable_count(asked: int) -> int:
    """How many processes to start. 0 asks for one on each core."""
    count = asked or cpu_count()
    if count > 1 and not hasattr(os, "fork"):
        print("esn2: this system allows one server process, so it starts one.", file=sys.stderr)
        return 1
    return count


class Process:
    """One of the server's processes. With several, it forks, and only the children return."""

    def __init__(self, count: int) -> None:
        # The open pages of each process, in memory that all of them share.
        self._pages: Any = memoryview(mmap.mmap(-1, 8 * count)).cast("d")
        # The time of each process's last heartbeat, also shared.
        self._heartbeats: Any = memoryview(mmap.mmap(-1, 8 * count)).cast("d")
        self._index, self._parent = 0, None
        if count > 1:
            self._parent, alive = os.pipe()
            for number in (signal.SIGTERM, signal.SIGINT):
                signal.signal(number, lambda *_: _close_once(alive))
            self._index = fork_processes(count)  # the parent exits when its children have
            os.close(alive)
        self.set_page_count(0)

    @property
    def is_first(self) -> bool:
        return self._index == 0

    def set_page_count(self, pages: float) -> None:
        self._pages[self._index] = pages

    def accept(self, listener: socket.socket, handle: Callable[[socket.socket, Any], None]) -> None:
        """Take connections while no running sibling holds fewer pages.

        With Tornado's own accept loop, whichever process woke first would take a whole class.
        """
        loop = IOLoop.current()

        def readable(*_: object) -> None:
            if self._sibling_has_fewer_pages():
                loop.remove_handler(listener)
                loop.call_later(_RETRY, self.accept, listener, handle)
                return
            try:
                connection, address = listener.accept()
            except (BlockingIOError, ConnectionAbortedError):  # a sibling took it, or it has gone
                return
            handle(connection, address)

        loop.add_handler(listener, readable, IOLoop.READ)

    def _sibling_has_fewer_pages(self) -> bool:
        lately = time.monotonic() - _STALLED
        states = zip(self._pages, self._heartbeats, strict=True)
        return any(pages < self._pages[self._index] and beat > lately for pages, beat in states)

    def _beat(self) -> None:
        self._heartbeats[self._index] = time.monotonic()

    def run(self) -> None:
        """Serve until a signal asks to stop, or the parent ends in whatever way."""
        loop: Any = IOLoop.current()
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))
        if self._parent is not None:
            loop.add_handler(self._parent, lambda *_: loop.stop(), IOLoop.READ)
            self._beat()
            PeriodicCallback(self._beat, 1000 * _STALLED / 4).start()
        try:
            loop.start()
        finally:
            self.set_page_count(math.inf)


def _close_once(descriptor: int) -> None:
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, signal.SIG_DFL)  # a second signal ends the parent at once
    os.close(descriptor)
