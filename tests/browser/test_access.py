from importlib.resources import files

import pytest
from playwright.sync_api import expect

VIEWS = ("Explore", "Singularity", "Paper", "Data", "Learn")
AXE = files("axe_playwright_python") / "axe.min.js"
VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(result => result.violations)"


@pytest.mark.parametrize(("theme", "part"), [("light", "where"), ("dark", "removed")])
def test_axe_finds_no_serious_fault(visit, theme, part):
    page = visit(f"theme={theme}&singularity_part={part}&source=upload&tau=oops")
    page.page.add_script_tag(path=AXE)
    for view in VIEWS:
        page.choose(view)
        page.expect_link(view=view.lower())
        expect(page.page.locator(".bk-Figure:visible").first).to_be_visible()
        violations = page.page.evaluate(VIOLATIONS)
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
    for _ in range(72):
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
