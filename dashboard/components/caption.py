"""What surrounds a card's contents: the title, the buttons, the legend and the gestures."""

from typing import Any

import param

from dashboard.components.assets import styled_by
from dashboard.rendering.assets import asset
from dashboard.rendering.private import Messenger


class Caption(Messenger):
    """These are all one component, because each extra component slows the page's loading.

    It sends `{"save": format}`, `{"enlarge": names}`, `{"hover": [x, y]}` or `{"gesture": ...}`.
    The server must answer a hover or a gesture. Until it does, the browser merges any further
    events into its next message.
    """

    _esm = asset(
        "dom.js", "private.js", "gestures.js", "reading.js", "legend.js", "spoken.js", "caption.js"
    )

    card = param.String(doc="The card's name in a link.")
    title = param.String()
    about = param.String()
    formats = param.List(doc="(format, label) pairs.")
    plotted = param.Boolean()
    may_have_options = param.Boolean()
    has_options = param.Boolean(default=True, doc="False while no option applies.")
    folded = param.Boolean(doc="Whether to collapse the options into a button even on a tall card.")
    legend = param.String(doc="Trusted HTML, which is not escaped.")
    spoken = param.List(doc="As `html.spoken` gives it.")
    enlarged = param.List(doc="The names of the enlarged cards, if this card is enlarged.")
    neighbours = param.List(doc="(name, title) of each card that could stand beside this one.")
    zoomable = param.Boolean()
    draggable = param.Boolean()
    zoomed = param.Boolean()
    readable = param.Boolean(doc="Whether the value at the pointer can be asked for.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**styled_by("menu.css", "caption-room", "caption.css"), **params)
