import numpy as np
import pytest
from hypothesis import given, settings

from dashboard.plots.density import contours, density_picture, selection_picture
from dashboard.plots.window import Framing
from dashboard.rendering.appearance import Appearance
from dashboard.state.point import Point
from esn2core import InputError
from tests.dashboard.points import points


def drawn(point, framing=None, pin=None):
    return density_picture(point, pin, Appearance(), framing)


def shares(picture, point):
    """The fraction of each axis that the outermost contour spans. Asserts that it is in view."""
    pairs = list(zip(contours(point)[0].T, (picture.x, picture.y), strict=True))
    assert all(axis.low <= values.min() and values.max() <= axis.high for values, axis in pairs)
    return [np.ptp(values) / (axis.high - axis.low) for values, axis in pairs]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(points)
def test_the_density_fills_the_window(point):
    picture = drawn(point)
    assert (max if picture.equal_units else min)(shares(picture, point)) > 0.55


def test_units_are_equal_where_the_scales_are_comparable():
    thin = Point(Omega12=0.0, alpha1=10.0, alpha2=0.0, tau=-10.0)
    for point in (Point(), thin, Point().moved(Omega11=0.05)):
        assert drawn(point).equal_units
        assert selection_picture(point, Appearance()).equal_units
    assert not drawn(Point().moved(Omega11=1e4)).equal_units


def test_the_window_stays_put_in_a_drag_and_fits_again_at_its_end():
    framing = Framing()
    home = drawn(Point(), framing)
    assert drawn(Point(alpha1=2.5, tau=0.8), framing).x == home.x
    framing.dragging = True
    moves = [{"xi1": 1.5}, {"xi2": -1.5}, {"alpha1": -8}, {"tau": -1.5}, {"Omega22": 5}]
    for move in [*moves, {"Omega11": 0.05, "Omega22": 0.05}]:
        point = Point().moved(**move)
        picture = drawn(point, framing)
        assert (picture.x, picture.y) == (home.x, home.y)
    framing.dragging = False
    assert max(shares(drawn(point, framing), point)) > 0.55


def test_the_spare_room_of_a_wide_frame_is_used_before_the_axes_move():
    framing = Framing(proportions=2.5)
    home, point = drawn(Point(), framing), Point(xi1=3.0)
    picture = drawn(point, framing)
    assert shares(picture, point)
    assert (picture.y.low, picture.y.high) == pytest.approx((home.y.low, home.y.high))
    assert picture.x.at(0.5) == pytest.approx(home.x.at(0.5))
    assert picture.x.high - picture.x.low == pytest.approx(2.5 * (home.y.high - home.y.low))


def test_a_long_drag_keeps_the_mean_in_view():
    framing, windows = Framing(dragging=True), set()
    for tau in np.linspace(1, -10, 111):
        point = Point(tau=tau)
        picture = drawn(point, framing)
        x, y = point.distribution.mean()
        assert picture.x.holds(x)
        assert picture.y.holds(y)
        windows.add(picture.x)
    assert len(windows) <= 8


@pytest.mark.parametrize("slant", [(2.0, 3.0), (-4.0, 0.0), (0.0, -1.0)])
def test_an_arrow_points_to_a_xi_that_is_out_of_sight(slant):
    point = Point(xi1=3.0, Omega12=0.0, alpha1=slant[0], alpha2=slant[1], tau=-10.0)
    picture, mean = drawn(point), point.distribution.mean()
    shapes = picture.layers["density"].columns
    tip = np.array([shapes[name][-1][0][0][0] for name in ("xs", "ys")])
    assert picture.x.holds(tip[0])
    assert picture.y.holds(tip[1])
    towards = [way / np.hypot(*way) for way in (tip - mean, point[:2] - mean)]
    np.testing.assert_allclose(*towards, atol=1e-9)
    assert picture.layers["pointer"].columns["text"] == ["ξ"]
    assert drawn(Point()).layers["pointer"].columns["text"] == []


def test_a_pinned_density_is_kept_in_sight_unless_it_is_far_off():
    assert shares(drawn(Point(tau=-5.0), pin=Point()), Point())
    assert max(shares(drawn(Point(), pin=Point(xi1=1e4)), Point())) > 0.55


def test_a_density_narrower_than_rounding_says_so():
    with pytest.raises(InputError, match="too narrow"):
        drawn(Point(xi1=1e12).moved(Omega11=1e-18))
