import numpy as np
import pytest
from scipy import stats

from dashboard.plots.data.fitted import fitted_picture
from dashboard.plots.data.goodness import quantile_picture
from dashboard.plots.data.profile import profile_picture
from dashboard.plots.data.repeated import experiment_picture
from dashboard.plots.data.shape import fit_shape_picture, repeated_shape_picture
from dashboard.rendering.appearance import Appearance
from dashboard.state.point import Point
from esn2core import Experiment, Sample, sampling_experiment, standard_errors, to_coordinates
from tests.dashboard.fits import best_fit, fit_of

LIGHT = Appearance()


def share_inside(xs, ys, points):
    """The share of the points inside the convex polygon with these corners."""
    ring = np.column_stack([xs, ys])
    edges, offsets = np.diff(ring, axis=0), points[:, None] - ring[:-1]
    turn = edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0]
    return np.mean((turn >= 0).all(axis=1) | (turn <= 0).all(axis=1))


def test_the_fitted_contours_hold_their_shares_of_the_rows():
    best = best_fit("cut")
    rings = fitted_picture(best, LIGHT).layers["density"].columns
    shares = [
        share_inside(xs[0][0], ys[0][0], best.data.values)
        for xs, ys in zip(rings["xs"], rings["ys"], strict=True)
    ]
    np.testing.assert_allclose(shares, [0.95, 0.75, 0.5, 0.25], atol=0.06)


def test_every_plot_draws_the_chosen_model_and_not_the_cut_that_is_likeliest():
    y = np.random.default_rng(2).standard_normal((100, 2))
    best = fit_of(Sample(y, ("a", "b")))
    assert (best.analysis.choice, best.result.fit.alpha_star) == ("normal", 1000)
    ring = fitted_picture(best, LIGHT).layers["contours"].columns
    offsets = np.column_stack([ring["xs"][0], ring["ys"][0]]) - y.mean(axis=0)
    squares = np.vecdot(offsets @ np.linalg.inv(np.cov(y.T, bias=True)), offsets)
    np.testing.assert_allclose(squares, stats.chi2.ppf(0.95, 2), rtol=1e-3)
    quantiles = quantile_picture(best, LIGHT).layers["quantiles"].columns["x"][:100]
    np.testing.assert_allclose(quantiles, stats.norm.ppf((np.arange(100) + 0.5) / 100), atol=1e-5)
    assert fit_shape_picture(best, LIGHT).legend[0].label == "normal fit (0.00, 0.00)"
    assert len(profile_picture(best, LIGHT).layers["point"].columns["x"]) == 0


@pytest.mark.parametrize(
    "draw", [fitted_picture, quantile_picture, fit_shape_picture, profile_picture]
)
def test_a_fit_that_was_asked_for_is_named_in_the_legend(draw):
    assert any("τ held at 1" in key.label for key in draw(best_fit("cut", tau=1), LIGHT).legend)


def test_one_column_gets_a_histogram_and_densities_of_unit_area():
    layers = fitted_picture(best_fit("offset"), LIGHT).layers
    bars, curves = layers["sample"].columns, layers["density"].columns
    assert np.trapezoid(bars["ys"][0][0][0], bars["xs"][0][0][0]) == pytest.approx(1, abs=1e-5)
    assert np.trapezoid(curves["ys"][0], curves["xs"][0]) == pytest.approx(1, abs=0.02)


def test_the_shape_map_has_the_samples_own_moments():
    best = best_fit("offset")
    own = fit_shape_picture(best, LIGHT).layers["point"].columns
    y = best.data.values[:, 0] - 1.7e9
    assert (own["x"][-2], own["y"][-2]) == pytest.approx((stats.skew(y), stats.kurtosis(y)))


@pytest.mark.parametrize("kind", ["engel", "clusters"])
def test_a_sample_far_outside_the_family_stays_in_sight(kind):
    picture = fit_shape_picture(best_fit(kind), LIGHT)
    points = picture.layers["point"].columns
    assert not -0.25 < points["y"][-2] < 6
    assert all(map(picture.x.holds, points["x"]))
    assert all(map(picture.y.holds, points["y"]))


@pytest.mark.parametrize(("kind", "least", "most"), [("normal", 0, 2), ("clusters", 40, 400)])
def test_only_a_wrong_model_leaves_the_envelope(kind, least, most):
    sizes = quantile_picture(best_fit(kind), LIGHT).layers["quantiles"].columns["size"]
    assert least <= (sizes > 5).sum() <= most


@pytest.mark.parametrize(("kind", "bands"), [("normal", 0), ("clusters", 0), ("cut", 1)])
def test_an_interval_for_tau_is_drawn_only_where_it_holds(kind, bands):
    assert len(profile_picture(best_fit(kind), LIGHT).layers["interval"].columns["xs"]) == bands


@pytest.mark.parametrize(("kind", "drawn"), [("clusters", False), ("cut", True)])
def test_a_rejected_model_has_no_region_and_no_key_for_one(kind, drawn):
    picture = fit_shape_picture(best_fit(kind), LIGHT)
    keys = [key.label for key in picture.legend]
    assert ("95% region" in keys, len(picture.layers["region"].columns["xs"])) == (drawn, drawn)


@pytest.fixture(scope="module")
def experiment():
    return sampling_experiment(Point(), 300, 4, random_state=0)


@pytest.mark.parametrize("coordinates", ["direct", "centred", "cumulant"])
def test_the_errors_follow_the_coordinates(experiment, coordinates):
    true, estimates = (to_coordinates(dp, coordinates) for dp in (Point(), experiment.estimates))
    errors = (estimates - true) / standard_errors(Point(), 300, coordinates=coordinates)
    picture = experiment_picture(experiment, coordinates, LIGHT)
    np.testing.assert_allclose(picture.layers["estimates"].columns["y"], errors.clip(-6, 6).ravel())
    assert picture.x.ticks[-1] == ("κ" if coordinates == "cumulant" else "τ")


def first(experiment, count, dp=None):
    fits = (experiment.estimates, experiment.at_limit, experiment.converged)
    dp = experiment.dp if dp is None else np.array(dp)
    return Experiment(dp, 300, False, False, *(a[:count] for a in fits), experiment.promised)


def test_earlier_dots_stay_where_they_are(experiment):
    few, more = (
        experiment_picture(first(experiment, count), "direct", LIGHT).layers["estimates"].columns
        for count in (1, 3)
    )
    np.testing.assert_array_equal(few["x"], more["x"][:8])
    assert len(repeated_shape_picture(first(experiment, 1), LIGHT).table()["kurtosis"]) == 1


def test_at_the_normal_only_cumulant_coordinates_have_every_error(experiment):
    normal = first(experiment, 2, Point(alpha1=0, alpha2=0))
    dots = experiment_picture(normal, "cumulant", LIGHT).layers["estimates"].columns
    assert len(dots["y"]) == 16
    assert "τ: the asymptotic" in experiment_picture(normal, "centred", LIGHT).legend[-1].label
