"""Style sheets, scripts and the font from the package's `assets` folder."""

import base64
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parents[1] / "assets"


@cache
def asset(*names: str) -> str:
    """The named files, joined: a component's script cannot import a local file."""
    return "\n".join((_FOLDER / name).read_text(encoding="utf-8") for name in names)


@cache
def math_font() -> str:
    """The CSS that embeds the formulas' font. Many machines have no font for mathematics."""
    data = base64.b64encode((_FOLDER / "math.woff2").read_bytes()).decode()
    return f'@font-face {{ font-family: "esn2 math"; src: url(data:font/woff2;base64,{data}) }}'
