import csv
import math

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.notation import SYMBOLS_IN
from dashboard.plots.matrix import ColourScale
from dashboard.state.point import Point
from esn2core import (
    expected_information,
    from_coordinates,
    log_det_information,
    to_coordinates,
)
from tests.browser.driver import eventually


def linked_point(page):
    return Point(*(float(page.link[name]) for name in Point._fields))


def expect_values(page, coordinates, values):
    """The link, the readout and all three plots of the information are at these values."""
    dp = from_coordinates(values, coordinates)
    eventually(lambda: np.testing.assert_allclose(linked_point(page), dp, atol=1e-8))
    log10_det = log_det_information(dp, coordinates=coordinates) / math.log(10)
    assert float(page.determinant) == pytest.approx(10**log10_det, rel=1e-4)
    matrix = expected_information(dp, coordinates=coordinates)
    page.expect_layer("matrix", "cells", "shade", matrix.ravel(), atol=1e-8)
    tones = ColourScale.of(matrix).tones(matrix.ravel())
    page.expect_layer("matrix", "cells", "tone", tones, atol=1e-6)
    symbols = list(SYMBOLS_IN[coordinates].values())
    assert page.layer("matrix", "symbols")["text"][:8] == symbols
    for card, place in (("det-alpha", 5), ("det-tau", 7)):
        expect(page.card(card)).to_contain_text(f"det I as {symbols[place]} varies")
        page.expect_layer(card, "point", "x", [values[place]], atol=1e-9)
        page.expect_layer(card, "point", "y", [log10_det], atol=1e-7)
        curves = page.layer(card, "curves")
        x, y = (np.array(curves[name][-1], dtype=float)[-35:-10] for name in ("xs", "ys"))
        along = np.tile(values, (len(x), 1))
        along[:, place] = x
        exact = log_det_information(from_coordinates(along, coordinates), coordinates=coordinates)
        np.testing.assert_allclose(y, exact / math.log(10), atol=1e-4)


def drag(page, symbol, pixels):
    handle, mouse = page.slider(symbol).bounding_box(), page.page.mouse
    mouse.move(handle["x"] + 8, handle["y"] + 8)
    mouse.down()
    mouse.move(max(handle["x"] + 8 + pixels, 0), handle["y"] + 8, steps=6)
    mouse.up()


def test_the_switch_changes_the_page_and_leaves_the_distribution(visit):
    page = visit()
    contours = page.layer("density", "density")["xs"]
    for coordinates in ("centred", "cumulant"):
        page.choose(coordinates.title())
        page.expect_link(coordinates=coordinates)
        values = to_coordinates(Point(), coordinates)
        expect_values(page, coordinates, values)
        assert linked_point(page) == Point()
        for symbol, value in zip(SYMBOLS_IN[coordinates].values(), values, strict=True):
            assert float(page.entry(symbol).input_value()) == pytest.approx(value, abs=5e-5)
    assert page.layer("density", "density")["xs"] == contours

    _, *rows = csv.reader(page.export("Matrix as CSV").read_text("utf-8-sig").splitlines())
    information = expected_information(Point(), coordinates="cumulant")
    np.testing.assert_allclose(np.array(rows)[:, 1:].astype(float), information, rtol=1e-9)

    page.button("Pin").click()
    page.type("κ", "0.25")
    expect(page.entry("κ")).to_have_value("0.25")
    page.expect_layer("det-tau", "point", "x", [values[-1], 0.25])
    page.button("Unpin").click()
    page.type("κ", "3")
    expect(page.page.get_by_text("κ stops at 1.01")).to_contain_text("normal plus exponential")
    expect(page.entry("κ")).to_have_value("0.25")
    page.slider("s₁").press("ArrowLeft")
    expect(page.entry("s₁")).to_have_value("0.405")
    expect_values(page, "cumulant", [*values[:5], 0.405, values[6], 0.25])


