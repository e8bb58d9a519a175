"""Courses and demos, opened from files with the network off, beside the core's own numbers."""

import functools
import http.server
import re
import threading
from html import unescape

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.cards.readout import readout
from dashboard.cli import main
from dashboard.contents.registry import CONTENTS, compute
from dashboard.lessons.reading import load_lessons, read_lesson
from dashboard.lessons.values import read_values
from dashboard.notation import e_notation
from dashboard.recording.course import Course
from dashboard.recording.packing import Pack
from dashboard.rendering.assets import asset
from dashboard.rendering.picture import Picture
from dashboard.rendering.properties import bokeh_columns
from dashboard.state.data.store import DataStore
from dashboard.state.moves import moved
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import ESN, expected_information, log_det_information
from tests.browser.driver import eventually
from tests.browser.test_access import AXE, VIOLATIONS
from tests.browser.test_learn import clipped

LESSONS = load_lessons()[0]
# These follow the density's window, which depends on the way that the sliders came.
_OF_THE_WINDOW = ("marginal1", "marginal2", "pointer", "centres")
_FIGURE = """card => [...Bokeh.index].find(
  view => card.shadowRoot.contains(view.el) && view.el.checkVisibility())"""
_LAYERS = f"""card => {{
  const plain = x => typeof x == "object" && x ? Array.from(x, plain) : x
  const columns = ({{data}}) => Object.entries(data).map(([name, column]) => [name, plain(column)])
  const renderers = ({_FIGURE})(card)?.model.renderers ?? []
  const layer = ({{name, data_source}}) => [name, Object.fromEntries(columns(data_source))]
  return Object.fromEntries(renderers.map(layer))
}}"""
_PIXEL = f"""(card, [x, y]) => {{
  const view = ({_FIGURE})(card), box = view.el.getBoundingClientRect()
  return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)]
}}"""
OWN = r"""# <b>Mine</b> & </script>

## <img src=x onerror=alert(1)>

<script>alert(1)</script> and $\text{<img/src=y>}$ stay text, as does [this](set:view=explore).

Plots: matrix
Controls: alpha1, play
Readout: det
Setup: Omega12=0&alpha1=2&alpha2=0&tau=0&matrix_scale=raw
Predict: How many observations?
Answer: {{ observations }} within 10%
Do: Try [0.123](set:alpha1=0.123).
Reveal: Thousands.

## Second

Controls: none
"""


def expect_log_det(page, point):
    wanted = e_notation(float(log_det_information(point)))
    expect(page.locator(".readout data")).to_have_attribute("value", wanted)


def written(lessons, folder):
    return Course(lessons, folder, 25).write(lambda: None).parent


@pytest.fixture(scope="module")
def own_course(tmp_path_factory):
    lessons = {"a#b é": read_lesson(OWN), "5": LESSONS["5-singularity"]}
    return written(lessons, tmp_path_factory.mktemp("site") / "deep path")


def flat(column):
    if isinstance(column, list | tuple | np.ndarray):
        return [value for item in column for value in flat(item)]
    return [column]


def words(html):
    return re.sub(r"\s", "", unescape(re.sub(r"<[^>]*>", "", html)))


def assert_shows(page, content):
    drawn = content.drawn()
    if not isinstance(drawn, Picture):
        assert words(page.card(content.key).locator(".scroll").inner_html()) == words(drawn)
        return
    layers = page.card(content.key).evaluate(_LAYERS)
    assert layers.keys() == drawn.layers.keys()
    for name in drawn.layers.keys() - _OF_THE_WINDOW:
        for key, column in bokeh_columns(drawn.layers[name]).items():
            shown, wanted = flat(layers[name][key]), flat(column)
            if key in ("xs", "ys"):  # may be in single precision
                np.testing.assert_allclose(shown, wanted, rtol=1e-7, atol=1e-30)
            else:
                np.testing.assert_equal(shown, wanted)
    legend = page.card(content.key).locator(".legend > span").all_text_contents()
    assert legend == [key.label for key in drawn.legend]


def expect_step(page, step, contents):
    state = contents[0].state

    def check():
        for content in contents:
            assert_shows(page, content)
        if step.readout:
            at = state.point, state.coordinates, step.readout, state.known, state.chosen_target
            assert words(page.page.locator(".readout").inner_html()) == words(readout(*at))
        assert clipped(page) == []

    eventually(check)


