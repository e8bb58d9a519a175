import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esn2core import ESN, InputError, from_coordinates, parameter_names, to_coordinates
from esn2core.information import check_range
from tests.core.information_points import EXAMPLE, NORMAL, bivariate, reference, whole_range

both = pytest.mark.parametrize("coordinates", ["centred", "cumulant"])


def test_names():
    assert parameter_names(1, "cumulant") == ("mu1", "Sigma11", "skewness1", "kurtosis")
    assert " ".join(parameter_names(coordinates="centred")) == (
        "mu1 mu2 Sigma11 Sigma12 Sigma22 skewness1 skewness2 tau"
    )


@both
def test_values_match_the_reference(coordinates):
    for row in reference("coordinates")["rows"]:
        assert_allclose(to_coordinates(row["dp"], coordinates), row[coordinates]["values"], 1e-9)


@pytest.mark.parametrize(
    "dp", [EXAMPLE, [1, 4, -3, -2], [0, 1, 2, 1, 0.3, -0.2, 2, 0.5, 1, 4, -2, 3, -1]]
)
def test_values_are_the_moments_of_a_large_sample(dp):
    k = len(ESN.from_dp(dp).xi)
    y = ESN.from_dp(dp).rvs(200_000, random_state=1).reshape(-1, k)
    r = y - y.mean(axis=0)
    z = r / r.std(axis=0)
    m2 = np.vecdot(r, np.linalg.solve(r.T @ r / len(r), r.T).T)[:, None]
    rows, columns = np.triu_indices(k)
    shared = [y, r[:, rows] * r[:, columns]]
    for terms, values in [
        (np.hstack([*shared, z**3]), to_coordinates(dp, "centred")[:-1]),
        (np.hstack([*shared, z * m2, m2**2 - k * (k + 2)]), to_coordinates(dp, "cumulant")),
    ]:
        assert (np.abs(terms.mean(axis=0) - values) < 3 * terms.std(axis=0) / len(y) ** 0.5).all()


@both
def test_round_trip_over_the_sliders(coordinates):
    rng = np.random.default_rng(0)
    low, high = [-5, -5, 0.1, -0.99, 0.1, -30, -30, -10], [5, 5, 10, 0.99, 10, 30, 30, 10]
    dp = rng.uniform(low, high, (4, 500, 8))
    dp[..., 3] *= np.sqrt(dp[..., 2] * dp[..., 4])
    dp[0, :, 5:7] /= 1000
    back = from_coordinates(to_coordinates(dp, coordinates), coordinates)
    assert_allclose(back, dp, rtol=1e-7, atol=1e-7)


@both
def test_values_return_over_the_whole_range(coordinates):
    values = to_coordinates(whole_range(3000, 1), coordinates)
    assert_allclose(
        to_coordinates(from_coordinates(values, coordinates), coordinates), values, 1e-7
    )


@both
@pytest.mark.parametrize("alpha_star", [1e-19, 1e-6, 1, 1000])
@pytest.mark.parametrize("tau", [-30, -3, 0, 30])
def test_edges_are_accepted(coordinates, alpha_star, tau):
    dp = bivariate(alpha_star, tau, 0.7, (2, 0.3))
    back = from_coordinates(to_coordinates(dp, coordinates), coordinates)
    check_range(back)
    assert abs(back[-1]) <= 30
    assert_allclose(back[2:-1], dp[2:-1], rtol=1e-5)
    assert back[-1] == pytest.approx(tau, abs=1e-8)


def test_the_normal_keeps_its_tau_only_where_tau_is_a_coordinate():
    assert_array_equal(to_coordinates(NORMAL, "centred"), NORMAL)
    assert_array_equal(from_coordinates(NORMAL, "centred"), NORMAL)
    values = [*NORMAL[:-1], 0]
    assert_array_equal(to_coordinates(NORMAL, "cumulant"), values)
    assert_array_equal(from_coordinates(values, "cumulant"), values)


@both
def test_a_skewness_of_zero_stays_exactly_zero(coordinates):
    dp = whole_range(1000, 2)
    dp[:, 5] = -dp[:, 6] * dp[:, 3] / np.sqrt(dp[:, 2] * dp[:, 4])
    dp[:, 5:7] *= (np.geomspace(1e-3, 30, 1000) / np.abs(dp[:, 6]))[:, None]
    values = to_coordinates(dp, coordinates)
    assert not values[:, 5].any()
    assert not to_coordinates(from_coordinates(values, coordinates), coordinates)[:, 5].any()


@pytest.mark.parametrize("convert", [to_coordinates, from_coordinates])
def test_direct_is_a_copy_and_batches_may_be_empty(convert):
    result = convert(EXAMPLE, "direct")
    assert_array_equal(result, EXAMPLE)
    assert not np.shares_memory(result, EXAMPLE)
    assert convert(np.empty((0, 8)), "cumulant").shape == (0, 8)


@pytest.mark.parametrize(
    ("values", "coordinates", "message"),
    [
        ([0, 1, 0.996, 0], "centred", r"at most 0.99526\d at tau = 0.*a cut normal"),
        ([0, 1, 0.1, -31], "centred", "between -30 and 30.*normal plus exponential"),
        ([0, 1, 0.1, 30], "centred", "a cut normal"),
        ([0, 1, 0.5, 2], "cumulant", r"at most 0.94\d+ .*upper edge.*normal plus exponential"),
        ([0, 1, 0, 0.1], "cumulant", "at most 0 .*upper edge"),
        ([0, 1, 0.5, -0.3], "cumulant", "too low.*lower edge.*a cut normal"),
        ([0, 1, 0, -0.1], "cumulant", "lower edge.*a cut normal"),
        ([0, 1, 1e-250, -1e-230], "cumulant", "lower edge.*tau = 30"),
        ([0, 1, 2.5, 7], "cumulant", "total skewness of at most 1.99"),
        ([0, 0, 1, 0.9, 1, 1e308, -1e308, 1e308], "cumulant", "total skewness of at most"),
        ([0, 0, 1, 0.9, 1, 1e308, -1e308, 0], "centred", "total skewness of at most"),
        ([0, 0, 1, 0.999999, 1, 0, 0, 0], "centred", "supported range.*correlation"),
        ([0, 0, 1, 1 - 1e-16, 1, 0, 0, 0], "centred", "supported range.*correlation"),
        ([0, 1, 1e-90, 0], "centred", r"supported range.*alpha\* between"),
        ([0, 0, 1, 2, 1, 0, 0, 0], "centred", "Sigma must be positive definite"),
        ([0, -1, 0, 0], "cumulant", "Sigma11 must be positive"),
        ([0, 1, 0, np.nan], "cumulant", "kurtosis must be finite"),
        ([0, 1, 0], "cumulant", "values must have length"),
        ([0, 1, 2000, 0], "direct", r"alpha\* between"),
        ([0, 1, 0, 0], "centered", "coordinates must be 'direct', 'centred' or 'cumulant'"),
    ],
)
def test_refusals_name_the_edge(values, coordinates, message):
    for batch in (values, [values, values]):
        with pytest.raises(InputError, match=message):
            from_coordinates(batch, coordinates)
