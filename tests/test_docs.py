"""Every example runs: those of the docstrings, the README and the manual's pages.

A page's `python` and `sh` blocks run in order, in an empty folder. A `text` block straight after
one is what it must print.
"""

import dataclasses
import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import param
import pytest
from markdown_it import MarkdownIt

import esn2.notebook
import esn2core
from dashboard.contents.registry import IN_LESSONS
from dashboard.lessons.quantities import QUANTITIES
from dashboard.notation import read_number
from dashboard.state.links import OPTION_KEYS, write_value
from dashboard.state.options import Family, State
from dashboard.state.point import Point

ROOT = Path(__file__).parents[1]
HOMES = esn2core, esn2, esn2.notebook
PUBLIC = {name: getattr(home, name) for home in HOMES for name in home.__all__}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
END = "-- the end of an example --"


def examples(page):
    """(language, code, expected output or None)."""
    blocks = [t for t in MarkdownIt().parse(page.read_text(encoding="utf-8")) if t.level == 0]
    return [
        (block.info, block.content, after.content if after and after.info == "text" else None)
        for block, after in zip(blocks, [*blocks[1:], None], strict=True)
        if block.info in ("python", "sh")
    ]


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if examples(page)]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_sections_and_its_examples_are_right(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    item = PUBLIC[name]
    assert "\n    ---" in item.__doc__ or "\n---" in item.__doc__
    test = doctest.DocTestParser().get_doctest(item.__doc__, {}, name, None, None)
    assert test.examples or isinstance(item, type)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_and_print_what_it_says(page, tmp_path):
    found, lines = examples(page), ["import subprocess"]
    for language, code, _ in found:
        shell = f"subprocess.run({code!r}, shell=True, check=True)"
        lines += [code if language == "python" else shell, f"print({END!r})"]
    (tmp_path / "examples.py").write_text("\n".join(lines), encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "-u", "-X", "utf8", "examples.py"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    for (*_, expected), printed in zip(found, done.stdout.split(END), strict=False):
        if expected:
            assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed


def test_the_citation_is_of_this_version():
    assert f"\nversion: {esn2.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("name", PUBLIC)
def test_help_shows_a_public_signature_with_short_type_names(name):
    item = PUBLIC[name]
    methods = inspect.getmembers(item, inspect.isroutine) if isinstance(item, type) else []
    for each in [item, *(method for called, method in methods if not called.startswith("_"))]:
        if inspect.isfunction(each) or inspect.ismethod(each) or dataclasses.is_dataclass(each):
            signature = inspect.signature(each)
            assert "numpy." not in str(signature)
            assert all(len(str(parameter)) < 100 for parameter in signature.parameters.values())


def table_under(page, heading):
    """The rows of every table from this heading to the next of its rank, as lists of cells."""
    text = (ROOT / "docs" / page).read_text("utf-8").partition(f"\n## {heading}\n")[2]
    lines = text.partition("\n## ")[0].splitlines()
    return [line.strip("|").split(" | ") for line in lines if line.startswith("| ")]


def names_in(cell):
    return " ".join(re.findall("`([^`]*)`", cell)).split()


def test_the_table_of_plots_is_the_registry():
    listed = [name for row in table_under("lessons.md", "Plots") for name in names_in(row[1])]
    assert sorted(listed) == sorted(IN_LESSONS)


def test_the_tables_of_link_keys_give_every_key_and_its_choices_with_the_default_first():
    rows = {
        key: row[2]
        for row in table_under("links-and-export.md", "Links")
        for key in names_in(row[0])
    }
    assert rows.keys() == {*Point._fields, *OPTION_KEYS}
    for key in OPTION_KEYS:
        option = State.param[key]
        if isinstance(option, param.Selector) and key not in ("target", "map_x", "map_y"):
            assert (key, sorted(names_in(rows[key]))) == (key, sorted(option.objects))
            assert names_in(rows[key])[0] == option.default
        elif isinstance(option, param.Number):
            first = re.search(r"−?\d[\d.]*", rows[key])[0]
            assert (key, read_number(first)) == (key, option.default)
        elif isinstance(option, Family):
            assert write_value(option.default) in names_in(rows[key])


def test_the_table_of_lesson_numbers_gives_every_number():
    def kind(name):
        """One name stands for all that differ only in a parameter or a variable."""
        return re.sub(rf"_({'|'.join(Point._fields)})|[12]$", "#", name)

    listed = [name for row in table_under("lessons.md", "Numbers") for name in names_in(row[0])]
    assert set(listed) <= set(QUANTITIES)
    assert set(map(kind, listed)) == set(map(kind, QUANTITIES))
