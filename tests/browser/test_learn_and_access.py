from importlib.resources import files

import pytest
from playwright.sync_api import expect

from dashboard.cards.registry import CARDS
from dashboard.lessons.reading import load_lessons
from dashboard.notation import exact

VIEWS = ("Explore", "Singularity", "Paper", "Data", "Learn")
AXE = files("axe_playwright_python") / "axe.min.js"


def test_every_lesson_step_opens_set_up_and_fits_a_projector_with_its_answer(visit):
    page = visit("view=learn&text=large", (1024, 768))
    assert page.page.locator("math mi.alpha").count() > 0
    steps = [step for lesson in load_lessons(CARDS)[0].values() for step in lesson.steps]
    for step in steps:
        expect(page.page.locator(".prose h2")).to_have_text(step.title)
        page.expect_link(**{k: exact(v) for k, v in step.setup["point"]._asdict().items()})
        answer = page.page.locator(".prose details p")
        expect(answer).to_be_hidden()
        page.page.get_by_text("Reveal the answer").click()
        for shown in (answer, *map(page.card, step.plots)):
            expect(shown).to_be_in_viewport(ratio=0.99)
        if step is not steps[-1]:
            page.button("Next").click()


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


@pytest.mark.parametrize(("theme", "part"), [("light", "where"), ("dark", "removed")])
def test_axe_finds_no_serious_fault(visit, theme, part):
    page = visit(f"theme={theme}&singularity_part={part}&source=upload&tau=oops")
    page.page.add_script_tag(path=AXE)
    for view in VIEWS:
        page.choose(view)
        page.expect_link(view=view.lower())
        expect(page.page.locator(".bk-Figure:visible").first).to_be_visible()
        violations = page.page.evaluate("axe.run().then(result => result.violations)")
        serious = [
            (view, found["id"], node["html"])
            for found in violations
            if found["impact"] in ("serious", "critical")
            for node in found["nodes"]
        ]
        assert serious == []


def test_the_keyboard_reaches_every_control(visit):
    page = visit()
    focus = """() => {
      let node = document.activeElement
      while (node.shadowRoot?.activeElement) node = node.shadowRoot.activeElement
      node.dataset.reached = ""
    }"""
    for _ in range(60):
        page.page.keyboard.press("Tab")
        page.page.evaluate(focus)
    controls = "button, summary, select, input[type=text], input:checked, [role=slider]"
    expect(page.page.locator(f":is({controls}):not([data-reached]):visible")).to_have_count(0)

    page.card("density").get_by_label("What am I looking at?").press("Enter")
    expect(page.page.get_by_text("Each contour encloses")).to_be_visible()
    page.page.get_by_role("radio", name="Explore").press("ArrowRight")
    expect(page.card("atlas")).to_be_visible()


@pytest.mark.parametrize(("size", "query"), [((390, 844), ""), ((1024, 768), "text=large")])
def test_small_screens_never_scroll_sideways(visit, size, query):
    page = visit(query, size)
    for view in VIEWS:
        page.choose(view)
        page.expect_link(view=view.lower())
        plot = page.page.locator(".bk-Figure:visible").first
        expect(plot).to_be_visible()
        assert plot.bounding_box()["width"] > 230
        assert plot.bounding_box()["height"] > 150
        for part in (page.page.locator("html"), page.page.locator(".main")):
            assert part.evaluate("node => node.scrollWidth <= node.clientWidth")
