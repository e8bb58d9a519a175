"""What the self-contained HTML files have in common."""

import json
import re
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import Any

from bokeh.resources import Resources

from esn2core import InputError

# These content security policies block every network request. Bokeh needs eval for its callbacks.
STILL_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"
POLICY = f"{STILL_POLICY}; script-src 'unsafe-inline' 'unsafe-eval'"
PAPER = (
    "S. Franco and A. Azzalini, “The information matrix of the bivariate extended skew-normal "
    "distribution”"
)
_GENERATOR = re.compile(r'<meta name="generator" content="esn2 \S+ (\w+)"')
# Up to version 0.4, the page of the paper's figures had no generator tag.
_UNTAGGED_FIGURES = '<meta charset="utf-8"><title>The paper\'s 16 figures, recomputed</title>'


def generator_tag(kind: str) -> str:
    """Marks a page as ours. It must stand in the first 300 characters."""
    return f'<meta name="generator" content="esn2 {version("esn2")} {kind}">'


def document(title: str, kind: str, style: str, body: str, policy: str = POLICY) -> str:
    """A whole page. What UTF-8 cannot encode, such as bytes from a file's name, is replaced."""
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{generator_tag(kind)}
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
{body}
</body>
</html>
"""
    return page.encode(errors="replace").decode()


def kind_of(path: Path) -> str:
    """The kind of page that esn2 wrote there, if it did."""
    if not path.is_file():
        return ""
    with path.open(encoding="utf-8", errors="replace") as file:
        start = file.read(300)
    if tag := _GENERATOR.search(start):
        return tag[1]
    return "figures" if _UNTAGGED_FIGURES in start else ""


def check_own_page(path: Path, kinds: tuple[str, ...], whole: str) -> None:
    """Refuse to overwrite anything but our own page of these kinds, or an empty file."""
    if path.exists() and path.stat().st_size and kind_of(path) not in kinds:
        raise InputError(
            f"'{path}' is not part of {whole}, and would be overwritten. Move it, or choose "
            "another folder."
        )


def bokeh_script() -> str:
    """BokehJS's core only. A full bundle would link to Panel's scripts, as HoloViews imports it."""
    return "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)


def script_json(value: Any) -> str:
    """JSON with no "<" in it, so that no text can end the script element that holds it."""
    return json.dumps(value).replace("<", "\\u003c")
