"""Follows each built-in step by its clickable values, and compares its text with the screen."""

import re
from functools import cache
from html import unescape

import numpy as np
import pytest

from dashboard.app import App
from dashboard.components.sliders import CONTROLS
from dashboard.components.sliders.sweep import glide
from dashboard.contents.registry import CONTENTS, IN_LESSONS, compute
from dashboard.lessons.reading import load_lessons
from dashboard.lessons.values import read_values
from dashboard.plots.shape.map import error_at
from dashboard.state.data.store import DataStore
from dashboard.state.options import State
from tests.dashboard.screen import cards_of, plain, words_on

STEPS = {
    (name, number): step
    for name, lesson in load_lessons()[0].items()
    for number, step in enumerate(lesson.steps, 1)
}
TERMS = (
    "ξ", "Ω", "α", "τ", "ρ", "δ", "κ", "μ", "Σ", "α*", "det I", "slant", "skew-normal", "ESN",
    "select", "score", "curvature", "information", "unit diagonal", "singular", "rank is",
    "eigenvalue", "weakest", "distance", "asymptotic", "atlas", "standard error", "to a limit",
    "skewness", "kurtosis", "direct ", "centred", "cumulant", "pinned", "leaf", "ellipse", "twin",
    "exponential", "verdict", "residual", "covariate", "frontier", "inefficiency", "half-normal",
    "profile", "truncated", " side", " efficienc", " row", "seed", "moments",
    "excess kurtosis", "posterior", "quartile", "Wald", "nominal", "canonical", "has rank",
)  # fmt: skip
_NUMBER = re.compile(r"(−?\d[\d,]*(?:\.\d+)?)(?: × 10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?")
_PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")
_NOT_ON_SCREEN = {("3-information", 2): [149]}  # a product that the reader works out


def clicks(step):
    return [read_values(unescape(query)) for query in re.findall('values="(.*?)"', step.do)]


def words_with_results(app):
    """After Fit or Run, with what a screen reader is told."""
    cards = cards_of(app)
    for task in {card.content.result_of for card in cards} - {None}:
        compute(task, app.state, app.visit.store)
    spoken = (words for card in cards for words in card.caption.spoken[1:2])
    return " | ".join([words_on(app), *spoken])


def help_of(place):
    state = State(**STEPS[place].opening)
    return [CONTENTS[key](state, DataStore(state)).description() for key in STEPS[place].plots]


@cache
def screens(place):
    """When the step opens, and after each click."""
    app = App({"view": "learn", "lesson": place[0], "step": str(place[1])})
    seen = [words_with_results(app)]
    for sliders, options in clicks(STEPS[place]):
        undrawn = State(point=app.state.point, coordinates=app.state.coordinates)
        motion = glide(undrawn, sliders)
        while motion.advance():
            pass
        assert motion.refusal is None
        app.state.param.update(options, point=undrawn.point)
        seen.append(words_with_results(app))
    return seen


def numbers(text):
    """Each with the unit of its last digit."""
    for mantissa, power in _NUMBER.findall(text):
        digits, exponent = mantissa.translate(_PLAIN), int(power.translate(_PLAIN) or 0)
        yield float(digits) * 10.0**exponent, 10.0 ** (exponent - len(digits.partition(".")[2]))


@pytest.mark.parametrize("place", STEPS, ids=str)
def test_every_number_in_an_answer_is_on_screen_on_the_way(place):
    shown = [pair for pair in numbers(" | ".join(screens(place))) if pair[0]]
    stated = [
        (value, unit)
        for value, unit in numbers(plain(STEPS[place].reveal))
        if unit != 1 or abs(value) > 99  # small whole numbers count things
    ]
    missing = [
        value
        for value, unit in stated
        if not any(
            abs(value - other) <= min(0.501 * max(unit, own), 0.05 * abs(value))
            for other, own in shown
        )
    ]
    assert missing == _NOT_ON_SCREEN.get(place, [])


@pytest.mark.parametrize("place", [p for p, step in STEPS.items() if step.answer], ids=str)
def test_a_step_ends_on_a_screen_that_gives_the_right_answer(place):
    answer = STEPS[place].answer
    scale = 100 if answer.is_share and "%" in answer.text else 1
    if place == ("5-singularity", 1):  # a factor, between the last two screens
        before, after = (next(numbers(seen))[0] for seen in screens(place)[-2:])
        assert answer.low < before / after < answer.high
    elif place == ("11-estimates", 2):  # a factor, between two medians
        before, after = map(float, re.findall(r"median α\* = ([\d.]+)", screens(place)[-1])[:2])
        assert answer.low < before / after < answer.high
    else:
        ((stated, _),) = numbers(answer.text)
        assert answer.low < stated / scale < answer.high
        assert any(
            value == pytest.approx(stated, rel=0.03) for value, _ in numbers(screens(place)[-1])
        )


@pytest.mark.parametrize(
    ("place", "words"),
    [(("7-cost", 3), "coordinates=cumulant"), (("10-known", 2), "known=xi")],
    ids=str,
)
def test_a_step_that_compares_ends_on_the_case_that_it_asks_about(place, words):
    assert clicks(STEPS[place])[-1] == read_values(words)


def test_the_ellipse_that_a_step_introduces_reaches_well_beyond_its_point():
    (card,) = cards_of(App({"view": "learn", "lesson": "8-removing", "step": "3"}))
    picture = card.plot.picture
    error = error_at(card.state.point.shape, card.state.shape_n)
    assert np.ptp(error[1]) / (picture.y.high - picture.y.low) > 0.12  # the point covers 0.04


@pytest.mark.parametrize("place", STEPS, ids=str)
def test_a_step_shows_the_sliders_that_it_moves_and_no_others(place):
    step = STEPS[place]
    moved = {CONTROLS[name] for values in clicks(step) for name in values.sliders}
    assert moved == {CONTROLS[name] for name in step.controls}
    assert len(set(screens(place))) > 1 or "press" in step.do.lower()


def test_no_term_is_on_screen_before_a_lesson_has_used_it():
    read, early = "", []
    for place, step in STEPS.items():
        read += plain(f" {step.title} {step.text}").lower()
        tasks = step.predict + step.do + step.reveal
        shown = " ".join([*screens(place), *help_of(place), plain(tasks)]).lower()
        early += [(place, t) for t in map(str.lower, TERMS) if t in shown and t not in read]
    assert early == []


def test_no_lesson_or_help_text_needs_a_colour_or_a_control_that_a_recording_lacks():
    texts = [passage.words for step in STEPS.values() for passage in step.passages.values()]
    texts += [CONTENTS[key].about for key in IN_LESSONS]
    colours = r"\b(black|white|grey|blue|red|green|yellow|orange|purple)\b"
    controls = r"\btick|\bhover|Resample|\bview\b|dashboard|you choose|you asked|If you hold|“"
    assert [text for text in texts if re.search(f"{colours}|{controls}", text)] == []
