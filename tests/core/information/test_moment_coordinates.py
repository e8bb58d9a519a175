"""The information and precision functions in centred and cumulant coordinates."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import truncnorm

from esn2core import (
    InputError,
    canonical_dp,
    estimate_correlations,
    expected_information,
    from_coordinates,
    information_eigen,
    log_det_information,
    log_information_diagonal,
    log_information_eigenvalues,
    log_standard_errors,
    sample_size,
    scaled_information,
    standard_errors,
    to_coordinates,
    weakest_direction,
)
from tests.core.information.exact import exact
from tests.core.information_points import (
    EXAMPLE,
    NORMAL,
    bivariate,
    canonical,
    entry_error,
    reference,
    whole_range,
)

both = pytest.mark.parametrize("coordinates", ["centred", "cumulant"])
FUNCTIONS = [
    expected_information,
    log_det_information,
    scaled_information,
    log_information_diagonal,
    standard_errors,
    estimate_correlations,
    log_information_eigenvalues,
]


@both
def test_the_stored_reference(coordinates):
    for row in reference("coordinates")["rows"]:
        dp, want = row["dp"], row[coordinates]
        for name, tau_known in ("log_det", False), ("log_det_tau_known", True):
            got = log_det_information(dp, tau_known=tau_known, coordinates=coordinates)
            assert got == pytest.approx(want[name], abs=1e-8)
        assert_allclose(log_standard_errors(dp, coordinates=coordinates), want["log_se"], 0, 1e-8)
        if want.get("information"):
            matrix = expected_information(dp, coordinates=coordinates)
            assert entry_error(matrix, np.array(want["information"])) < 1e-8


@pytest.mark.parametrize(
    ("dp", "coordinates", "tau_known"),
    [
        (EXAMPLE, "cumulant", True),
        (bivariate(1000, -30, 0.999), "cumulant", False),
        (bivariate(1000, 12, -0.5, (1e-3, 1e3)), "centred", True),
        ([0, 2, 0.3, 30], "centred", False),
        (bivariate(0.0039, -2.99, 0.3), "cumulant", False),  # either side of a change of route
        (bivariate(0.0041, -2.99, 0.3), "cumulant", False),
        ([0, 2, -1e-9, -30], "cumulant", False),
        ([0, 0, 0, 1, 0.3, -0.2, 2, 0.5, 1, 4, -2, 3, -1], "centred", True),
    ],
)
def test_arbitrary_precision(dp, coordinates, tau_known):
    options = {"coordinates": coordinates, "tau_known": tau_known}
    want = exact(np.array(dp), digits=110 if abs(dp[-2]) < 1e-6 else 50, **options)
    assert entry_error(expected_information(dp, **options), want["information"]) < 1e-7
    for function, name in [
        (scaled_information, "scaled"),
        (log_information_diagonal, "log_diagonal"),
        (log_det_information, "log_det"),
        (log_standard_errors, "log_se"),
        (estimate_correlations, "correlations"),
        (log_information_eigenvalues, "log_eigenvalues"),
    ]:
        assert_allclose(function(dp, **options), want[name], rtol=0, atol=1e-7, err_msg=name)


def test_the_centred_skew_normal_is_that_of_r():
    for row in reference("sn_centred_information")["rows"]:
        matrix = expected_information(row["dp"], tau_known=True, coordinates="centred")
        assert entry_error(matrix, np.array(row["information"])) < 1e-10


def moment_covariance(a, tau):
    """n times the covariance of the sample's cumulant coordinates, at Sigma = I and d_2 = 0."""
    nodes, weights = np.polynomial.legendre.leggauss(120)
    hidden = -tau + (nodes + 1) * (max(tau, 0) + 9) / 2
    normal, normal_weights = np.polynomial.hermite_e.hermegauss(5)
    u, v, x = (grid.ravel() for grid in np.meshgrid(hidden, normal, normal, indexing="ij"))
    mass = weights * truncnorm(-tau, np.inf).pdf(hidden)
    mass = np.einsum("i,j,k->ijk", mass, normal_weights, normal_weights).ravel()
    mass /= mass.sum()
    y = a * u + v - mass @ (a * u + v)
    y /= np.sqrt(mass @ y**2)
    g, kurtosis = mass @ y**3, mass @ y**4 - 3
    m2 = y * y + x * x
    influence = [
        *(y, x, y * y, y * x, x * x),
        y * m2 - 4 * y - 1.5 * g * y * y,
        x * m2 - 4 * x,
        m2 * m2 - 4 * g * y - 2 * (kurtosis + 4) * y * y - 8 * x * x,
    ]
    return np.cov(influence, aweights=mass, ddof=0)


