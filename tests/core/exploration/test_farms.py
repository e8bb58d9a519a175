import numpy as np
import pytest
from scipy import stats

from esn2core import ESN
from esn2core.exploration import farms


def residuals(land, output):
    return np.polyval(np.polyfit(land, output, 1), land) - output


def test_a_samples_shape_is_that_of_its_residuals():
    sample = farms.farms(50, 8)
    below = residuals(sample.covariates["log(land)"], sample.values[:, 0])
    assert farms.residual_shape(50, 8) == pytest.approx([stats.skew(below), stats.kurtosis(below)])


def test_the_errors_follow_the_stated_law():
    sample = farms.farms(5000, 0)
    errors = sample.values[:, 0] - farms.INTERCEPT - farms.SLOPE * sample.covariates["log(land)"]
    _, square, alpha, _ = farms.ERROR_DP
    assert stats.kstest(errors, stats.skewnorm(alpha, scale=square**0.5).cdf).pvalue > 0.01
    assert -ESN.from_dp(farms.ERROR_DP).mean()[0] == pytest.approx(farms.MEAN_INEFFICIENCY)


def test_the_share_of_wrong_skewness_is_that_of_another_simulation():
    generator = np.random.default_rng(1)
    errors = stats.skewnorm.rvs(farms.ERROR_DP[2], size=(2000, 50), random_state=generator)
    skewness = stats.skew([residuals(generator.normal(size=50), row) for row in errors], axis=1)
    share = np.mean(farms.residual_shapes(50)[:, 0] < 0)
    assert share == pytest.approx(np.mean(skewness < 0), abs=0.045)  # three standard errors
