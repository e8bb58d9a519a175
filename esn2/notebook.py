"""The plots and the whole page inside Jupyter, even beside a user's own `dashboard.py`."""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["app", "plot"]


def _take_dashboard_modules() -> dict[str, ModuleType]:
    names = [name for name in sys.modules if name.partition(".")[0] == "dashboard"]
    return {name: sys.modules.pop(name) for name in names}


def _import_our_notebook() -> ModuleType:
    """Where `dashboard` is the user's module, ours holds that name only while it is imported."""
    ours = PathFinder.find_spec("dashboard", [str(Path(__file__).parents[1])])
    assert ours is not None
    assert ours.loader is not None
    found = find_spec("dashboard")
    if found is not None and found.origin == ours.origin:
        return import_module("dashboard.notebook")
    theirs = _take_dashboard_modules()
    try:
        package = sys.modules["dashboard"] = module_from_spec(ours)
        ours.loader.exec_module(package)
        return import_module("dashboard.notebook")
    finally:
        _take_dashboard_modules()
        sys.modules.update(theirs)


if TYPE_CHECKING:
    from dashboard.notebook import app, plot
else:
    _notebook = _import_our_notebook()
    app, plot = _notebook.app, _notebook.plot
