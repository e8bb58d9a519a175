from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.state.links import OPTION_KEYS, read_link, write_link
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from tests.dashboard.points import points

# Every key and every choice of the first release. A stored link must keep opening whole.
STORED_LINK = (
    "xi1=1&xi2=-2&Omega11=4&Omega12=-1&Omega22=2&alpha1=0.5&alpha2=-3&tau=-2&view=learn"
    "&pin=0,0,1,0.6,1,2,3,1&theme=dark&text=large&alpha_scale=linear&alpha_family=alpha2"
    "&tau_values=1&alpha2_values=2,3&tau_scale=linear&alpha1_values=&matrix_scale=unit"
    "&matrix_axes=canonical&matrix_order=sn&singularity_part=cost&maps=n&target_se=0.25"
    "&eigen_along=tau&stride=-1&se_n=50&figure=16&paper_scale=log&data_part=experiment"
    "&source=engel&n=30&seed=9&truth=0,0,1,0,1,2,0,0&fit_tau=held&penalty=alpha"
    "&goodness=joint&repetitions=12&lesson=4-blocks&step=3"
)


def opened(link):
    values, problems = read_link(dict(parse_qsl(link, keep_blank_values=True)))
    return State(**values), problems


def test_a_stored_link_opens_whole():
    state, problems = opened(STORED_LINK)
    assert problems == []
    assert write_link(state) == STORED_LINK


@settings(max_examples=60, deadline=None, derandomize=True)
@given(points)
def test_a_link_holds_the_point_unrounded(point):
    state, problems = opened(write_link(State(point=point)))
    assert (state.point, problems) == (point, [])


@pytest.mark.parametrize(
    ("link", "point", "blamed"),
    [
        ("tau=nan&alpha1=5", Point(alpha1=5), "tau"),
        ("tau=31&xi2=1", Point(xi2=1), "tau"),
        ("Omega11=-1&Omega22=4", Point(Omega22=4), "Omega11"),
        ("Omega12=1&alpha2=0", Point(alpha2=0), "Omega12"),
        ("alpha1=2000&alpha2=7", Point(alpha2=7), "alpha1"),
        ("n=1e9&tau=0", Point(tau=0), "n"),
        ("tau_values=1,2,3,4,5,6", Point(), "tau_values"),
        ("pin=1,2", Point(), "pin"),
        ("view=<script>", Point(), "view"),
    ],
)
def test_a_bad_value_resets_only_its_own_key(link, point, blamed):
    state, problems = opened(link)
    assert state.point == point
    assert [problem.partition(":")[0] for problem in problems] == [blamed]


def test_a_missing_covariance_stays_valid_under_small_scales():
    state, problems = opened("Omega11=0.01&unknown=1")
    assert (state.point.correlation, problems) == (pytest.approx(0.6), [])


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.dictionaries(
        st.sampled_from([*Point._fields, *OPTION_KEYS]),
        st.text(max_size=5) | st.floats().map(repr) | st.integers().map(str),
    )
)
def test_any_link_opens_at_a_valid_point(query):
    state = State(**read_link(query)[0])
    assert state.point.checked() == state.point


def test_moving_a_scale_keeps_the_correlation():
    assert Point().moved(Omega11=4).Omega12 == pytest.approx(1.2)
    assert Point(Omega22=9).moved(correlation=-0.5).Omega12 == pytest.approx(-1.5)
    assert all(point.checked() for point in PRESETS.values())
