"""Keeps a link's query when `panel serve` redirects `/` to `/dashboard`, which would drop it."""

from typing import Any

import panel.io.server
from tornado.web import RequestHandler


def keep_query_at_root() -> None:
    """Patch Panel's redirect. It has no effect if Panel has no RootHandler."""

    def redirect(handler: RequestHandler, url: str, *arguments: Any, **options: Any) -> None:
        query = handler.request.query
        whole = f"{url}?{query}" if query and "?" not in url else url
        RequestHandler.redirect(handler, whole, *arguments, **options)

    if root := getattr(panel.io.server, "RootHandler", None):
        root.redirect = redirect
