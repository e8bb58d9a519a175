import re

import pytest

from dashboard.app import App
from dashboard.lessons.reading import FOLDER_VARIABLE, load_lessons, read_lesson
from dashboard.state.point import Point
from tests.dashboard.screen import words_on

OWN = """# Mine

Opening words.

## First <b>step</b>

The mean is {{ mean1 }}, or {{ mean1 @ xi1=2 }}, with $\\alpha_1$. <script>x</script> ![a](//b/c)

Plots: density, matrix
Setup: http://localhost:5006/?view=paper&alpha1=0&alpha2=0&matrix_scale=unit
"""


def lesson(text):
    return read_lesson(text)


def test_every_built_in_step_has_a_task_and_a_question():
    lessons, problems = load_lessons()
    assert (len(lessons), problems) == (13, [])
    assert list(lessons)[-4:] == ["10-known", "11-estimates", "12-likelihood", "12-summary"]
    for each in (step for lesson in lessons.values() for step in lesson.steps):
        assert each.warnings == ()
        assert all((each.do, each.predict, each.reveal))
        assert not re.search(r"\{\{|\$|\\", each.text + each.predict + each.reveal)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_lecturers_file_becomes_a_lesson(tmp_path, monkeypatch, encoding):
    (tmp_path / "mine.md").write_bytes(
        OWN.replace("\n", "\r\n").replace("## ", "##\xa0").encode(encoding)
    )
    (tmp_path / "broken.md").write_text("no title")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    lessons, problems = load_lessons()
    (first,) = lessons["mine"].steps
    assert problems[0].startswith("broken.md, line 1: a lesson needs")
    assert first.setup == {"point": Point(alpha1=0, alpha2=0), "matrix_scale": "unit"}
    assert "Opening words" in first.text
    assert "The mean is 0, or 2.00" in first.text
    assert '<mi class="alpha">' in first.text
    assert not re.search("<script|<img", first.text)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("mean1 }}", "meen }}", "no number called meen"),
        ("density,", "pie,", "Plots takes one or two of"),
        ("alpha1=0", "alpha1=x", "alpha1: “x” is not a number"),
        ("alpha1=0", "alfa=1", "alfa: no such key"),
        ("The mean", "[x](set:alfa=1)", "set:alfa: no such slider or key"),
        ("The mean", "[x](set:tau=99)", "set:tau: τ must lie between"),
        ("The mean", "[x](set:n=0,5)", "set:n: .* is not a number"),
        ("The mean", "[x](set:)", "names nothing to set"),
    ],
)
def test_a_fault_names_its_line_and_cause(old, new, cause):
    with pytest.raises(ValueError, match=f"lesson.md, line (7|9|10): .*{cause}"):
        lesson(OWN.replace(old, new))


@pytest.mark.parametrize(
    ("line", "controls"),
    [
        ("", None),
        ("Controls: None", ()),
        ("controls: tau alpha1,", ("tau", "alpha1")),
        ("Controls: move only τ, please.", None),
    ],
)
def test_a_step_may_name_its_controls_and_a_sentence_stays_text(line, controls):
    (first,) = lesson(OWN.replace("Plots:", f"{line}\nPlots:")).steps
    assert (first.controls, first.readout) == (controls, None)
    assert ("please" in first.text, first.plots) == ("please" in line, ("density", "matrix"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [("Controls: tau, alfa1", "Controls has no alfa1"), ("readout: rank", "Readout has no rank")],
)
def test_a_line_with_an_unknown_name_stays_text_and_a_warning_names_it(line, cause):
    (first,) = lesson(OWN.replace("Plots:", f"{line}\nPlots:")).steps
    assert (first.controls, first.readout) == (None, None)
    assert line in first.text
    assert cause in first.warnings[-1]


def test_a_step_that_names_nothing_shows_everything(tmp_path, monkeypatch):
    (tmp_path / "mine.md").write_text(OWN, encoding="utf-8")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    for query in ({"lesson": "mine"}, {"controls": "all"}):
        shown = words_on(App({"view": "learn", **query}))
        assert all(words in shown for words in ("det I", "ξ₂ shifts", "cannot be estimated"))


def test_a_link_to_a_missing_lesson_or_step_falls_back():
    state = App({"view": "learn", "lesson": "<gone>", "step": "9"}).state
    assert (state.lesson, state.step) == ("1-skew", 1)


def test_a_formula_can_hold_no_markup_link_or_style():
    formula = r"$\text{<img/src=x>} \href{javascript:1}{a} \style{background:url(x)}{b}$"
    html = lesson(f"# A\n## B\n{formula}").steps[0].text
    assert "&lt;img/src=x&gt;" in html
    assert [word for word in ("<img", "javascript", "url(") if word in html] == []
