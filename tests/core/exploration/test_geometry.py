import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special, stats

from esn2core import observations_to_tell_apart, total_variation
from esn2core.distribution import ESN
from esn2core.exploration.geometry import (
    marginal_curve,
    probability_contours,
    selection_draws,
)
from tests.core.esn_cases import EXAMPLE, SHAPES, TRIVARIATE, bivariate, bivariates, quick

CONTENTS = [0.01, 0.25, 0.5, 0.9, 0.999]


def content_above(a, tau, log_level):
    """P(log f > log_level) in canonical coordinates: exactly over x2, by midpoints over x1."""
    axis = ESN(0, 1, a, tau)
    mode = axis.mode()[0]

    def room(x):
        return axis.logpdf(x) + stats.norm.logpdf(0) - log_level

    low, high = (optimize.brentq(room, mode, mode + side) for side in (-20, 20))
    angle = (np.arange(5000) + 0.5) * np.pi / 5000
    x = low + (high - low) * np.sin(angle / 2) ** 2
    return (
        np.mean(axis.pdf(x) * special.erf(np.sqrt(room(x))) * np.sin(angle))
        * (high - low)
        * np.pi
        / 2
    )


def polygon_area(outline):
    x, y = (outline - outline[0]).T
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


class TestContours:
    @pytest.mark.parametrize(("a", "tau"), SHAPES)
    def test_enclose_their_probabilities(self, a, tau):
        dist = bivariate(a, tau)
        levels = dist.logpdf(probability_contours(dist, CONTENTS)[:, 0])
        levels += 0.5 * np.linalg.slogdet(dist.Omega)[1]
        assert_allclose([content_above(a, tau, level) for level in levels], CONTENTS, atol=3e-5)

    @quick
    @given(bivariates)
    def test_are_closed_level_sets_with_well_placed_points(self, dist):
        contours = probability_contours(dist, CONTENTS)
        assert contours.shape == (5, 96, 2)
        assert_array_equal(contours[:, 0], contours[:, -1])
        assert np.ptp(dist.logpdf(contours), axis=1).max() < 1e-6
        fine = probability_contours(dist, CONTENTS, 2000)
        # A regular 95-gon misses 7e-4 of its circle.
        assert_allclose([*map(polygon_area, contours)], [*map(polygon_area, fine)], rtol=1.5e-3)

    def test_normal_contours_are_circles_even_for_extreme_contents(self):
        contents = np.array([1e-9, 1e-4, 0.5, 1 - 1e-12])
        contours = probability_contours(ESN([0, 0], np.eye(2), [0, 0]), contents)
        radii = np.linalg.norm(contours, axis=-1) / np.sqrt(stats.chi2(2).ppf(contents))[:, None]
        assert_allclose(radii, 1, rtol=1e-5)

    def test_at_the_largest_accepted_parameters(self):
        dist = ESN([0, 0], np.eye(2), [1e8, 0], -1e6)
        level = dist.logpdf(probability_contours(dist, [0.5])[0, 0])
        assert_allclose(np.mean(dist.logpdf(dist.rvs(100_000, 0)) > level), 0.5, atol=0.005)

    def test_no_contours(self):
        assert probability_contours(EXAMPLE, []).shape == (0, 96, 2)


class TestMarginalCurve:
    @quick
    @given(bivariates)
    def test_traces_the_marginal(self, dist):
        for index in range(2):
            x, density = marginal_curve(dist, index)
            marginal = dist.marginal(index)
            assert x.shape == (120,)
            assert (np.diff(x) > 0).all()
            assert_allclose(density, marginal.pdf(x), rtol=1e-7)
            assert np.ptp(marginal.cdf(x)) > 1 - 1e-5
            assert_allclose(np.trapezoid(density, x), 1, atol=1e-3)

    @pytest.mark.parametrize("tau", [-30, 0, 1.5])
    def test_resolves_a_sharp_edge(self, tau):
        dist = ESN([0, 0], np.eye(2), [0, -1000], tau)
        x, density = marginal_curve(dist, 1)
        between = np.linspace(x[:-1], x[1:], 9).ravel()
        gap = np.interp(between, x, density) - dist.marginal(1).pdf(between)
        assert np.abs(gap).max() < 0.02 * density.max()


