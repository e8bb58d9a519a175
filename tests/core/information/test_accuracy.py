"""Every result against arbitrary precision, away from the stored reference rows."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esn2core import information, precision
from tests.core.information.exact import exact
from tests.core.information_points import (
    bivariate,
    canonical,
    entry_error,
    reference,
    whole_range,
)

HARD_POINTS = {
    "series or nodes, centre": bivariate(0.31, -0.5, 0.3),
    "series or nodes, tail": bivariate(2.0, -24.0, -0.5),
    "series or nodes, right": bivariate(0.026, 25.0, 0.2),
    "recurrence or fraction, above": bivariate(0.42, -3.28, 0.7),
    "recurrence or fraction, below": bivariate(0.42, -3.33, 0.7),
    "nodes or moments, tail": bivariate(18.0, -28.6, 0.1),
    "nodes or moments, centre": bivariate(1.2, 0.0, -0.2),
    "entries by moments": bivariate(0.1001, -30.0, 0.5),
    "entries by the factor": bivariate(0.0999, -30.0, 0.5),
    "entries underflow": bivariate(0.05, 30.0, 0.0, scales=(10.0, 1e-3)),
    "largest alpha": bivariate(1000.0, -30.0, 0.9999, scales=(1e3, 1e-3), direction=(1, -1)),
    "smallest alpha": bivariate(1e-20, 1.0, -0.6, scales=(1e9, 1e-9), direction=(0, 1)),
    "largest correlation": bivariate(0.3, -4.0, 0.99999, direction=(1, -1)),
    "extreme units": bivariate(4.0, 12.0, 0.9, scales=(1e-30, 1e30)),
    "one normal margin": bivariate(1e-6, -1.0, 0.6, direction=(5, -3)),
    "univariate": np.array([1, 9, -0.02, 7.0]),
    "k = 4": np.array([0, 0, 0, 0, 2, 0.5, 0, 0.3, 1, 0.2, 0, 3, -1, 1, 0.1, 0, -0.2, 0.1, -1]),
}
POINTS = HARD_POINTS | {f"random {i}": dp for i, dp in enumerate(whole_range(4, seed=3))}


def test_the_arbitrary_precision_routine_meets_the_stored_reference():
    row = reference("information")[5]
    result = exact(np.array(row["dp"]), digits=40)
    for name in ("log_det", "log_se", "log_eigenvalues", "information"):
        assert_allclose(result[name], row[name], rtol=1e-12)


@pytest.mark.parametrize("tau_known", [False, True])
@pytest.mark.parametrize("name", POINTS)
def test_against_arbitrary_precision(name, tau_known):
    dp = POINTS[name]
    alpha_star = information.canonical_dp(dp)[-1 - {4: 1, 8: 2, 19: 4}[len(dp)]]
    digits = int(45 + 9 * max(0, -np.log10(alpha_star)))
    expected = exact(dp, tau_known=tau_known, digits=digits)
    p = len(dp) - tau_known

    matrix = information.expected_information(dp, tau_known=tau_known)
    assert entry_error(matrix, expected["information"]) < 1e-9
    for key, value, tolerance in [
        ("scaled", information.scaled_information(dp)[:p, :p], 1e-9),
        ("log_diagonal", information.log_information_diagonal(dp)[:p], 1e-9),
        ("log_det", information.log_det_information(dp, tau_known=tau_known), 1e-8),
        ("log_se", precision.log_standard_errors(dp, tau_known=tau_known), 1e-8),
        ("correlations", precision.estimate_correlations(dp, tau_known=tau_known), 1e-8),
        ("log_eigenvalues", precision.log_information_eigenvalues(dp, tau_known=tau_known), 1e-6),
    ]:
        assert_allclose(value, expected[key], rtol=0, atol=tolerance, err_msg=key)
    weakest = precision.information_eigen(dp, tau_known=tau_known)[1][:, 0]
    assert abs(weakest @ expected["eigenvectors"][:, 0]) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("tau", [-30, -17, -9, -5, -3.3, -3, -1, 0, 1.5, 4, 12, 30])
def test_no_step_where_the_method_changes(tau):
    # Sixth differences of a smooth curve vanish at this spacing; a jump is magnified tenfold.
    curve = information.log_det_information(canonical(np.geomspace(5e-3, 60, 6000), tau))
    assert np.abs(np.diff(curve, 6)).max() < 1e-7
