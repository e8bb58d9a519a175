import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm, truncnorm

from esn2core import (
    ESN,
    InputError,
    expected_information,
    log_det_information,
    to_coordinates,
)
from esn2core.exploration import shape_map
from esn2core.exploration.shape_map import (
    far_twin,
    observations_to_tell_apart,
    shape_of,
    with_shape,
)
from tests.core.information_points import EXAMPLE, NORMAL, bivariate, canonical, whole_range


def test_the_edges_are_a_cut_normal_and_a_normal_plus_an_exponential():
    g, lower, upper = shape_map.leaf(points=2000)
    assert (g[0], lower[0], upper[0]) == (0, 0, 0)
    # The upper edge is at tau = -30, which falls short of the exponential by 4 / tau^2.
    assert_allclose(upper, 6 * (g / 2) ** (4 / 3) * (1 - 4 / 900), rtol=1e-4)
    variance, skewness, kurtosis = truncnorm(-np.linspace(-3, 3, 13), np.inf).stats("vsk")
    share = variance / (variance + 1e-6)  # alpha* = 1000 leaves a little that is normal
    assert_allclose(np.interp(skewness * share**1.5, g, lower), kurtosis * share**2, atol=1e-5)


def test_every_shape_lies_in_the_leaf():
    g, kurtosis = shape_of(whole_range(200, 0))
    upper = np.array([shape_map.leaf(x, 2, 2).upper[0] for x in g])
    share = (upper - kurtosis) / shape_map.leaf_width(g)
    assert (share >= 0).all()
    assert (share <= 1).all()
    assert np.isnan(shape_map.leaf_width([-0.1, 2])).all()


def test_curves_fill_a_zoomed_range():
    zoomed = shape_map.leaf(0.5, 0.50001, 50)
    assert_allclose(zoomed.skewness[[0, -1]], [0.5, 0.50001], rtol=1e-14)
    assert (np.diff(zoomed.lower) > 0).all()
    assert shape_map.leaf(3, 4).skewness.size == shape_map.tau_line(0, 1, 2)[0].size == 0


def test_the_skew_normal_curve():
    g, kurtosis = shape_map.tau_line(0)
    assert_allclose(kurtosis, 2 * (np.pi - 3) * (2 * g / (4 - np.pi)) ** (4 / 3), rtol=1e-12)
    assert_allclose([g[-1], kurtosis[-1]], [0.9953, 0.8692], atol=1e-4)


@pytest.mark.parametrize("spans", [(1, 1), (1, 5), (1e-3, 1e-4)])
@pytest.mark.parametrize("target", [(0.5, 0.3), (0.5, 2), (1, -1), (0.01, -0.2), (3, 7), (-1, 0.1)])
def test_a_move_goes_to_the_nearest_shape_and_holds_the_rest(target, spans):
    move = with_shape(EXAMPLE, *target, spans)
    assert move.exact == (target == (0.5, 0.3))
    before, after = to_coordinates([EXAMPLE, move.dp], "cumulant")
    assert_allclose(after[:5], before[:5], rtol=1e-9)
    reached = np.array(shape_of(move.dp))
    assert_allclose(after[5:7], before[5:7] * reached[0] / shape_of(EXAMPLE)[0], rtol=1e-9)
    g, *edges = shape_map.leaf(points=3000)
    least = np.hypot((g - target[0]) / spans[0], (np.array(edges) - target[1]) / spans[1]).min()
    assert np.hypot(*(reached - target) / spans) <= (1e-8 if move.exact else least * 1.0001)


def test_a_move_from_the_normal_and_back():
    skewed = with_shape(NORMAL, 0.5, 0.3).dp
    assert skewed[5] > 0
    assert skewed[6] == pytest.approx(0, abs=1e-14)
    assert_allclose(with_shape(NORMAL, 0, 0).dp, NORMAL)


def test_shape_covariance_is_a_block_of_the_univariate_inverse():
    dp = bivariate(2.5, -1, 0.6, (3, 0.2))
    inverse = np.linalg.inv(expected_information([0, 1, 2.5, -1], coordinates="cumulant"))
    assert_allclose(shape_map.shape_covariance(dp), inverse[2:, 2:], rtol=1e-9)
    assert_allclose(shape_map.shape_covariance(NORMAL), np.diag([6, 24]))
    offsets = np.array(shape_map.error_ellipse(dp, 500)).T - shape_of(dp)
    distances = 500 * np.vecdot(offsets, np.linalg.solve(inverse[2:, 2:], offsets.T).T)
    assert_allclose(distances, 5.991465, rtol=1e-6)


