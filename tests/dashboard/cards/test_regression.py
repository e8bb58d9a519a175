"""The Data view with covariates, with one column, and with a frontier."""

import csv
import re
from html import escape

import numpy as np
import pytest

from dashboard.app import App
from dashboard.contents.data.best_fit import Profile
from dashboard.exports.spreadsheet import table_csv
from dashboard.plots.data.efficiencies import efficiency_picture
from dashboard.plots.data.regression import regression_picture
from dashboard.rendering.appearance import Appearance
from dashboard.report.document import report_html
from esn2core import Sample, load_example, loglik
from esn2core.exploration.farms import farms
from tests.dashboard.fits import AWKWARD_NAMES, fit_now, fit_of, section
from tests.dashboard.screen import cards_of, plain, words_on

LIGHT = Appearance()


def test_engels_curve_has_its_slopes_first_and_both_lines(caplog):
    app = App({"view": "data", "data_part": "fit", "source": "engel_curve"})
    best, cards = fit_now(app), {card.content.key: card for card in cards_of(app)}
    sample = load_example("engel_curve")
    x, y = sample.covariates["log(income)"], sample.values[:, 0]
    line = np.polyfit(x, y, 1)
    verdict = plain(cards["verdict"].content.contents())
    assert re.match(rf" ?Slopes by least .* {line[0]:.3f} .* ESN's .* 0\.878 .* A skew-n", verdict)

    layers = cards["regression"].plot.picture.layers
    [places], [least] = layers["lines"].columns["xs"], layers["lines"].columns["ys"]
    np.testing.assert_allclose(least, np.polyval(line, places))
    low, high = best.analysis.predict_quantiles([0.025, 0.975], {"log(income)": places})[..., 0]
    np.testing.assert_allclose(layers["band"].columns["ys"][0][0][0], [*low, *high[::-1]])

    assert cards["fitted"].caption.title == "The residuals and their fit"
    assert (cards["goodness"].plot.picture.layers["quantiles"].columns["size"] > 5).sum() == 0
    assert ("slope" in plain(cards["direct"].content.contents()), caplog.records) == (False, [])


def test_a_fit_that_was_asked_for_has_its_line_drawn_and_its_slope_in_the_table():
    best = fit_of(load_example("engel_curve"), tau=0.0)
    picture = regression_picture(best, 0, 0, LIGHT)
    (x, _), (own, _) = (picture.layers["lines"].columns[key] for key in ("xs", "ys"))
    assert picture.legend[1].label == "ESN fit, τ held at 0"
    assert f"slope log(income) {np.polyfit(x, own, 1)[0]:.4f}" in plain(section(best, "direct"))


def test_a_frontier_of_undetermined_height_draws_neither_it_nor_efficiencies():
    link = {"source": "farms", "n": "50", "seed": "8", "frontier": "production"}
    app = App({"view": "data", "data_part": "fit", **link})
    best, cards = fit_now(app), {card.content.key: card for card in cards_of(app)}
    assert list(cards) == ["verdict", "frontier", "estimates"]
    assert len(cards["frontier"].plot.picture.layers["lines"].columns["xs"]) == 1
    with pytest.raises(ValueError, match="gives no efficiencies"):
        efficiency_picture(best, LIGHT)


@pytest.mark.parametrize("part", ["hand", "information"])
def test_the_sliders_cards_say_that_they_need_two_columns(part, caplog):
    app = App({"view": "data", "data_part": part, "source": "engel_curve"})
    fit_now(app)
    assert (words_on(app).count("This needs two columns"), caplog.records) == (2, [])


def test_the_plot_offers_a_choice_only_where_there_is_one():
    link = {"source": "penguins", "covariates": "species,year", "along": "2", "response": "2"}
    app = App({"view": "data", "data_part": "fit", **link})
    _, card = cards_of(app)
    assert (card.plot.picture.x.label, card.plot.picture.y.label) == ("year", "body_mass_g")
    assert card.caption.has_options
    app.state.source = "upload"
    assert not card.caption.has_options


@pytest.mark.parametrize(("fit_tau", "model"), [("free", 0), ("held", 1)])
def test_at_the_estimate_the_residuals_have_the_fits_likelihood(fit_tau, model):
    link = {"source": "penguins_by_species", "fit_tau": fit_tau, "tau": "0"}
    app = App({"view": "data", "data_part": "information", **link})
    assert np.abs(app.visit.store.pair.values.mean(axis=0)).max() < 1e-9
    best = fit_now(app)
    at_the_sliders = loglik(app.state.point, app.visit.store.pair.values)
    assert at_the_sliders == pytest.approx(best.result.comparison.rows[model].loglik)


@pytest.mark.parametrize("frontier", [None, ("production", "half-normal")])
def test_names_and_levels_stay_text(frontier):
    land = farms(60, 0)
    levels = np.array(["=1+1", "tau <b>"] * 30, dtype=object)
    covariates = {AWKWARD_NAMES[1]: levels, "mu": land.covariates["log(land)"]}
    best = fit_of(Sample(land.values, AWKWARD_NAMES[:1], covariates=covariates), frontier)
    shown = section(best, "estimates" if frontier else "verdict")
    names = {AWKWARD_NAMES[1], "tau <b>", "=1+1", "mu"}
    assert set(map(escape, names)) <= set(re.findall("<bdi>(.*?)</", shown))
    assert "<img src=x" not in report_html(best)
    picture = regression_picture(best, 0, 0, LIGHT)
    assert "=1+1" not in repr(picture.design())
    assert list(csv.reader(table_csv(picture.table()).splitlines()))[1][0] == "'=1+1"


@pytest.mark.parametrize(("side", "sign"), [("production", 1), ("cost", -1)])
def test_a_frontier_is_drawn_where_it_predicts_and_its_rows_in_order(side, sign):
    land = farms(300, 1)
    sample = Sample(sign * land.values, land.columns, covariates=land.covariates)
    best = fit_of(sample, (side, "half-normal"))
    drawn = regression_picture(best, 0, 0, LIGHT).layers["lines"].columns
    height, least = drawn["ys"]
    np.testing.assert_allclose(height, best.frontier.predict({"log(land)": drawn["xs"][0]}))
    assert (sign * height > sign * least).all()
    dots = efficiency_picture(best, LIGHT).layers["efficiencies"].columns
    np.testing.assert_array_equal(dots["y"], best.frontier.efficiency[dots["row"].astype(int) - 1])
    assert (np.diff(dots["y"]) >= 0).all()
    assert dots["y"][[0, -1]].tolist() == np.sort(best.frontier.efficiency)[[0, -1]].tolist()


@pytest.mark.parametrize(("n", "seed", "shown"), [(200, 0, True), (50, 8, False)])
def test_a_frontiers_profile_agrees_with_its_verdict(n, seed, shown):
    """The first sample's skewness is significant in a one-sided test, but not a two-sided one."""
    best = fit_of(farms(n, seed), ("production", "truncated-normal"))
    assert (best.frontier.p_inefficiency < 0.05) == shown
    assert (not best.report.withheld.tau) == Profile.suits(best) == shown
    assert best.analysis.profile.loglik.max() == pytest.approx(best.frontier.loglik, abs=1e-4)
    assert "The verdict" in report_html(best)


def test_a_frontier_needs_no_covariates():
    best = fit_of(Sample(farms(60, 0).values, ("y",)), ("production", "exponential"))
    picture = regression_picture(best, 0, 0, LIGHT)
    assert picture.x.label == "row"
    np.testing.assert_allclose(picture.layers["lines"].columns["ys"][0], best.frontier.intercept)
