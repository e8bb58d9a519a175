import math
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.paper.figures import FIGURES
from dashboard.state.point import Point
from esn2core import (
    estimate_correlations,
    log_det_information,
    log_information_eigenvalues,
    weakest_direction,
)
from tests.browser.driver import eventually


@pytest.mark.every_version
def test_a_tab_is_built_only_when_it_is_opened(visit):
    page = visit()
    expect(page.page.locator(".bk-Figure")).to_have_count(4)
    page.choose("Singularity")
    expect(page.card("atlas")).to_be_visible()
    expect(page.page.locator(".bk-Figure")).to_have_count(8)
    expect(page.page.locator(".bk-Figure:visible")).to_have_count(4)
    page.slider("τ").press("ArrowRight")
    page.expect_layer("atlas", "point", "y", [0.3688, 1.1], atol=1e-4)
    page.choose("Explore")
    page.expect_layer("det-tau", "point", "x", [1.1])


def test_clicking_each_map_moves_the_sliders(visit):
    page = visit("view=singularity")
    page.click_at("atlas", 0, -5)

    def at_alpha_star_one():
        point = Point(*(float(page.link[name]) for name in Point._fields))
        assert point.distribution.alpha_star == pytest.approx(1, rel=0.04)
        assert point.tau == pytest.approx(-5, abs=0.11)
        assert point.alpha2 / point.alpha1 == pytest.approx(1.5, rel=1e-3)

    eventually(at_alpha_star_one)
    for card, names, target in [
        ("map-alpha", ("alpha1", "alpha2"), (-6, 4)),
        ("map-tau", ("alpha1", "tau"), (5, 3)),
    ]:
        page.click_at(card, *target)

        def moved(names=names, target=target):
            assert [float(page.link[name]) for name in names] == pytest.approx(target, abs=0.11)

        eventually(moved)
    point = Point(*(float(page.link[name]) for name in Point._fields))
    wanted = log_information_eigenvalues(point)[::-1] / math.log(10)
    page.expect_layer("eigenvalues", "point", "y", wanted, atol=1e-9)


def test_observations_needed_what_is_lost_and_what_it_costs(visit):
    page = visit("view=singularity&Omega12=0&alpha1=2&alpha2=0&tau=0&se_n=1")
    point = Point(Omega12=0.0, alpha2=0.0, tau=0.0)
    page.choose("Observations needed")
    expect(page.card("atlas")).to_contain_text("asymptotic")
    expect(page.page.get_by_text("needs 2,300 observations")).to_be_visible()

    def counts_observations():
        assert "10³ to 10⁴" in page.layer("atlas", "bands")["name"]

    eventually(counts_observations)

    page.choose("What is lost")
    tops = np.maximum(weakest_direction(point).loadings, 0)
    page.expect_layer("loadings", "bars", "top", tops, atol=1e-12)
    expect(page.card("twins")).to_contain_text("distance 0.0")
    for _ in range(2):
        page.button("Step back").click()
    expect(page.card("twin-table")).to_contain_text("distance: 0.")

    page.choose("What it costs")
    expect(page.card("errors").get_by_role("row").last).to_contain_text("23.95")
    page.expect_layer("correlations", "cells", "shade", estimate_correlations(point).ravel())
    page.type("α₁", "0")
    expect(page.card("errors").get_by_role("row").last).to_contain_text("∞")
    assert "no inverse" in page.layer("correlations", "message")["text"][0].replace("\n", " ")


def test_all_16_figures_are_drawn_and_open_in_explore(visit):
    page = visit("view=paper&paper_scale=log")
    for number, figure in FIGURES.items():
        page.choose(f"{number}. {figure.summary}")
        expect(page.page.get_by_text(figure.shows)).to_be_visible()
        expect(page.page.locator(".card-figure:visible")).to_have_count(len(figure.panels))
        curves = page.layer("figure", "curves")
        first = figure.curves()[0].point
        exact = log_det_information([first._replace(**{figure.along: x}) for x in curves["xs"][-1]])
        shown = np.isfinite(exact)
        np.testing.assert_allclose(
            np.array(curves["ys"][-1])[shown], exact[shown] / math.log(10), atol=1e-4
        )
    page.button("Open in Explore").click()
    page.expect_link(view="explore", Omega12="0.4", alpha2="0", alpha1_values="1,2,5,10")
    expect(page.card("det-tau")).to_contain_text("α₁ = 10")


def test_the_figures_page_works_offline(browser, tmp_path):
    command = [sys.executable, "-m", "dashboard", "figures", str(tmp_path / "out")]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stderr == ""  # which is no terminal
    assert len(list((tmp_path / "out").glob("figure-*.csv"))) == 16

    page, faults = browser.new_page(), []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message))
    page.goto((tmp_path / "out" / "index.html").as_uri())
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle", timeout=90_000)
    panels = sum(len(figure.panels) for figure in FIGURES.values())
    expect(page.locator(".bk-Figure:visible")).to_have_count(panels)
    page.close()
    assert faults == []
