import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from esn2core.distribution import ESN
from esn2core.fitting.goodness import goodness_of_fit
from tests.core.esn_cases import EXAMPLE, SHAPES, TRIVARIATE, bivariate


@pytest.mark.parametrize(("a", "tau"), SHAPES)
def test_the_true_model_lies_on_the_diagonal(a, tau):
    dist, n = bivariate(a, tau), 40_000
    result = goodness_of_fit(dist, dist.rvs(n, 0))
    bound = stats.kstwo(n).ppf(0.999)
    assert_allclose(result.joint.sample, result.joint.theoretical, atol=bound)
    for index, plot in enumerate(result.components):
        cdf = dist.marginal(index).cdf
        assert_allclose(cdf(plot.sample), cdf(plot.theoretical), atol=bound)


def test_only_the_joint_plot_sees_a_wrong_dependence():
    model, truth = bivariate(0, 0, correlation=0.8), bivariate(0, 0, correlation=-0.8)
    result = goodness_of_fit(model, truth.rvs(5000, 0))
    assert np.abs(result.joint.sample - result.joint.theoretical).max() > 0.3
    assert np.median(np.abs(result.components[0].sample - result.components[0].theoretical)) < 0.1


def test_normal_contents_are_chi_squared():
    y = np.array([[0, 0], [1, 1], [-2, 0.5], [1e200, 0]])
    joint = goodness_of_fit(ESN([0, 0], np.eye(2), [0, 0]), y).joint
    assert_allclose(joint.sample, stats.chi2(2).cdf([0, 2, 4.25, np.inf]), atol=1e-6)


def test_small_univariate_sample_is_kept_whole():
    result = goodness_of_fit(ESN(1, 4, 3), [3, 1, 2])
    (plot,) = result.components
    assert result.joint is None
    assert_array_equal(plot.sample, [1, 2, 3])
    assert_allclose(plot.theoretical, stats.skewnorm(3, 1, 2).ppf([1 / 6, 1 / 2, 5 / 6]))


def test_the_envelope_of_the_extremes_has_their_exact_distribution():
    (plot,) = goodness_of_fit(ESN(0, 1, 0), np.arange(50)).components
    assert_allclose(stats.norm.cdf([plot.low[-1], plot.high[-1]]) ** 50, [0.002, 0.998])
    assert_allclose(plot.low, -plot.high[::-1])


@pytest.mark.parametrize("n", [200, 201, 1_000_000])
def test_thinning_keeps_the_extremes(n):
    (plot,) = goodness_of_fit(ESN(0, 1, 0), np.arange(n)).components
    assert len(np.unique(plot.sample)) == 200
    assert (plot.sample[0], plot.sample[-1]) == (0, n - 1)
    assert_allclose(plot.theoretical, stats.norm.ppf((plot.sample + 0.5) / n), atol=1e-12)


@pytest.mark.parametrize(
    ("dist", "y", "message"),
    [
        (TRIVARIATE, np.zeros((4, 3)), "dist must have dimension 1 or 2"),
        (EXAMPLE, np.zeros((0, 2)), "n >= 1"),
        (EXAMPLE, np.zeros((4, 3)), "y must have shape"),
        (EXAMPLE, [[0, np.nan]], "y must be finite"),
    ],
)
def test_refusals(dist, y, message):
    with pytest.raises(ValueError, match=message):
        goodness_of_fit(dist, y)
