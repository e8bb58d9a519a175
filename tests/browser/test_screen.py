"""What is in sight on a lecturer's screen, true shapes, and enlarged cards."""

import re
from pathlib import Path

import holoviews as hv
import pytest
from bokeh.embed import components
from bokeh.resources import Resources
from playwright.sync_api import expect

from dashboard import notebook
from dashboard.state.links import parse_query, read_link
from tests.browser.driver import eventually

PROJECTORS = [(1280, 720), (1024, 768)]
GUIDE = Path(__file__).parents[2] / "docs" / "teaching.md"
_SPILL = "node => [node.scrollWidth - node.clientWidth, node.scrollHeight - node.clientHeight]"
_PLOTS = """figures => figures.map(figure => {
  const card = figure.getRootNode().host, view = [...Bokeh.index.query(v => v.el == figure)][0]
  const caption = card.shadowRoot.querySelector(".caption-room").shadowRoot
  const box = node => node.getBoundingClientRect().toJSON()
  const legend = caption.querySelector(".legend")
  return {card: box(card), canvas: box(view.canvas.el), legend: box(legend)}
})"""


def expect_one_screen(page, least_height=140):
    """Nothing scrolls, and each plot and its legend lie inside their card."""

    def check():
        for part in ("html", ".main", ".sidebar"):
            assert page.page.locator(part).evaluate(_SPILL) == [0, 0], part
        assert page.page.locator(".bk-Figure:visible").count()
        for plot in page.page.locator(".bk-Figure:visible").evaluate_all(_PLOTS):
            card, canvas, legend = plot["card"], plot["canvas"], plot["legend"]
            assert canvas["height"] >= least_height
            assert 0.9 * card["width"] < canvas["width"] < card["width"]
            assert canvas["bottom"] <= legend["top"] + 1
            assert legend["bottom"] <= card["bottom"]

    eventually(check)


def expect_to_fill(page, size):
    """Every card is whole, nothing scrolls, and the cards or their credit reach the bottom."""
    page.page.set_viewport_size({"width": size[0], "height": size[1]})
    scrolls = "all => all.filter(e => e.scrollHeight > e.clientHeight + 1 || "
    scrolls += "e.scrollWidth > e.clientWidth + 1).map(e => e.ariaLabel ?? e.className)"
    bottoms = "all => all.map(e => e.getBoundingClientRect().bottom)"

    def check():
        assert (
            page.page.locator(":is(.main, .sidebar, .scroll):visible").evaluate_all(scrolls) == []
        )
        lowest = max(page.page.locator(":is(.card, .credit):visible").evaluate_all(bottoms))
        assert size[1] - 30 < lowest <= size[1]

    eventually(check, 5)


def expect_equal_units(page, card):
    def check():
        (left, bottom), (right, top) = page.pixel(card, 0, 0), page.pixel(card, 1, 1)
        assert right - left == pytest.approx(bottom - top, rel=0.01)

    eventually(check)


@pytest.mark.every_version
def test_explore_fits_each_screen_in_each_system(visit):
    page = visit()
    for text, sizes in [("Desk", [(1366, 657), (1440, 900)]), ("Projector", PROJECTORS)]:
        page.choose(text)
        for system, last in [("Centred", "γ₁"), ("Cumulant", "s₁"), ("Direct", "α₁")]:
            page.choose(system)
            expect(page.card("det-alpha")).to_contain_text(f"as {last} varies")
            for size in sizes:
                page.resize(*size)
                expect_one_screen(page, least_height=175)
                expect(page.page.locator(".bk-Figure:visible")).to_have_count(4)
                expect(page.page.get_by_role("slider")).to_have_count(8)
                expect_equal_units(page, "density")

    card = page.card("det-tau")
    expect(card.get_by_role("radio", name="Linear")).to_be_hidden()
    card.get_by_role("button", name="Options").click()
    page.choose("Linear", "det-tau")
    page.expect_link(tau_scale="linear")

    page.page.get_by_text("What is this?").click()
    expect(page.page.locator(".formula:visible")).to_be_in_viewport(ratio=1)
    page.button("First lesson →").click()
    page.expect_link(view="learn", lesson="1-skew", step="1")


def test_a_drag_on_a_short_track_lands_on_zero_and_on_whole_numbers(visit):
    page = visit("text=large", PROJECTORS[1])
    handle, mouse = page.slider("α₁").bounding_box(), page.page.mouse
    x, y = round(handle["x"]) + 8, handle["y"] + 8
    page.page.evaluate("window.values = new Set()")
    page.page.evaluate("""() => {
      const {model} = [...Bokeh.index.query(view => view.model.title?.startsWith?.("α₁"))][0]
      model.properties.value.change.connect(() => values.add(Math.round(10 * model.value)))
    }""")
    mouse.move(x, y)
    mouse.down()
    mouse.move(x - 45, y, steps=45)
    mouse.up()
    tenths = set(page.page.evaluate("[...values]"))
    assert tenths >= {10, 0, -10, -20, -30, -40, -50}
    assert len(tenths) > 25


