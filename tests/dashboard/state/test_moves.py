import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dashboard.state import moves
from dashboard.state.point import Point
from esn2core import InputError, to_coordinates
from tests.dashboard.points import points

SYSTEMS = ["centred", "cumulant"]


@pytest.mark.parametrize("coordinates", SYSTEMS)
def test_a_long_drag_into_both_edges_and_back_changes_nothing(coordinates):
    start = point = Point(xi1=3.0, Omega22=2.0)
    last, values = moves.NAMES[coordinates][-1], to_coordinates(start, coordinates)
    for value in [*np.random.default_rng(0).normal(0, 4, 300), -50, 50, values[-1]]:
        point = moves.moved_towards(point, coordinates, last, value)
        assert point.values_in(coordinates)[:7] == tuple(values[:7])
        np.testing.assert_allclose(to_coordinates(point, coordinates)[:7], values[:7], rtol=1e-9)
    np.testing.assert_allclose(point, start, atol=1e-9)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(points, st.sampled_from(SYSTEMS), st.integers(0, 3), st.floats(-3, 7))
def test_a_slider_gets_its_value_or_stops_at_a_named_edge(point, coordinates, row, value):
    name = moves.bounded_names(coordinates)[row]
    try:
        after = moves.moved_towards(point, coordinates, name, value)
    except InputError as error:
        assume("α* of at least" not in str(error) and "must be 0 or give" not in str(error))
        raise
    if moves.value_of(after, coordinates, name) != pytest.approx(value, abs=1e-15):
        assert after == point or moves.edge_at(after, coordinates)
    sd = np.sqrt(np.diag(after.distribution.cov()))
    np.testing.assert_allclose(sd, np.sqrt(np.diag(point.distribution.cov())), rtol=1e-7)
    assert (np.abs(after.distribution.mean() - point.distribution.mean()) < 1e-7 * sd).all()
    np.testing.assert_allclose(
        to_coordinates(after, coordinates)[5:], after.values_in(coordinates)[5:], atol=1e-7
    )


@pytest.mark.parametrize(
    ("coordinates", "name", "value", "edge", "alpha_star", "tau"),
    [
        ("centred", "tau", 9, "a cut normal (α* = 1000)", 1000, None),
        ("centred", "skewness1", 1.5, "a cut normal (α* = 1000)", 1000, 1),
        ("cumulant", "kurtosis", -1, "a cut normal (α* = 1000)", 1000, None),
        ("cumulant", "kurtosis", 5, "normal plus exponential (τ = −30)", None, -30),
    ],
)
def test_each_edge_is_where_its_name_says(coordinates, name, value, edge, alpha_star, tau):
    assert moves.edge_at(Point(), coordinates) == ""
    point = moves.moved_towards(Point(), coordinates, name, value)
    assert moves.edge_at(Point(*point), coordinates) == edge
    assert alpha_star is None or point.distribution.alpha_star == pytest.approx(alpha_star, 1e-5)
    assert tau is None or point.tau == pytest.approx(tau)
    with pytest.raises(InputError, match="stops at") as refusal:
        moves.moved(Point(), coordinates, name, value)
    assert edge in str(refusal.value)


@pytest.mark.parametrize("coordinates", SYSTEMS)
def test_a_variance_keeps_the_correlation_and_a_covariance_sets_it(coordinates):
    def correlation(point):
        (first, shared), (_, second) = point.distribution.cov()
        return shared / np.sqrt(first * second)

    wider = moves.moved(Point(), coordinates, "Sigma11", 9.0)
    assert wider.distribution.cov()[0, 0] == pytest.approx(9)
    assert correlation(wider) == pytest.approx(correlation(Point()))
    assert moves.moved(wider, coordinates, "Sigma12", 1.2).distribution.cov()[0, 1] == (
        pytest.approx(1.2)
    )
    for name, value, cause in [
        ("Sigma22", -1.0, "Σ₂₂ must be positive"),
        ("Sigma12", 5.0, "correlation of ±1"),
        ("correlation", 2.0, "between −1 and 1"),
        ("correlation", -0.9, "ρ stops"),
    ]:
        with pytest.raises(InputError, match=cause):
            moves.moved(Point(), coordinates, name, value)


def test_an_edge_can_be_typed_as_the_page_writes_it():
    edge = moves.moved_towards(Point(), "centred", "tau", 9)
    for typed in (round(edge.tau, 3), edge.tau + 1e-6):
        assert moves.moved(Point(), "centred", "tau", typed).tau == pytest.approx(
            edge.tau, abs=5e-4
        )


def test_a_slider_stops_where_omega_becomes_nearly_a_line():
    point = moves.moved_towards(Point(Omega12=0.99), "cumulant", "kurtosis", 6)
    assert point.correlation == pytest.approx(0.9999, abs=1e-6)
    assert point.tau > -30
    assert "nearly a line" in moves.edge_at(point, "cumulant")


def test_a_normal_keeps_its_tau():
    normal = Point(alpha1=0.0, alpha2=0.0, tau=-3.0)
    assert moves.moved(normal, "cumulant", "mu1", 2.0) == pytest.approx(normal._replace(xi1=2))
