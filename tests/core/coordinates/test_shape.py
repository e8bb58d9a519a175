import numpy as np
from numpy.testing import assert_allclose
from scipy.stats import truncnorm

from esn2core.coordinates import shape
from esn2core.special import hidden_cumulants

TAUS = np.linspace(-30, 30, 60_001)


def test_the_ratio_falls_so_that_a_shape_has_one_tau():
    assert (hidden_cumulants(TAUS).kurtosis_rate < 0).all()
    assert (np.diff(shape.ratio_at(TAUS)) < 0).all()
    assert_allclose(shape.tau_for(shape.ratio_at(TAUS)), TAUS, rtol=0, atol=1e-9)


def test_the_lower_edge_has_a_falling_skewness_and_one_lowest_point():
    skewness, kurtosis = shape.cut_shape(TAUS)
    assert (np.diff(skewness) < 0).all()
    assert np.count_nonzero(np.diff(np.sign(np.diff(kurtosis)))) == 1
    cut = np.array(truncnorm(-TAUS[31_800:31_900], np.inf).stats("sk"))
    assert_allclose([skewness[kurtosis.argmin()], kurtosis.min()], cut[:, cut[1].argmin()], 1e-5)
    assert_allclose(shape.largest_tau(skewness), TAUS, rtol=0, atol=1e-9)
