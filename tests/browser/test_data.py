import json
import shutil
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.notation import exact, fixed, significant
from dashboard.state.point import Point
from esn2core import (
    analyse,
    expected_information,
    fit,
    frontier,
    load_example,
    loglik,
    observed_information,
    sampling_experiment,
    standard_errors,
    to_coordinates,
)
from esn2core.samples import MAX_BYTES
from tests.browser.driver import eventually
from tests.dashboard.state.data.test_orders import survey

SAMPLE = Point(tau=0.0).distribution.rvs(120, random_state=3).round(4)
NAMES = ("=1+1", "$$</script><img src=x>$$")


def upload(page, path):
    page.page.locator("input.sample").set_input_files(path)


def downloaded(page, label):
    with page.page.expect_download(timeout=180_000) as download:
        page.button(label).click()
    return download.value.path()


def mardia(y):
    centred = y - y.mean(axis=0)
    distances = np.einsum("ni,ij,nj->n", centred, np.linalg.inv(np.cov(y.T, bias=True)), centred)
    return np.mean(distances**2) - 8


def expect_summary(card, analysis):
    expect(card.locator(".summary bdi")).to_have_text([*NAMES, *NAMES])
    summary = analysis.summary
    wanted = {
        "mean": [SAMPLE[:, 0].mean(), summary.low[0], summary.high[0]],
        "excess kurtosis": [summary.estimate[-1], summary.low[-1], summary.high[-1]],
    }
    for label, numbers in wanted.items():
        cells = card.locator("tr", has_text=label).first.locator("td").all_inner_texts()
        cell = " ".join(cells[-2:])  # after the sample's own
        shown = [float(word) for word in cell.replace("−", "-").split() if word != "to"]
        assert shown == pytest.approx(numbers, abs=0.03 * (numbers[2] - numbers[1]))


def expect_report(browser, path, analysis):
    """Opened as a file, it draws its plots and asks for nothing."""
    with browser.new_context(offline=True) as context:
        page, faults = context.new_page(), []
        page.on("request", lambda r: r.url == path.as_uri() or faults.append(r.url))
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(path.as_uri())
        page.wait_for_function("() => Bokeh.documents.filter(d => d.is_idle).length == 4")
        expect_summary(page.locator(".card-summary"), analysis)
        labels = """() => Bokeh.documents.map(d => d.roots()[0].left[0].axis_label)
          .filter(label => label.type == "PlainText").map(label => label.text)"""
        assert page.evaluate(labels) == [NAMES[1]]
        assert (page.locator("img").count(), faults) == (0, [])


def european_file(folder):
    rows = [f"{i + 1};{a};{b};{a * b:.4f}".replace(".", ",") for i, (a, b) in enumerate(SAMPLE)]
    path = folder / "measures.csv"
    path.write_text("\n".join(["id;{};{};product".format(*NAMES), *rows, "121;NA;1;1"]), "utf-16")
    return path


def test_a_simulated_sample_stays_while_the_likelihood_follows_the_sliders(visit):
    page = visit("view=data&n=50&seed=7")
    y = Point().distribution.rvs(50, random_state=7)
    expect(page.card("score")).to_contain_text(fixed(loglik(Point(), y)))
    page.type("τ", "-1")
    point = Point(tau=-1.0)
    expect(page.card("score")).to_contain_text(fixed(loglik(point, y)))
    page.expect_layer("sample", "sample", "x", y[:, 0])

    page.choose("Observed information")
    page.expect_layer("observed", "cells", "shade", observed_information(point, y).ravel())
    page.expect_layer("expected", "cells", "shade", 50 * expected_information(point).ravel())
    page.button("Resample").click()
    again = point.distribution.rvs(50, random_state=8)
    page.expect_layer("observed", "cells", "shade", observed_information(point, again).ravel())


