import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from esn2core import ESN, InputError
from tests.core.esn_cases import EXAMPLE, TRIVARIATE

FAR = np.geomspace(0.01, 1e150, 300)


@pytest.mark.parametrize("tau", [0, -1e6, 1e6])
def test_normal_tails_at_any_distance(tau):
    dist, y = ESN(0, 1, 0, tau), np.concatenate([-FAR, np.linspace(-45, 45, 181), FAR])
    assert_allclose(dist.logcdf(y), stats.norm.logcdf(y), rtol=1e-11, atol=1e-300)
    assert_allclose(dist.logsf(y), stats.norm.logsf(y), rtol=1e-11, atol=1e-300)
    assert_allclose(dist.isf(1e-300), stats.norm.isf(1e-300), rtol=1e-13)


def test_the_larger_of_two_normals():
    dist = ESN(0, 1, 1)
    assert_allclose(dist.logcdf(-FAR), 2 * stats.norm.logcdf(-FAR), rtol=1e-12)
    assert_allclose(dist.logsf(FAR), stats.norm.logsf(FAR) + np.log1p(stats.norm.cdf(FAR)), 1e-12)
    assert_allclose(dist.median(), stats.norm.ppf(0.5**0.5), rtol=1e-13)
    assert_allclose([dist.var(), dist.std() ** 2], 1 - 1 / np.pi, rtol=1e-14)
    assert_allclose(dist.interval(0.9), stats.norm.ppf(np.sqrt([0.05, 0.95])), rtol=1e-13)


def test_shapes_ends_and_nan():
    dist, inf, nan = ESN(1, 4, -3, -7), np.inf, np.nan
    assert_array_equal(dist.sf([-inf, inf, nan]), [1, 0, nan])
    assert_array_equal(dist.logcdf([-inf, inf, nan]), [-inf, 0, nan])
    assert_array_equal(dist.logsf([-inf, inf, nan]), [0, -inf, nan])
    assert_array_equal(dist.isf([0, 1, nan]), [inf, -inf, nan])
    assert_allclose(dist.interval([0, 1]), [[dist.median(), -inf], [dist.median(), inf]])
    for method in (dist.sf, dist.logcdf, dist.logsf, dist.isf):
        assert isinstance(method(0.5), float)
        assert method([]).shape == (0,)
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)
    with pytest.raises(InputError, match="confidence must be between 0 and 1, got 95"):
        dist.interval(95)


@pytest.mark.parametrize(
    "name", ["sf", "logcdf", "logsf", "isf", "interval", "median", "var", "std"]
)
def test_more_dimensions_are_refused(name):
    arguments = [] if name in ("median", "var", "std") else [0.5]
    with pytest.raises(InputError, match=f"for {name}, .* dimension 1"):
        getattr(EXAMPLE, name)(*arguments)


def test_entropy_of_limits():
    normal = ESN(TRIVARIATE.xi, TRIVARIATE.Omega, [0, 0, 0], -9)
    assert_allclose(normal.entropy(), stats.multivariate_normal(cov=normal.Omega).entropy())
    assert_allclose(ESN(0, 9, 1e8).entropy(), stats.halfnorm(scale=3).entropy(), rtol=1e-7)
    # An exponential of rate -tau, blurred by a normal of scale 1 / alpha.
    blurred = stats.exponnorm(2.0, scale=5e-7)
    assert_allclose(ESN(0, 1, 2e6, -1e6).entropy(), blurred.entropy(), rtol=1e-9)


def test_entropy_is_the_integral_in_two_dimensions():
    x = np.linspace(-8, 8, 401)
    log_density = EXAMPLE.logpdf(np.stack(np.meshgrid(x, x), axis=-1))
    total = integrate.trapezoid(integrate.trapezoid(-np.exp(log_density) * log_density, x), x)
    assert_allclose(EXAMPLE.entropy(), total, rtol=1e-9)
