import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.components.sliders.sweep import glide, round_trip, sweep
from dashboard.components.sliders.wording import entry_text
from dashboard.state.moves import attainable, value_of
from dashboard.state.options import State
from dashboard.state.point import Point
from dashboard.state.spans import nearest_position, slider_names, span_for
from tests.dashboard.points import points


@settings(max_examples=60, deadline=None, derandomize=True)
@given(points, st.sampled_from(["direct", "centred", "cumulant"]))
def test_every_slider_rises_and_has_a_step_near_its_value(point, coordinates):
    for name in slider_names(coordinates):
        span, value = span_for(point, coordinates, name, {}), value_of(point, coordinates, name)
        position = nearest_position(span, value)
        assert span.value_at(0) < span.value_at(1) < span.value_at(span.steps)
        if name != "correlation":  # it may lie up to one step beyond its track
            assert span.value_at(position - 1) <= value <= span.value_at(position + 1)


@pytest.mark.parametrize(
    ("coordinates", "name"), [("centred", "skewness1"), ("cumulant", "kurtosis")]
)
def test_a_tiny_attainable_interval_still_has_room_on_its_slider(coordinates, name):
    point = Point(tau=10.0)
    span, parts = span_for(point, coordinates, name, {}), attainable(point, coordinates, name)
    assert parts[-1].high < 1e-15
    assert span.position_of(parts[-1].high) - span.position_of(parts[0].low) > 5


@pytest.mark.parametrize(("low", "high"), [(-5e-6, 5e-6), (-0.31, 2.2), (1.99999, 2.00001)])
def test_a_zoomed_slider_covers_the_range_in_at_least_100_steps(low, high):
    span = span_for(Point(alpha1=high), "direct", "alpha1", {"alpha1": (low, high)})
    values = [span.value_at(position) for position in range(201)]
    assert len({value for value in values if low <= value <= high}) >= 100
    assert nearest_position(span, low) == pytest.approx(span.position_of(low), abs=1)
    assert (0 in values) == (low < 0)


@pytest.mark.parametrize(
    ("name", "value", "zoom"),
    [
        ("alpha1", 50.0, {}),
        ("tau", -25.0, {}),
        ("alpha1", 2.0, {"alpha1": (-1e-3, 1e-3)}),
        ("Omega11", 3.0, {"Omega11": (2.0, 3.0)}),
    ],
)
def test_one_step_never_makes_a_value_jump(name, value, zoom):
    span = span_for(Point().moved(**{name: value}), "direct", name, zoom)
    assert span.value_at(nearest_position(span, value) - 1) == pytest.approx(value, rel=0.06)


def test_a_sweep_lands_on_zero_and_returns():
    values = list(round_trip(1.234, [tenths / 10 for tenths in range(-100, 101)]))
    assert (min(values), max(values), values[-1]) == (-10, 10, 1.234)
    assert values.count(0) == 2


@pytest.mark.parametrize(
    ("coordinates", "name"),
    [("centred", "skewness1"), ("centred", "tau"), ("cumulant", "kurtosis")],
)
def test_a_sweep_turns_at_the_edge_and_ends_where_it_began(coordinates, name):
    state = State(coordinates=coordinates)
    motion, slants = sweep(state, name), []
    while motion.advance():
        slants.append(state.point.distribution.alpha_star)
    assert max(slants) == pytest.approx(1000, rel=1e-5)
    assert state.point == pytest.approx(Point(), abs=1e-9)


def test_a_switch_of_coordinates_stops_a_sweep():
    state = State()
    motion = sweep(state, "tau")
    assert motion.advance()
    state.coordinates = "cumulant"
    assert not motion.advance()


def test_a_glide_moves_steadily_to_exactly_its_values_and_stops_if_the_visitor_moves_a_slider():
    state, seen = State(), []
    motion = glide(state, {"alpha1": 0.01, "correlation": -0.5})
    while motion.advance():
        seen.append(state.point.alpha1)
    assert state.point == Point(alpha1=0.01, Omega12=-0.5)
    assert seen == sorted(set(seen), reverse=True)
    assert len(seen) > 10

    motion = glide(state, {"tau": -5.0})
    assert motion.advance()
    state.point = Point()
    assert (motion.advance(), state.point) == (False, Point())


def test_a_glide_finds_its_coordinate_in_another_system_and_says_what_stopped_it():
    state = State(coordinates="cumulant")
    motion = glide(state, {"alpha1": 5000.0})
    while motion.advance():
        assert state.point._replace(alpha1=2.0) == Point()
    assert 2 < state.point.alpha1 < 1000
    assert "α* must be at most 1000" in str(motion.refusal)


def test_a_far_centred_tau_can_be_moved_within_its_attainable_interval():
    point = Point(alpha1=500.0, tau=-30.0)
    span, (part,) = span_for(point, "centred", "tau", {}), attainable(point, "centred", "tau")
    assert span.value_at(0) == part.low < span.value_at(1) < part.high < -10


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (2.0000015, "2.0000015"),
        (1 / 3, "0.3333"),
        (1e5 / 7, "14286"),
        (1e-3 / 7, "1.43e-4"),
        (5e-8, "5e-8"),
        (1e8 / 7, "1.43e7"),
        (-1e-190 / 7, "-1e-191"),
    ],
)
def test_an_entry_shortens_only_what_was_computed(value, text):
    assert entry_text(value) == text