@pytest.mark.parametrize("tau_known", [False, True])
@pytest.mark.parametrize("direction", [(1, 0.4), (1, -0.5)])
def test_determinants_in_all_three_systems(direction, tau_known):
    a, tau = np.array([1e-6, 1e-3, 1, 1000]), np.linspace(-30, 30, 7)
    for name, values, points in [
        ("alpha_star", a, lambda a: (a, -2)),
        ("tau", tau, lambda tau: (3, tau)),
    ]:
        dp, line = (bivariate(*at, 0.5, (2, 3), direction) for at in [(3, -2), points(values)])
        for system, got in shape_map.log_dets(dp, name, values, tau_known=tau_known).items():
            exact = log_det_information(line, coordinates=system, tau_known=tau_known)
            assert_allclose(got, exact, rtol=0, atol=1e-6)
    for system, got in shape_map.log_dets(NORMAL, "tau", [0, 31], tau_known=tau_known).items():
        exact = log_det_information(NORMAL, coordinates=system, tau_known=tau_known)
        assert_allclose(got, [exact, np.nan], rtol=0, atol=1e-6)


def test_the_twin_shares_the_moments_as_far_as_it_can():
    twin, short = far_twin(EXAMPLE, -10), far_twin(EXAMPLE, 3)
    own, *others = to_coordinates([EXAMPLE, twin.dp, short.dp], "centred")
    assert twin.exact
    assert_allclose(others[0], [*own[:-1], -10], rtol=1e-9)
    assert short.limit == shape_map.CUT_NORMAL
    assert_allclose(others[1][:5], own[:5], rtol=1e-9)
    assert ESN.from_dp(short.dp).alpha_star == pytest.approx(1000)
    assert_array_equal(far_twin(EXAMPLE, 1).dp, EXAMPLE)
    with pytest.raises(InputError, match="tau must be between"):
        far_twin(EXAMPLE, np.nan)


@pytest.mark.parametrize("shift", [1e-7, 1e-3, 0.1, 1, 2])
def test_observations_for_two_normals(shift):
    first, second = (ESN([x, 0], np.eye(2), [0, 0]) for x in (0, shift))
    exact = (2 * norm.ppf(0.95) / shift) ** 2
    assert observations_to_tell_apart(first, second) == pytest.approx(exact, rel=0.01)


def test_observations_for_a_cut_that_few_points_cross():
    # The normal is never picked wrongly. The cut normal is, whenever no point crosses the cut.
    normal, cut = (ESN.from_dp(canonical(a, 3)) for a in (0, 1e6))
    exact = np.log(0.1) / norm.logcdf(3)
    assert observations_to_tell_apart(normal, cut) == pytest.approx(exact, rel=0.02)


def test_observations_at_the_extremes():
    first = ESN.from_dp(EXAMPLE)
    assert observations_to_tell_apart(first, first) == np.inf
    assert observations_to_tell_apart(first, ESN([50, 0], np.eye(2), [0, 0])) == 1
    assert np.isnan(observations_to_tell_apart(first, ESN.from_dp(EXAMPLE * (1 + 1e-15))))


@pytest.mark.parametrize("tau", [-10, 0, 3])
def test_the_likelier_twin_is_the_wrong_one_in_5_percent_of_samples(tau):
    pair = ESN.from_dp(EXAMPLE), ESN.from_dp(far_twin(EXAMPLE, tau).dp)
    n = round(observations_to_tell_apart(*pair))
    samples = min(4000, 600_000 // n)
    wrong = 0
    for true, other in pair, pair[::-1]:
        y = true.rvs((samples, n), random_state=n)
        wrong += ((other.logpdf(y) - true.logpdf(y)).sum(axis=1) > 0).mean() / 2
    assert wrong == pytest.approx(0.05, abs=3 * np.sqrt(0.05 / 2 / samples))


@pytest.mark.parametrize("dp", [EXAMPLE, [0, 0, 1, 0, 1, 2, 0, 0], [0, 0, 1, 0, 1, 30, 0, -3]])
def test_at_the_stated_n_the_ellipse_spans_as_much_kurtosis_as_the_leaf(dp):
    n = np.exp(shape_map.sampling_error(dp, 1).log_size)
    g, kurtosis = shape_of(dp)
    across, up = shape_map.error_ellipse(dp, n, points=4001)
    upright = np.abs(across - g) < 1e-9
    assert_allclose(np.ptp(up[upright]), shape_map.leaf_width(g), rtol=1e-9)
    step = np.array([0, up[upright].max() - kurtosis])
    distance = n * step @ np.linalg.solve(shape_map.shape_covariance(dp), step)
    assert distance == pytest.approx(-2 * np.log(0.05))


def test_only_a_large_ellipse_reaches_the_upper_edge():
    dp = [0, 0, 1, 0, 1, 2, 0, 0]
    assert shape_map.sampling_error(dp, 100).crosses_upper_edge
    assert not shape_map.sampling_error(dp, 10_000).crosses_upper_edge
    assert shape_map.sampling_error(NORMAL, 1e15).log_size == np.inf


def test_the_taus_in_a_rectangle_are_those_of_its_corners():
    ends = shape_map.taus_within((0.5, 0.6), (0.3, 0.5))
    corners = [with_shape(EXAMPLE, *corner).dp[-1] for corner in ((0.5, 0.5), (0.6, 0.3))]
    assert_allclose(ends, corners, atol=1e-8)
    assert shape_map.taus_within((0.1, 0.2), (3, 4)).size == 0
