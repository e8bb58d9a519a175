"""The Likelihood part, read from its pictures."""

import numpy as np
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose

import esn2
from dashboard.app import App
from dashboard.state.links import parse_query
from esn2core import fit, loglik, profile_loglik
from esn2core.exploration.likelihood import with_shape
from tests.dashboard.screen import cards_of, words_on

NORMAL = "alpha1=0&alpha2=0&tau=0&Omega12=0"


def opened(query):
    app = App(parse_query(f"view=data&data_part=likelihood&{query}"))
    return app, *cards_of(app)


def curves(card):
    """The profile and the slice, each as (x, y)."""
    columns = card.plot.picture.layers["curves"].columns
    return list(zip(columns["xs"], columns["ys"], strict=True))[1:]


def fall(curve, at):
    """How much lower the curve is at ±`at` than at 0, on average."""
    left, middle, right = np.interp([-at, 0, at], *curve)
    return middle - (left + right) / 2


@pytest.mark.parametrize("variables", [1, 2])
def test_the_profile_is_level_where_the_slice_peaks_until_the_location_is_known(variables):
    app, card, _ = opened(f"{NORMAL}&variables={variables}")
    profile, sliced = curves(card)
    assert abs(fall(profile, 0.15)) < 0.01 < 1 < fall(sliced, 0.15)
    assert np.all(sliced[1] <= np.interp(sliced[0], *profile) + 0.02)
    app.state.known = ("xi",)
    assert fall(curves(card)[0], 0.15) > 1
    assert "profile: Ω fitted again" in words_on(app)


def test_centred_coordinates_show_no_level_stretch():
    app, card, _ = opened(f"{NORMAL}&coordinates=centred")
    assert card.plot.picture.x.label == "skewness γ₁"
    assert fall(curves(card)[0], 0.2) == pytest.approx(200 * 0.2**2 / 12, rel=0.4)  # I = 1/6
    app.state.point = app.state.point.moved(alpha2=1)
    assert card.plot.picture.x.label == "α₁"
    app.state.known = ("mu",)
    assert "A known μ or Σ is ignored" in words_on(app)


@pytest.mark.parametrize("source", ["simulate", "nhanes", "farms", "engel_curve"])
def test_the_saved_numbers_are_the_cores(source):
    app, card, plane = opened(f"source={source}&n=60")
    y, point = app.visit.store.residuals.values, np.array(app.state.point)
    dp = point if y.shape[1] == 2 else point[[0, 2, 5, 7]]
    table = card.plot.picture.table()
    assert_allclose(table["profile"], profile_loglik(with_shape(dp, table["alpha1"]), y))
    assert_allclose(table["slice"], loglik(with_shape(dp, table["alpha1"]), y))
    across, up, values = (column[::50] for column in plane.plot.picture.table().values())
    assert_allclose(values, profile_loglik(with_shape(dp, across, 6 if len(dp) == 8 else 3, up), y))


def test_the_95_percent_region_ends_where_the_test_rejects():
    app, _, plane = opened("")
    y, columns = app.visit.store.data.values, plane.plot.picture.layers["regions"].columns
    across, up = columns["xs"][1][0][0], columns["ys"][1][0][0]
    inner = up < 9.99
    edge = with_shape(app.state.point, across[inner][::9], 6, up[inner][::9])
    assert_allclose(2 * (fit(y, tau=1).loglik - profile_loglik(edge, y)), 5.991, atol=0.05)
    assert "nominal" in words_on(app)


def test_the_ridge_runs_to_the_lower_edge_where_the_ellipse_does_not():
    _, _, plane = opened("alpha1=3&alpha2=0&tau=0&Omega12=0&likelihood_y=tau")
    layers = plane.plot.picture.layers
    region = Path(np.column_stack([layers["regions"].columns[k][1][0][0] for k in ("xs", "ys")]))
    assert region.contains_point((9, -9.5))
    assert layers["wald"].columns["ys"][0].min() > -9


def test_a_click_moves_the_sliders_onto_the_profile():
    app, card, plane = opened("known=xi2")
    y = app.visit.store.data.values
    plane.gesture({"drag": [1.0, 2.0]})
    point = app.state.point
    assert (point.alpha1, point.alpha2, point.xi2) == (1, 2, 0)
    assert loglik(point, y) == pytest.approx(profile_loglik(point, y, "xi2"))
    card.gesture({"drag": [3.0, -1.0]})
    assert (app.state.point.alpha1, app.state.point.alpha2) == (3, 2)
    assert app.visit.store.data.values is y


def test_a_subsample_and_a_maximum_beyond_the_plot_are_stated():
    assert "a random 2,000 of the 2,001 rows" in words_on(
        opened("n=2001&enlarge=likelihood-profile")[0]
    )
    words = words_on(opened("source=engel")[0])
    assert "where the profile still rises" in words
    assert "the likelihood rises beyond the edge" in words


@pytest.mark.parametrize("name", ["likelihood-profile", "likelihood-map"])
def test_in_print_it_names_its_data_and_what_is_held(name):
    figure = esn2.figure(name, [0, 0, 1, 0, 1, 2, 0, -1], n=50, seed=4)
    words = " ".join(
        " ".join(
            text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text"))
        ).split()
    )
    assert "seed 4" in words
    assert "current" not in words
    assert "Held:" in words
