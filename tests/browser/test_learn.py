"""The lessons on a projector and on a phone, and the browser's Back."""

from functools import partial

import pytest
from playwright.sync_api import expect

from dashboard.components.sliders import CONTROLS
from dashboard.lessons.page import step_html
from dashboard.lessons.reading import load_lessons, read_lesson
from dashboard.notation import exact
from dashboard.rendering.assets import asset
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
    steps = [step for lesson in load_lessons()[0].values() for step in lesson.steps]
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
        answer = page.page.locator(".prose details p").last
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
    page.button("Reset step").click()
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
    page.type("α", "4")
    page.expect_link(alpha1="4")
    page.choose("Explore")
    page.expect_link(alpha1="2", tau="-3")
    page.choose("Learn")
    page.expect_link(view="learn", alpha1="4", tau="0")
    page.page.reload()
    page.wait_until_drawn()
    expect(page.entry("α")).to_have_value("4")
    page.button("Reset step").click()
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


def test_projector_type_enlarges_the_text_and_a_long_step_scrolls_in_its_card(visit):
    page = visit("view=learn&lesson=2-selection", PROJECTORS[0])
    text = page.page.locator(".prose")

    def type_size():
        return text.evaluate("node => parseFloat(getComputedStyle(node).fontSize)")

    def larger_than(desk):
        assert type_size() > 1.15 * desk

    for size in PROJECTORS:
        page.resize(*size)
        page.choose("Desk")
        page.expect_link(text=None)
        desk = type_size()
        page.choose("Projector")
        page.expect_link(text="large")
        eventually(partial(larger_than, desk))
    text.evaluate("node => node.append('Many more words. '.repeat(99))")
    assert text.evaluate("node => node.scrollHeight > node.clientHeight")
    expect_one_screen(page)


def test_a_student_types_an_answer(visit):
    page = visit("view=learn&lesson=7-cost")
    answer = load_lessons()[0]["7-cost"].steps[0].answer
    entry, outcome = page.page.get_by_label("Your answer"), page.page.locator(".answer output")
    entry.fill("5000")
    page.button("Check").click()
    expect(outcome).to_have_text("Too low.")
    page.button("1").click()
    page.expect_link(alpha1="1")
    expect(entry).to_have_value("5000")
    entry.fill(answer.text.replace(",", "."))
    entry.press("Enter")
    expect(outcome).to_contain_text("Too low. Here a point marks decimals")
    entry.fill(answer.text)
    expect(outcome).to_have_text("Within 20%")
    entry.press("Enter")
    expect(outcome).to_have_text("Right.")
    page.button("Next").click()
    expect(entry).to_have_count(0)
    page.button("Back").click()
    entry.fill("1e9")
    entry.press("Enter")
    expect(outcome).to_have_text("Too high. Read as 1,000,000,000.")


_TYPED = {
    "48200 within 0": {
        "right": [
            "48200", " 48,200 ", "48 200", "48\u202f200,0", "48'200", "48.200,00", "+48,200.0",
            "4.82e4", "4,82E+4", "4.82×10^4", "4.82 x 10^(4)", "4.82*10**4", "4.82 × 10⁴",
            "４８２００", "48.2k", "48,200 observations", "About 48,200.", "≈ 48.2 thousand",
            "n = 48200",
        ],
        "low": ["48.200", "48,2", "−48200", "10^4", "0"],
        "high": ["1.234.567", "10⁵", "1e999"],
        "unread": ["", "many", "48,20,0", "4 8", "48000+200", "0x10", "1e", ".", "<b>", "1/0"],
    },
    "-0.005 within 0": {"right": ["−0,005", "- .005", "–5e−3", "-5 × 10⁻³"], "high": ["0.005"]},
    "21.4% within 0": {"right": ["0.214", "0,214", "21.4%", "21,4 %", "21.4"], "low": ["0.214%"]},
    "2% within 0.5": {
        "right": ["1/50", "17 of 1,000", "1 in 50", "about 2%", "2 percent", "2", "0.02"],
        "low": ["1", "1.1", "0.5", "0.001"],
        "high": ["3", "1/5", "0.05", "100"],
        "unread": ["2% of 50", "1/2/3", "two"],
    },
    "{{ share @ tau=-2.5 }}": {"right": ["0.62", "0.0062", "0.62%"]},
    "{{ det @ alpha1=1&alpha2=0&tau=0 }} within 0.1%": {"right": ["1.5 × 10⁻⁸"]},
    "0.25 within 0.01": {"right": ["25%", "1/4"], "high": ["25"]},
    "3 plots within 0": {"right": ["3 plots", "3-fold", "3×"]},
    "0.7 within 0.1": {"right": ["0.6", "0.8"], "low": ["0.599"], "high": ["0.801"]},
}  # fmt: skip


def test_the_box_reads_numbers_as_people_type_them(browser):
    with browser.new_page() as tab:
        tab.add_script_tag(content=asset("answer.js") + "checkAnswers(document.body)")
        for line, outcomes in _TYPED.items():
            (step,) = read_lesson(f"# A\n## B\nAnswer: {line}").steps
            tab.evaluate("html => { document.body.innerHTML = html }", step_html(step, 1, 1))
            for outcome, texts in outcomes.items():
                for text in texts:
                    tab.get_by_role("textbox").fill(text)
                    tab.keyboard.press("Enter")
                    found = tab.locator(".answer").get_attribute("data-outcome")
                    assert (text, found) == (text, outcome)
