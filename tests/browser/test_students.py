"""A student who comes back, who cannot see the plots, or who meets the course in another site."""

import functools
import http.server
import io
import re
import sys
import threading
from contextlib import contextmanager

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from dashboard.cli import main
from dashboard.notation import from_log
from esn2core import log_det_information, scaled_information
from tests.browser.driver import Dashboard, closed, eventually, running

FIRST = r"""# One
## A guess
Plots: det-alpha, matrix
Controls: alpha1
Readout: det
Setup: Omega12=0&alpha1=2&alpha2=0&tau=0&matrix_scale=unit
Predict: Which share is $\Phi(0)$? See [the other lesson](two.md#step=2).
Answer: 50% within 2
Reveal: Half.
## Onwards
Controls: none
"""
SECOND = "# Two\n## Here\nControls: none\n## There\nControls: none\n"
_REFUSE_STORAGE = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("refused", "SecurityError") }})"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "one.md").write_text(FIRST)
    (folder / "two.md").write_text(SECOND)
    for name in "ab":
        assert main(["course", str(folder / name), "--lessons", str(folder), "--only"]) == 0
    return folder


@contextmanager
def hosted(folder, policy=""):
    class Handler(http.server.SimpleHTTPRequestHandler):
        def end_headers(self):
            self.send_header("Content-Security-Policy", policy)
            super().end_headers()

    handler = functools.partial(Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{host.server_port}"
        finally:
            host.shutdown()


def tree(tab):
    """The browser's accessibility tree."""
    nodes = tab.context.new_cdp_session(tab).send("Accessibility.getFullAXTree")["nodes"]
    return [
        {key: node.get(key, {}).get("value", "") for key in ("role", "name", "description")}
        | {each["name"]: each["value"].get("value") for each in node.get("properties", ())}
        for node in nodes
        if not node["ignored"]
    ]


def expect_spoken(tab, slant):
    dp = [0, 0, 1, 0, 1, slant, 0, 0]

    def check():
        nodes = tree(tab)
        stops = [node for node in nodes if node.get("focusable") and node["role"] != "RootWebArea"]
        assert [node for node in stops if not node["name"]] == []
        plots = {node["name"]: node["description"] for node in stops if node["role"] == "image"}
        assert from_log(float(log_det_information(dp)), 3) in plots.get("det I as α₁ varies", "")
        cells = [node["name"] for node in nodes if node["role"] == "cell"]
        assert (len(cells), cells[47]) == (
            64,
            f"{scaled_information(dp)[5, 7]:.2f}".replace("-", "−"),
        )

    eventually(check)


def answer_and_reveal(tab):
    tab.get_by_label("Your answer").fill("about 1/2")
    tab.keyboard.press("Enter")
    tab.get_by_text("Reveal the answer").click()
    expect_kept(tab)


def expect_kept(tab):
    expect(tab.get_by_label("Your answer")).to_have_value("about 1/2")
    expect(tab.locator(".answer output")).to_have_text("Right. Read as 50%.")
    expect(tab.get_by_text("Half.")).to_be_visible()


def use_without_sight(tab, next_step):
    expect_spoken(tab, 2)
    tab.get_by_role("slider", name="α₁").press("ArrowLeft")
    expect_spoken(tab, 1.9)
    wanted = from_log(float(log_det_information([0, 0, 1, 0, 1, 1.9, 0, 0])), 5)
    expect(tab.locator("body > [aria-live]")).to_contain_text(wanted)
    next_step.press("Enter")
    expect(tab.get_by_role("heading", name="Onwards")).to_be_focused()
    expect(tab).to_have_title(re.compile("^Onwards – "))
    (focused,) = (node for node in tree(tab) if node.get("focused") and node["role"] == "heading")
    assert focused["description"] == "Step 2 of 2"


def test_a_course_remembers_a_student_and_another_course_does_not(show, site):
    page = show((site / "a/one.html").as_uri())
    tab = page.page
    answer_and_reveal(tab)
    page.link("Next").click()
    tab.get_by_role("radio", name="Dark").check()
    tab.go_back()
    expect_kept(tab)
    expect(tab.get_by_role("radio", name="Dark")).to_be_checked()
    page.link("the other lesson").click()
    expect(tab.locator(".prose h2")).to_have_text("There")
    tab.get_by_role("radio", name="Light").check()
    tab.go_back()
    expect_kept(tab)
    expect(tab.get_by_role("radio", name="Light")).to_be_checked()
    tab.go_forward()

    other = tab.context.new_page()
    other.goto((site / "b/index.html").as_uri())
    expect(other.get_by_role("link", name="Start", exact=True)).to_be_visible()
    other.goto((site / "a/index.html").as_uri())
    expect(other.get_by_role("link", name="Continue: There")).to_be_visible()
    assert [
        node["name"] for node in tree(other) if node["role"] == "link" and "done" in node["name"]
    ] == ["A guess (done)"]
    other.on("dialog", lambda dialog: dialog.accept())
    other.get_by_role("button", name="Start again").click()
    other.get_by_role("link", name="Start", exact=True).click()
    expect(other.get_by_label("Your answer")).to_have_value("")
    expect(other.get_by_text("Half.")).to_be_hidden()


def test_a_course_works_without_storage(show, site):
    page = show((site / "a/index.html").as_uri())
    tab = page.page
    tab.add_init_script(_REFUSE_STORAGE)
    tab.reload()
    tab.get_by_role("radio", name="Dark").check()
    page.link("Start").click()
    answer_and_reveal(tab)
    expect(tab.get_by_role("radio", name="Dark")).to_be_checked()
    page.link("Next").click()
    tab.get_by_role("radio", name="Light").check()
    tab.go_back()
    expect_kept(tab)
    expect(tab.get_by_role("radio", name="Light")).to_be_checked()


@pytest.mark.every_version
def test_a_recorded_step_can_be_done_without_sight(show, site):
    page = show((site / "a/one.html").as_uri())
    use_without_sight(page.page, page.link("Next"))


@pytest.mark.every_version
def test_the_served_lessons_do_the_same(browser, site, tmp_path):
    command = [sys.executable, "-m", "esn2", "serve", "--lessons", str(site), "--only"]
    with running(command, tmp_path) as server:
        page = Dashboard(browser, server.url, "view=learn", (1440, 900))
        tab = page.page
        answer_and_reveal(tab)
        use_without_sight(tab, page.button("Next"))
        tab.goto(f"{server.url}?view=learn")
        expect_kept(tab)
        page.button("Continue where you stopped").click()
        page.expect_link(lesson="one", step="2")
        page.button("Back").click()
        page.button("Start again").click()
        expect(tab.get_by_label("Your answer")).to_have_value("")
        tab.get_by_role("link", name="the other lesson").click()
        page.expect_link(lesson="two", step="2")
        page.load("Omega12=0&alpha1=3&alpha2=0&tau=0&matrix_scale=unit")
        expect_spoken(tab, 3)
        assert closed([page]) == []


def test_a_phone_reaches_the_matrixs_numbers_and_the_next_step(show, site):
    page = show((site / "a/one.html").as_uri(), (390, 844))
    page.button("Table").click()
    last = page.page.get_by_role("cell").last
    last.scroll_into_view_if_needed()
    expect(last).to_be_in_viewport(ratio=0.9)
    page.link("Next step").click()
    expect(page.page.get_by_role("heading", name="Onwards")).to_be_in_viewport()


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        ("default-src 'self'", "The scripts of this page are blocked"),
        ("script-src 'unsafe-inline'", "lacks script-src 'unsafe-eval'"),
        ("style-src 'self'", "lacks style-src 'unsafe-inline'"),
        ("default-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'", ""),
    ],
)
def test_a_page_says_what_its_host_blocks(browser, site, policy, cause):
    with hosted(site, policy) as address, browser.new_page() as tab:
        tab.goto(f"{address}/a/one.html")
        if cause:
            expect(tab.get_by_role("alert")).to_contain_text(cause)
            expect(tab.get_by_role("alert")).to_be_in_viewport()
        else:
            expect_spoken(tab, 2)
            expect(tab.get_by_role("alert")).to_have_count(0)


