"""What surrounds a card's contents: the title, the buttons, the legend and the gestures."""

from typing import Any

import param

from dashboard.components.assets import asset, styled_by
from dashboard.rendering.private import Messenger


class Caption(Messenger):
    """One component for all of them, since each further one slows the opening of a page.

    It sends `{"save": format}`, `{"enlarge": names}`, `{"hover": [x, y]}` or `{"gesture": ...}`.
    The last two must be answered, and the browser merges whatever happens meanwhile into its
    next one.
    """

    _esm = asset("dom.js", "private.js", "gestures.js", "reading.js", "legend.js", "caption.js")

    card = param.String(doc="The card's name in a link.")
    title = param.String()
    about = param.String()
    formats = param.List(doc="(format, label) pairs.")
    may_have_options = param.Boolean()
    has_options = param.Boolean(default=True, doc="False while none of them applies.")
    folded = param.Boolean(
        doc="Whether the options hide behind their button, however tall the card."
    )
    legend = param.String(doc="The project's own HTML.")
    enlarged = param.List(doc="The names of the cards that fill the view, if this is one.")
    neighbours = param.List(doc="(name, title) of each card that could stand beside this one.")
    zoomable = param.Boolean()
    draggable = param.Boolean()
    zoomed = param.Boolean()
    readable = param.Boolean(doc="Whether the value at the pointer can be asked for.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**styled_by("menu.css", "caption-room", "caption.css"), **params)
