import csv
import json
from urllib.parse import parse_qsl, quote, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.state.point import Point
from esn2core import expected_information, standard_errors


def test_the_address_holds_the_state_and_reloading_restores_it(visit):
    page = visit()
    page.expect_link(xi1="0", Omega12="0.6", tau="1", view="explore", n="200", seed="0")
    page.choose("Dark")
    page.choose("Learn")
    page.button("Next").click()
    page.expect_link(step="2")
    page.button("All controls").click()
    page.type("α₂", "-0.123456789012345")
    page.choose("Centred")
    page.expect_link(alpha2="-0.123456789012345", coordinates="centred", theme="dark", step="2")
    link, determinant = page.link, page.determinant

    page.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.button("Copy link").click()
    expect(page.page.get_by_text("Link copied.")).to_be_visible()
    copied = page.page.evaluate("navigator.clipboard.readText()")
    assert urlsplit(copied) == urlsplit(page.page.evaluate("location.href"))

    page.page.reload()
    page.wait_until_drawn()
    expect(page.page.get_by_text("Step 2 of")).to_be_visible()
    assert (page.link, page.determinant) == (link, determinant)


def test_bad_keys_fall_back_alone_and_stay_text(visit):
    markup = "<img src=x onerror=alert(1)>"
    page = visit(f"tau=nan&alpha1=5&Omega11={quote(markup)}&n=999999999&theme=%FF&alpha2=-1")
    notice = page.page.get_by_text("could not be used")
    for part in ("tau: “nan”", markup, "n: “999999999”", "theme:"):
        expect(notice).to_contain_text(part)
    page.expect_link(tau="1", alpha1="5", alpha2="-1", Omega11="1", n="200")
    expect(page.page.locator("img")).to_have_count(0)


@pytest.mark.every_version
def test_saved_json_loads_again(visit, tmp_path):
    page = visit("tau=-2.5&matrix_scale=unit")
    saved = page.export("settings as JSON").read_text("utf-8")
    wanted = expected_information(Point(tau=-2.5))
    np.testing.assert_allclose(json.loads(saved)["information"], wanted, atol=1e-10)
    rows = list(csv.reader(page.export("Matrix as CSV").read_text("utf-8").splitlines()))
    np.testing.assert_allclose(np.array([r[1:] for r in rows[1:]], float), wanted, atol=1e-9)

    other = visit("view=paper")
    (tmp_path / "bad.json").write_text("[1, 2]")
    other.page.locator("input.saved").set_input_files(tmp_path / "bad.json")
    expect(other.page.get_by_text("Not loaded")).to_be_visible()
    (tmp_path / "saved.json").write_text(saved, "utf-8")
    other.page.locator("input.saved").set_input_files(tmp_path / "saved.json")
    other.expect_link(**page.link)


@pytest.mark.every_version
def test_plots_save_as_figures_with_their_values_and_link(visit):
    page = visit("tau=0.5")
    drawing = ElementTree.parse(page.save("det-alpha", "SVG")).getroot()
    words = {"".join(node.itertext()) for node in drawing.iterfind(".//{*}text")}
    assert {"τ = 0.5", "τ = −2", "det I", "10⁻⁶"} <= words
    assert drawing.find(".//{*}image") is None
    assert dict(parse_qsl(drawing.findtext(".//{*}description"))) == page.link


def test_a_figure_of_the_paper_saves_under_its_number(visit):
    page = visit("view=paper&figure=3")
    page.card("figure").get_by_label("Save this plot").click()
    with page.page.expect_download() as saving:
        page.button("For print (PDF)").click()
    assert saving.value.suggested_filename == "esn2-figure-03.pdf"
    saved = saving.value.path().read_bytes()
    assert saved.startswith(b"%PDF")
    assert saved.rstrip().endswith(b"%%EOF")
    assert b"figure=3" in saved


def test_a_tables_card_saves_it(visit):
    page = visit("view=singularity&singularity_part=cost&se_n=7")
    menu = page.card("errors").get_by_label("Save this table")
    assert r"\begin{tabular}" in page.download(menu, "For print (LaTeX)").read_text("utf-8")
    last = page.download(menu, "Data (CSV)").read_text("utf-8-sig").splitlines()[-1].split(",")
    assert float(last[1]) == pytest.approx(standard_errors([0, 0, 1, 0.6, 1, 2, 3, 1], 7)[-1])
