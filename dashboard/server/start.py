"""Serves the page at `/`."""

import gc
import logging
from collections.abc import Sequence

import panel as pn
from tornado.websocket import WebSocketClosedError

from dashboard.app import App
from dashboard.server.session import serve_page
from dashboard.state.options import State

_LOOPBACK_NAMES = ("localhost", "127.0.0.1")


def _is_news(record: logging.LogRecord) -> bool:
    """A page that closes while it is being sent an update is no error."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def warm_up() -> None:
    """Do once, before any process forks, what the first visitor of each tab would wait for."""
    for view in State.param.view.objects:
        App({"view": view})
    # What exists now lives for ever, so collections need not walk it again.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # building a page makes many objects and little garbage


def serve(*, port: int, address: str, show: bool, num_procs: int, origins: Sequence[str]) -> None:
    logging.getLogger("asyncio").addFilter(_is_news)
    warm_up()
    names = (
        *_LOOPBACK_NAMES,
        *([] if address in ("0.0.0.0", "::") or ":" in address else [address]),
    )
    pn.serve(
        {"/": serve_page},
        port=port,
        address=address,
        show=show,
        num_procs=num_procs,
        websocket_origin=[*dict.fromkeys(f"{name}:{port}" for name in names), *origins],
        location=False,
        check_unused_sessions_milliseconds=5000,
    )
