"""Zoom, pan and reset by mouse, keyboard and touch."""

import csv
import math

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.state.point import Point
from dashboard.state.zoom import read_zoom
from esn2core import log_det_information
from tests.browser.driver import eventually

CARD = "det-alpha"


def expect_range(page, low, high):
    """On the axis and in the link, to within two pixels."""

    def check():
        wanted = pytest.approx([low, high], abs=(high - low) / 200)
        assert page.ranges(CARD)[:2] == wanted
        assert list(read_zoom(page.link.get("zoom", "")).get("alpha1", ())) == wanted

    eventually(check)


def middle(page, x):
    return page.pixel(CARD, x, np.mean(page.ranges(CARD)[2:]))


@pytest.mark.every_version
def test_the_mouse_and_the_keys_zoom_down_to_a_sharp_dip(visit):
    page = visit("alpha1=0&alpha2=0&zoom=alpha1:-8:8")
    mouse, keyboard = page.page.mouse, page.page.keyboard
    mouse.move(*middle(page, 4))
    mouse.wheel(0, -200)
    expect_range(page, -2, 6)
    mouse.move(*middle(page, 4))
    mouse.down()
    mouse.move(*middle(page, 5), steps=12)
    mouse.up()
    expect_range(page, -3, 5)
    assert page.link["alpha1"] == "0"
    keyboard.press("ArrowLeft")
    expect_range(page, -3.8, 4.2)

    low, high = page.ranges(CARD)[:2]
    for _ in range(20):
        keyboard.press("+")
    expect_range(page, low / 2**20, high / 2**20)
    curves, point = page.layer(CARD, "curves"), Point(alpha2=0.0)
    x, y = (np.array(curves[name][-1], float) for name in ("xs", "ys"))
    shown = np.isfinite(y) & (np.abs(x) < 4e-6)
    assert shown.sum() > 100
    exact = log_det_information([point._replace(alpha1=value) for value in x[shown]])
    np.testing.assert_allclose(y[shown], exact / math.log(10), atol=1e-4)

    rows = list(csv.DictReader(page.save(CARD, "CSV").read_text("utf-8").splitlines()))
    assert 3e-6 < max(abs(float(row["alpha1"])) for row in rows) < 5e-6
    assert "2e−6" in page.save(CARD, "SVG").read_text("utf-8")

    mouse.click(*middle(page, 2e-6))

    def moved():
        assert float(page.link["alpha1"]) == pytest.approx(2e-6, rel=0.05)

    eventually(moved)
    page.card(CARD).get_by_role("button", name="Reset zoom").click()
    page.expect_link(zoom=None)
    assert page.ranges(CARD)[1] >= 10


def test_on_a_phone_the_wheel_scrolls_and_fingers_pinch_and_pan(visit):
    page = visit("zoom=alpha1:-8:8", (390, 844))
    main, mouse = page.page.locator(".main"), page.page.mouse
    page.card(CARD).scroll_into_view_if_needed()
    top = main.evaluate("node => node.scrollTop")
    mouse.move(*middle(page, 0))
    mouse.wheel(0, 40)
    expect(main).to_have_js_property("scrollTop", top + 40)
    expect_range(page, -8, 8)

    session = page.page.context.new_cdp_session(page.page)

    def swipe(starts, ends):
        starts, ends = (np.array([middle(page, x) for x in xs]) for xs in (starts, ends))
        for step, places in enumerate(np.linspace(starts, ends, 6)):
            points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(places)]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe([-2, 2], [-4, 4])
    expect_range(page, -4, 4)
    swipe([2], [-1])
    expect_range(page, -1, 7)
    assert page.link["alpha1"] == "2"
