import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from esn2core import ESN
from esn2core.fitting.sample_shape import sample_shape


def test_one_column_has_the_ordinary_skewness_and_kurtosis():
    y = -np.random.default_rng(0).exponential(size=90)
    shape = sample_shape(y)
    assert_allclose(shape.point, [-stats.skew(y), stats.kurtosis(y)])
    assert_array_equal(shape.cloud, sample_shape(y).cloud)


def test_two_columns_estimate_the_shape_of_the_skewed_coordinate():
    dist = ESN.from_dp([5, 0, 4, 1, 1, 3, -6, -1])
    axis, shape = ESN(0, 1, dist.alpha_star, dist.tau), sample_shape(dist.rvs(50_000, 0))
    errors = np.subtract(shape.point, [axis.skewness()[0], axis.kurtosis()[0]])
    assert (np.abs(errors) < 3 * shape.cloud.std(axis=0)).all()


@pytest.mark.parametrize("n", [500, 6000])
def test_the_cloud_has_the_spread_of_a_plain_bootstrap_with_or_without_groups(n):
    generator = np.random.default_rng(1)
    y = np.sort(generator.standard_normal(n))
    plain = stats.kurtosis(generator.choice(y, (400, n)), axis=1)
    assert sample_shape(y).cloud[:, 1].std() == pytest.approx(plain.std(), rel=0.2)


def test_resamples_without_spread_are_left_out():
    cloud = sample_shape([0, 0, 0, 0, 1]).cloud
    assert 150 < len(cloud) < 300
    assert np.isfinite(cloud).all()
