import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dashboard.cards.card import PlotCard, new_card
from dashboard.components.visit import Visit
from dashboard.notation import from_log
from dashboard.plots.shape.map import error_sentence
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import (
    estimate_correlations,
    log_det_information,
    log_standard_errors,
    standard_errors,
    to_coordinates,
)
from esn2core.exploration.shape_map import shape_of

ROUND = Point(Omega12=0.0, alpha1=2.0, alpha2=0.0, tau=0.0)
NORMAL = Point(alpha1=0.0, alpha2=0.0)
DIP = (-5e-6, 5e-6)


def card_at(key, point=ROUND, **options):
    card = new_card(key, Visit.of(State(point=point, **options)))
    if isinstance(card, PlotCard):
        card.plot.picture = card.content.picture()
    return card


def clicked(card, x, y):
    picture = card.plot.picture
    return card.content.point_at(x, y, (picture.x, picture.y))


def words(card):
    if isinstance(card, PlotCard):
        return " ".join(key.label for key in card.content.picture().legend)
    return " ".join(re.sub(r"</?b\b[^>]*>", "", card.content.contents()).replace("<", " <").split())


def inside(ring_x, ring_y, x, y):
    x0, y0 = np.asarray(ring_x, float) - x, np.asarray(ring_y, float) - y
    x1, y1 = np.roll(x0, 1), np.roll(y0, 1)
    spans = (y0 > 0) != (y1 > 0)
    return np.sum(x0[spans] - y0[spans] * (x1 - x0)[spans] / (y1 - y0)[spans] > 0) % 2


@pytest.mark.parametrize(
    ("key", "zoom"),
    [
        ("atlas", {"log_alpha_star": (-8.0, -7.0), "tau": (0.0, 0.5)}),
        ("map-alpha", {"alpha1": DIP, "alpha2": DIP}),
        ("map-alpha", {"alpha1": (-7.001, -7.0), "alpha2": (2.0, 2.001)}),
        ("map-alpha", {"alpha1": (-3.0, 1.0), "alpha2": (0.01, 2.0)}),
        ("map-tau", {"alpha1": DIP, "tau": (-1.0, 1.0)}),
        ("map-tau", {"alpha1": (5.0, 5.001), "tau": (2.0, 2.001)}),
    ],
)
def test_a_zoomed_map_has_levels_of_its_own_and_each_place_in_its_band(key, zoom):
    point = ROUND._replace(Omega12=0.7)
    picture = card_at(key, point, zoom=zoom).plot.picture
    assert [(axis.low, axis.high) for axis in (picture.x, picture.y)] == list(zoom.values())
    levels = [float(name.replace("−", "-")) for _, name in picture.colour_bar.ticks]
    edges, slack = [-np.inf, *levels, np.inf], 0.15 * np.diff(levels).min()
    bands, table, seen = picture.layers["bands"].columns, picture.table(), set()
    x = np.log10(table["alpha1"]) if key == "atlas" else table["alpha1"]
    y = table["alpha2" if key == "map-alpha" else "tau"]
    assert_allclose([x.min(), x.max(), y.min(), y.max()], np.ravel(list(zoom.values())))
    for row in 61 * np.arange(1, 60) + np.random.default_rng(0).integers(1, 60, 59):
        exact = table["log10_D"][row]
        if math.isinf(exact):
            continue
        (index,) = [
            int(shade)
            for (xs,), (ys,), shade in zip(bands["xs"], bands["ys"], bands["shade"], strict=True)
            if sum(inside(*ring, x[row], y[row]) for ring in zip(xs, ys, strict=True)) % 2
        ]
        assert edges[index] - slack <= exact <= edges[index + 1] + slack
        seen.add(index)
    assert len(seen) >= 4


def test_levels_of_observations_are_named_by_their_counts():
    zoom = {"alpha1": (2.0, 2.2), "tau": (-0.01, 0.01)}
    names = [
        name for _, name in card_at("map-tau", maps="n", zoom=zoom).plot.picture.colour_bar.ticks
    ]
    counts = [float(name.replace(",", "")) for name in names]
    assert counts == sorted(set(counts))
    assert counts[0] < (standard_errors(ROUND._replace(alpha1=2.1))[-1] / 0.5) ** 2 < counts[-1]


@pytest.mark.parametrize("key", ["map-alpha", "map-tau", "versus-sn"])
def test_a_click_is_as_fine_as_the_zoom(key):
    moved = clicked(card_at(key, zoom={"alpha1": DIP}), 3.217e-6, 1.0)
    assert moved.alpha1 == pytest.approx(3.2e-6, abs=1e-7)


