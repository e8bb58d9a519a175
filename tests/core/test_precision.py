import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from esn2core.information import expected_information, log_det_information
from esn2core.precision import (
    estimate_correlations,
    information_eigen,
    log_information_eigenvalues,
    log_standard_errors,
    sample_size,
    standard_errors,
    weakest_direction,
)
from tests.core.information_points import (
    EXAMPLE,
    NORMAL,
    bivariate,
    canonical,
    reference,
    whole_range,
)

REGULAR = bivariate(3.0, 0.5, 0.3, scales=(2.0, 0.5))


# information.json: E[score score'] in 600-bit arithmetic.
@pytest.mark.parametrize("row", reference("information"))
def test_errors_and_eigenvalues_meet_the_reference(row):
    assert_allclose(np.log(standard_errors(row["dp"])), row["log_se"], rtol=0, atol=1e-6)
    if "log_eigenvalues" in row:
        values, _ = information_eigen(row["dp"])
        for logs in (np.log(values), log_information_eigenvalues(row["dp"])):
            assert_allclose(logs, row["log_eigenvalues"], rtol=0, atol=1e-6)


@pytest.mark.parametrize("scale", ["Omega", "omega"])
@pytest.mark.parametrize("tau_known", [False, True])
def test_agreement_with_the_plain_inverse_at_a_regular_point(tau_known, scale):
    options = {"tau_known": tau_known, "scale": scale}
    covariance = np.linalg.inv(expected_information(REGULAR, **options))
    errors = np.sqrt(np.diag(covariance))
    assert_allclose(standard_errors(REGULAR, 25, **options), errors / 5, rtol=1e-9)
    assert_allclose(sample_size(REGULAR, errors / 10, **options), 100, rtol=1e-9)
    correlations = estimate_correlations(REGULAR, tau_known=tau_known)
    assert_allclose(correlations, covariance / np.outer(errors, errors), atol=1e-9)


@pytest.mark.parametrize("tau_known", [False, True])
@pytest.mark.parametrize("dp", [REGULAR, NORMAL, canonical(0, 0), canonical(2, 0), [0, 1, 0, 0]])
def test_eigenvectors_are_orthonormal_and_rebuild_the_matrix(dp, tau_known):
    values, vectors = information_eigen(dp, tau_known=tau_known)
    assert (np.diff(values) >= 0).all()
    assert_allclose(vectors.T @ vectors, np.eye(len(values)), atol=1e-12)
    matrix = expected_information(dp, tau_known=tau_known)
    assert_allclose(vectors * values @ vectors.T, matrix, atol=1e-12 * values[-1])


@pytest.mark.parametrize("tau_known", [False, True])
def test_eigenvalues_multiply_to_the_determinant_over_the_whole_range(tau_known):
    dp = whole_range(5000, seed=4)
    total = log_information_eigenvalues(dp, tau_known=tau_known).sum(axis=-1)
    assert_allclose(total, log_det_information(dp, tau_known=tau_known), rtol=0, atol=1e-6)


def test_three_eigenvalues_vanish_with_slopes_8_4_4():
    logs = log_information_eigenvalues(bivariate(np.array([1e-6, 1e-5]), 0.7, 0.4))
    assert_allclose((logs[1] - logs[0]) / np.log(10), [8, 4, 4, 0, 0, 0, 0, 0], atol=1e-4)


@pytest.mark.parametrize("tau_known", [False, True])
def test_alpha_zero_within_a_batch(tau_known):
    dp, zeros = np.array([NORMAL, EXAMPLE]), 3 - tau_known
    for result in (standard_errors, lambda *args, **options: sample_size(*args, 0.1, **options)):
        assert_array_equal(result(dp, tau_known=tau_known)[0], np.inf)
        assert_allclose(result(dp, tau_known=tau_known)[1], result(EXAMPLE, tau_known=tau_known))
    correlations = estimate_correlations(dp, tau_known=tau_known)
    assert np.isnan(correlations[0]).all()
    assert np.isfinite(correlations[1]).all()
    values = information_eigen(dp, tau_known=tau_known)[0][0]
    assert_array_equal(values[:zeros], 0)
    assert (values[zeros:] > 0.01).all()
    assert_array_equal(log_information_eigenvalues(NORMAL, tau_known=tau_known)[:zeros], -np.inf)


