import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from esn2core.distribution import ESN
from esn2core.information import (
    canonical_dp,
    expected_information,
    log_det_information,
    log_information_diagonal,
    scaled_information,
)
from esn2core.likelihood import observed_information
from esn2core.parameters import pack, unpack
from tests.core.information_points import (
    EXAMPLE,
    NORMAL,
    bivariate,
    canonical,
    entry_error,
    reference,
    whole_range,
)

TRIVARIATE = np.array([0, 1, 2, 2, 0.5, -0.3, 1, 0.2, 1.5, 1, -2, 0.5, -0.8])


# information.json and determinant.json: E[score score'] in 600-bit arithmetic.
@pytest.mark.parametrize("row", reference("information"))
def test_matrix_and_determinant_meet_the_reference(row):
    assert entry_error(expected_information(row["dp"]), np.array(row["information"])) < 1e-9
    assert abs(log_det_information(row["dp"]) - row["log_det"]) < 1e-8


def test_canonical_determinant_meets_the_reference():
    a, tau, expected = np.array([list(row.values()) for row in reference("determinant")]).T
    assert_allclose(log_det_information(canonical(a, tau)), expected, rtol=0, atol=1e-8)


# sn_information.json: sn.infoMv of the R package sn 2.1.0.
@pytest.mark.parametrize("row", reference("sn_information"))
def test_known_tau_of_zero_gives_the_skew_normal_information(row):
    matrix = expected_information(row["dp"], tau_known=True)
    assert entry_error(matrix, np.array(row["information"])) < 1e-9


@pytest.mark.parametrize("dp", [EXAMPLE, [1, 2, -3, -1.5], TRIVARIATE])
def test_expected_information_is_the_mean_observed_one(dp):
    samples = np.split(ESN.from_dp(dp).rvs(120_000, random_state=5), 40)
    means = np.array([observed_information(dp, y) / len(y) for y in samples])
    error = np.abs(means.mean(axis=0) - expected_information(dp))
    assert (error < 5 * means.std(axis=0, ddof=1) / np.sqrt(len(means)) + 1e-12).all()


def transformed(dp, matrix):
    """The dp of 1 + matrix Y."""
    point = unpack(dp)
    Omega = matrix @ point.Omega @ matrix.T
    alpha = np.sqrt(np.diag(Omega)) * np.linalg.solve(matrix.T, point.eta)
    return pack(1 + matrix @ point.xi, Omega, alpha, point.tau)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([2, 3]), st.floats(-8, 3))
def test_affine_equivariance(seed, k, tau):
    dp = np.append((EXAMPLE if k == 2 else TRIVARIATE)[:-1], tau)
    rng = np.random.default_rng(seed)
    matrix = np.linalg.qr(rng.normal(size=(k, k)))[0] * rng.uniform(0.5, 2, k)
    steps = 1e-5 * np.eye(len(dp))
    change = np.array([transformed(dp + h, matrix) - transformed(dp - h, matrix) for h in steps])
    change, image = change / 2e-5, transformed(dp, matrix)
    pulled_back = change @ expected_information(image) @ change.T
    assert entry_error(pulled_back, expected_information(dp)) < 1e-6
    shift = 2 * np.linalg.slogdet(change)[1]
    assert log_det_information(image) + shift == pytest.approx(log_det_information(dp), abs=1e-6)
    assert_allclose(canonical_dp(image), canonical_dp(dp), rtol=1e-12)


def test_canonical_dp():
    assert_allclose(canonical_dp([EXAMPLE, NORMAL]), canonical([20.2**0.5, 0], [1, 0.7]))
    assert_allclose(canonical_dp([3, 4, -2, 1]), [0, 1, 2, 1])


@pytest.mark.parametrize("tau_known", [False, True])
def test_scale_omega_follows_the_chain_rule(tau_known):
    dp = bivariate(3.0, 0.5, 0.3, scales=(2.0, 0.25))
    slopes = np.array([1, 1, 4, 1, 0.5, 1, 1, 1])[: 8 - tau_known]
    expected = expected_information(dp, tau_known=tau_known) * np.outer(slopes, slopes)
    options = {"tau_known": tau_known, "scale": "omega"}
    assert entry_error(expected_information(dp, **options), expected) < 1e-13
    assert log_det_information(dp, **options) == pytest.approx(np.linalg.slogdet(expected)[1])


@pytest.mark.parametrize("tau", [-30, -2, 0, 3, 30])
def test_slopes_as_alpha_vanishes(tau):
    dp = canonical([1e-7, 1e-6], tau)
    assert np.diff(log_det_information(dp)) / np.log(10) == pytest.approx(16, abs=1e-7)
    known = log_det_information(dp, tau_known=True)
    assert np.diff(known) / np.log(10) == pytest.approx(8, abs=1e-7)


def test_slopes_for_large_alpha_and_very_negative_tau():
    by_alpha = np.diff(log_det_information(canonical([900, 1000], 0))) / np.log(1000 / 900)
    assert by_alpha == pytest.approx(-3, abs=0.02)
    by_tau = np.diff(log_det_information(canonical(1, [-29, -30]))) / np.log(30 / 29)
    assert -26 < by_tau < -25


@pytest.mark.parametrize("tau", [-30, 0, 2])
def test_alpha_zero_is_finite_and_of_rank_five(tau):
    dp = np.append(NORMAL[:-1], tau)
    matrix = expected_information(dp)
    assert np.linalg.matrix_rank(matrix) == 5
    assert_allclose(matrix[:2, :2], np.linalg.inv([[4, 0.6], [0.6, 0.25]]))
    assert_array_equal(matrix[7], 0)
    nearby = expected_information(dp + 1e-12 * np.eye(8)[5])
    assert_allclose(matrix, nearby, atol=1e-8)
    assert log_det_information(dp) == log_det_information(dp, tau_known=True) == -np.inf
    assert log_information_diagonal(dp)[7] == -np.inf
    assert_array_equal(np.isnan(scaled_information(dp)), np.maximum(*np.indices((8, 8))) == 7)


def test_scaled_matrix_and_diagonal_rebuild_the_matrix():
    dp = whole_range(3000, seed=1)
    scaled, roots = scaled_information(dp), np.exp(log_information_diagonal(dp) / 2)
    assert_array_equal(np.diagonal(scaled, axis1=1, axis2=2), 1)
    matrix = expected_information(dp)
    assert_array_equal(matrix, matrix.mT)
    assert entry_error(matrix, scaled * roots[:, :, None] * roots[:, None, :]) < 1e-9


def test_batch_equals_single():
    dp = whole_range(1200, seed=2)
    dp[::100, 5:7] = 0
    shaped = dp.reshape(3, 400, 8)
    matrices = expected_information(shaped).reshape(-1, 8, 8)
    log_dets = log_det_information(shaped).ravel()
    for i in range(0, 1200, 10):
        assert entry_error(matrices[i], expected_information(dp[i])) < 1e-10
        assert log_dets[i] == pytest.approx(log_det_information(dp[i]), abs=1e-9)


def test_shapes():
    assert isinstance(log_det_information(EXAMPLE), float)
    assert isinstance(log_det_information(EXAMPLE, tau_known=True), float)
    assert expected_information([EXAMPLE], tau_known=True).shape == (1, 7, 7)
    assert expected_information(np.empty((2, 0, 8))).shape == (2, 0, 8, 8)
    assert log_det_information(np.empty((0, 4))).shape == (0,)
