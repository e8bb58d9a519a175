import numpy as np
import pytest
from scipy.spatial import Delaunay

from dashboard.plots.shape.map import shape_axes, shape_picture
from dashboard.rendering.appearance import Appearance
from dashboard.state.point import Point

AXES = shape_axes(None, None)
LETTER = 0.05  # in skewness, about the width of one on the whole leaf


def drawn(point, n):
    return shape_picture(point, None, n, AXES, Appearance())


@pytest.mark.parametrize("n", [10, 100, 200, 1000, 10**5])
@pytest.mark.parametrize(
    ("alpha1", "tau"), [(0, 0), (2, 0), (900, 1), (900, 0), (50, -2), (50, -9)]
)
def test_no_label_lies_on_the_ellipse_or_the_point_and_each_line_keeps_a_name(alpha1, tau, n):
    picture = drawn(Point(alpha1=alpha1, alpha2=0.0, tau=tau), n)
    ring, here = picture.layers["ellipse"].columns, picture.layers["point"].columns
    ellipse = Delaunay(np.column_stack([ring["xs"][0][0][0], ring["ys"][0][0][0]]))
    words = [key.label for key in picture.legend]
    for layer in (picture.layers[name].columns for name in ("taus", "names")):
        for x, y, text, align in zip(*(layer[k] for k in ("x", "y", "text", "align")), strict=True):
            width = LETTER * len(text.split("\n")[0])
            start = x - width * ["left", "center", "right"].index(align) / 2
            letters = np.column_stack([np.linspace(start, start + width, 20), np.full(20, y)])
            assert (ellipse.find_simplex(letters) < 0).all(), text
            gaps = np.abs(letters - [here["x"][0], here["y"][0]])
            assert (gaps > (0.05, 0.2)).any(axis=1).all(), text
            words.append(text)
    for name in ("normal + exponential", "cut normal", "skew-normal"):
        assert sum(text.startswith(name) for text in words) == 1


def test_with_nothing_in_the_way_every_label_shows():
    layers = drawn(Point(alpha1=2.0, alpha2=0.0, tau=0.0), 10**6).layers
    assert [len(layers[name].columns["text"]) for name in ("names", "taus")] == [5, 6]