@pytest.mark.every_version
def test_upload_fit_and_move_to_the_estimate(visit, tmp_path):
    page = visit("view=data&source=upload")
    upload(page, european_file(tmp_path))
    expect(page.card("score")).to_contain_text("on 120 rows")
    expect(page.card("score")).to_contain_text("1 row")
    page.expect_layer("sample", "sample", "y", SAMPLE[:, 1])
    header = page.save("sample", "CSV").read_text("utf-8").splitlines()[0]
    assert header == f"'{NAMES[0]},{NAMES[1]}"
    assert "&lt;img src=x&gt;" in page.save("sample", "SVG").read_text("utf-8")

    page.button("Fit").click()
    analysis = analyse(SAMPLE)
    best = analysis.fit
    expect(page.card("models")).to_contain_text(fixed(best.loglik, 3), timeout=90_000)
    expect(page.card("verdict")).to_contain_text("A skew-normal describes these data")
    expect(page.card("verdict")).to_contain_text("1 row")
    expect(page.page.locator(".card-sample")).to_be_hidden()
    expect_summary(page.card("summary"), analysis)
    expect(page.card("direct")).to_contain_text(f"slant of {NAMES[1]}")
    page.expect_layer("fitted", "sample", "x", SAMPLE[:, 0])
    chosen = to_coordinates(fit(SAMPLE, 0).dp, "cumulant")
    kurtoses = [analysis.summary.estimate[-1], mardia(SAMPLE), chosen[-1]]
    page.expect_layer("fit-shape", "point", "y", kurtoses, rtol=1e-4)
    expect(page.card("goodness")).to_contain_text(NAMES[1])
    page.choose("Both together")
    coverage = page.layer("goodness", "coverage")
    np.testing.assert_allclose(coverage["xs"][0], coverage["ys"][0], atol=0.15)

    saved = json.loads(downloaded(page, "Save JSON").read_text("utf-8"))
    assert (saved["columns"], saved["choice"]) == (list(NAMES), "SN")
    assert saved["p_fit"] == pytest.approx(analysis.p_fit, rel=1e-3)
    report = Path(shutil.copy(downloaded(page, "Save report"), tmp_path / "report.html"))
    expect_report(page.page.context.browser, report, analysis)

    expect(page.page.get_by_text("Results for measures.csv (120 rows of")).to_be_visible()
    expect(page.page.get_by_role("slider")).to_have_count(0)
    page.page.get_by_label("Penalty").select_option("α kept finite")
    expect(page.page.get_by_text("Out of date")).to_be_visible()
    expect(page.button("Save report")).to_be_hidden()
    expect(page.card("verdict").locator(".body")).to_have_css("opacity", "0.3")

    page.button("Sliders to the estimate").click()
    expect(page.card("score")).to_contain_text(fixed(fit(SAMPLE, 0).loglik))

    page.page.get_by_label("Y₂", exact=True).select_option("product")
    page.expect_layer("sample", "sample", "y", SAMPLE.prod(axis=1), atol=1e-4)
    expect(page.button("Sliders to the estimate")).to_be_disabled()


def test_pickers_make_a_regression_and_then_a_frontier_with_its_efficiencies(visit):
    page = visit("view=data&data_part=fit&source=engel")
    page.page.get_by_label("Y₁", exact=True).select_option("foodexp")
    page.expect_link(columns="foodexp,income")
    page.page.get_by_label("Y₂", exact=True).select_option(index=0)
    for menu, names in (("Covariates", ["income"]), ("Logarithms", ["foodexp", "income"])):
        page.page.get_by_label(menu).click()
        for count, name in enumerate(names, 1):
            page.page.get_by_role("checkbox", name=name).check()
            key = "log" if menu == "Logarithms" else "covariates"
            page.expect_link(**{key: ",".join(names[:count])})
    page.page.keyboard.press("Escape")
    sample = load_example("engel_curve")
    page.expect_layer("unfitted", "sample", "x", sample.covariates["log(income)"])

    page.page.get_by_label("Frontier", exact=True).select_option("Production frontier")
    page.page.get_by_label("Inefficiency", exact=True).select_option("half-normal inefficiency")
    page.expect_link(frontier="production", inefficiency="half-normal")
    page.button("Fit").click()
    expect(page.card("verdict")).to_contain_text("The data show inefficiency", timeout=90_000)
    result = frontier(sample, inefficiency="half-normal")
    table = np.genfromtxt(downloaded(page, "Save efficiencies"), delimiter=",", names=True)
    assert table["line"].tolist() == list(range(2, 237))
    np.testing.assert_allclose(table["efficiency"], result.efficiency)
    saved = json.loads(downloaded(page, "Save JSON").read_text("utf-8"))
    assert saved["sigma_u"] == pytest.approx(result.sigma_u)

    page.page.get_by_label("Data", exact=True).and_(page.page.locator("select")).select_option(
        "Palmer penguins"
    )
    page.expect_link(source="penguins", columns=None, covariates=None, log=None)


