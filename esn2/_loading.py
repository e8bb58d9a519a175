"""Imports our `dashboard` package, even if the user has a `dashboard.py` that would hide it."""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType


def _take_dashboard_modules() -> dict[str, ModuleType]:
    names = [name for name in sys.modules if name.partition(".")[0] == "dashboard"]
    return {name: sys.modules.pop(name) for name in names}


def import_ours(name: str) -> ModuleType:
    """Import `dashboard.<name>` from this installation.

    If `dashboard` is the user's module, our package takes that name only during the import.
    """
    ours = PathFinder.find_spec("dashboard", [str(Path(__file__).parents[1])])
    assert ours is not None
    assert ours.loader is not None
    found = find_spec("dashboard")
    if found is not None and found.origin == ours.origin:
        return import_module(f"dashboard.{name}")
    theirs = _take_dashboard_modules()
    try:
        package = sys.modules["dashboard"] = module_from_spec(ours)
        ours.loader.exec_module(package)
        return import_module(f"dashboard.{name}")
    finally:
        _take_dashboard_modules()
        sys.modules.update(theirs)
