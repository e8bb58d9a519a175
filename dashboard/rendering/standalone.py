"""What the self-contained HTML files have in common."""

import json
import re
from functools import cache
from html import escape
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any

from bokeh.resources import Resources

from dashboard.rendering.assets import asset
from esn2core import InputError

# These content security policies block every network request. Bokeh needs eval for its callbacks.
_STILL_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"
POLICY = f"{_STILL_POLICY}; script-src 'unsafe-inline' 'unsafe-eval'"
PAPER = (
    "S. Franco and A. Azzalini, “The information matrix of the bivariate extended skew-normal "
    "distribution”"
)
# It is in the page from the start, since no script could add it if scripts are blocked.
_BLOCKED = (
    '<p id="blocked" role="alert" style="margin: 0; padding: 1em; font: 1.1em sans-serif; '
    'color: #000; background: #ffe9a8"><b>The scripts of this page are blocked, by the browser or '
    "by this site's content security policy.</b> Download the page, and open it from your own "
    "computer. Its author can also ask the site to allow script-src 'unsafe-inline' 'unsafe-eval' "
    "and style-src 'unsafe-inline', or write lessons with esn2 handout, which needs no script.</p>"
)
_MATH_FONT = (
    "The formulas' font is a renamed subset of Latin Modern Math, Copyright 2012-2014 "
    "B. Jackowski, P. Strzelczyk and P. Pianowski. It is under the GUST Font License, and the "
    "whole font is the package lm-math on CTAN."
)
_GENERATOR = re.compile(r'<meta name="generator" content="esn2 \S+ (\w+)"')
# Up to version 0.4, the page of the paper's figures had no generator tag.
_UNTAGGED_FIGURES = '<meta charset="utf-8"><title>The paper\'s 16 figures, recomputed</title>'


def _generator_tag(kind: str) -> str:
    """Marks a page as ours. It must stand in the first 300 characters."""
    return f'<meta name="generator" content="esn2 {version("esn2")} {kind}">'


def document(
    title: str, kind: str, style: str, body: str, *, scripts: bool = True, bokeh: bool = True
) -> str:
    """A whole page. What UTF-8 cannot encode, such as bytes from a file's name, is replaced."""
    blocked = f"{_BLOCKED}<script>{{{asset('blocked.js')}}}</script>"
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{_generator_tag(kind)}
<meta http-equiv="Content-Security-Policy" content="{POLICY if scripts else _STILL_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
{blocked * scripts}
{body}
<!--
{_notices(bokeh=scripts and bokeh, math='"esn2 math"; src' in style, figures="DejaVu" in body)}
-->
</body>
</html>
"""
    return page.encode(errors="replace").decode()


def _notices(*, bokeh: bool, math: bool, figures: bool) -> str:
    """The licence of esn2, and those of the libraries and fonts in the file."""
    own = distribution("esn2").read_text("licenses/LICENSE")
    parts = [
        f"This file was made with esn2. Its code and built-in lessons have this licence.\n\n{own}"
    ]
    if bokeh:
        licence = re.search(r"/\*!(.*?)\*/", bokeh_script(), re.DOTALL)
        parts += [
            f"This file contains BokehJS.{licence[1] if licence else ''}",
            asset("notices.txt"),
        ]
    if math:
        parts.append(_MATH_FONT)
    if figures:
        fonts = distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")
        licence_file = Path(str(fonts), "LICENSE_DEJAVU")
        parts.append(f"The figures contain DejaVu fonts.\n\n{licence_file.read_text('utf-8')}")
    return "\n\n".join(parts).replace("--", "–")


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


@cache
def bokeh_script() -> str:
    """BokehJS's core only. A full bundle would link to Panel's scripts, as HoloViews imports it."""
    return "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)


def script_json(value: Any) -> str:
    """JSON with no "<" in it, so that no text can end the script element that holds it."""
    return json.dumps(value).replace("<", "\\u003c")