def test_dragging_tau_holds_the_moments_and_stops_at_the_edge(visit):
    page = visit("coordinates=centred")
    held = to_coordinates(Point(), "centred")[:7]
    for _ in range(2):
        drag(page, "τ", 200)
        expect(page.page.get_by_text("At the edge of the family: a cut normal")).to_be_visible()
        expect(page.page.locator(".readout")).to_contain_text("1,000")
        stop = float(page.entry("τ").input_value())
        assert float(page.slider("τ").get_attribute("aria-valuenow")) == math.ceil(10 * stop) / 10
        drag(page, "τ", -300)
        expect(page.entry("τ")).to_have_value("-10")
    expect_values(page, "centred", [*held, -10])
    point = linked_point(page)
    np.testing.assert_allclose(to_coordinates(point, "centred")[:7], held, rtol=1e-11)
    assert point.xi1 < -40
    expect(page.page.locator(".readout")).to_contain_text(f"−{-point.xi1:.1f}")
    expect(page.page.get_by_text("At the edge of the family")).to_be_hidden()

    page.page.get_by_label("Preset").select_option("Near-singular")
    expect(page.page.locator(".readout")).to_contain_text("infinite at γ₂ = 0")
    expect(page.card("matrix")).to_contain_text("∞: infinite information")


def test_a_key_steps_across_a_gap_in_the_attainable_values(visit):
    dp = from_coordinates([0, 0, 1, 0, 1, 0.5, 0, 0.9], "cumulant")
    link = "&".join(f"{name}={value}" for name, value in zip(Point._fields, dp, strict=True))
    page = visit(f"{link}&coordinates=cumulant")
    page.slider("s₁").press("ArrowLeft")
    expect(page.page.get_by_text("At the edge of the family: normal plus")).to_be_visible()
    edge = page.entry("s₁").input_value()
    page.slider("s₁").press("ArrowLeft")
    expect(page.entry("s₁")).to_have_value(f"-{edge}")


def test_a_zoomed_curve_its_clicks_its_slider_and_its_data_share_the_range(visit):
    page = visit("alpha1=2e-6&alpha2=0&zoom=alpha1:-5e-6:5e-6")
    curves = page.layer("det-alpha", "curves")
    x, y = (np.array(curves[name][-1], dtype=float) for name in ("xs", "ys"))
    exact = log_det_information([Point(alpha1=at, alpha2=0.0) for at in x[x != 0]])
    np.testing.assert_allclose(y[x != 0], exact / math.log(10), atol=1e-4)
    left, right, bottom, top = page.ranges("det-alpha")
    assert (left, right) == (-5e-6, 5e-6)
    assert np.nanmin(y) < bottom

    page.slider("α₁").press("ArrowRight")
    page.expect_link(alpha1="2.05e-06")
    page.click_at("det-alpha", -3e-6, (bottom + top) / 2)
    page.expect_link(alpha1="-3e-06")
    rows = csv.DictReader(page.save("det-alpha", "Data (CSV)").read_text("utf-8-sig").splitlines())
    saved = [float(row["alpha1"]) for row in rows]
    assert (min(saved), max(saved)) == (left, right)
    page.hover_at("det-alpha", x[10], y[10])
    expect(page.page.get_by_text("height:").first).to_be_visible()


def test_every_slider_is_in_sight_in_every_system(visit):
    page = visit("text=large", (1280, 720))
    for coordinates in ("Direct", "Centred", "Cumulant"):
        page.choose(coordinates)
        expect(page.slider("ξ₁" if coordinates == "Direct" else "μ₁")).to_be_visible()
        for width, height in ((1024, 768), (1280, 720)):
            page.page.set_viewport_size({"width": width, "height": height})
            for item in [*page.page.get_by_role("slider").all(), page.button("Pin")]:
                expect(item).to_be_in_viewport(ratio=0.999)
    page.slider("κ").focus()
    expect(page.page.get_by_text("κ: Mardia's excess kurtosis")).to_be_in_viewport()

    page.choose("Direct")
    page.choose("Desk")
    page.page.set_viewport_size({"width": 390, "height": 844})
    page.page.locator(".sidebar").evaluate("node => node.scrollTo(0, 0)")
    for symbol in ("α₁", "α₂", "τ"):
        expect(page.slider(symbol)).to_be_in_viewport(ratio=0.999)
