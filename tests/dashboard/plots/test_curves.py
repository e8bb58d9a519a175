import math

import numpy as np
import pytest

from dashboard.contents.registry import content_of
from dashboard.plots.curves.traces import Curve, traces
from dashboard.rendering.picture import Key
from dashboard.state.moves import NAMES
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from esn2core import from_coordinates, log_det_information, to_coordinates


def plot_at(key, **options):
    return content_of(key, State(**options))


def test_a_curve_resolves_the_dip_at_zero():
    ((x, y, _),) = traces([Curve(Key(""), Point(alpha2=0.0))], "alpha1", (-10.0, 10.0))
    assert y[x == 0] == -np.inf
    assert np.sum((np.abs(x) < 0.1) & np.isfinite(y)) > 20


@pytest.mark.parametrize(("low", "high"), [(-0.5, 0.5), (-5e-6, 5e-6), (-1e-7, 9e-7)])
def test_a_zoomed_dip_is_sharp_and_its_data_keep_the_range(low, high):
    point = Point(alpha1=high / 2, alpha2=0.0)
    picture = plot_at("det-alpha", point=point, zoom={"alpha1": (low, high)}).picture()
    x, y = (picture.layers["curves"].columns[name][-1] for name in ("xs", "ys"))
    assert (picture.x.low, picture.x.high) == (x[0], x[-1]) == (low, high)
    assert np.diff(x).max() < (high - low) / 40
    assert np.nanmin(y) < picture.y.low < np.nanmax(y) - 15
    exact = log_det_information([point._replace(alpha1=at) for at in x[x != 0]]) / math.log(10)
    np.testing.assert_allclose(y[x != 0], exact, atol=1e-4)
    saved = picture.table()["alpha1"]
    assert (min(saved), max(saved)) == (low, high)


def test_a_zoom_far_from_zero_keeps_its_points_apart():
    picture = plot_at("det-tau", zoom={"tau": (0.999995, 1.000005)}).picture()
    assert (np.diff(picture.layers["curves"].columns["xs"][-1]) > 0).all()


def test_a_click_is_as_fine_as_the_zoom():
    assert plot_at("det-alpha").point_at(1.234e-6, 0, None).alpha1 == 0
    zoomed = plot_at("det-alpha", zoom={"alpha1": (-5e-6, 5e-6)})
    assert zoomed.point_at(1.234e-6, 0, None).alpha1 == 1.25e-6


@pytest.mark.parametrize("key", ["det-alpha", "det-tau"])
@pytest.mark.parametrize("coordinates", ["centred", "cumulant"])
def test_every_curve_holds_the_other_coordinates_and_is_the_exact_determinant(key, coordinates):
    point = Point(xi1=1.0, Omega11=2.0, tau=-1.0)
    plot = plot_at(key, point=point, coordinates=coordinates, pin=Point(alpha1=-3.0))
    picture, names = plot.picture(), NAMES[coordinates]
    table = {name: np.array(column) for name, column in picture.table().items()}
    values, dp = (np.array([table[name] for name in of]).T for of in (names, Point._fields))
    np.testing.assert_allclose(to_coordinates(dp, coordinates), values, atol=1e-8)
    held = np.delete(values[table["curve"] == "current"], plot.place, axis=1)
    assert (held == np.delete(to_coordinates(point, coordinates), plot.place)).all()

    curves = picture.layers["curves"].columns
    for name, x, y in zip(curves["name"], curves["xs"], curves["ys"], strict=True):
        saved = table["curve"] == name
        at, exact = values[saved, plot.place], table["log10_det_I"][saved]
        nearest = [np.abs(at - one).argmin() for one in x[np.isfinite(y)]]
        np.testing.assert_allclose(y[np.isfinite(y)], exact[nearest], atol=2e-3)
    assert sum(np.isfinite(y).any() for y in curves["ys"]) >= 4


def test_the_cumulant_determinant_passes_smoothly_through_the_normal():
    normal = Point(Omega12=0.0, alpha1=0.0, alpha2=0.0)
    picture = plot_at("det-alpha", point=normal, coordinates="cumulant").picture()
    x, y = (picture.layers["curves"].columns[name][-1] for name in ("xs", "ys"))
    assert np.interp(0, x, y) == pytest.approx(-math.log10(1152), abs=0.01)
    assert picture.layers["point"].columns["y"] == [pytest.approx(-math.log10(1152))]


def test_the_shaded_part_is_unattainable():
    values = to_coordinates(Point(), "centred")
    picture = plot_at("det-tau", coordinates="centred").picture()
    edge = picture.layers["beyond"].columns["left"][-1]
    from_coordinates([*values[:7], edge - 1e-6], "centred")
    with pytest.raises(ValueError, match="cut normal"):
        from_coordinates([*values[:7], edge + 1e-4], "centred")


@pytest.mark.parametrize("scale", ["log", "linear"])
def test_an_infinite_determinant_is_said_in_words(scale):
    options = {"point": PRESETS["Near-singular"], "coordinates": "centred", "tau_scale": scale}
    picture = plot_at("det-tau", **options).picture()
    assert {"current (∞)", "▲ det I is infinite"} <= {k.label for k in picture.legend}
    assert "infinite" in picture.layers["note"].columns["text"][0]
    assert picture.y.holds(picture.layers["point"].columns["y"][0])
