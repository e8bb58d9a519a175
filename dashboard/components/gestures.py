"""Zooming, panning and dragging on a plot. The browser reports gestures and sets no range."""

from collections.abc import Callable
from typing import Any

import param

from dashboard.components.assets import asset, styled_by
from dashboard.rendering.private import Messenger


class Gestures(Messenger):
    """A plot's zoom buttons, and the script that watches the pointer and the keys.

    Each message is answered, and the browser merges what happens meanwhile into its next one.
    """

    _esm = asset("dom.js", "private.js", "gestures.js")

    zoomable = param.Boolean()
    draggable = param.Boolean()
    zoomed = param.Boolean()

    def __init__(self, handle: Callable[[dict[str, Any]], None], **params: Any) -> None:
        super().__init__(**styled_by("menu.css", "gestures"), **params)
        self._handle = handle
        self.receive(self._received)

    def _received(self, message: dict[str, Any]) -> None:
        try:
            self._handle(message)
        finally:
            self.send(done=True)