def test_refused_files_name_the_cause_and_lose_nothing(visit, tmp_path):
    page = visit("view=data&source=upload")
    upload(page, european_file(tmp_path))
    expect(page.card("score")).to_contain_text("on 120 rows")

    constant, huge = tmp_path / "constant.csv", tmp_path / "huge.csv"
    constant.write_text("a,b\n" + "".join(f"{x},7\n" for x in SAMPLE[:, 0]))
    with huge.open("wb") as file:
        file.truncate(MAX_BYTES + 1_000_000)
    for path, cause in [(huge, "the limit is 50 MB"), (constant, "constant")]:
        upload(page, path)
        expect(page.page.locator(".message.warning", has_text=cause)).to_be_visible()
        expect(page.page.get_by_label("Y₁", exact=True)).to_have_value(NAMES[0])
    page.type("τ", "0")
    expect(page.card("score")).to_contain_text(fixed(loglik(Point(tau=0.0), SAMPLE)))


def test_a_category_is_ticked_and_a_refused_logarithm_is_unticked(visit, tmp_path):
    path = tmp_path / "families.csv"
    rows = [f"{a},{['0', '1', '2', '3+'][i % 4]}" for i, a in enumerate(SAMPLE[:, 0])]
    path.write_text("\n".join(["spend,children", *rows]), "utf-8")
    page = visit("view=data&data_part=fit&source=upload")
    upload(page, path)
    expect(page.card("verdict")).to_contain_text("these 90 rows", timeout=90_000)
    page.page.get_by_label("Y₂", exact=True).select_option(index=0)

    def tick(menu):
        page.page.get_by_label(menu).click()
        page.page.get_by_role("checkbox", name="children").click()

    tick("Covariates")
    tick("Logarithms")
    expect(page.page.locator(".message.warning")).to_contain_text("has no logarithm")
    expect(page.page.get_by_role("checkbox", name="children")).not_to_be_checked()
    tick("Categories")
    expect(page.card("verdict")).to_contain_text("these 120 rows")
    assert page.layer("unfitted", "levels")["text"] == ["0", "1", "2", "3+"]


def test_the_first_rows_show_and_a_missing_code_drops_its_rows(visit, tmp_path):
    path = tmp_path / "coded.csv"
    rows = [f"s{i},{a},{-200 if i % 20 == 1 else b}" for i, (a, b) in enumerate(SAMPLE)]
    path.write_text("\n".join(["site,<b>ozone</b>,rain", *rows]))
    page = visit("view=data&source=upload")
    upload(page, path)
    preview = page.page.get_by_role("group", name="The first rows")
    expect(preview.locator("th")).to_have_text(
        ["site (text)", "<b>ozone</b>", "rain"], timeout=90_000
    )
    expect(preview.locator("tr").nth(2).locator("td")).to_have_text(rows[1].split(","))
    expect(page.card("score")).to_contain_text("on 120 rows")
    page.page.get_by_label("missing").fill("-200; n.d.")
    page.page.get_by_label("missing").press("Enter")
    expect(page.card("score")).to_contain_text("on 114 rows", timeout=90_000)
    page.button("Hide the file").click()
    expect(preview).to_be_hidden()


def test_a_second_file_of_the_same_name_loads_with_the_picked_columns(visit, tmp_path):
    page, path = visit("view=data&source=upload"), tmp_path / "survey.csv"
    path.write_bytes(survey(2023, 50))
    upload(page, path)
    expect(page.page.locator(".message.warning")).to_contain_text("constant", timeout=90_000)
    page.page.get_by_label("Y₁", exact=True).select_option("hours")
    expect(page.card("score")).to_contain_text("on 30 rows")
    path.write_bytes(survey(2024, 80))
    upload(page, path)
    preview = page.page.get_by_role("group", name="The first rows")
    expect(preview).to_contain_text("2024", timeout=90_000)
    scores = np.loadtxt(path, delimiter=",", skiprows=1)[:, 1]
    page.expect_layer("sample", "sample", "y", scores)
    expect(page.page.locator(".message.warning")).to_have_count(0)


