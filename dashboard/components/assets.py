"""Style sheets and scripts from the package's `assets` folder."""

from functools import cache
from pathlib import Path
from typing import Any

from dashboard.rendering.private import NoDesign


@cache
def asset(*names: str) -> str:
    """The named files, joined: a component's script cannot import a local file."""
    folder = Path(__file__).parents[1] / "assets"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def styled_by(sheet: str, css: str = "", *more: str) -> dict[str, Any]:
    """Keywords that give a Panel component a style sheet, classes, and any more sheets."""
    return {
        "stylesheets": [asset(sheet, *filter(None, more))],
        "css_classes": css.split(),
        "margin": 0,
        "design": NoDesign,
    }
