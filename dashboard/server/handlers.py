"""The requests that open a page: its HTML, its WebSocket, and its status checks while it waits."""

from dataclasses import dataclass, field
from typing import Any

from bokeh.server.util import check_allowlist
from bokeh.settings import settings
from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.io.server import WSHandler
from tornado.web import RequestHandler

from dashboard.server.arrivals import Arrivals
from dashboard.server.processes import Process

TOKEN_MARK = "ESN2-SESSION-TOKEN"
TOKEN_SECONDS = 24 * 3600  # long, as scripts may load slowly and the token protects nothing


@dataclass
class Site:
    """What the handlers of one process share."""

    html: str  # with TOKEN_MARK where each visitor's token goes
    process: Process
    arrivals: Arrivals = field(default_factory=Arrivals)
    sockets: set[object] = field(default_factory=set)


class _SiteHandler(RequestHandler):
    application: Any

    def initialize(self, site: Site) -> None:
        self.site = site
        self.set_header("Cache-Control", "no-store")


class PageHandler(_SiteHandler):
    """Sends everyone the same HTML, with a token that carries the link's query.

    The page is built when its socket opens. Panel would build it here, and then again if the socket
    opened late or went to another process.
    """

    def get(self) -> None:
        signing = {
            "secret_key": self.application.secret_key,
            "signed": self.application.sign_sessions,
        }
        token = generate_jwt_token(
            generate_session_id(**signing),
            extra_payload={"arguments": self.request.arguments, "headers": {}, "cookies": {}},
            expiration=TOKEN_SECONDS,
            **signing,
        )
        self.write(self.site.html.replace(TOKEN_MARK, token))


class StatusHandler(_SiteHandler):
    """Tells a loading page why its socket is refused or waiting, as the browser does not."""

    def get(self) -> None:
        origins = settings.allowed_ws_origin() or self.application.websocket_origins
        host = self.get_argument("host").lower()
        allowed = check_allowlist(f"{host}:80" if host.endswith("]") else host, origins)
        self.write({"allowed": allowed, "waiting": self.site.arrivals.waiting})


class SocketHandler(WSHandler):
    def initialize(self, site: Site, **options: Any) -> None:  # type: ignore[override]
        super().initialize(**options)
        self.site = site

    async def prepare(self) -> None:
        # Tornado 6.6 calls check_origin only if Origin and Host differ. That would admit any host
        # name that resolves to this server, so always check.
        origin = self.request.headers.get("Origin")
        if origin is not None and not self.check_origin(origin):
            self.send_error(403)
            return
        self.site.sockets.add(self)
        self.site.process.set_page_count(len(self.site.sockets))
        await self.site.arrivals.turn()
        if self in self.site.sockets:
            await super().prepare()
        else:  # the visitor gave up, so there is nothing to build
            self.send_error(503)

    def open(self, *arguments: str, **options: str) -> None:
        # A reply is several small frames. TCP would hold the later ones for 40 ms or more.
        self.set_nodelay(True)
        super().open(*arguments, **options)

    def on_connection_close(self) -> None:
        self._leave()
        super().on_connection_close()

    def on_finish(self) -> None:
        if self.get_status() != 101:
            self._leave()

    def _leave(self) -> None:
        self.site.sockets.discard(self)
        self.site.process.set_page_count(len(self.site.sockets))
