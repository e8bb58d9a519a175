import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from esn2core.fitting.evidence.least_squares import robust_intervals
from esn2core.fitting.search.whitening import whiten


def intervals(y, x):
    """The intercepts first, as (1 + n_covariates, k, 3)."""
    intercepts, slopes = robust_intervals(whiten(y, covariates=x))
    return np.reshape([*intercepts, *slopes], (-1, len(intercepts), 3))


def test_in_a_large_sample_the_intervals_are_those_of_the_hc3_sandwich():
    generator = np.random.default_rng(0)
    x = generator.uniform(-1, 1, (20_000, 2)) + np.array([3, 0])
    y = generator.normal(size=(20_000, 2)) * (x - x.mean(axis=0))[:, :1] ** 2 * [1, 50] + x
    design = np.c_[np.ones(len(x)), x]
    weights = np.linalg.pinv(design)
    estimates, leverages = weights @ y, np.vecdot(design, weights.T)
    errors = np.sqrt(weights**2 @ ((y - design @ estimates) / (1 - leverages)[:, None]) ** 2)
    found = intervals(y, x)
    assert_allclose(found[..., 0], estimates)
    assert_allclose((found[..., 2] - found[..., 0])[:2], 1.96 * errors[:2], rtol=1e-3)


@pytest.mark.parametrize("rows", [1, 2])
def test_a_level_whose_rows_show_no_spread_gets_the_usual_interval(rows):
    y, x = np.random.default_rng(0).uniform(size=50), np.arange(50) < rows
    y[:rows] = 3.0
    line = stats.linregress(x, y)
    usual = stats.t.interval(0.95, 48, line.slope, line.stderr)
    low, high = intervals(y, x * 1.0)[1, 0, 1:]
    assert low <= usual[0] + 1e-9 < usual[1] - 1e-9 <= high
    assert high - low < (1.01 if rows == 1 else 1.5) * np.ptp(usual)
