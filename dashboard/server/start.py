"""Serves the page at `/`."""

import gc
import logging
import socket
import threading
import webbrowser
from collections.abc import Sequence
from typing import Any

from bokeh.server.tornado import BokehTornado
from panel.io.application import build_applications
from panel.io.server import get_static_routes
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream
from tornado.netutil import bind_sockets
from tornado.websocket import WebSocketClosedError

from dashboard.app import App
from dashboard.server import handlers
from dashboard.server.origins import allowed_origins, class_links, own_link
from dashboard.server.pings import drop_silent_visitors
from dashboard.server.processes import Process, usable_count
from dashboard.server.session import page_html, serve_page
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import sampling_experiment

_BACKLOG = 1024  # a browser opens up to six connections


def serve(*, port: int, address: str, show: bool, num_procs: int, origins: Sequence[str]) -> None:
    logging.getLogger("asyncio").addFilter(_is_worth_logging)
    drop_silent_visitors()
    address = address.strip("[]") or "0.0.0.0"
    pages: Any = {"/": serve_page}
    routes: Any = get_static_routes({})
    application = BokehTornado(
        build_applications(pages, location=False),
        extra_websocket_origins=allowed_origins(address, port, origins),
        extra_patterns=routes,
        check_unused_sessions_milliseconds=5000,
        session_token_expiration=handlers.TOKEN_SECONDS,
    )
    count = usable_count(num_procs)
    html = page_html(application.resources(), handlers.TOKEN_MARK)
    _warm_up()
    listeners = _listen(address, port)
    _announce(address, port)
    process = Process(count)
    if show and process.is_first:
        threading.Thread(
            target=webbrowser.open, args=[own_link(address, port)], daemon=True
        ).start()

    site = {"site": handlers.Site(html, process)}
    session = {"application_context": application.applications["/"], "bokeh_websocket_path": "/ws"}
    application.add_handlers(
        ".*",
        [
            ("/", handlers.PageHandler, site),
            ("/status", handlers.StatusHandler, site),
            ("/ws", handlers.SocketHandler, site | session),
        ],
    )
    application.initialize(IOLoop.current())
    application.start()
    http = HTTPServer(application)
    for listener in listeners:
        process.accept(listener, lambda peer, where: http.handle_stream(IOStream(peer), where))
    process.run()


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Filter out the harmless error of a page that closes while it is being sent an update."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def _warm_up() -> None:
    """Build each view once before forking, so that its first visitor does not have to wait."""
    gc.set_threshold(20_000)  # building a page makes many objects and little garbage
    screens = [{"view": view} for view in State.param.view.objects]
    # A class follows the lecturer's link, which is in projector type.
    for query in [*screens, *(screen | {"text": "large"} for screen in screens)]:
        App(query)
    experiment = sampling_experiment(Point(), 20, 2, random_state=0)
    for text in State.param.text.objects:
        app = App({"view": "data", "data_part": "experiment", "text": text})
        app.visit.store.experiment = experiment
    # These objects are never freed, so the garbage collector need not scan them again.
    gc.collect()
    gc.freeze()


def _listen(address: str, port: int) -> list[socket.socket]:
    try:
        return bind_sockets(port, address, backlog=_BACKLOG)
    except OSError as error:
        raise OSError(f"cannot listen on {address}, port {port}: {error.strerror}") from None


def _announce(address: str, port: int) -> None:
    lines = [f"Launching server at {own_link(address, port)}"]
    if links := class_links(address, port):
        lines.append(f"Give the class this link: {links[0]}")
        lines += [f"  or, on another of this computer's networks: {link}" for link in links[1:]]
    print("\n".join(lines), flush=True)
