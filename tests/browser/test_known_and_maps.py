"""Known parameters, the map over any two axes, and what must not be lost on the way."""

import csv
import time

import pytest
from playwright.sync_api import expect

from dashboard.notation import e_notation, from_log
from dashboard.state.links import parse_query
from dashboard.state.point import Point
from esn2core import log_det_information
from tests.browser.driver import eventually

# Holds each message to the server back, and keeps their order.
DELAY = """() => {
  const send = WebSocket.prototype.send
  WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 400) }
}"""


def box(page, symbol):
    return page.page.get_by_role("checkbox", name=f"{symbol} known", exact=True)


@pytest.mark.every_version
def test_ticking_parameters_and_mapping_any_two_axes(visit):
    page = visit("view=singularity")
    box(page, "ξ").check()
    page.expect_link(known="xi")
    expect(box(page, "ξ₂")).to_be_checked()
    assert page.determinant == e_notation(log_det_information(Point(), known="xi"))

    page.button("Any two axes").click()
    page.card("map").get_by_label("Across").select_option(label="ρ")
    page.expect_link(map_x="correlation", map_y="tau")
    eventually(lambda: page.layer("map", "bands"))
    page.expect_layer("map", "point", "x", [0.6])
    page.hover_at("map", -0.5, -3)
    tip = page.card("map").get_by_role("tooltip")

    def reads_the_value_at_the_pointer(alpha1=2.0):
        assert tip.is_visible()
        place, value = tip.inner_text().replace("−", "-").split("\n")
        correlation, tau = (float(part.split(" = ")[1]) for part in place.split(", "))
        assert (correlation, tau) == (pytest.approx(-0.5, abs=0.01), pytest.approx(-3, abs=0.1))
        there = Point(alpha1=alpha1).moved(correlation=correlation, tau=tau)
        assert value == f"det I = {from_log(log_det_information(there, known='xi'), 3)}"

    eventually(reads_the_value_at_the_pointer)
    page.slider("α₁").press("ArrowRight")
    eventually(lambda: reads_the_value_at_the_pointer(2.1))
    page.click_at("map", -0.5, -3)
    page.expect_link(Omega12="-0.5", tau="-3")

    for symbol, known in ("Ω", "xi,Omega"), ("α", "xi,Omega,alpha"):
        box(page, symbol).check()
        page.expect_link(known=known)
    box(page, "τ").click()
    expect(page.page.get_by_text("at least one parameter must be left")).to_be_visible()
    expect(box(page, "τ")).not_to_be_checked()
    page.choose("Cumulant")
    page.expect_link(known="mu,Sigma,skewness")
    expect(page.card("map").get_by_role("heading")).to_have_text("Over ρ and κ")


def test_copy_link_waits_for_a_typed_value_on_a_slow_network(visit):
    page = visit()
    page.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.page.evaluate(DELAY)

    def copied_after(entry, text):
        page.page.evaluate("navigator.clipboard.writeText('')")
        entry.fill(text)
        page.button("Copy link").click()
        deadline = time.monotonic() + 20
        while not (link := page.page.evaluate("navigator.clipboard.readText()")):
            assert time.monotonic() < deadline
        return parse_query(link)

    assert copied_after(page.entry("τ"), "-2.5")["tau"] == "-2.5"
    assert copied_after(page.card("det-tau").get_by_role("textbox"), "7")["alpha1_values"] == "7"


def test_a_point_out_of_range_is_pointed_to_and_steps_from_where_it_is(visit):
    page = visit(
        "alpha1=50&zoom=alpha1:-1:1&xi1=-0.12345678&Omega11=1.2345e-7&Omega12=0", (1024, 768)
    )
    assert "→" in page.layer("det-alpha", "pointer")["text"][0]
    for symbol in ("ξ₁", "Ω₁₁"):
        assert page.entry(symbol).evaluate("box => box.scrollWidth <= box.clientWidth")
    page.slider("α₁").press("ArrowLeft")
    page.expect_link(alpha1="49.5")


def test_paper_exports_its_figure_and_opens_it_as_it_is(visit):
    page = visit("view=paper&figure=2&coordinates=cumulant&zoom=alpha1:0:1&known=mu")
    rows = list(csv.DictReader(page.export("This figure").read_text("utf-8-sig").splitlines()))
    assert {float(row["alpha2"]) for row in rows} == {-2, 2}
    page.button("Open in Explore").click()
    page.expect_link(view="explore", coordinates=None, zoom=None, known=None)
    assert page.export("Matrix as CSV").read_text("utf-8-sig").startswith("parameter")