def test_every_link_of_the_teaching_guide_fits_a_projector(visit):
    first, *links = re.findall(r"localhost:5006/\?([^)]+)", GUIDE.read_text(encoding="utf-8"))
    page = visit(first, PROJECTORS[0])
    for link in [first, *links]:
        assert not read_link(parse_query(link))[1]
        page.load(link)
        for size in PROJECTORS:
            page.resize(*size)
            expect_one_screen(page)
            expect_to_fill(page, size)


def test_a_large_screen_is_filled_and_a_phone_shows_the_shape_sliders(visit):
    page = visit(size=(390, 844))
    for symbol in ("α₁", "α₂", "τ"):
        expect(page.slider(symbol)).to_be_in_viewport(ratio=1)
    expect(page.card("density")).to_be_in_viewport(ratio=0.99)

    page.resize(1920, 1080)
    expect(page.page.locator(".formula:visible b.alpha").first).to_be_in_viewport()
    for view in ("Learn", "Paper", "Data"):
        page.choose(view)
        page.expect_link(view=view.lower())

        def filled():
            boxes = [card.bounding_box() for card in page.page.locator(".card:visible").all()]
            main = page.page.locator(".main").bounding_box()
            covered = sum(box["width"] * box["height"] for box in boxes)
            assert covered > 0.8 * main["width"] * main["height"]

        eventually(filled)
        expect_one_screen(page)


def test_the_density_fills_its_frame_and_its_axes_wait_for_the_end_of_a_drag(visit):
    page = visit()
    before, mouse = page.ranges("density"), page.page.mouse

    def share_of_height():
        ys = page.layer("density", "density")["ys"][0][0][0]
        _, _, bottom, top = page.ranges("density")
        assert bottom < min(ys) < max(ys) < top
        assert max(ys) - min(ys) > 0.5 * (top - bottom)

    share_of_height()
    handle = page.slider("ξ₂").bounding_box()
    mouse.move(handle["x"] + 8, handle["y"] + 8)
    mouse.down()
    mouse.move(handle["x"] + 30, handle["y"] + 8, steps=8)

    def arrived():
        assert page.layer("density", "centres")["y"][0] > 1

    eventually(arrived)
    assert page.ranges("density") == pytest.approx(before)
    mouse.up()
    eventually(share_of_height)
    assert page.ranges("density") != pytest.approx(before)

    page.type("τ", "-10")
    page.expect_link(tau="-10")
    assert page.layer("density", "pointer")["text"] == ["ξ"]
    share_of_height()
    expect_equal_units(page, "density")


@pytest.mark.every_version
def test_cards_enlarge_with_live_sliders_and_escape_returns(visit):
    page = visit("enlarge=density", (1280, 720))
    main = page.page.locator(".main").bounding_box()
    expect(page.page.locator(".card:visible")).to_have_count(1)
    box = page.card("density").bounding_box()
    assert box["width"] * box["height"] > 0.85 * main["width"] * main["height"]
    expect_equal_units(page, "density")

    page.slider("α₁").press("ArrowRight")
    page.card("density").get_by_text("Beside…").click()
    page.button("det I as α₁ varies").click()
    page.expect_link(enlarge="density,det-alpha")
    page.expect_layer("det-alpha", "point", "x", [2.1])
    page.slider("τ").press("ArrowLeft")
    left, right = (page.card(card).bounding_box() for card in ("density", "det-alpha"))
    assert left["x"] + left["width"] < right["x"]
    expect_one_screen(page, least_height=450)
    expect_equal_units(page, "density")

    page.card("density").get_by_label("Save this plot").click()
    page.page.keyboard.press("Escape")  # closes only the menu
    page.expect_link(enlarge="density,det-alpha", tau="0.9")
    page.page.keyboard.press("Escape")
    page.expect_link(enlarge=None)
    page.expect_layer("det-tau", "point", "x", [0.9])
    expect_one_screen(page)

    page.card("matrix").get_by_role("button", name="Enlarge").click()
    expect(page.page.locator(".card:visible")).to_have_count(1)
    page.choose("Paper")
    page.expect_link(view="paper", enlarge=None)


@pytest.mark.every_version
def test_a_notebook_plot_keeps_equal_units(browser):
    figure = hv.render(notebook.plot("density"), backend="bokeh")
    script, place = components(figure)
    bokeh = "\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)
    page = browser.new_page()
    page.set_content(f"<script>{bokeh}</script>{place}{script}")
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    units = """() => {
      const plot = Bokeh.documents[0].roots()[0], span = ({start, end}) => end - start
      return [span(plot.x_range) / plot.inner_width, span(plot.y_range) / plot.inner_height]
    }"""

    def check():
        across, up = page.evaluate(units)
        assert across == pytest.approx(up, rel=0.01)

    eventually(check)
    page.close()
