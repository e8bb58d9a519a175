"""Each card either respects the parameters ticked as known, or says that it ignores them."""

import csv
import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esn2core as core
from dashboard.app import App
from dashboard.cards.readout import readout
from dashboard.contents.content import IGNORES_KNOWN
from dashboard.contents.registry import content_of
from dashboard.exports.matrix import EXPORTS
from dashboard.notation import e_notation, from_log
from dashboard.state.known import kept_places
from dashboard.state.links import parse_query, read_link, write_link
from dashboard.state.options import State
from dashboard.state.point import Point
from dashboard.state.saved import read_json
from tests.dashboard.cards.test_singularity import ROUND, card_at, words
from tests.dashboard.screen import plain, words_on

KNOWN = ("xi", "Omega12")
KEPT = [2, 4, 5, 6, 7]
WHOLE = core.expected_information(Point())
LEFT = WHOLE[np.ix_(KEPT, KEPT)]  # well conditioned, so NumPy's own routines can check it


def test_a_link_keeps_what_is_known_and_a_bad_one_names_its_cause():
    values, problems = read_link(parse_query("known=xi,tau&coordinates=cumulant"))
    state = State(**values)
    assert (problems, state.known_names) == ([], ("mu", "kurtosis"))
    assert "known=xi,tau" in write_link(state)
    assert "“rho” is not one of" in read_link({"known": "rho"})[1][0]
    assert "at least one" in read_link({"known": "xi,Omega,alpha,tau"})[1][0]


def test_the_readout_has_the_determinant_of_what_is_left():
    assert f'"{e_notation(np.linalg.slogdet(LEFT)[1])}"' in readout(Point(), known=KNOWN)


@pytest.mark.parametrize("coordinates", ["direct", "centred", "cumulant"])
@pytest.mark.parametrize("key", ["det-alpha", "det-tau"])
def test_the_curves_pass_through_their_exact_values(key, coordinates):
    card = card_at(key, Point(Omega11=2.0), known=KNOWN, coordinates=coordinates)
    picture, options = (
        card.plot.picture,
        {"known": card.state.known_names, "coordinates": coordinates},
    )
    table, curves = picture.table(), picture.layers["curves"].columns
    own = np.array(table["curve"]) == "current"
    dp = np.transpose([table[name] for name in Point._fields])[own]
    exact = core.log_det_information(dp, **options) / math.log(10)
    assert_allclose(np.array(table["log10_det_I"])[own], exact, atol=1e-9)
    drawn = curves["ys"][curves["name"].index("current")]
    assert_allclose(drawn[np.isfinite(drawn)], exact[np.isfinite(exact)], atol=1e-4)
    at_the_point = core.log_det_information(card.state.point, **options) / math.log(10)
    assert_allclose(picture.layers["point"].columns["y"], [at_the_point])


@pytest.mark.parametrize(
    ("known", "along", "powers"),
    [
        ((), "alpha", ["α*⁸", "α*⁴, twice", "α*⁻³"]),
        ((), "tau", ["|τ|⁻¹⁴", "|τ|⁻⁸, twice", "exp(−0.56 τ²)"]),
        (("Omega",), "alpha", ["α*⁶", "α*², twice", "α*⁻³"]),
        (("xi", "tau"), "alpha", ["α*⁻³"]),
        (("alpha", "tau"), "tau", ["|τ|⁻², twice"]),
    ],
)
def test_the_limiting_slopes_are_those_of_what_is_left(known, along, powers):
    picture = card_at("eigenvalues", known=known, eigen_along=along).plot.picture
    assert picture.layers["slopes"].columns["text"] == powers


def test_the_eigenvalues_errors_correlations_and_weakest_direction():
    def layer(key, name):
        return card_at(key, Point(), known=KNOWN).plot.picture.layers[name].columns

    values, vectors = np.linalg.eigh(LEFT)
    assert_allclose(layer("eigenvalues", "point")["y"][::-1], np.log10(values))
    bars = layer("loadings", "bars")
    assert_allclose((bars["top"] - bars["bottom"])[KEPT], np.abs(vectors[:, 0]))
    assert not (bars["top"] - bars["bottom"])[[0, 1, 3]].any()
    covariance = np.linalg.inv(LEFT)
    errors = np.sqrt(covariance.diagonal())
    shown = layer("correlations", "cells")["shade"].reshape(8, 8)
    assert_allclose(shown[np.ix_(KEPT, KEPT)], covariance / np.outer(errors, errors))
    text = words(card_at("errors", Point(), known=KNOWN, se_n=1))
    assert all(f">{from_log(math.log(error))} " in text for error in errors)


def test_the_papers_partitions_are_two_cases_of_known_parameters():
    point = ROUND._replace(alpha1=0.0, alpha2=2.0)
    for order, known in (("esn", ("Omega12", "alpha1")), ("sn", ("Omega12", "alpha1", "tau"))):
        paper = card_at("matrix", point, matrix_order=order).plot.picture
        ticked = card_at("matrix", point, matrix_order="grouped", known=known).plot.picture
        assert (paper.legend, paper.table()) == (ticked.legend, ticked.table())
        assert [key.label for key in paper.legend[:2]] == ["normal", order.upper()]
        faded = [0 < alpha < 1 for alpha in paper.layers["cells"].columns["opacity"]]
        assert sum(faded) == 64 - (8 - len(known)) ** 2


def test_the_exports_hold_what_is_left():
    state = State(known=KNOWN)
    written = {key: export.write(state) for key, export in EXPORTS.items()}
    header, *rows = csv.reader(written["csv"].splitlines())
    assert header[1:] == [Point._fields[i] for i in KEPT]
    assert_allclose(np.array(rows)[:, 1:].astype(float), LEFT, 1e-10)
    assert "{c|rr|rr|r}" in written["latex"]
    document = json.loads(written["json"])
    assert_allclose(document["information"], WHOLE)
    assert_allclose(document["with_known"]["information"], LEFT)
    assert read_json(written["json"])[0]["known"] == KNOWN
    names = {}
    exec(written["python"], names)
    assert_allclose(names["information"], LEFT)


@pytest.mark.parametrize("link", ["view=singularity&singularity_part=removed", "view=paper"])
def test_what_ignores_the_known_parameters_says_so(link):
    app = App(parse_query(link))
    assert IGNORES_KNOWN not in words_on(app)
    app.state.known = KNOWN
    assert IGNORES_KNOWN in words_on(app)


@pytest.mark.parametrize(("known", "shown"), [("xi", "∞"), ("xi1,alpha1", "bounded")])
def test_an_infinite_error_at_the_normal_is_called_a_limit_only_if_it_is_one(known, shown):
    state = State(**read_link({"Omega12": "0", "alpha1": "0", "alpha2": "0", "known": known})[0])
    text = plain(content_of("errors", state).drawn())
    assert f"Ω₁₁ ∞ {shown} " in text
    assert "Each ∞ is a limit as α → 0" in text
    place = kept_places(state.known).index(2)
    far, near = (
        core.standard_errors([0, 0, 1, 0, 1, a, 2 * a, 1], known=state.known)[place]
        for a in (1e-2, 1e-6)
    )
    assert near > 1000 * far if shown == "∞" else near < 2 * far