def test_stata_gzip_and_zip_files_arrive_whole(visit, tmp_path):
    page, frame = visit("view=data&source=upload"), pd.DataFrame(SAMPLE, columns=["a", "b"])
    for name, rows in [("survey.dta", 120), ("survey.csv.gz", 100), ("survey.csv.zip", 80)]:
        write = frame[:rows].to_stata if name.endswith("dta") else frame[:rows].to_csv
        write(tmp_path / name)
        upload(page, tmp_path / name)
        expect(page.card("score")).to_contain_text(f"on {rows} rows", timeout=90_000)
        page.expect_layer("sample", "sample", "y", SAMPLE[:rows, 1])


def test_a_large_file_arrives_and_its_fit_hides_no_refusal(visit, tmp_path):
    path = tmp_path / "large.txt"
    np.savetxt(path, Point().distribution.rvs(420_000, random_state=0))
    assert path.stat().st_size > 21e6
    page = visit("view=data&source=upload")
    upload(page, path)
    expect(page.card("score")).to_contain_text("10,000 of the 420,000 rows", timeout=90_000)

    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(60 * 2**20)
    page.button("Fit").click()
    expect(page.card("verdict")).to_contain_text("The fit is running")
    upload(page, huge)
    refusal = page.page.get_by_text("huge.csv was not loaded: it is 60.0 MB")
    expect(refusal).to_be_visible()
    expect(page.page.get_by_role("progressbar")).to_be_visible()
    page.page.wait_for_timeout(1000)  # five polls of the fit
    expect(refusal).to_be_visible()
    expect(page.card("verdict")).not_to_contain_text("Press Fit")


def test_an_example_shows_its_credit_and_the_normal_fit(visit):
    page = visit("view=data&source=engel&xi1=0")
    expect(page.card("sample")).to_contain_text("too far off to show")
    expect(page.card("score")).to_contain_text("Public domain")
    page.button("Sliders to the normal fit").click()
    expect(page.card("sample")).to_contain_text("95%")
    mean = load_example("engel").values[:, 0].mean()
    expect(page.entry("ξ₁")).to_have_value(f"{mean:.4g}")
    page.expect_link(xi1=exact(load_example("engel").values.mean(axis=0)[0]))
    page.slider("ξ₁").press("ArrowRight")  # the slider's range has followed the data
    expect(page.entry("ξ₁")).to_have_value("1000")


@pytest.mark.every_version
def test_repeated_samples_appear_live_and_freeze_nobody(visit):
    page, other = visit("view=data&data_part=experiment&n=2000&repetitions=500"), visit()
    page.button("Run").click()
    expect(page.card("spread")).to_contain_text("to samples of 2,000 rows", timeout=120_000)
    expect(page.page.get_by_role("progressbar")).to_be_visible()
    page.type("τ", "0")
    other.type("τ", "2")
    page.expect_link(tau="0")
    other.expect_link(tau="2")
    page.button("Cancel").click()
    expect(page.page.get_by_text("Cancelled.")).to_be_visible()

    # The fits so far stay, and change their coordinates without another run.
    first = sampling_experiment(Point(), 2000, 2, random_state=0).estimates[0]
    for coordinates in ("direct", "cumulant"):
        page.choose(coordinates.title())
        true, estimate = to_coordinates([Point(), first], coordinates)
        errors = standard_errors(Point(), 2000, coordinates=coordinates)
        expect(page.card("spread").locator("tr").last).to_contain_text(significant(errors[-1], 3))
        wanted = ((estimate - true) / errors).clip(-6, 6)
        eventually(partial(expect_first_dots, page, wanted))


def expect_first_dots(page, wanted):
    np.testing.assert_allclose(page.layer("experiment", "estimates")["y"][:8], wanted, atol=0.01)
