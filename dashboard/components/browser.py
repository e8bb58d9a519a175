"""What only a script in the browser can do: the address bar, downloads, menus and uploads."""

import base64
from collections.abc import Callable
from typing import Any

import param

from dashboard.components.assets import styled_by
from dashboard.rendering.assets import asset
from dashboard.rendering.private import Messenger

_REFUSAL_SECONDS = 12


class Browser(Messenger):
    """The link and export buttons, and the page's notices. Notices are always plain text."""

    _esm = asset("dom.js", "private.js", "history.js", "demo.js", "spoken.js", "browser.js")

    query = param.String(doc="The query string of the current state.")
    own_query = param.String(doc="In Learn, the query string from before the visitor entered it.")
    returns = param.Integer(doc="How many presses of Back or Forward the server has handled.")
    owns_page = param.Boolean(doc="False in a notebook, whose address must not be changed.")
    place = param.String(doc="Where the visitor is, for the page's title.")
    opening_notice = param.String()
    exports = param.List(doc="(format, label) pairs.")
    largest_load = param.Integer()

    def __init__(self, **params: Any) -> None:
        super().__init__(**styled_by("menu.css"), **params)
        self.dragging = False  # whether the visitor is dragging a slider or a plot
        self._shows_refusal = False
        self.param.watch(self._withdraw_refusal, "query")

    def notify(self, text: str, seconds: int | None = None) -> None:
        """Without `seconds` the notice is a refusal, which the visitor's next success removes."""
        self._shows_refusal = seconds is None
        self.send(notice=text, seconds=seconds or _REFUSAL_SECONDS)

    def _withdraw_refusal(self, *_: Any) -> None:
        if self._shows_refusal:
            self.notify("", _REFUSAL_SECONDS)

    def save_text(self, file: str, text: str) -> None:
        self._withdraw_refusal()
        self.send(file=file, text=text)

    def save_bytes(self, file: str, content: bytes) -> None:
        self._withdraw_refusal()
        self.send(file=file, base64=base64.b64encode(content).decode())


class FilePicker(Messenger):
    """Receives a file piece by piece. `admit` may refuse it before any of it is sent."""

    _esm = asset("dom.js", "picker.js")

    def __init__(
        self,
        admit: Callable[[str, int], bool],
        on_file: Callable[[str, bytes], None],
        on_status: Callable[[str], None],
    ) -> None:
        super().__init__(**styled_by("menu.css"))
        self._admit, self._on_file, self._on_status = admit, on_file, on_status
        self._file: tuple[str, int] | None = None
        self._content = bytearray()
        self.receive(self._received)

    def _received(self, message: dict[str, Any]) -> None:
        if "size" in message:
            name, size = str(message["name"])[:200], int(message["size"])
            self._file = (name, size) if self._admit(name, size) else None
            self._content = bytearray()
        elif "unreadable" in message:
            self._file, self._content = None, bytearray()
            self._on_status("The browser could not read that file.")
        elif self._file and message["offset"] == len(self._content):
            self._content += base64.b64decode(message["piece"])
        else:
            return
        if self._file is None:
            return
        name, size = self._file
        if len(self._content) < size:
            self._on_status(f"Receiving {name}: {len(self._content) / size:.0%}")
            self.send(offset=len(self._content))
        else:
            content, self._content, self._file = bytes(self._content[:size]), bytearray(), None
            self._on_file(name, content)
