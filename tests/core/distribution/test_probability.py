from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from esn2core.distribution import ESN
from esn2core.distribution.logconcave import log_integrals
from esn2core.distribution.orthant import log_orthant, orthant
from tests.core.esn_cases import EXAMPLE, alpha_stars, bivariate, bivariates, quick, reference, taus

LEVELS = np.array([1e-290, 1e-40, 1e-6, 0.01, 0.4, 0.6, 0.999])


# tails.json: mpmath quadrature of the density.
@pytest.mark.parametrize("row", reference("tails"))
def test_reference_tails(row):
    dist = ESN.from_dp(row["dp"])
    assert_allclose(dist.logpdf(row["y"]), row["logpdf"], rtol=1e-8)
    assert_allclose(dist.cdf(row["y"]), row["cdf"], rtol=1e-8)
    assert_allclose(dist.ppf(row["cdf"]), row["y"], rtol=1e-8)


def test_cdf_does_not_cancel_in_the_tail():
    assert_allclose(ESN(0, 1, 2).cdf(-6), 7.118e-43, rtol=1e-4)


def test_quantile_beside_a_sharp_edge():
    assert_allclose(ESN(0, 1, 500).ppf(0.01), 0.0125334695, atol=1e-10, rtol=0)


def test_closed_forms():
    y = np.linspace(-25, 8, 67)
    assert_allclose(ESN(0, 1, 1).cdf(y), stats.norm.cdf(y) ** 2, rtol=1e-11)
    assert_allclose(ESN(0, 1, 0, -30).cdf(y), stats.norm.cdf(y), rtol=1e-11)
    assert_allclose(ESN(0, 1, -1).cdf(y), stats.norm.cdf(y) * (1 + stats.norm.sf(y)), rtol=1e-11)


@pytest.mark.parametrize(("alpha", "tau"), [(1000, -30), (-1000, -30), (-40, 3), (3, -1000)])
def test_cdf_is_the_integral_of_the_density(alpha, tau):
    dist = ESN(0, 1, alpha, tau)
    knots = dist.ppf([1e-60, 1e-40, 1e-6, 0.003, 0.5, 0.999])
    steps = [
        integrate.quad(dist.pdf, low, high, epsabs=0, epsrel=1e-11, limit=200)[0]
        for low, high in pairwise(knots)
    ]
    assert_allclose(dist.cdf(knots[1:]), np.cumsum(steps), rtol=1e-9)


@quick
@given(alpha_stars, taus)
def test_ppf_inverts_cdf_in_both_tails(a, tau):
    dist, mirror = ESN(0, 1, a, tau), ESN(0, 1, -a, tau)
    for law in (dist, mirror):
        assert_allclose(law.cdf(law.ppf(LEVELS)), LEVELS, rtol=1e-9)
    assert_allclose(dist.ppf(1 - 2.0**-50), -mirror.ppf(2.0**-50), rtol=1e-12)
    assert (np.diff(dist.cdf(np.linspace(-50, 60, 500))) >= 0).all()


@pytest.mark.parametrize("tau", [0, -30, -1000, 30])
def test_ends_and_nan(tau):
    one, two = ESN(0, 1e-6, 3, tau), bivariate(3, tau)
    inf, nan = np.inf, np.nan
    assert_array_equal(one.cdf([-inf, -1e308, 1e308, inf, nan]), [0, 0, 1, 1, nan])
    assert_array_equal(one.ppf([0, 1, nan]), [-inf, inf, nan])
    assert np.isfinite(one.ppf(5e-324))
    corners = [[inf, inf], [-inf, inf], [0, -inf], [-1e308, 1e308], [nan, inf], [0, nan]]
    assert_array_equal(two.cdf(corners), [1, 0, 0, 0, nan, nan])
    median = two.marginal(1).ppf(0.5)
    assert_allclose([two.cdf([inf, median]), two.cdf([1e300, median])], 0.5, rtol=1e-9)


@settings(quick, max_examples=25)
@given(bivariates)
def test_two_quadrants_add_up_to_the_marginal(dist):
    mirror = ESN(dist.xi * [1, -1], dist.Omega * [[1, -1], [-1, 1]], dist.alpha * [1, -1], dist.tau)
    y = np.column_stack([dist.marginal(0).ppf(LEVELS), dist.marginal(1).ppf(LEVELS[::-1])])
    assert_allclose(dist.cdf(y) + mirror.cdf(y * [1, -1]), LEVELS, rtol=1e-8)


@pytest.mark.parametrize(
    ("dist", "levels"),
    [
        (EXAMPLE, (1e-30, 1e-20)),
        (bivariate(1000, -30, -0.6, -1.0), (1e-8, 1e-12)),
        (bivariate(20, 2, 0.9999, -1.0), (1e-50, 1e-50)),
        (bivariate(3, -9, -0.9, 0.3), (1e-4, 1e-4)),
        (bivariate(1000, 0, 0.0, 0.8), (0.3, 0.4)),
    ],
)
def test_joint_tail_is_the_integral_of_the_conditional_one(dist, levels):
    first = dist.marginal(0)
    y = first.ppf(levels[0]), dist.marginal(1).ppf(levels[1])

    def integrand(x):
        return first.pdf(x) * dist.conditional(0, x).cdf(y[1])

    cuts = first.ppf(levels[0] * np.array([1e-14, 0.1, 0.9, 0.99]))
    exact = integrate.quad(integrand, cuts[0], y[0], points=cuts[1:], epsabs=0, epsrel=1e-9)[0]
    assert exact > 0
    assert_allclose(dist.cdf(y), exact, rtol=1e-8)


@pytest.mark.parametrize("r", [-1 + 1e-10, -0.9, -0.1, 0, 0.6, 1 - 1e-10])
def test_orthant_formulas_agree(r):
    cos_half, sin_half = np.sqrt((1 + r) / 2), np.sqrt((1 - r) / 2)
    h, k = np.meshgrid(*[np.linspace(-4, 4, 17)] * 2)
    assert_allclose(
        np.exp(log_orthant(h, k, cos_half, sin_half)),
        orthant(h, k, cos_half, sin_half),
        rtol=1e-10,
        atol=1e-15,
    )
    with mp.workdps(30):
        sheppard = float(mp.acos(-mp.mpf(r)) / (2 * mp.pi))
    assert_allclose(
        np.exp(log_orthant(np.zeros(1), np.zeros(1), cos_half, sin_half)), sheppard, rtol=1e-9
    )


def test_quadrature_finds_a_narrow_peak_far_below_the_smallest_double():
    centres = np.array([0.0, 0.123456, 0.5])
    found = log_integrals(
        lambda which, x: -2000 - 0.5 * ((x - centres[which, None]) / 1e-6) ** 2,
        3,
        np.array([0, 1.0]),
    )
    assert_allclose(found + 2000, np.log(np.sqrt(2 * np.pi) * 1e-6 * np.array([0.5, 1, 1])))


def test_quadrature_refuses_noise():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="too extreme"):
        log_integrals(lambda _, x: rng.normal(size=x.shape), 1, np.array([0, 1.0]))
