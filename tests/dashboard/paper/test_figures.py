"""The paper's claims, and our sentences about its figures, on the computed numbers."""

import numpy as np
import pytest

from dashboard.paper.figures import FIGURES
from dashboard.rendering.appearance import Appearance
from dashboard.state.point import Point
from esn2core import log_det_information

CURVES = [
    (figure, curve.point)
    for figure in FIGURES.values()
    for panel in range(len(figure.panels))
    for curve in figure.curves(panel)
]
OVER_ALPHA = {point for figure, point in CURVES if figure.along == "alpha1"}
OVER_TAU = {point for figure, point in CURVES if figure.along == "tau"}


def along(point, name, values, **options):
    return log_det_information([point._replace(**{name: value}) for value in values], **options)


def table(number, panel=0):
    return FIGURES[number].picture(panel, Appearance(), log=True).table()


def test_the_figures_have_the_papers_layout():
    assert [len(figure.panels) for figure in FIGURES.values()] == [1, 2] + [1, 3] * 4 + [1] * 6
    assert "†" not in FIGURES[3].settings
    assert all("†" in figure.settings for number, figure in FIGURES.items() if number != 3)


def test_it_is_singular_at_zero_slant_for_every_tau():
    normal = Point(alpha1=0.0, alpha2=0.0)
    assert np.isneginf(along(normal, "tau", np.linspace(-30, 30, 61))).all()


def test_it_is_singular_only_where_both_slants_are_zero():
    for point in OVER_ALPHA:
        alpha1 = np.r_[np.linspace(-20, 20, 81), -point.Omega12 * point.alpha2]
        singular = np.isneginf(along(point, "alpha1", alpha1))
        np.testing.assert_array_equal(singular, (alpha1 == 0) & (point.alpha2 == 0))


@pytest.mark.parametrize("sign", [-1, 1])
def test_it_vanishes_towards_either_infinity(sign):
    for point in OVER_ALPHA:
        falls = np.diff(along(point, "alpha1", sign * np.array([20, 90, 900])))
        assert falls[0] < 0
        assert falls[1] / np.log(10) == pytest.approx(-3, abs=0.1)
    for point in OVER_TAU:
        log_det = along(point, "tau", sign * np.arange(2.0, 31))
        assert (np.diff(log_det) < 0).all()
        assert log_det[-1] < log_det[0] - np.log(1e10)


def test_the_sign_of_alpha2_matters_only_with_correlation():
    np.testing.assert_allclose(table(2, 0)["log10_det_I"], table(2, 1)["log10_det_I"], atol=1e-9)
    correlated = along(Point(Omega12=0.4), "alpha2", [-2, 2])
    assert abs(correlated[0] - correlated[1]) > 0.1


def test_the_determinant_is_smaller_than_the_skew_normals():
    alpha1 = np.geomspace(0.01, 900, 30)
    for point in {point._replace(tau=0.0) for point in OVER_ALPHA}:
        assert (
            along(point, "alpha1", alpha1) < along(point, "alpha1", alpha1, tau_known=True)
        ).all()


def test_correlation_only_rescales_figure_15():
    gap = np.subtract(table(16)["log10_det_I"], table(15)["log10_det_I"])
    np.testing.assert_allclose(gap, -3 * np.log10(1 - 0.4**2), atol=1e-9)


@pytest.mark.parametrize(
    ("number", "peaks"), [(3, [2, 2, 2]), (5, [2, 2, 2]), (9, [2, 1, 1]), (11, [2, 2, 2, 2])]
)
def test_the_humps_that_the_captions_count(number, peaks):
    offsets = np.linspace(-15, 15, 301)
    for curve, count in zip(FIGURES[number].curves(), peaks, strict=True):
        det = np.exp(along(curve.point, "alpha1", offsets - 0.4 * curve.point.alpha2))
        np.testing.assert_allclose(det, det[::-1], rtol=1e-7)
        assert np.sum((det[1:-1] > det[:-2]) & (det[1:-1] > det[2:])) == count


def test_explore_opens_with_the_figures_curves():
    options = FIGURES[12].explore_options()
    assert (options["alpha_family"], options["alpha2_values"]) == ("alpha2", (0, 1, 3, 5))
    assert (options["point"].tau, options["point"].Omega12) == (0, 0.4)