@pytest.mark.parametrize(("tau_known", "slope"), [(False, -2), (True, -1)])
def test_the_errors_of_omega_diverge_towards_alpha_zero(tau_known, slope):
    logs = log_standard_errors(bivariate(np.array([1e-6, 1e-5]), 0.0, 0.4), tau_known=tau_known)
    assert_allclose((logs[1] - logs[0])[2:5] / np.log(10), slope, atol=1e-4)


def test_sample_size_for_tau():
    assert standard_errors(canonical(2, 0))[-1] == pytest.approx(23.95, abs=0.005)
    assert sample_size(canonical(2, 0), 0.5)[-1] == pytest.approx(2295, abs=1)
    assert sample_size(canonical(1e-3, 30), 0.5)[-1] == np.inf


def test_n_broadcasts_against_the_batch():
    one = standard_errors(EXAMPLE)
    assert_allclose(standard_errors(EXAMPLE, [1, 4]), [one, one / 2])
    assert_allclose(standard_errors([EXAMPLE, EXAMPLE], [4, 100]), [one / 2, one / 10])
    assert information_eigen(np.empty((0, 8)))[1].shape == (0, 8, 8)


@pytest.mark.parametrize("direction", [(1, 0.4), (1, -1)])
@pytest.mark.parametrize("alpha_star", [1e-3, 2.0, 50.0])
def test_weakest_direction_is_free_of_units(alpha_star, direction):
    plain = bivariate(alpha_star, 0.5, 0.3, direction=direction)
    scaled = bivariate(alpha_star, 0.5, 0.3, scales=(300.0, 0.02), direction=direction)
    weakest = weakest_direction(scaled)
    assert_allclose(weakest.loadings, information_eigen(plain)[1][:, 0], atol=1e-9)
    assert weakest.log_eigenvalue == pytest.approx(log_information_eigenvalues(plain)[0])
    assert_allclose(weakest.step, weakest.loadings * [300, 0.02, 9e4, 6, 4e-4, 1, 1, 1])
    assert weakest.loadings.max() == pytest.approx(np.abs(weakest.loadings).max())


def test_weakest_step_has_the_stated_information():
    weakest = weakest_direction(REGULAR)
    along = weakest.step @ expected_information(REGULAR) @ weakest.step
    assert np.log(along) == pytest.approx(weakest.log_eigenvalue)
    with pytest.raises(dataclasses.FrozenInstanceError):
        weakest.log_eigenvalue = 0


def test_weakest_direction_at_alpha_zero_is_its_limit():
    weakest = weakest_direction(NORMAL)
    assert weakest.log_eigenvalue == -np.inf
    nearby = weakest_direction(NORMAL + 1e-9 * np.eye(8)[5])
    assert_allclose(weakest.loadings, nearby.loadings, atol=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: standard_errors(EXAMPLE, 0), "n must be positive"),
        (lambda: standard_errors(EXAMPLE, np.nan), "n must be positive"),
        (lambda: standard_errors([EXAMPLE] * 3, [1, 2]), "n must broadcast"),
        (lambda: standard_errors(EXAMPLE, scale="sd"), "scale must be 'Omega' or 'omega'"),
        (lambda: sample_size(EXAMPLE, -1), "standard_error must be positive"),
        (lambda: sample_size(EXAMPLE, [1, 2]), "standard_error must broadcast"),
        (lambda: weakest_direction([EXAMPLE]), "dp must be one parameter vector"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
