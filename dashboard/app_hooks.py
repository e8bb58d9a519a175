"""What `panel serve dashboard` runs once, before its first visitor."""

from typing import Any

from dashboard.server.pings import drop_silent_visitors
from dashboard.server.root import keep_query_at_root


def on_server_loaded(context: Any) -> None:
    keep_query_at_root()
    drop_silent_visitors()