@pytest.mark.parametrize("key", ["atlas", "eigenvalues", "det-systems"])
def test_a_click_on_a_narrow_range_of_slants_lands_there(key):
    card = card_at(key, Point(), zoom={"log_alpha_star": (0.5, 0.50001)})
    moved = clicked(card, 0.500004, 1.0)
    assert math.log10(moved.distribution.alpha_star) == pytest.approx(0.500004, abs=5e-8)


def test_a_drag_through_the_tip_and_past_the_edges_holds_all_but_the_shape():
    start = Point(xi1=1.0, Omega11=3.0, alpha1=-4.0)
    card, held = card_at("shape-map", start), to_coordinates(start, "cumulant")
    for aim in [(0.2, 5.0), (0.005, 0.01), (2.3, -0.8), (0.9, 1.2)]:
        point = card.state.point = clicked(card, *aim)
        assert_allclose(point.distribution.mean(), held[:2], atol=1e-9)
        assert (point.distribution.alpha_star == 0) == (aim[0] < 0.01)
    values = to_coordinates(point, "cumulant")
    assert_allclose(shape_of(point), aim)
    assert_allclose(values[:7], [*held[:5], *held[5:7] * 0.9 / shape_of(start)[0]])


def test_a_zoomed_shape_map_has_lines_of_its_own():
    zoom = {"skewness": (0.5, 0.50001), "kurtosis": (0.4, 0.40003)}
    card = card_at("shape-map", zoom=zoom)
    edges = card.plot.picture.layers["edges"].columns
    rows = [
        row for row in zip(edges["name"], edges["xs"], edges["ys"], strict=True) if "=" in row[0]
    ]
    assert len(rows) >= 3
    for name, xs, ys in rows:
        assert clicked(card, xs[9], ys[9]).tau == pytest.approx(float(name[4:]), abs=1e-8)


@pytest.mark.parametrize(
    ("point", "n", "said"),
    [
        (ROUND, 200, "wider than the leaf, so τ cannot"),
        (ROUND._replace(tau=-2.0), 10_000, "no lower bound"),
        (ROUND, 10_000, "standard error of 0.24"),
        (NORMAL, 10**15, "no sample can"),
    ],
)
def test_the_sentence_on_the_ellipse(point, n, said):
    assert said in error_sentence(point, n)


@pytest.mark.parametrize("along", ["alpha", "tau"])
def test_the_three_determinants_are_drawn_as_they_are_exported(along):
    picture = card_at("det-systems", Point(Omega11=2.0), det_along=along).plot.picture
    curves, table = picture.layers["curves"].columns, picture.table()
    assert curves["name"] == ["direct", "centred", "cumulant"]
    for system, drawn in zip(curves["name"], curves["ys"], strict=True):
        assert_allclose(drawn, table[f"log10_det_I_{system}"], atol=1e-5)


def test_determinants_that_have_no_curve_are_put_in_words():
    assert "centred infinite throughout" in words(card_at("det-systems"))
    card = card_at("det-systems", NORMAL, det_along="tau")
    limit = from_log(float(log_det_information(NORMAL, coordinates="cumulant")), 2)
    assert words(card) == f"direct 0 throughout centred 0 throughout cumulant {limit}"


@pytest.mark.parametrize("coordinates", ["centred", "cumulant"])
def test_errors_and_correlations_follow_the_switch(coordinates):
    text = words(card_at("errors", Point(), coordinates=coordinates))
    for known in (False, True):
        errors = log_standard_errors(Point(), 1000, tau_known=known, coordinates=coordinates)
        assert all(f">{from_log(error)} " in text for error in errors)
    picture = card_at("correlations", Point(), coordinates=coordinates).plot.picture
    wanted = estimate_correlations(Point(), coordinates=coordinates).ravel()
    assert_allclose(picture.layers["cells"].columns["shade"], wanted, atol=1e-6)


@pytest.mark.parametrize("key", ["errors", "correlations"])
def test_infinite_information_is_put_in_words(key):
    assert re.search(
        "γ₂ (= 0 )?has infinite information", words(card_at(key, coordinates="centred"))
    )


@pytest.mark.parametrize(
    "key",
    ["loadings", "twins", "twin-table", "versus-sn"],
)
def test_a_card_that_stays_in_direct_coordinates_says_so(key):
    assert "direct coordinates" not in words(card_at(key))
    assert "In direct coordinates" in words(card_at(key, coordinates="centred"))


@pytest.mark.parametrize(
    ("point", "tau", "said"),
    [
        (Point(), -10.0, "takes about 200 observations"),
        (Point(), 3.0, "nearest match"),
        (Point(), 1.0, "the same distribution"),
        (NORMAL, -10.0, "the same distribution"),
    ],
)
def test_what_is_said_of_the_far_twin(point, tau, said):
    assert said in words(card_at("far-twin-table", point, twin_tau=tau))