@pytest.mark.parametrize(("a", "tau"), [(0, 0), (0.5, 1), (3, 0), (30, -5), (4, 3)])
def test_the_information_is_at_least_what_the_sample_moments_carry(a, tau):
    values = to_coordinates(canonical(a, tau), "cumulant")
    values[:5] = 0, 0, 1, 0, 1
    matrix = expected_information(from_coordinates(values, "cumulant"), coordinates="cumulant")
    root = np.linalg.cholesky(moment_covariance(a, tau))
    ratios = np.linalg.eigvalsh(root.T @ matrix @ root)
    assert_allclose(ratios[:5], 1, rtol=1e-8)  # the sample's mean and covariance are efficient
    assert (ratios[5:] > 1).all()
    if a == 0:  # Mardia's statistics have the variances 8, 64 and 8
        assert_allclose(ratios[5:], [8 / 6, 64 / 24, 8 / 2])


def test_the_scaling_law():
    dp = whole_range(500, 0)
    Sigma11, Sigma12, Sigma22 = to_coordinates(dp, "cumulant")[:, 2:5].T
    unexplained = 1 - Sigma12**2 / (Sigma11 * Sigma22)
    factor = 4 * np.log(Sigma11 * Sigma22 * unexplained) + np.log(unexplained)
    form = canonical_dp(dp)
    form_factor = 4 * np.log(to_coordinates(form, "cumulant")[:, 2])
    assert_allclose(
        log_det_information(dp, coordinates="cumulant") + factor,
        log_det_information(form, coordinates="cumulant") + form_factor,
        rtol=0,
        atol=1e-7,
    )


def test_the_least_determinant():
    dp = canonical(np.geomspace(1e-3, 1000, 61)[:, None], np.linspace(-30, 30, 61))
    dp = np.vstack([dp.reshape(-1, 8), canonical(40.67, -30)])
    log_det = log_det_information(dp, coordinates="cumulant")
    standardised = log_det + 4 * np.log(to_coordinates(dp, "cumulant")[:, 2])
    assert standardised.argmin() == len(dp) - 1
    assert np.exp(standardised[-1]) == pytest.approx(2.052e-5, rel=1e-3)


