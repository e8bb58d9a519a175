import math
import sys
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.state.point import Point
from esn2core import expected_information, log_det_information
from tests.browser.driver import eventually, running

CARDS = ("density", "matrix", "det-alpha", "det-tau")


def expect_explore_at(page, point):
    log10_det = log_det_information(point) / math.log(10)
    mean = point.distribution.mean()
    page.expect_layer("density", "centres", "x", [point.xi1, mean[0]], atol=1e-9)
    page.expect_layer("density", "centres", "y", [point.xi2, mean[1]], atol=1e-9)
    page.expect_layer("matrix", "cells", "shade", expected_information(point).ravel(), atol=1e-8)
    for card, along in (("det-alpha", "alpha1"), ("det-tau", "tau")):
        page.expect_layer(card, "point", "x", [getattr(point, along)])
        page.expect_layer(card, "point", "y", [log10_det], atol=1e-9)
        curves = page.layer(card, "curves")
        assert curves["name"][-1] == "current"
        points = [point._replace(**{along: x}) for x in curves["xs"][-1]]
        exact = log_det_information(points) / math.log(10)
        np.testing.assert_allclose(curves["ys"][-1], exact, atol=1e-4)


@pytest.mark.every_version
def test_every_slider_redraws_all_four_plots(visit):
    page = visit()
    assert page.determinant == "3.0113e-6"
    point = Point()
    for symbol, change in [
        ("ξ₁", {"xi1": 0.05}),
        ("ξ₂", {"xi2": 0.05}),
        ("Ω₁₁", {"Omega11": 1.05}),
        ("Ω₂₂", {"Omega22": 1.05}),
        ("ρ correlation", {"correlation": 0.61}),
        ("α₁", {"alpha1": 2.1}),
        ("α₂", {"alpha2": 3.1}),
        ("τ", {"tau": 1.1}),
    ]:
        page.slider(symbol).press("ArrowRight")
        point = point.moved(**change)
        expect_explore_at(page, point)


@pytest.mark.every_version
def test_a_drag_is_live_ends_on_the_last_value_and_moves_no_layout(visit):
    page = visit()
    history = page.page.evaluate("history.length")
    boxes = [page.card(card).locator(".bk-Figure").bounding_box() for card in CARDS]
    handle, mouse = page.slider("τ").bounding_box(), page.page.mouse
    mouse.move(handle["x"] + 8, handle["y"] + 8)
    mouse.down()
    mouse.move(handle["x"] - 40, handle["y"] + 8, steps=10)
    expect(page.page.locator(".readout data")).not_to_have_attribute("value", "3.0113e-6")
    mouse.move(0, handle["y"] + 8, steps=40)
    mouse.up()
    point = Point(tau=-10.0)
    expect_explore_at(page, point)
    page.expect_link(tau="-10")
    assert page.page.evaluate("history.length") == history
    assert [page.card(card).locator(".bk-Figure").bounding_box() for card in CARDS] == boxes
    left, right, bottom, top = page.ranges("density")
    x, y = point.distribution.mean()
    assert left < x - 1 < x + 1 < right
    assert bottom < y - 1 < y + 1 < top


def test_sliders_land_on_zero_and_say_that_it_is_singular(visit):
    page = visit("alpha1=0.3&alpha2=0")
    for _ in range(3):
        page.slider("α₁").press("ArrowLeft")
    expect(page.page.get_by_text("τ cannot be estimated")).to_be_visible()
    assert page.determinant == "0"
    assert page.layer("matrix", "values")["text"][-8:] == ["0"] * 8
    assert page.layer("det-alpha", "point")["marker"] == ["inverted_triangle"]


def test_typed_values_reach_the_cores_range_and_refusals_keep_the_state(visit):
    page = visit()
    page.type("τ", "28")
    page.expect_link(tau="28")
    exponent = math.floor(log_det_information(Point(tau=28.0)) / math.log(10))
    assert exponent < -400
    assert page.determinant.endswith(f"e{exponent}")
    for symbol, text, message, kept in [
        ("τ", "31", "τ must lie between −30 and 30", "28"),
        ("α₁", "2000", "α* must be at most 1000", "2"),
        ("Ω₁₁", "<b>x", "“<b>x” is not a number", "1"),
    ]:
        page.type(symbol, text)
        expect(page.page.get_by_text(message)).to_be_visible()
        expect(page.entry(symbol)).to_have_value(kept)
    covariance = page.page.get_by_role("textbox", name="Ω₁₂")
    covariance.fill("-0.25")
    covariance.press("Enter")
    expect(page.entry("ρ")).to_have_value("-0.25")
    page.button("Reset").click()
    expect_explore_at(page, Point())


