import numpy as np
import pytest

from dashboard.contents.registry import content_of
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import observed_information
from esn2core.exploration.slices import normal_fit

IN_ODD_UNITS = Point(500, 0, 1e4, 0.5, 1e-4, 2, 3, 1)


def observed(truth, point_for, **options):
    plot = content_of("observed", State(point=truth, truth=truth, **options))
    y = plot.store.pair.live
    plot.state.point = point_for(y)
    picture = plot.drawn()
    cells = np.reshape(picture.layers["values"].columns["text"], (8, 8))
    shades = picture.layers["cells"].columns["shade"]
    np.testing.assert_allclose(shades, observed_information(plot.state.point, y).ravel())
    return cells, " ".join(key.label for key in picture.legend)


@pytest.mark.parametrize("truth", [Point(), IN_ODD_UNITS])
@pytest.mark.parametrize("tau", [-30, 0, 1, 8])
def test_at_the_normal_fit_the_rank_is_five_and_tau_has_only_noise(truth, tau):
    cells, words = observed(truth, lambda y: Point(*normal_fit(y)[:7], tau))
    assert "singular to within rounding: its rank is 5 of 8" in words
    assert {*cells[7], *cells[:2, 2:5].flat, *cells[5:7, 2:5].flat} == {"≈0"}
    assert "≈0" not in cells[2:5, 2:5]


def test_known_parameters_are_left_out_of_the_rank():
    def at(y):
        return Point(*normal_fit(y))

    assert "rank is 5 of 7" in observed(Point(), at, known=("tau",))[1]
    assert "singular" not in observed(Point(), at, known=("xi1", "xi2", "tau"))[1]


@pytest.mark.parametrize("truth", [Point(), IN_ODD_UNITS])
def test_a_regular_matrix_is_not_called_singular(truth):
    cells, words = observed(truth, lambda y: truth)
    assert "singular" not in words
    assert "≈0" not in cells


def test_at_alpha_zero_away_from_the_mean_only_the_expected_matrix_is_singular():
    cells, words = observed(Point(), lambda y: Point(alpha1=0, alpha2=0))
    assert "This matrix is not singular, but the expected one is." in words
    assert (cells[7] == "≈0").tolist() == [True] * 5 + [False, False, True]
