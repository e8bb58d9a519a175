"""The Answer field, and the warnings that a teacher gets."""

import math
import re

import pytest
from scipy import stats

from dashboard.app import App
from dashboard.components.html import coloured
from dashboard.lessons.page import step_html
from dashboard.lessons.reading import FOLDER_VARIABLE, load_lessons, read_lesson
from dashboard.notation import read_number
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
        ("21% within 2", 0.19, 0.23),
        ("2/3 ± 0.01", 2 / 3 - 0.01, 2 / 3 + 0.01),
        ("{{ mean1 }}.", 0.9 * MEAN, 1.1 * MEAN),
        ("2,000 observations", 1800, 2200),
        ("{{ share }} within 5", 0.45, 0.55),
        ("{{ share }} within 0.05", 0.45, 0.55),
        ("{{ mean1 }}, Within 0.001.", MEAN - 0.001, MEAN + 0.001),
        (
            "{{ share @ tau=-2 }} within a factor of 2",
            stats.norm.cdf(-2) / 2,
            2 * stats.norm.cdf(-2),
        ),
        ("{{ mean1 @ xi1=1 }} / {{ mean1 }} within 0", 1 + 1 / MEAN, 2.8),
        ("−64 within 2", -66, -62),
        ("50% within 10%", 0.45, 0.55),
    ],
)
def test_an_answer_accepts_a_range_about_the_unrounded_value(line, low, high):
    first = step(f"{SETUP}\nAnswer: {line}\nDo: Look.")
    assert (first.answer.low, first.answer.high) == pytest.approx((low, high), rel=1e-12)
    assert (first.warnings, first.text) == ((), "")
    ends = re.search('data-low="(.*?)" data-high="(.*?)"', step_html(first, 1, 1)).groups()
    assert tuple(map(float, ends)) == (first.answer.low, first.answer.high)


def test_an_answer_may_be_a_tiny_determinant_and_its_revealed_value_is_right():
    first = step("Setup: alpha1=0.01&alpha2=0\nAnswer: {{ det }} within 0%")
    exact, revealed = log_det_information(first.setup["point"]), read_number(first.answer.text)
    ends = [math.log(end) for end in (first.answer.low, first.answer.high)]
    assert ends == pytest.approx(sorted([exact, math.log(revealed)]))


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
        ("Plot: matrix", "“Plot:” is not read as a field.*“Plots:”"),
        ("Set up: tau=1", "“Set up:” is not read as a field.*“Setup:”"),
        ("Do : Drag it.", "“Do:” is not read as a field"),
        ("Predicts: Why?\nReveal: So.", "“Predicts:” is not read as a field.*“Predict:”"),
        ("Do: Drag it.\nHint: Slowly.", r"“Hint:” is not read as a field.*\*\*Hint:\*\*"),
        ("Controls: alfa1", ".*Controls has no alfa1.*alpha1"),
    ],
)
@pytest.mark.parametrize("before", ["Words.\n\n{}\n" + SETUP, "Plots: density\n" + SETUP + "\n{}"])
def test_a_slip_stays_text_and_gets_one_warning(before, lines, cause):
    body = before.format(lines)
    (warning,) = step(body).warnings
    assert re.match(rf"lesson.md, line \d: {cause}", warning)
    assert lines.split("\n")[lines.startswith("Do:")] in shown(body)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{{ meen }}", "no number called meen"),
        ("{{ det", "write it as"),
        ("77 or so within 2", "write it as"),
        ("77,5 within 2", "a point for decimals"),
        ("77 thousand", "in full"),
        ("{{ det @ tau=x }}", "“x” is not a number"),
        ("77 within lots", "“lots” is not a number"),
        ("{{ det }} within -1", "must not be negative"),
        ("{{ det }} within a factor of 0", "at least 1"),
        ("{{ observations @ alpha1=0 }}", "not a finite number"),
        ("{{ mean1 }} / {{ mean2 }}", "not a finite number"),
    ],
)
def test_an_answer_that_cannot_be_read_gets_a_warning_and_is_not_shown(line, cause):
    body = f"{SETUP}\nPredict: Why?\nAnswer: {line}"
    (warning,) = step(body).warnings
    assert re.match(f"lesson.md, line 5: the Answer cannot be read.*{cause}", warning)
    assert ("77" in warning, shown(body).split()[-1]) == (False, "Why?")


def test_an_answer_in_words_is_hidden_with_the_reveal():
    first = step("Predict: Why?\nAnswer: it depends on\nthe slant.\n\nThink first.")
    assert "line 4: this Answer is not a number" in first.warnings[0]
    assert plain(first.predict).split() == ["Why?", "Think", "first."]
    assert plain(first.reveal).split()[-4:] == ["depends", "on", "the", "slant."]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("See ![a cloud](http://example.org/a.png).", "image"),
        ("Do: See ![a cloud][1].\n\n[1]: a.png", "image"),
        ('<img src="a.png">', "image"),
        ("Do: One.\nDo: Two.", "Do is joined to the one on line 3"),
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
        "Predict: How many?\nReveal: Count them.\nAnswer: {{ share }} of them are left.",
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
    assert "mine.md, line 3: “Plot:” is not read as a field" in text.html
    for place in ({"step": 2}, {"lesson": "1-skew", "step": 1}):
        app.state.param.update(place)
        assert "as a field" not in text.html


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
