"""The Answer field, and the warnings that a teacher gets."""

import math
import re

import pytest
from scipy import stats

from dashboard.app import App
from dashboard.components.html import coloured
from dashboard.lessons.page import step_html
from dashboard.lessons.reading import FOLDER_VARIABLE, load_lessons, read_lesson
from dashboard.views.learn import StepText
from esn2core import log_det_information
from tests.dashboard.screen import plain

SETUP = "Setup: Omega12=0&alpha1=1&alpha2=0&tau=0"
MEAN = stats.skewnorm(1).mean()


def step(body):
    (only,) = read_lesson(f"# Mine\n## First\n{body}\n").steps
    return only


def shown(body):
    return plain(step_html(step(body), 1, 1))


@pytest.mark.parametrize(
    ("line", "low", "high"),
    [
        ("{{ mean1 }}", 0.9 * MEAN, 1.1 * MEAN),
        ("{{mean1 @ alpha1=-1}} within 20 %", -1.2 * MEAN, -0.8 * MEAN),
        ("{{ mean1 }}, Within 0.001.", MEAN - 0.001, MEAN + 0.001),
        (
            "{{ share @ tau=-2 }} within a factor of 2",
            stats.norm.cdf(-2) / 2,
            2 * stats.norm.cdf(-2),
        ),
        ("{{ mean1 @ xi1=1 }} / {{ mean1 }} within 0", 1 + 1 / MEAN, 1 + 1 / MEAN),
        ("−64 within 2", -66, -62),
        ("50% within 0.1", 0.4, 0.6),
    ],
)
def test_an_answer_accepts_a_range_about_the_unrounded_value(line, low, high):
    first = step(f"{SETUP}\nAnswer: {line}\nDo: Look.")
    assert (first.answer.low, first.answer.high) == pytest.approx((low, high), rel=1e-12)
    assert (first.warnings, first.text) == ((), "")
    ends = re.search('data-low="(.*?)" data-high="(.*?)"', step_html(first, 1, 1)).groups()
    assert tuple(map(float, ends)) == (first.answer.low, first.answer.high)


def test_an_answer_may_be_a_tiny_determinant():
    first = step("Setup: alpha1=0.01&alpha2=0\nAnswer: {{ det }} within 0%")
    assert math.log(first.answer.low) == pytest.approx(log_det_information(first.setup["point"]))


def test_the_value_is_revealed_once_and_the_box_needs_no_script_in_the_page():
    question = f"{SETUP}\nPredict: Where?\nAnswer: {{{{ mean1 }}}}\nReveal: "
    for body in (
        question + "There.",
        question + "At {{ mean1 }}.",
        f"{SETUP}\nAnswer: {{{{mean1}}}}",
    ):
        before, _, hidden = shown(body).partition("Reveal the answer")
        assert (before.count(f"{MEAN:.3f}"), hidden.count(f"{MEAN:.3f}")) == (0, 1)
        assert not re.search(r"<form|<script| on\w+=| style=", step_html(step(body), 1, 1))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("Plot: matrix", "“Plot:” is not a field.*“Plots:”"),
        ("Set up: tau=1", "“Set up:” is not a field.*“Setup:”"),
        ("Do : Drag it.", "“Do :” is not a field.*“Do:”"),
        ("Predicts: Why?\nReveal: So.", "“Predicts:” is not a field.*“Predict:”"),
        ("Do: Drag it.\nHint: Slowly.", r"“Hint:” is not a field.*\*\*Hint:\*\*"),
        ("Controls: alfa1", "Controls has no alfa1.*alpha1"),
        ("Answer: 42", "Answer cannot be read.*within"),
        ("Answer: det", "Answer cannot be read"),
        ("Answer: {{ meen }}", "no number called meen"),
        ("Answer: {{ det }} ± 5", "Answer cannot be read"),
        ("Answer: {{ det @ tau=x }}", "“x” is not a number"),
        ("Answer: {{ det }} within lots", "“lots” is not a number"),
        ("Answer: {{ det }} within -1", "must not be negative"),
        ("Answer: {{ det }} within a factor of 0", "at least 1"),
        ("Answer: {{ observations @ alpha1=0 }}", "“∞”, which cannot be checked"),
        ("Answer: {{ mean1 }} / {{ mean2 }}", "cannot be checked"),
    ],
)
@pytest.mark.parametrize("before", ["Words.\n\n{}\n" + SETUP, "Plots: density\n" + SETUP + "\n{}"])
def test_a_slip_stays_text_and_gets_one_warning(before, lines, cause):
    body = before.format(lines)
    (warning,) = step(body).warnings
    assert re.match(f"In the step “First”, .*{cause}", warning)
    slip = lines.split("\n")[lines.startswith("Do:")]
    assert (slip in shown(body), step(body).answer) == (True, None)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("See ![a cloud](http://example.org/a.png).", "image"),
        ("Do: See ![a cloud][1].\n\n[1]: a.png", "image"),
        ('<img src="a.png">', "image"),
        ("Do: One.\nDo: Two.", "Do is given twice"),
    ],
)
def test_what_cannot_be_shown_gets_a_warning(body, cause):
    (warning,) = step(body).warnings
    assert cause in warning
    assert "<img" not in step_html(step(body), 1, 1)


