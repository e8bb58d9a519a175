"""Gives a Panel component its style sheets."""

from typing import Any

from dashboard.rendering.assets import asset
from dashboard.rendering.private import NoDesign


def styled_by(sheet: str, css: str = "", *more: str) -> dict[str, Any]:
    """Keywords that give a Panel component a style sheet, classes, and any more sheets."""
    return {
        "stylesheets": [asset(sheet, *filter(None, more))],
        "css_classes": css.split(),
        "margin": 0,
        "design": NoDesign,
    }
