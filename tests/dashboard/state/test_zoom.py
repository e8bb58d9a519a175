import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.cards.card import new_card
from dashboard.components.visit import Visit
from dashboard.state.options import State
from dashboard.state.zoom import LIMITS, NARROWEST, allowed, read_zoom, write_zoom
from esn2core import InputError


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.sampled_from(list(LIMITS)), st.floats(-2e3, 2e3), st.floats(-9, 7))
def test_any_allowed_range_survives_a_link(name, low, log_width):
    zoom = {name: allowed(name, low, low + 10**log_width)}
    assert read_zoom(write_zoom(zoom)) == zoom


def test_a_narrow_range_far_from_zero_keeps_its_digits():
    ends = (987.654321, 987.654331)
    assert allowed("alpha1", *ends) == pytest.approx(ends, abs=1e-9, rel=0)


@pytest.mark.parametrize(
    "text", ["tau", "tau:1", "beta:0:1", "tau:1:0", "tau:0:31", "tau:0:1e-9", "tau:nan:1"]
)
def test_a_bad_range_is_refused(text):
    with pytest.raises(InputError):
        read_zoom(text)


def test_zooming_stops_at_the_narrowest_range_about_the_point_and_reset_leaves_other_axes():
    state = State(zoom={"tau": (0.0, 1.0)})
    card = new_card("det-alpha", Visit.of(state))
    for step in (1e-3, 1e-3, 1e-3, 0.5):
        card.refresh()
        card.gesture({"step": step})
    low, high = state.zoom["alpha1"]
    assert high - low == pytest.approx(NARROWEST, rel=1e-3)
    assert low < state.point.alpha1 < high
    card.gesture({"reset": True})
    assert state.zoom == {"tau": (0.0, 1.0)}
