"""One visitor's session: the page in its HTML document."""

from typing import Any

import panel as pn

from dashboard.app import App
from dashboard.components.assets import asset

TITLE = "esn2: the extended skew-normal and its information"


def serve_page() -> None:
    """Fill the current session's document with the page that its address asks for."""
    document: Any = pn.state.curdoc
    config: Any = pn.config
    config.theme = "default"  # or Panel would act on the link's `theme` too
    arguments = pn.state.session_args or {}
    app = App({key: values[-1].decode(errors="replace") for key, values in arguments.items()})
    document.template = asset("page.html")
    document.template_variables["private_script"] = asset("private.js")
    document.config.update(reconnect_session=False, notify_connection_status=False)
    store = app.visit.store
    document.on_session_destroyed(lambda _: store.close())
    app.layout.server_doc(document, title=TITLE, location=False)