@pytest.mark.parametrize(
    "body",
    [
        "Note: the slant is small.\nPlots: density",
        "Do: Drag it.\nNote: it is slow.",
        "Homework: read the paper.\n\nPlots: density",
        "Step: one at a time.",
        "Do: Look at the\nESN: it leans, as in the\nplot: see there.",
        "Do: Drag it.\n**Hint:** slowly.",
        "Answer: it depends on the slant.",
        "Answer: 42 rows are enough, within reason.",
        "Answer: {{ share }} of them are left.",
        "Answer: {{ share }}\nof them are left.",
        "Answer: yes.",
        "Predict: How many?\nReveal: Count them.\nAnswer: 42",
        "```\nPlot: this\nAnswer: 42\n```",
        "Look![1](set:tau=1) or write `![a](b.png)`.",
    ],
)
def test_ordinary_prose_is_shown_with_no_warning(body):
    assert (step(body).warnings, step(body).answer) == ((), None)
    for label in set(re.findall(r"(\w+):", body)) - {"Do", "Plots", "Predict", "Reveal", "set"}:
        assert f"{label}:" in shown(body)


def test_a_warning_shows_as_text_beside_its_own_step_only(tmp_path):
    (tmp_path / "mine.md").write_text("# Mine\n## <i>A\nPlot: matrix\n## B\nFine.")
    app = App({"view": "learn", "lesson": "mine"}, lessons=tmp_path)
    (text,) = app.layout.select(StepText)
    assert "In the step “&lt;i&gt;A”, “Plot:” is not a field" in text.html
    for place in ({"step": 2}, {"lesson": "1-skew", "step": 1}):
        app.state.param.update(place)
        assert "is not a field" not in text.html


def test_a_given_folder_comes_before_the_environments(tmp_path, monkeypatch):
    (tmp_path / "mine.md").write_text("# Mine\n## A\nWords.")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    assert "mine" in load_lessons()[0]
    lessons, problems = load_lessons(tmp_path / "gone")
    assert ("mine" in lessons, problems) == (False, [f"There is no folder {tmp_path / 'gone'}."])


def test_no_line_can_break_inside_a_number_or_before_the_stop_after_a_value():
    html = step_html(step("It is {{ det }} at [1](set:tau=1), or [2](set:tau=2) too."), 1, 1)
    assert re.search("\\d\xa0×\xa010⁻", html)
    assert re.findall('"unbroken"><button[^>]*>(.*?)</span>', html) == ["1</button>,"]
    assert " " not in coloured("1.2 × 10⁶")