def press_if_asked(page, contents):
    content = next((each for each in contents if each.result_of), None)
    if content:
        start = page.button("Fit" if content.result_of == "fit" else "Run")
        expect(page.page.get_by_text("The results were computed beforehand.")).to_be_visible()
        if start.is_enabled():
            start.click()
        expect(start).to_be_disabled()
        compute(content.result_of, content.state, content.store)


@pytest.mark.parametrize("name", LESSONS)
def test_every_step_shows_the_cores_numbers_after_every_click(show, tmp_path, name):
    folder = written({name: LESSONS[name]}, tmp_path)
    assert (folder / f"{name}.html").stat().st_size <= 5e6
    theme = ("light", "dark")[list(LESSONS).index(name) % 2]
    page = show(f"{(folder / name).as_uri()}.html#theme={theme}", (1280, 720))
    opening = {"theme": theme}
    for number, step in enumerate(LESSONS[name].steps, 1):
        expect(page.page.locator(".prose h2")).to_have_text(step.title)
        expect(page.page.get_by_role("slider")).to_have_count(len(step.controls))
        opening |= step.opening
        state = State(**opening)
        store = DataStore(state)
        contents = [CONTENTS[key](state, store) for key in step.plots]
        press_if_asked(page, contents)
        expect_step(page, step, contents)
        for value in page.page.locator(".value:visible").all():
            sliders, options = read_values(value.get_attribute("data-values"))
            value.click()
            state.param.update(options)
            for slider, target in sliders.items():
                state.shown_point = moved(state.shown_point, state.coordinates, slider, target)
            press_if_asked(page, contents)
            expect_step(page, step, contents)
        page.link("Next" if number < len(LESSONS[name].steps) else "Finish").click()
    expect(page.link(LESSONS[name].title).first).to_be_visible()


@pytest.mark.every_version
def test_a_teachers_lesson_works_by_keyboard_and_its_text_stays_text(show, own_course):
    page = show((own_course / "index.html").as_uri())
    page.page.get_by_role("radio", name="Dark").check()
    page.link("<b>Mine</b> & </script>").press("Enter")
    expect(page.page.locator(".prose h2")).to_have_text("<img src=x onerror=alert(1)>")
    expect(page.page.get_by_role("radio", name="Dark")).to_be_checked()
    expect(page.page.locator("math")).to_have_text("<img/src=y>")
    expect(page.page.locator(".prose :is(img, script)")).to_have_count(0)
    expect(page.page.locator(".value")).to_have_text(["0.123"])

    slider, point = page.page.get_by_role("slider", name="α₁"), Point(0, 0, 1, 0, 1, 2, 0, 0)
    page.button("0.123").press("Enter")
    expect(slider).to_have_attribute("aria-valuetext", "0.123")
    expect_log_det(page.page, point.moved(alpha1=0.123))
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "0.2")
    expect_log_det(page.page, point.moved(alpha1=0.2))
    page.button("Reset step").click()
    expect_log_det(page.page, point)

    page.page.mouse.move(*page.card("matrix").evaluate(_PIXEL, [7.5, -7.5]), steps=3)
    expect(page.page.get_by_text("τ, τ")).to_be_visible()
    value = page.page.locator(".bk-tooltip-row-value").last.inner_text()
    assert float(value) == pytest.approx(expected_information(point)[7, 7], rel=1e-3)
    page.page.get_by_role("textbox").fill("2,300")
    page.button("Check").click()
    expect(page.page.locator(".answer output")).to_have_text("Right.")


def test_each_step_has_an_address_under_any_path_of_a_static_host(show, own_course):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=own_course.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        page = show(f"http://127.0.0.1:{host.server_port}/deep%20path/5.html#step=2")
        heading, steps = page.page.locator(".prose h2"), LESSONS["5-singularity"].steps
        expect(heading).to_have_text(steps[1].title)
        for title in (steps[0].title, "Second"):
            page.link("Back").click()
            expect(heading).to_have_text(title)
        expect(page.button("Reset step")).to_have_count(0)
        page.page.go_back()
        expect(heading).to_have_text(steps[0].title)
        host.shutdown()