@pytest.mark.parametrize("tau", [-30, 0, 30])
def test_the_normal_in_cumulant_coordinates(tau):
    dp = canonical(0, tau)
    variances = np.array([1, 1, 2, 1, 2, 6, 2, 24])
    assert_allclose(expected_information(dp, coordinates="cumulant"), np.diag(1 / variances))
    assert_allclose(standard_errors(dp, coordinates="cumulant") ** 2, variances)
    assert np.exp(log_det_information(dp, coordinates="cumulant")) == pytest.approx(1 / 1152)
    assert_array_equal(weakest_direction(dp, coordinates="cumulant").loadings, np.eye(8)[-1])


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(("coordinates", "tau_known"), [("cumulant", False), ("centred", True)])
def test_the_normal_is_the_limit_along_alpha1(function, coordinates, tau_known):
    near = NORMAL + 1e-10 * np.eye(8)[5]
    at, beside = function([NORMAL, near], coordinates=coordinates, tau_known=tau_known)
    assert_allclose(at, beside, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("dp", [NORMAL, canonical(0, 1)])
def test_at_the_normal_only_centred_tau_is_lost(dp):
    assert not expected_information(dp, coordinates="centred")[-1].any()
    assert log_det_information(dp, coordinates="centred") == -np.inf
    assert np.isinf(standard_errors(dp, coordinates="centred")).tolist() == [False] * 7 + [True]
    assert information_eigen(dp, coordinates="centred")[0][0] == 0


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_a_centred_skewness_of_zero_has_infinite_information(correlation):
    dp = np.array([0, 0, 1, correlation, 1, 3, -1.8 if correlation else 0, 1])
    near = dp + 1e-7 * np.eye(8)[6]
    matrix, beside = expected_information([dp, near], coordinates="centred")
    assert matrix[6, 6] == log_det_information(dp, coordinates="centred") == np.inf
    assert standard_errors(dp, coordinates="centred")[6] == 0
    assert_array_equal(matrix, matrix.T)
    if correlation:
        assert_array_equal(matrix[6], np.sign(beside[6]) * np.inf)
    else:
        assert not np.delete(matrix[6], [1, 3, 6]).any()
    others = np.ix_(*[[0, 1, 2, 3, 4, 5, 7]] * 2)
    assert_allclose(matrix[others], beside[others], rtol=1e-5, atol=1e-5)
    values, vectors = information_eigen([dp, near], coordinates="centred")
    assert values[0, -1] == np.inf
    assert_allclose(values[0, :-1], values[1, :-1], rtol=1e-5)
    assert_allclose(vectors[0], vectors[1], atol=1e-5)


@both
@pytest.mark.parametrize("tau_known", [False, True])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_never_nan(function, coordinates, tau_known):
    a, tau = np.array([0, 1e-20, 1e-3, 1, 1000])[:, None], np.array([-30, 0, 30])
    directions = [(1, 0), (0, -1), (1, 1e-60), (1, 1e-200), (1, 1)]
    dp = np.array([bivariate(a, tau, 0, (1e-9, 1e9), direction) for direction in directions])
    trivariate = [0, 0, 0, 1, 0, 0, 1, 0, 1, 2, 0, 0, 1]
    for points in dp, trivariate, [0, 1, 0, 0]:
        result = function(points, coordinates=coordinates, tau_known=tau_known)
        assert not np.isnan(result).any()
        assert coordinates == "centred" or np.isfinite(result).all()


@both
def test_the_functions_agree_with_the_matrix(coordinates):
    dp, options = bivariate(3, 0.5, 0.4, (2, 0.5)), {"coordinates": coordinates}
    matrix, values = expected_information(dp, **options), to_coordinates(dp, coordinates)
    assert_allclose(sample_size(dp, 0.1, **options), 100 * np.linalg.inv(matrix).diagonal())
    eigenvalues, vectors = information_eigen(dp, **options)
    assert_allclose(vectors * eigenvalues @ vectors.T, matrix, atol=1e-10)

    stretch = np.ones(8)
    stretch[[2, 4]] = 2 * np.sqrt(values[[2, 4]])
    in_sds = expected_information(dp, scale="omega", **options)
    assert_allclose(in_sds, matrix * np.outer(stretch, stretch))
    assert log_det_information(dp, scale="omega", **options) == pytest.approx(
        np.linalg.slogdet(in_sds)[1]
    )

    weakest = weakest_direction(dp, **options)
    sd1, sd2 = np.sqrt(values[[2, 4]])
    units = np.array([sd1, sd2, sd1 * sd1, sd1 * sd2, sd2 * sd2, 1, 1, 1])
    least = np.linalg.eigvalsh(matrix * np.outer(units, units))[0]
    assert_allclose([np.exp(weakest.log_eigenvalue), weakest.step @ matrix @ weakest.step], least)


@pytest.mark.parametrize("function", [*FUNCTIONS, information_eigen, weakest_direction])
def test_unknown_coordinates_are_refused(function):
    with pytest.raises(InputError, match="coordinates must be"):
        function(EXAMPLE, coordinates="Centred")
