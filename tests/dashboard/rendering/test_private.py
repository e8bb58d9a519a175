"""The private parts of Panel that we rely on still exist, and one module holds them all."""

import ast
import inspect
from pathlib import Path

import panel as pn
import pytest

import dashboard
from dashboard.rendering import private

SOURCE = ast.parse(inspect.getsource(private))
CLASSES = [node for node in SOURCE.body if isinstance(node, ast.ClassDef)]


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def private_names(definition):
    """The names that a class defines, and the attributes that it uses on any object."""
    for node in ast.walk(definition):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


@pytest.mark.parametrize("definition", CLASSES, ids=lambda node: node.name)
def test_every_overridden_private_name_exists_upstream(definition):
    bases = getattr(private, definition.name).__mro__
    upstream = [base for base in bases if not base.__module__.startswith("dashboard")]
    names = set(filter(is_private, private_names(definition)))
    assert {name for name in names if not any(hasattr(b, name) for b in upstream)} == set()


def test_panel_still_keeps_its_thread_pool_where_we_look():
    assert hasattr(type(pn.state), "_thread_pool")


@pytest.mark.parametrize("name", ["Bokeh.", "noUiSlider"])
def test_only_private_js_uses_bokehs_internals(name):
    scripts = (Path(dashboard.__file__).parent / "assets").glob("*.js")
    users = [path.name for path in scripts if name in path.read_text(encoding="utf-8")]
    assert users == ["private.js"]