class TestDistances:
    @pytest.mark.parametrize("shift", [1e-9, 1e-3, 1, 5, 100])
    def test_shifted_normals(self, shift):
        first, second = (ESN([x, 0], np.eye(2), [0, 0]) for x in (0, shift))
        assert_allclose(total_variation(first, second), special.erf(shift / 8**0.5), rtol=0.01)

    @pytest.mark.parametrize(("a", "tau"), SHAPES)
    def test_tiny_shift_along_the_slant_gives_the_peak_density(self, a, tau):
        axis = ESN(0, 1, a, tau)
        shift = 1e-9 / axis.pdf(axis.mode()[0])
        first, second = (ESN([x, 0], np.eye(2), [a, 0], tau) for x in (0, shift))
        assert_allclose(total_variation(first, second), 1e-9, rtol=0.01)

    @pytest.mark.parametrize(("tau", "other"), [(6, 30), (5, 5.5), (0, 0.01), (-30, -29.99)])
    def test_moved_cut_gives_the_mass_between(self, tau, other):
        # As alpha* grows the laws become truncated normals, one inside the other.
        first, second = bivariate(1e5, tau), bivariate(1e5, other)
        between = -np.expm1(special.log_ndtr(tau) - special.log_ndtr(other))
        assert_allclose(total_variation(first, second), between, rtol=0.01)

    @pytest.mark.parametrize("angle", [1e-8, 1e-3, 0.05, np.pi / 2, 3])
    def test_turned_half_normal_gives_the_wedge(self, angle):
        first, second = bivariate(1000, 0, angle=0), bivariate(1000, 0, angle=angle)
        assert_allclose(total_variation(first, second), angle / np.pi, rtol=0.01)

    @pytest.mark.parametrize(
        "second",
        [bivariate(1, -1), bivariate(1000, 0.5, -0.9999), bivariate(30, 2, scales=(0.1, 0.1))],
    )
    def test_against_simulation(self, second):
        y = second.rvs(200_000, 0)
        ratio = np.exp(EXAMPLE.logpdf(y) - second.logpdf(y))
        assert_allclose(
            total_variation(EXAMPLE, second), np.maximum(1 - ratio, 0).mean(), rtol=0.01
        )
        assert_allclose(total_variation(EXAMPLE, second), total_variation(second, EXAMPLE))

    @quick
    @given(bivariates, bivariates)
    def test_is_a_probability_or_unresolved(self, first, second):
        variation = total_variation(first, second)
        assert np.isnan(variation) or 0 <= variation <= 1 + 1e-15

    def test_equal_laws_and_differences_below_rounding(self):
        assert total_variation(EXAMPLE, ESN.from_dp(EXAMPLE.dp)) == 0
        assert total_variation(bivariate(0, 1), bivariate(0, -4)) == 0
        assert np.isnan(total_variation(bivariate(2, 20), bivariate(2, 25)))


class TestSelectionCloud:
    def test_selected_points_follow_the_distribution(self):
        dist = bivariate(3, -0.5)
        points, hidden = selection_draws(dist, 50_000, 0)
        seen = points[hidden > -dist.tau]
        assert stats.kstest(hidden, "norm").pvalue > 0.01
        assert_allclose(np.cov(points.T), dist.Omega, rtol=0.03)
        for direction in ([1, 0], [0, 1], [1, -4]):
            assert stats.kstest(seen @ direction, dist.affine(direction).cdf).pvalue > 0.01

    def test_points_do_not_depend_on_the_selection(self):
        first, second = (selection_draws(bivariate(a, tau), 9, 4) for a, tau in [(0, 0), (9, -3)])
        assert_array_equal(first[0], second[0])
        assert first[1].shape == (9,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: probability_contours(TRIVARIATE, [0.5]), "dist must have dimension 2"),
        (lambda: probability_contours(EXAMPLE.dp, [0.5]), "dist must be an ESN"),
        (lambda: probability_contours(EXAMPLE, [0.5, 1]), "strictly between 0 and 1"),
        (lambda: probability_contours(EXAMPLE, [np.nan]), "strictly between 0 and 1"),
        (lambda: probability_contours(EXAMPLE, [0.5], 3), "points must be an integer"),
        (lambda: marginal_curve(EXAMPLE, 2), "index must"),
        (lambda: selection_draws(EXAMPLE, -1, 0), "size must"),
        (lambda: total_variation(EXAMPLE, ESN(0, 1, 0)), "second must have dimension 2"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_distances_between_two_univariate_normals():
    first, second = ESN(0, 4, 0), ESN(1, 4, 0)
    assert_allclose(total_variation(first, second), special.erf(0.5 / 8**0.5), rtol=0.01)
    wanted = (2 * special.ndtri(0.95) / 0.5) ** 2
    assert_allclose(observations_to_tell_apart(first, second), wanted, rtol=0.01)
