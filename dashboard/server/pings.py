"""Disconnects a visitor who stops answering, as when a laptop sleeps, to free their upload.

Bokeh pings every 37 s and records the last answer, but never checks it.
"""

from typing import Any

from bokeh.server.views.ws import WSHandler
from tornado.ioloop import IOLoop
from tornado.websocket import WebSocketHandler

# With Bokeh's own waits, the session then ends within two minutes of the last answer.
ANSWER_SECONDS = 40.0


def drop_silent_visitors() -> None:
    """Check the pings of every socket. It has no effect if Bokeh stops recording the answers."""

    def ping(socket: Any, data: bytes = b"") -> None:
        WebSocketHandler.ping(socket, data)
        if data.isdigit() and hasattr(socket, "latest_pong"):
            IOLoop.current().call_later(ANSWER_SECONDS, _close_if_silent, socket, int(data))

    setattr(WSHandler, "ping", ping)  # noqa: B010 (mypy forbids assigning to a method)


def _close_if_silent(socket: Any, number: int) -> None:
    if socket.latest_pong < number:
        socket.close(1001, "no answer to a ping")