@pytest.mark.parametrize(("theme", "size"), [("light", (390, 844)), ("dark", (1024, 768))])
def test_a_course_fits_a_phone_and_axe_finds_no_serious_fault(show, own_course, theme, size):
    for file in ("index.html", "5.html"):
        page = show(f"{(own_course / file).as_uri()}#theme={theme}", size)
        if file != "index.html":
            plot = page.page.locator(".bk-Figure:visible")
            assert plot.bounding_box()["width"] > 300
        expect(page.page.locator(".prose h2")).to_be_visible()
        for part in (page.page.locator("html"), page.page.locator(".main")):
            assert part.evaluate("node => node.scrollWidth <= node.clientWidth")
        page.page.add_script_tag(path=AXE)
        violations = page.page.evaluate(VIOLATIONS)
        assert [v for v in violations if v["impact"] in ("serious", "critical")] == []


def test_a_demo_fills_a_slides_frame_and_plays(show, tmp_path):
    arguments = ["--link", "alpha2=0.5", "--plots", "det-tau", "readout", "--vary", "tau", "alpha1"]
    assert main(["demo", str(tmp_path / "demo.html"), *arguments]) == 0
    slide = '<iframe src="demo.html" sandbox="allow-scripts" width="700" height="360"></iframe>'
    (tmp_path / "slide.html").write_text(f'<link rel="icon" href="data:,">{slide}')
    page = show((tmp_path / "slide.html").as_uri())
    frame = page.page.frame_locator("iframe")
    expect(frame.locator(".bk-Figure")).to_be_visible()
    assert frame.locator(".main").evaluate("n => [n.scrollWidth, n.scrollHeight]") == [700, 360]
    tau = frame.get_by_role("slider", name="τ")
    frame.get_by_role("slider", name="α₁").press("Home")
    frame.get_by_role("button", name="Play τ").click()
    expect(tau).not_to_have_attribute("aria-valuetext", "1")
    frame.get_by_role("button", name="Stop τ").click()
    point = Point(alpha1=-10, alpha2=0.5)
    point = point.moved(tau=float(tau.get_attribute("aria-valuetext").replace("−", "-")))
    expect_log_det(frame, point)


def test_the_page_exports_a_demo_of_an_upload_and_both_say_that_it_holds_the_data(
    visit, show, tmp_path
):
    rows = ESN.from_dp(Point()).rvs(60, random_state=1)
    np.savetxt(tmp_path / "<i>rows.csv", rows, delimiter=",", header="$$a$$,b", comments="")
    served = visit("view=data&source=upload")
    served.page.locator("input.sample").set_input_files(tmp_path / "<i>rows.csv")
    expect(served.card("score")).to_contain_text("60 rows", timeout=60_000)
    served.page.get_by_label("Export or load").click()
    served.button("Interactive file…").click()
    dialog = served.page.get_by_role("dialog")
    expect(dialog).to_contain_text("will contain your uploaded data")
    dialog.get_by_label("Second slider").select_option("alpha1")
    expect(served.button("Save")).to_be_disabled()
    dialog.get_by_label("Second slider").select_option("")
    with served.page.expect_download(timeout=180_000) as download:
        served.button("Save").click()
    download.value.save_as(tmp_path / "demo.html")

    page = show((tmp_path / "demo.html").as_uri())
    expect(page.page.get_by_text("This file contains the uploaded data: <i>rows")).to_be_visible()
    page.page.get_by_role("slider", name="α₁").press("End")
    height = ESN.from_dp(Point(alpha1=10)).logpdf(rows).sum()
    figure = page.card("score").locator(".figure")
    assert float(figure.inner_text().replace("−", "-")) == pytest.approx(height, abs=0.01)
    expect(page.page.locator(".bk-Figure").first).to_be_visible()
    np.testing.assert_allclose(
        page.card("sample").evaluate(_LAYERS)["sample"]["x"], rows[:, 0], rtol=1e-6
    )


def test_a_pack_gives_back_every_bit(browser):
    random = np.random.default_rng(0)
    doubles = np.array([*random.normal(size=50) * 1e200, 5e-324, np.inf, -np.inf, np.nan])
    singles = random.normal(size=51).astype(np.float32)
    root = {"a": [doubles, singles, doubles[:0]], "b": [["x", None, "é"], [1, 2.5]], "c": True}
    script = f"""async text => {{ {asset("unpacking.js")}
      const {{a, b, c}} = await unpacked(text)
      return [a.map(each => [...each]), b.map(each => [...each]), c] }}"""
    page = browser.new_page()
    found = page.evaluate(script, Pack().text(root))
    page.close()
    np.testing.assert_equal(found, [[each.tolist() for each in root["a"]], root["b"], True])
