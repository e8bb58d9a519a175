"""What the HTML files that hold all they need have in common."""

import json
from typing import Any

from bokeh.resources import Resources

# The browser itself then refuses any request. Bokeh compiles its callbacks, hence eval.
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data:"
)
PAPER = (
    "S. Franco and A. Azzalini, “The information matrix of the bivariate extended skew-normal "
    "distribution”"
)


def bokeh_script() -> str:
    """Only the core: a full bundle would link to the scripts of Panel, which HoloViews imports."""
    return "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)


def script_json(value: Any) -> str:
    """JSON with no "<" in it, so that no text can end the script element that holds it."""
    return json.dumps(value).replace("<", "\\u003c")


def writable(page: str) -> str:
    """A file's name can hold bytes that are not text."""
    return page.encode(errors="replace").decode()