def test_a_presenters_keys_reach_the_deck_after_a_click_on_a_slider(show, tmp_path):
    assert main(["demo", str(tmp_path / "demo.html"), "--plots", "matrix", "--vary", "tau"]) == 0
    (tmp_path / "deck.html").write_text(
        '<link rel="icon" href="data:,"><body onkeydown="document.title = event.key">'
        '<iframe src="demo.html" sandbox="allow-scripts" width="700" height="400"></iframe>'
    )
    tab = show((tmp_path / "deck.html").as_uri()).page
    slider = tab.frame_locator("iframe").get_by_role("slider")
    slider.click()
    expect(slider).to_have_attribute("aria-valuetext", "0")
    expect(slider).not_to_be_focused()
    tab.wait_for_function("document.activeElement == document.body")
    tab.keyboard.press("PageDown")
    expect(tab).to_have_title("PageDown")
    slider.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", "0.1")


def test_each_written_file_carries_its_licences(site):
    assert main(["handout", str(site / "sheet.html"), "--lessons", str(site), "--only"]) == 0
    for file, holders in {
        "a/index.html": ["The esn2 developers"],
        "a/one.html": ["The esn2 developers", "Bokeh Contributors", "Agafonkin", "Jackowski"],
        "sheet.html": ["The esn2 developers", "Bitstream", "Jackowski"],
    }.items():
        notices = (site / file).read_text("utf-8").rpartition("<!--")[2]
        assert [holder for holder in holders if holder not in notices] == []


@pytest.mark.parametrize("colours", ["none", "active"])
@pytest.mark.parametrize("served", [False, True])
def test_a_sliders_track_stands_out_from_its_card(show, visit, site, served, colours):
    tab = (visit("view=learn") if served else show((site / "a/one.html").as_uri())).page
    tab.emulate_media(forced_colors=colours)
    box = tab.locator(".noUi-base:visible, .track").bounding_box()
    x, y = box["x"] + box["width"] / 5, box["y"] + box["height"] / 2
    shot = tab.screenshot(clip={"x": x, "y": y - 9, "width": 1, "height": 10})
    pixels = imread(io.BytesIO(shot))[:, 0, :3]
    linear = np.where(pixels <= 0.04045, pixels / 12.92, ((pixels + 0.055) / 1.055) ** 2.4)
    card, *_, track = linear @ [0.2126, 0.7152, 0.0722]
    assert (card + 0.05) / (track + 0.05) >= 3
