"""One visitor's session: the page in its HTML document."""

from types import SimpleNamespace
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.resources import LOCAL_DIST, Resources
from panel.io.server import server_html_page_for_session

from dashboard.app import App
from dashboard.rendering.assets import asset
from dashboard.server.private import make_models_cheaper

TITLE = "esn2: the extended skew-normal and its information"


def serve_page() -> None:
    """Fill the current session's document with the page that its address asks for."""
    document: Any = pn.state.curdoc
    arguments = pn.state.session_args or {}
    query = {key: values[-1].decode(errors="replace") for key, values in arguments.items()}
    store = _fill(document, query).visit.store
    document.on_session_destroyed(lambda _: store.close())


def page_html(resources: Any, token: str) -> str:
    """The HTML that loads the scripts and opens the socket. It is the same for every link."""
    document = Document()
    _fill(document, {})
    session: Any = SimpleNamespace(document=document)
    variables = document.template_variables | {"asks_status": True}
    return server_html_page_for_session(
        session, Resources.from_bokeh(resources), TITLE, token, asset("page.html"), variables
    )


def _fill(document: Any, query: dict[str, str]) -> App:
    make_models_cheaper()
    config: Any = pn.config
    config.theme = "default"  # or Panel would act on the link's `theme` too
    config.browser_info = False
    app = App(query)
    document.template = asset("page.html")
    document.template_variables.update(
        private_script=asset("private.js"),
        loading_script=asset("loading.js"),
        # Otherwise a session created by its socket would load Panel's style sheets from a CDN.
        dist_url=f"{pn.state.rel_path}/{LOCAL_DIST}" if pn.state.rel_path else LOCAL_DIST,
    )
    document.config.update(reconnect_session=False, notify_connection_status=False)
    # `--dev` reloads a page through its location, which nothing else here needs.
    app.layout.server_doc(document, title=TITLE, location=config.autoreload)
    return app
