"""What the self-contained HTML files have in common."""

import json
from typing import Any

from bokeh.resources import Resources

# This content security policy blocks every network request. Bokeh needs eval for its callbacks.
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data:"
)
PAPER = (
    "S. Franco and A. Azzalini, “The information matrix of the bivariate extended skew-normal "
    "distribution”"
)


def bokeh_script() -> str:
    """BokehJS's core only. A full bundle would link to Panel's scripts, as HoloViews imports it."""
    return "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)


def script_json(value: Any) -> str:
    """JSON with no "<" in it, so that no text can end the script element that holds it."""
    return json.dumps(value).replace("<", "\\u003c")


def writable(page: str) -> str:
    """Replace what UTF-8 cannot encode, such as undecodable bytes from a file's name."""
    return page.encode(errors="replace").decode()
