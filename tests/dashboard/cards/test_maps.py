"""The map over any two axes, and its presets, against the core's public functions."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esn2core as core
from dashboard.app import App
from dashboard.notation import from_log, read_number
from dashboard.plots.maps.levels import Levels
from dashboard.state.links import parse_query
from dashboard.state.moves import NAMES, value_of
from dashboard.state.point import Point
from tests.dashboard.cards.test_singularity import card_at, clicked, inside, words
from tests.dashboard.screen import cards_of

SKEWED = Point(Omega11=4.0, Omega12=-1.7, alpha2=0.4, tau=0.3)
MILD = Point(Omega12=0.3, alpha1=2.0, alpha2=1.0, tau=0.0)
_PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")


def dp_at(card, x, y):
    """dp at a position on the map. As with the sliders, ρ is held when a variance changes."""
    state, moves = card.state, dict(zip(card.content.axes(), (x, y), strict=True))
    system = "direct" if "log_alpha_star" in moves else state.coordinates
    names = NAMES[system]
    values = dict(zip(names, core.to_coordinates(state.point, system), strict=True))
    correlation = values[names[3]] / math.sqrt(values[names[2]] * values[names[4]])
    values |= {name: value for name, value in moves.items() if name in names}
    if names[3] not in moves:
        scale = math.sqrt(values[names[2]] * values[names[4]])
        values[names[3]] = moves.get("correlation", correlation) * scale
    dp = core.from_coordinates(list(values.values()), system, invalid="nan")
    if "log_alpha_star" in moves:
        dp[5:7] *= 10 ** moves["log_alpha_star"] / core.ESN.from_dp(dp).alpha_star
    return dp


def height(card, dp):
    state = card.state
    options = {"known": state.known, "coordinates": state.coordinates, "invalid": "nan"}
    if state.maps == "n":
        return np.log10(core.sample_size(dp, state.target_se, **options)[-1])
    if state.maps == "eigenvalue":
        return core.log_information_eigenvalues(dp, **options)[0] / math.log(10)
    if card.plot.picture.colour_bar.title.endswith("D"):
        dp = core.canonical_dp(dp)
    return core.log_det_information(dp, **options) / math.log(10)


def covering(layer, x, y):
    pieces = enumerate(zip(layer.columns["xs"], layer.columns["ys"], strict=True))
    return [
        row
        for row, ((xs,), (ys,)) in pieces
        if sum(inside(*ring, x, y) for ring in zip(xs, ys, strict=True)) % 2
    ]


def levels_of(card):
    names = [name for _, name in card.plot.picture.colour_bar.ticks]
    if card.state.maps != "n":
        return [float(name.translate(_PLAIN)) for name in names]
    texts = (re.sub("( × )?10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "e", name).translate(_PLAIN) for name in names)
    return [math.log10(float(re.sub("^e", "1e", text))) for text in texts]


@pytest.mark.parametrize(
    ("key", "point", "link"),
    [
        *(
            (key, SKEWED, {"maps": maps})
            for key in ("atlas", "map-alpha", "map-tau")
            for maps in ("det", "n")
        ),
        ("atlas", SKEWED, {"known": ("xi1",)}),
        ("map-alpha", SKEWED, {"known": ("xi",)}),
        ("map-tau", SKEWED, {"known": ("Omega",), "maps": "n"}),
        ("map", SKEWED, {"map_x": "tau", "map_y": "alpha2"}),
        ("map", SKEWED, {"map_x": "correlation", "map_y": "Omega22", "maps": "eigenvalue"}),
        ("map", SKEWED, {"map_x": "Omega11", "map_y": "Omega12"}),
        ("map-tau", MILD, {"coordinates": "cumulant"}),
        ("map-alpha", MILD, {"coordinates": "cumulant", "known": ("mu",)}),
        ("map", MILD, {"coordinates": "centred", "map_x": "tau", "map_y": "correlation"}),
    ],
)
def test_each_place_is_hatched_or_lies_in_the_band_of_its_exact_value(key, point, link):
    card = card_at(key, point, **link)
    picture, coloured = card.plot.picture, 0
    edges = [-np.inf, *levels_of(card), np.inf]
    for across, up in np.random.default_rng(0).uniform(0.02, 0.98, (40, 2)):
        # An outline is straight between nodes, so it may be off by a small share of the plot.
        near = [(across + i / 150, up + j / 150) for i in (-1, 0, 1) for j in (-1, 0, 1)]
        exact = height(card, dp_at(card, picture.x.at(across), picture.y.at(up)))
        around = [height(card, dp_at(card, picture.x.at(u), picture.y.at(v))) for u, v in near[::2]]
        x, y = picture.x.at(across), picture.y.at(up)
        if np.isnan(around).any() != np.isnan(around).all():
            continue
        assert bool(covering(picture.layers["outside"], x, y)) == np.isnan(exact)
        if not np.isnan(exact):
            (row,) = covering(picture.layers["bands"], x, y)
            index = int(picture.layers["bands"].columns["shade"][row])
            assert edges[index] <= max(around) + 0.01
            assert min(around) - 0.01 <= edges[index + 1]
            coloured += 1
    assert coloured >= 5


def test_the_regions_outside_the_family_are_named():
    assert "beyond a cut normal; beyond normal + exponential" in words(
        card_at("map-tau", MILD, coordinates="cumulant")
    )
    picture = card_at("map", map_x="Omega11", map_y="Omega12").plot.picture
    assert picture.layers["regions"].columns["text"] == ["not positive\ndefinite"]
    assert picture.reading(0.1, 1.5).endswith("not positive definite")
    far = card_at("map-alpha", zoom={"alpha1": (900.0, 1000.0), "alpha2": (900.0, 1000.0)})
    assert "hatched: α* over 1000" in words(far)


def test_a_reading_is_exact_at_the_place_that_it_names():
    card = card_at("map", SKEWED, map_x="correlation", map_y="tau", known=("xi",))
    log_det = core.log_det_information(SKEWED.moved(correlation=0.25, tau=-1.5), known="xi")
    assert card.reading(0.25004, -1.502) == f"ρ = 0.25, τ = −1.5\ndet I = {from_log(log_det, 3)}"
    assert card.reading(2.0, 0.0) == ""


@pytest.mark.parametrize(
    ("coordinates", "axes", "click"),
    [
        ("direct", ("Omega22", "correlation"), (2.5, -0.3)),
        ("direct", ("xi1", "alpha2"), (1.0, -4.0)),
        ("cumulant", ("skewness1", "kurtosis"), (0.4, 0.3)),
    ],
)
def test_a_click_moves_both_coordinates_and_holds_the_others(coordinates, axes, click):
    card = card_at("map", MILD, coordinates=coordinates, map_x=axes[0], map_y=axes[1])
    moved = clicked(card, *click)
    assert_allclose([value_of(moved, coordinates, name) for name in axes], click, atol=0.01)
    assert_allclose(
        moved, dp_at(card, *(value_of(moved, coordinates, name) for name in axes)), 0, 1e-9
    )


def test_a_click_outside_the_family_is_refused_with_its_cause():
    with pytest.raises(core.InputError, match="upper edge"):
        clicked(card_at("map-tau", MILD, coordinates="cumulant"), 0.2, 2.0)


def test_the_table_has_exact_values_for_the_points_inside():
    link = {"coordinates": "cumulant", "known": ("Sigma",), "maps": "eigenvalue"}
    table = card_at("map-tau", MILD, **link).plot.picture.table()
    dp = np.transpose([table[name] for name in Point._fields])
    assert 100 < len(dp) < 61**2
    assert_allclose(core.to_coordinates(dp, "cumulant")[:, -1], table["kurtosis"], atol=1e-9)
    logs = core.log_information_eigenvalues(dp, known="Sigma", coordinates="cumulant")
    assert_allclose(table["log10_smallest_eigenvalue"], logs[:, 0] / math.log(10), atol=1e-8)


@pytest.mark.parametrize(
    ("link", "titles"),
    [
        ("", ["The atlas", "The eight eigenvalues", "Over α₁ and α₂", "Over α₁ and τ"]),
        ("map_x=tau&known=xi", ["Over τ and α₁", "The six eigenvalues"]),
        ("map_x=xi1&map_y=tau&coordinates=cumulant", ["Over μ₁ and κ", "The eight eigenvalues"]),
    ],
)
def test_a_link_chooses_the_maps(link, titles):
    app = App(parse_query(f"view=singularity&{link}"))
    assert [card.caption.title for card in cards_of(app)] == titles


@pytest.mark.parametrize("axes", [("tau", "tau"), ("correlation", "Omega12")])
def test_axes_that_are_not_independent_are_refused(axes):
    with pytest.raises(core.InputError, match="Choose"):
        card_at("map", map_x=axes[0], map_y=axes[1])


@pytest.mark.parametrize(
    ("point", "link", "cause"),
    [
        (Point(alpha1=0.0, alpha2=0.0), {"map_x": "correlation"}, "singular"),
        (Point(alpha1=0.0, alpha2=0.0), {"map_x": "correlation", "maps": "n"}, "singular"),
        (Point(Omega12=0.0, alpha2=0.0), {"coordinates": "centred"}, "infinite"),
    ],
)
def test_a_map_with_no_finite_value_says_why(point, link, cause):
    with pytest.raises(core.InputError, match=f"is {cause} all over"):
        card_at("map", point, **link)


@pytest.mark.parametrize(
    ("low", "high"), [(-3, -1), (-1, 0.5), (0.3, 0.31), (3.39, 3.3901), (5.5, 7)]
)
def test_the_levels_of_sample_sizes_are_distinct_whole_numbers(low, high):
    levels = Levels("observations", sizes=True).fitted(np.linspace(low, high), movable=True)
    sizes = [read_number(name) for name in levels.names]
    assert sizes == sorted({round(size) for size in sizes if size >= 1})
    assert_allclose(sizes, 10 ** np.array(levels.values), rtol=5e-3)
