"""Every example runs: those of the docstrings, the README and the manual's pages.

A page's `python` and `sh` blocks run in order, in an empty folder. A `text` block straight after
one is what it must print.
"""

import dataclasses
import doctest
import inspect
import os
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import esn2.notebook
import esn2core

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
