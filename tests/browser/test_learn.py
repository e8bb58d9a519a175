"""The lessons on a projector and on a phone, and the browser's Back."""

import pytest
from playwright.sync_api import expect

from dashboard.cards.registry import CARDS
from dashboard.components.sliders import CONTROLS
from dashboard.lessons.reading import load_lessons
from dashboard.notation import exact
from tests.browser.driver import eventually
from tests.browser.test_screen import PROJECTORS, expect_one_screen

# Boxes whose contents do not fit, and anything to read or use that lies outside the window.
_BOXES = ".scroll, .readout, .sentence p, .head, .setting, .reading .bar, .reading"
_PARTS = "tr, .task, .prose details, .legend span, .setting input"
_SPILLING = """nodes => nodes
  .filter(n => n.scrollHeight > n.clientHeight + 2 || n.scrollWidth > n.clientWidth + 2)
  .map(node => `${node.className} ${node.textContent.slice(0, 60)}`)"""
_OUTSIDE = """nodes => nodes.filter(node => {
  const {top, bottom, left, right} = node.getBoundingClientRect()
  return top < 0 || left < 0 || bottom > innerHeight || right > innerWidth
}).map(node => node.textContent.slice(0, 60))"""


def clipped(page):
    boxes, parts = (page.page.locator(css).filter(visible=True) for css in (_BOXES, _PARTS))
    return boxes.evaluate_all(_SPILLING) + parts.evaluate_all(_OUTSIDE)


def expect_nothing_clipped(page):
    def check():
        assert clipped(page) == []

    expect_one_screen(page, least_height=180)
    eventually(check)


def test_every_step_opens_set_up_with_its_own_sliders_and_nothing_clipped(visit):
    page = visit("view=learn&text=large", PROJECTORS[0])
    assert page.page.locator("math mi.alpha").count() > 0
    steps = [step for lesson in load_lessons(CARDS)[0].values() for step in lesson.steps]
    for step in steps:
        expect(page.page.locator(".prose h2")).to_have_text(step.title)
        page.expect_link(**{k: exact(v) for k, v in step.setup["point"]._asdict().items()})
        expect(page.page.get_by_role("slider")).to_have_count(
            len({*map(CONTROLS.get, step.controls)})
        )
        expect(page.page.locator(".readout:visible")).to_have_count(min(len(step.readout), 1))
        for action in ("Run", "Fit"):
            if f"Press {action}" in step.do:
                page.button(action).click()
                results = page.page.get_by_text("Results for").filter(visible=True)
                expect(results).to_be_visible(timeout=120_000)
                expect(page.page.get_by_role("progressbar")).to_have_count(0, timeout=120_000)
        answer = page.page.locator(".prose details p")
        expect(answer).to_be_hidden()
        page.page.get_by_text("Reveal the answer").click()
        for size in PROJECTORS:
            page.resize(*size)
            for shown in (answer, *map(page.card, step.plots)):
                expect(shown).to_be_in_viewport(ratio=0.99)
            expect_nothing_clipped(page)
        if step is not steps[-1]:
            page.button("Next").click()

    page.load("view=learn&text=large&lesson=8-removing&step=5")  # it has the longest table
    page.button("All controls").click()
    expect(page.page.get_by_role("slider")).to_have_count(8)
    page.resize(*PROJECTORS[0])
    expect_nothing_clipped(page)
    page.resize(1280, 400)  # the check can fail

    def cut_short():
        assert any("κ" in text for text in clipped(page))

    eventually(cut_short)


@pytest.mark.every_version
def test_a_value_is_reached_by_mouse_or_by_a_click_and_back_returns_to_it(visit):
    page = visit("text=large&tau=-3", PROJECTORS[0])
    tab, mouse = page.page, page.page.mouse
    entries = tab.evaluate("history.length")
    page.choose("Learn")
    tab.get_by_label("Lesson", exact=True).select_option("5. The singularity at α = 0")
    page.expect_link(lesson="5-singularity", alpha1="2")
    track = tab.locator(".noUi-base:visible").bounding_box()
    left, width, y = track["x"], track["width"], track["y"] + track["height"] / 2
    mouse.move(round(left + 0.6 * width), y)
    mouse.down()
    mouse.move(round(left + 0.505 * width), y, steps=10)
    mouse.up()
    page.expect_link(alpha1="0.1")

    tab.evaluate("""() => {
      const shown = view => view.model.type == "Slider" && view.el.checkVisibility()
      const [{model}] = Bokeh.index.query(shown)
      window.positions = []
      model.properties.value.change.connect(() => positions.push(model.value))
    }""")
    page.button("Set it up").click()
    page.expect_link(alpha1="2")
    page.button("0.01").click()
    page.expect_link(alpha1="0.01")
    assert len(tab.evaluate("positions")) > 8
    page.button("Next").click()
    page.expect_link(step="2")
    assert tab.evaluate("history.length") == entries + 3

    tab.go_back()
    expect(tab.locator(".prose h2")).to_have_text("The determinant falls to 0")
    expect(page.entry("α₁")).to_have_value("0.01")
    tab.evaluate("history.go(-2)")
    expect(page.entry("τ")).to_have_value("-3")
    tab.evaluate("history.go(3)")
    expect(tab.locator(".prose h2")).to_have_text("Three directions are lost")
    page.choose("Explore")
    page.expect_link(view="explore", tau="-3")

    page.resize(390, 844)
    tab.go_back()
    expect(tab.locator(".task").last).to_be_visible()
    assert tab.locator(".prose").evaluate("node => node.scrollHeight <= node.clientHeight")
    page.button("0.1").click()
    for shown in (tab.locator(".task").last, page.card("eigenvalues"), page.slider("α₁")):
        expect(shown).to_be_in_viewport(ratio=0.6)


def test_learn_gives_back_a_lecturers_point_and_a_reload_keeps_a_students(visit):
    page = visit("tau=-3")
    page.choose("Learn")
    page.expect_link(alpha1="0", tau="0")
    page.type("α₁", "4")
    page.expect_link(alpha1="4")
    page.choose("Explore")
    page.expect_link(alpha1="2", tau="-3")
    page.choose("Learn")
    page.expect_link(view="learn", alpha1="4", tau="0")
    page.page.reload()
    page.wait_until_drawn()
    expect(page.entry("α₁")).to_have_value("4")
    page.button("Set it up").click()
    page.expect_link(alpha1="0")
    page.page.get_by_label("Lesson", exact=True).select_option("2. τ as selection")
    page.expect_link(alpha1="4", alpha2="2", tau="3")


def test_a_reload_inside_a_lesson_keeps_the_visitors_own_settings(visit):
    page = visit("tau=-3&matrix_scale=unit&pin=0,0,1,0,1,1,1,1")
    own = page.link
    page.choose("Learn")
    page.page.get_by_label("Lesson", exact=True).select_option("2. τ as selection")
    page.expect_link(alpha1="4", tau="3", pin=None)
    for _ in range(2):
        page.page.reload()
        page.wait_until_drawn()
    page.choose("Explore")
    page.expect_link(**own)
    page.choose("Learn")
    page.expect_link(alpha1="4", tau="3", pin=None)
