import numpy as np
import pytest

from esn2core import information, precision
from tests.core.information_points import EXAMPLE, bivariate, canonical

FUNCTIONS = [
    information.check_range,
    information.expected_information,
    information.log_det_information,
    information.scaled_information,
    information.log_information_diagonal,
    precision.standard_errors,
    precision.estimate_correlations,
    precision.information_eigen,
    precision.log_information_eigenvalues,
    precision.weakest_direction,
]
# No two components are highly correlated, but the third is nearly the sum of the others.
COLLINEAR = [0, 0, 0, 1, 0, 1, 1, 1, 2 + 1e-7, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("dp", "message"),
    [
        (canonical(1, 30.01), "tau must be between -30 and 30, got 30.01"),
        (canonical(0, -1e300), "tau must be between -30 and 30"),
        (canonical(1000.1, 0), r"alpha\* between 1e-20 and 1000, got alpha\* = 1000.1"),
        (canonical(1e300, 0), "alpha must be 0 or"),
        (canonical(1e-300, 0), "alpha must be 0 or"),
        (bivariate(1e-8, 0, 0.6, direction=(5, -3)), "at least 1e-06 when its entries cancel"),
        (bivariate(1, 0, -0.999999), "correlation of at most 0.99999 in size, got 0.999999"),
        (COLLINEAR, "Omega must give a multiple correlation of at most"),
        (bivariate(1, 0, scales=(1, 1e31)), r"Omega22 must be between 1e-60 and 1e\+60"),
        (bivariate(1e-8, 0, scales=(1e-10, 1)), r"Omega11 must be .* when alpha\* < 1e-06"),
        (canonical(np.nan, 0), "alpha1 must be finite"),
        (bivariate(1, 0, 1.0), "Omega must be positive definite"),
        ([0, 1, 2], "dp must have length"),
        (1.0, "dp must be a vector"),
    ],
)
def test_every_function_refuses_in_the_same_words(dp, message):
    for function in FUNCTIONS:
        with pytest.raises(ValueError, match=message):
            function(dp)


def test_one_bad_point_late_in_a_batch_is_refused():
    dp = np.tile(EXAMPLE, (2, 1500, 1))
    dp[1, -1, -1] = 31
    with pytest.raises(ValueError, match="tau must be between -30 and 30, got 31"):
        information.log_det_information(dp)


@pytest.mark.parametrize("tau", [-30 - 1e-10, 30 + 1e-10])
@pytest.mark.parametrize("alpha_star", [1e-20, 1e-6 - 1e-18, 1000 + 1e-10])
def test_the_corners_are_accepted_with_rounding_slack(alpha_star, tau):
    dp = bivariate(alpha_star, tau, 0.99999 + 1e-15, scales=(1e-9, 1e9))
    assert information.check_range(dp) is None
    for function in FUNCTIONS[1:7] + FUNCTIONS[8:9]:
        assert np.isfinite(function(dp)).all()