@pytest.mark.every_version
def test_clicks_options_and_hover(visit):
    page = visit()
    page.click_at("det-alpha", -5, -7)
    page.expect_link(alpha1="-5")
    page.click_at("det-tau", -4, -15)
    page.expect_link(tau="-4")
    point = Point(alpha1=-5.0, tau=-4.0)

    page.choose("Linear", "det-alpha")
    page.choose("α₂ =", "det-alpha")
    values = page.page.get_by_role("textbox", name="Values of α₂")
    values.fill("0.5, -4")
    values.press("Enter")
    page.expect_link(alpha2_values="0.5,-4", alpha_scale="linear")
    curves = page.layer("det-alpha", "curves")
    assert curves["name"] == ["α₂ = −4", "α₂ = 0.5", "current"]
    ratios = np.log10(curves["ys"][0]) - log_det_information(
        [point._replace(alpha1=x, alpha2=-4) for x in curves["xs"][0]]
    ) / math.log(10)
    np.testing.assert_allclose(ratios, round(ratios[0]), atol=1e-4)  # one power of ten

    page.hover_at("matrix", 0.5, -0.5)
    expect(page.page.get_by_text(f"{expected_information(point)[0, 0]:.5g}")).to_be_visible()


def test_blocks_presets_and_the_pin(visit):
    page = visit()
    page.button("Pin").click()
    page.page.get_by_label("Preset").select_option("Independent components")
    page.page.get_by_label("Order").select_option("Normal | ESN")
    expect(page.card("matrix")).to_contain_text("Ω₁₂ and α₁ known")
    assert page.layer("matrix", "symbols")["text"][:6] == ["ξ₁", "Ω₁₁", "ξ₂", "Ω₂₂", "α₂", "τ"]
    assert len(page.layer("density", "pinned")["xs"]) == 4
    assert page.layer("det-alpha", "point")["x"] == [2, 0]

    page.button("Reset").click()
    page.page.get_by_label("Order").select_option("ξ, Ω, α, τ")
    page.choose("Canonical")
    expect(page.card("matrix")).to_contain_text("variance of Y₂")
    assert page.layer("matrix", "values")["text"].count("0") == 64 - 16 - 9 - 1


def test_play_sweeps_until_it_is_stopped(visit):
    page = visit()
    page.button("Play τ").click()

    def below_zero():
        assert float(page.link["tau"]) < 0

    eventually(below_zero)
    page.button("Stop τ").click()
    expect(page.button("Play τ")).to_be_visible()
    expect_explore_at(page, Point(tau=float(page.entry("τ").input_value())))


def test_two_visitors_share_nothing(visit):
    first, second = visit(), visit()
    first.type("τ", "-3")
    second.type("α₁", "7")
    expect_explore_at(first, Point(tau=-3.0))
    expect_explore_at(second, Point(alpha1=7.0))


@pytest.mark.every_version
def test_panel_serve_runs_the_same_page(visit, tmp_path):
    command = [sys.executable, "-m", "panel", "serve", "dashboard", "--address", "localhost"]
    with running(command, tmp_path, cwd=Path(__file__).parents[2]) as server:
        page = visit("alpha1=1.2345678901234", url=server.url + "dashboard")
        page.slider("τ").press("ArrowLeft")
        expect_explore_at(page, Point(alpha1=1.2345678901234, tau=0.9))
        assert "Traceback" not in server.log()
        assert page.faults == []

        server.process.kill()
        expect(page.page.get_by_role("alert")).to_contain_text("connection to the server is lost")
        expect(page.button("Reload")).to_be_visible()


def test_one_variable_hides_four_values_and_two_bring_them_back(visit):
    page = visit("xi2=-3&alpha2=5")
    page.choose("One variable")
    expect(page.page.get_by_role("slider")).to_have_count(4)
    page.type("α", "-1")
    page.expect_link(variables="1", alpha1="-1", alpha2="5")
    wanted = expected_information([0, 1, -1, 1]).ravel()
    page.expect_layer("matrix", "cells", "shade", wanted, rtol=1e-6)

    page.choose("Singularity")
    switch = page.button("Switch to two variables")
    expect(switch).to_have_count(1)
    switch.click()
    expect(page.card("map-tau").get_by_role("heading")).to_be_visible()
    expect(page.entry("α₂")).to_have_value("5")
    page.page.go_back()
    expect(page.page.get_by_role("slider")).to_have_count(4)
    page.expect_link(view="explore", variables="1", xi2="-3")
