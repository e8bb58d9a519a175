import math
import re

import numpy as np
import pytest

from dashboard.app import App
from dashboard.cards.registry import CARDS
from dashboard.lessons.reading import FOLDER_VARIABLE, load_lessons, read_lesson
from dashboard.state.point import Point
from esn2core import (
    expected_information,
    log_det_information,
    loglik,
    observed_information,
    standard_errors,
    to_coordinates,
    weakest_direction,
)
from esn2core.page.geometry import total_variation
from esn2core.page.shape_map import far_twin, sampling_error, shape_of

OWN = """# Mine

Opening words.

## First <b>step</b>

The mean is {{ mean1 }}, or {{ mean1 @ xi1=2 }}, with $\\alpha_1$. <script>x</script> ![a](//b/c)

Plots: density, matrix
Setup: http://localhost:5006/?view=paper&alpha1=0&alpha2=0&matrix_scale=unit
"""


def lesson(text):
    return read_lesson(text, frozenset(CARDS))


def step(name, number):
    return load_lessons(CARDS)[0][name].steps[number - 1]


def test_every_built_in_step_has_a_task_and_a_question():
    lessons, problems = load_lessons(CARDS)
    assert (len(lessons), problems) == (8, [])
    for each in (step for lesson in lessons.values() for step in lesson.steps):
        assert all((each.do, each.predict, each.reveal))
        assert not re.search(r"\{\{|\$|\\", each.text + each.predict + each.reveal)


def test_a_lecturers_file_becomes_a_lesson(tmp_path, monkeypatch):
    (tmp_path / "mine.md").write_bytes(
        OWN.replace("\n", "\r\n").replace("## ", "##\xa0").encode("utf-8-sig")
    )
    (tmp_path / "broken.md").write_text("no title")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    lessons, problems = load_lessons(CARDS)
    (first,) = lessons["mine"].steps
    assert problems[0].startswith("broken.md: a lesson needs")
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
        ("Plots:", "Predict: so?\nPlots:", "Predict and Reveal go together"),
        ("\\alpha_1", "\\alpha_1_2", "could not be read"),
    ],
)
def test_a_fault_names_its_step_and_cause(old, new, cause):
    with pytest.raises(ValueError, match=f"First.*{cause}"):
        lesson(OWN.replace(old, new))


def test_a_link_to_a_missing_lesson_or_step_falls_back():
    state = App({"view": "learn", "lesson": "<gone>", "step": "9"}).state
    assert (state.lesson, state.step) == ("1-skew", 1)


def test_what_lessons_1_and_3_say():
    dist = step("1-skew", 2).setup["point"].distribution
    np.testing.assert_allclose(dist.mean(), math.sqrt(2 / math.pi) * dist.delta)

    setup = step("3-information", 1).setup
    y = setup["truth"].distribution.rvs(setup["n"], random_state=setup["seed"])
    slants = np.linspace(0, 8, 161)
    line = [setup["point"]._replace(alpha1=alpha1) for alpha1 in slants]
    heights = loglik(line, y)
    assert 0 < abs(slants[heights.argmax()] - 2) < 0.5
    assert observed_information(line[0], y)[5, 5] > 5 * observed_information(line[-1], y)[5, 5]


def test_what_lessons_5_to_7_say():
    start = step("5-singularity", 1).setup["point"]
    near, nearer = (start._replace(alpha1=alpha1) for alpha1 in (0.1, 0.01))
    assert round((log_det_information(near) - log_det_information(nearer)) / math.log(10)) == 16
    assert np.abs(weakest_direction(near).loadings).argmax() == 7
    assert np.linalg.matrix_rank(expected_information(start._replace(alpha1=0))) == 5

    def twin_distance(point):
        twin = Point(*(point + 0.5 * weakest_direction(point).step))
        return total_variation(point.distribution, twin.distribution)

    start = step("6-far-tau", 2).setup["point"]
    assert twin_distance(start._replace(tau=-8)) < twin_distance(start) / 3

    start = step("7-cost", 1).setup["point"]
    assert (standard_errors(start, tau_known=True) <= standard_errors(start)[:7] * (1 + 1e-9)).all()


def test_what_lesson_8_says():
    def distance(first, second):
        return total_variation(Point(*first).distribution, Point(*second).distribution)

    near = step("8-removing", 1).setup["point"]._replace(alpha1=0.1)
    direct, centred, cumulant = (
        log_det_information(near, coordinates=system) / math.log(10)
        for system in ("direct", "centred", "cumulant")
    )
    assert direct < centred < -10 < -3 < cumulant

    start = step("8-removing", 2).setup["point"]
    assert distance(start, far_twin(start, -10).dp) < 0.04

    start = step("8-removing", 3).setup["point"]
    steepest = [start._replace(alpha1=1000, tau=tau) for tau in (3, 1, 0, -0.1, -5)]
    assert (shape_of(steepest)[0] > 1).tolist() == [False, False, False, True, True]

    start = step("8-removing", 4).setup["point"]
    enough, too_few = (sampling_error(start._replace(alpha1=a), 1).log_size for a in (2, 1))
    assert math.log(100) < enough < math.log(1000) < too_few

    start = step("8-removing", 5).setup["point"]
    both = to_coordinates([start, far_twin(start, -10).dp], "cumulant")
    assert np.isclose(*both).tolist() == [True] * 7 + [False]
