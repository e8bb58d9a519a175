"""Choosing lessons, leaving out the answers, and the handout."""

import base64
import gzip
import json
import re

import pytest

from dashboard import notebook
from dashboard.app import App
from dashboard.cli import main
from dashboard.lessons.catalogue import ONLY_VARIABLE
from dashboard.views.learn import StepText
from esn2core import InputError, standard_errors
from tests.dashboard.screen import plain

FIRST = """# Apples

## Guess <!-- a secret -->

See [pears](pears.md#step=2), [the first](1-skew.md) and [Explore](?view=explore).

Plots: det-alpha, errors
Controls: tau
Setup: alpha1=1&alpha2=0&tau=0&se_n=50
Predict: How many?
Answer: 4711 within 3
Reveal: Astonishing, at τ = 1.2345 or [there](set:tau=2.468).[^1]

[^1]: Whispered.
"""
SECOND = "# Pears\n## One\nControls: none\n## Two\nControls: none\nPredict: Why?\n"
SECRETS = ("Astonishing", "Whispered", "4711", "4714", "1.2345", "2.468")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own").mkdir()
    (tmp_path / "own/apples.md").write_text(FIRST, encoding="utf-8")
    (tmp_path / "own/pears.md").write_text(SECOND)
    return tmp_path


def contents(path):
    """All that a recorded page says, without BokehJS and with its recordings' text unpacked."""
    page = json.loads(re.search('id="page">(.*?)</script>', path.read_text("utf-8"))[1])
    for step in page.get("steps", ()):
        packed = gzip.decompress(base64.b64decode(step["recording"]))
        nodes = json.loads(packed[4 : 4 + int.from_bytes(packed[:4], "little")])["nodes"]
        step["recording"] = [node for node in nodes if isinstance(node, str) and "<" in node]
    return page | {"bokeh": ""}


def test_only_the_chosen_lessons_are_written_in_their_order_with_no_dead_link(folder, capsys):
    (folder / "own/broken.md").write_text("no title")
    arguments = ["--lessons", "own", "--only", "pears", "apples.md", "--title", "Fruit <i>"]
    assert main(["course", "site", *arguments]) == 0
    pages = {path.name: contents(path) for path in (folder / "site").iterdir()}
    assert pages.keys() == {"index.html", "pears.html", "apples.html"}
    assert (pages["pears.html"]["title"], pages["apples.html"]["title"]) == (
        "1. Pears",
        "2. Apples",
    )
    assert "Fruit &lt;i&gt;" in pages["index.html"]["text"]
    text = pages["apples.html"]["steps"][0]["text"]
    assert re.findall('href="(.*?)"', text) == ["pears.html#step=2"]
    assert all(secret in json.dumps(pages["apples.html"]) for secret in SECRETS)
    assert "a secret" not in json.dumps(pages)
    printed = capsys.readouterr().err
    assert "apples.md, line 5: this course has no lesson 1-skew" in printed
    assert "apples.md, line 3: the step leaves out the link ?view=explore" in printed


def test_no_answers_leaves_them_out_of_the_files(folder):
    assert main(["course", "site", "--lessons", "own", "--only", "--no-answers"]) == 0
    page = json.dumps(contents(folder / "site/apples.html"))
    assert [secret for secret in (*SECRETS, "data-high") if secret in page] == []
    assert "How many?" in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--only", "No lesson is chosen"),
        ("--only 1-skw", "no lesson “1-skw”. The names are 1-skew"),
    ],
)
@pytest.mark.parametrize("command", ["course site", "handout a.html", "serve"])
def test_a_choice_that_gives_no_lesson_is_refused(capsys, command, arguments, cause):
    assert main([*command.split(), *arguments.split()]) == 1
    assert cause in capsys.readouterr().err


def test_the_served_page_and_a_notebook_show_only_the_chosen_lessons(folder, monkeypatch):
    page = notebook.app("view=learn", lessons="own", only=True, title="Fruit")
    (text,) = page.select(StepText)
    assert "Guess" in text.html
    assert any("Fruit" in str(getattr(pane, "object", "")) for pane in page.select())
    with pytest.raises(InputError, match="no lesson “plums”"):
        notebook.app(lessons="own", only="plums")

    monkeypatch.setenv(ONLY_VARIABLE, "pears,2-selection")
    app = App({"view": "learn"}, lessons=folder / "own")
    assert list(app._catalogue.lessons) == ["pears", "2-selection"]
    monkeypatch.setenv(ONLY_VARIABLE, "plums")
    (text,) = App({"view": "learn"}).layout.select(StepText)
    assert "no lesson “plums”" in text.html


@pytest.mark.parametrize("answers", [True, False])
def test_a_handout_has_text_figures_tables_and_no_script(folder, answers):
    arguments = ["--lessons", "own", "--only", *["--no-answers"] * (not answers)]
    assert main(["handout", "sheet.html", *arguments]) == 0
    page = (folder / "sheet.html").read_text("utf-8")
    words = plain(re.sub(r"(?s)<style.*?</style>", "", page))
    assert not re.search("<script|<button|<input|a secret", page)
    assert (page.count("<svg"), page.count('class="room"')) == (3, 0 if answers else 2)
    assert f"{standard_errors([0, 0, 1, 0.6, 1, 1, 0, 0], 50)[-1]:.2f}" in words
    assert "α₂ = 0" in words.replace("\xa0", " ")
    assert [secret in words for secret in SECRETS[:3]] == [answers] * 3
    assert re.findall('<a href="#(.*?)"', page) == ["step-2.2"]
    assert 'id="step-2.2"' in page
