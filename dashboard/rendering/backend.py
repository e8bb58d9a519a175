"""Registers HoloViews' Bokeh backend, and loads neither its notebook code nor Matplotlib."""

import sys
from importlib import import_module


def register_bokeh() -> None:
    """The backend imports Matplotlib if it is installed, and works the same without it."""
    import_module("holoviews")
    hide = "matplotlib" not in sys.modules
    if hide:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]  # its import then fails
    try:
        import_module("holoviews.plotting.bokeh")
    finally:
        if hide:
            del sys.modules["matplotlib"]
