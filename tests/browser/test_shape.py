"""Removing the singularity, the far twin, zoomed maps, and the screens of a lecture."""

import csv
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from dashboard.state.point import Point
from esn2core import estimate_correlations, log_det_information, standard_errors, to_coordinates
from esn2core.exploration.shape_map import error_ellipse, far_twin, shape_of
from tests.browser.driver import _PIXEL, eventually
from tests.browser.test_screen import PROJECTORS, expect_to_fill

SYSTEMS = ("centred", "cumulant", "direct")


def point_of(page):
    link = page.link
    return Point(*(float(link[name]) for name in Point._fields))


@pytest.mark.every_version
def test_dragging_on_the_shape_map_moves_the_shape_alone(visit):
    page = visit("view=singularity&singularity_part=removed")
    page.expect_layer("shape-map", "point", "x", [shape_of(Point())[0]])
    page.expect_layer("shape-map", "ellipse", "ys", [[[error_ellipse(Point(), 200, points=65)[1]]]])
    page.hover_at("shape-map", 0.5, 0.2)
    page.page.mouse.down()
    page.page.mouse.move(*page.page.evaluate(_PIXEL, ["shape-map", 0.4, 0.5]), steps=4)
    page.page.mouse.up()
    eventually(lambda: assert_allclose(shape_of(point_of(page)), (0.4, 0.5), atol=0.015))
    point = point_of(page)
    before, after = to_coordinates([Point(), point], "cumulant")
    assert_allclose(after[:5], before[:5], atol=1e-9)
    assert after[5] / after[6] == pytest.approx(before[5] / before[6])
    exact = [log_det_information(point, coordinates=system) / math.log(10) for system in SYSTEMS]
    page.expect_layer("det-systems", "point", "y", exact, atol=1e-9)

    expect(page.card("shape-map")).to_contain_text("wider than the leaf")
    for _ in range(3):
        page.button("× 10").click()
    error = standard_errors(point, 200_000)[-1]
    expect(page.card("shape-map")).to_contain_text(f"standard error of {error:#.2g}")

    page.choose("Along τ")
    line = [point._replace(tau=tau) for tau in np.linspace(-10, 10, 81)]
    curves = [log_det_information(line, coordinates=system) for system in np.roll(SYSTEMS, 1)]
    page.expect_layer("det-systems", "curves", "ys", np.divide(curves, math.log(10)), atol=1e-5)

    page.card("shape-map").get_by_role("button", name="Zoom in").click()
    eventually(lambda: assert_allclose(np.ptp(page.ranges("shape-map")[:2]), 1.325, atol=1e-3))
    low, high = page.ranges("shape-map")[:2]
    assert_allclose(np.array(page.layer("shape-map", "edges")["xs"][-1])[[0, -1]], [low, high])


def test_the_far_twin_the_costs_in_cumulants_and_a_map_of_the_dip(visit):
    zoom = "alpha1:-5e-6:5e-6,alpha2:-5e-6:5e-6"
    page = visit(f"view=singularity&singularity_part=lost&alpha1=1&alpha2=1&tau=-1&zoom={zoom}")
    point = Point(alpha1=1.0, alpha2=1.0, tau=-1.0)
    page.choose("Far twin")
    expect(page.card("far-twin-table")).to_contain_text("about 12,000 observations")
    page.button("Higher").click()
    twin = Point(*far_twin(point, -9).dp)
    expect(page.card("far-twin-table")).to_contain_text(f"−{-twin.xi1:.1f}")

    def on_one_contour():
        ring = page.layer("far-twin", "twin")
        heights = twin.distribution.pdf(np.column_stack([ring["xs"][0], ring["ys"][0]]))
        assert_allclose(heights, heights[0], rtol=1e-3)
        corners = [page.page.evaluate(_PIXEL, ["far-twin", at, at]) for at in (0, 1)]
        assert_allclose(*np.abs(np.subtract(*corners)), rtol=0.01)

    eventually(on_one_contour)

    page.choose("What it costs")
    page.choose("Cumulant")
    error = standard_errors(point, 1000, coordinates="cumulant")[-1]
    expect(page.card("errors").get_by_role("row").last).to_contain_text(f"κ{error:.4f}")
    wanted = estimate_correlations(point, coordinates="cumulant").ravel()
    page.expect_layer("correlations", "cells", "shade", wanted, atol=1e-6)

    page.choose("Where it is singular")
    expect(page.card("map-alpha")).to_contain_text("Over s₁ and s₂")
    page.choose("Direct")
    expect(page.card("map-alpha")).to_contain_text("× D")
    bands = page.layer("map-alpha", "bands")
    assert len(bands["name"]) > 8
    level = float(bands["name"][5].split(" to ")[1].replace("−", "-"))
    ring = zip(bands["xs"][5][0][0], bands["ys"][5][0][0], strict=True)
    log_det = log_det_information([point._replace(alpha1=a, alpha2=b) for a, b in ring])
    assert_allclose((log_det + 3 * math.log(1 - 0.6**2)) / math.log(10), level, atol=1e-3)
    with page.save("map-alpha", "Data (CSV)").open(encoding="utf-8-sig") as file:
        assert max(float(row["alpha1"]) for row in csv.DictReader(file)) == pytest.approx(5e-6)


def test_each_part_of_singularity_fills_each_screen(visit):
    page = visit("view=singularity&text=large&coordinates=centred&Omega12=0&alpha2=0&maps=n")
    parts = {
        "Where it is singular": "atlas",
        "What is lost": "twins",
        "Far twin": "far-twin",
        "What it costs": "errors",
        "How to remove it": "shape-map",
    }
    for part, card in parts.items():
        page.choose(part)
        expect(page.card(card)).to_be_visible()
        for size in [(1920, 1080), *PROJECTORS]:
            expect_to_fill(page, size)
