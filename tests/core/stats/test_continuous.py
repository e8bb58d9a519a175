import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

from esn2core import ESN, InputError, extskewnorm, fit

TRUTH = (4.0, -0.5, 10.0, 2.0)
FROZEN = extskewnorm(*TRUTH)
SAME = ESN(10, 4, 4, -0.5)
DRAWS = FROZEN.rvs(300, random_state=1)
OF_POINTS = ["pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"]


@pytest.mark.parametrize("alpha", [-7, 0, 0.5, 3])
def test_is_skewnorm_at_tau_zero(alpha):
    ours, theirs = extskewnorm(alpha, 0, 1, 2), stats.skewnorm(alpha, 1, 2)
    probability = np.array([1e-4, 0.1, 0.5, 0.9, 0.9999])
    for name in OF_POINTS:
        x = theirs.ppf(probability)
        assert_allclose(getattr(ours, name)(x), getattr(theirs, name)(x), rtol=1e-8)
    for name in ["ppf", "isf", "interval"]:
        assert_allclose(
            getattr(ours, name)(probability),
            getattr(theirs, name)(probability),
            rtol=1e-8,
            atol=1e-12,
        )
    for name in ["mean", "median", "var", "std", "entropy"]:
        assert_allclose(getattr(ours, name)(), getattr(theirs, name)(), rtol=1e-8)
    assert_allclose(ours.stats("mvsk"), theirs.stats("mvsk"), rtol=1e-10)
    assert_allclose(ours.moment(3), theirs.moment(3), rtol=1e-10)


def test_shapes_broadcast():
    x, alpha, tau = np.array([[-1.0], [0.5]]), [2, -3, 2, 2], [1, 1, -4, 1]
    for name in OF_POINTS:
        one_by_one = [getattr(ESN(0, 1, a, t), name)(x) for a, t in zip(alpha, tau, strict=True)]
        assert_allclose(getattr(extskewnorm, name)(x, alpha, tau).T, one_by_one)
    assert extskewnorm.entropy(alpha, tau)[2] == ESN(0, 1, 2, -4).entropy()
    assert extskewnorm.var(alpha, tau)[1] == ESN(0, 1, -3, 1).var()
    assert_array_equal(np.isnan(extskewnorm.cdf(0, [1, 1e9, np.nan], 0)), [False, True, True])


def test_many_shapes_at_once_are_each_shape_alone():
    generator = np.random.default_rng(0)
    alpha = generator.choice([-1, 1], 60) * np.exp(generator.uniform(-3, 7, 60))
    tau = np.sinh(generator.uniform(-4.1, 2, 60))
    alpha[:3], tau[2:8] = 0, 0
    laws = [ESN(0, 1, *shape) for shape in zip(alpha, tau, strict=True)]
    probability = generator.choice([1e-200, 1e-9, 0.01, 0.4, 0.5, 0.9, 1 - 1e-9], 60)
    x = np.array([law.ppf(share) for law, share in zip(laws, probability, strict=True)])
    x[::7] = 0
    for name in [*OF_POINTS, "ppf", "isf"]:
        at = probability if name in ("ppf", "isf") else x
        alone = [getattr(law, name)(value) for law, value in zip(laws, at, strict=True)]
        together = getattr(extskewnorm, name)(at, alpha, tau)
        assert_allclose(together, alone, rtol=2e-9, atol=1e-12 * (at is probability), err_msg=name)
    alone = [[law.mean()[0], law.var(), law.skewness()[0], law.kurtosis()[0]] for law in laws]
    assert_allclose(np.transpose(extskewnorm.stats(alpha, tau, moments="mvsk")), alone, rtol=1e-9)


@pytest.mark.parametrize("order", range(8))
def test_raw_moments_of_many_shapes_are_the_densitys_integrals(order):
    alpha, tau = np.array([0, -0.3, 2, -5, 40, 1]), np.array([1, -30, 0.5, -4, 3, 8])
    mean, sd = extskewnorm.mean(alpha, tau), extskewnorm.std(alpha, tau)
    x = mean + sd * np.linspace(-14, 14, 20_001)[:, None]
    density = np.transpose([ESN(0, 1, alpha[i], tau[i]).pdf(x[:, [i]]) for i in range(6)])
    wanted = integrate.trapezoid((1 + 2 * x) ** order * density, x, axis=0)
    assert_allclose(extskewnorm.moment(order, alpha, tau, 1, 2), wanted, rtol=1e-8)


def test_the_method_of_moments_is_exact_and_stops_at_an_edge():
    mild = stats.skewnorm(3).rvs(2000, random_state=0)
    alpha, _, *rest = extskewnorm.fit(mild, ftau=0, method="MM")
    assert_allclose([alpha, *rest], stats.skewnorm.fit(mild, method="MM"), rtol=1e-6)
    own = [mild.mean(), mild.var(), stats.skew(mild), stats.kurtosis(mild)]
    assert_allclose(extskewnorm(*extskewnorm.fit(mild, method="MM")).stats("mvsk"), own, rtol=1e-7)
    assert extskewnorm.fit(-np.exp(mild), ftau=0, method="MM")[0] == pytest.approx(-1000)
    flat = np.linspace(0, 1, 50) ** 1.3
    assert extskewnorm(*extskewnorm.fit(flat, method="MM")).stats("s") == pytest.approx(
        stats.skew(flat), rel=1e-4
    )


def test_draws():
    assert DRAWS.shape == (300,)
    assert SAME.rvs(300).shape == (300, 1)
    assert_allclose(SAME.rvs(300, np.random.RandomState(1))[:, 0], DRAWS)
    assert np.shape(FROZEN.rvs()) == ()
    assert FROZEN.rvs(0).shape == (0,)
    assert_array_equal(FROZEN.rvs(300, random_state=1), DRAWS)
    both = extskewnorm.rvs([-5, 5], 0, size=(500, 2), random_state=np.random.default_rng(0))
    assert stats.kstest(both[:, 0], stats.skewnorm(-5).cdf).pvalue > 0.01
    assert stats.kstest(both[:, 1], stats.skewnorm(5).cdf).pvalue > 0.01


def test_probplot_and_kstest():
    _, (slope, intercept, r) = stats.probplot(DRAWS, TRUTH[:2], dist=extskewnorm)
    assert_allclose([intercept, slope], TRUTH[2:], rtol=0.1)
    assert r > 0.99
    assert_allclose(stats.probplot(DRAWS, dist=FROZEN)[1][2], r)
    assert stats.kstest(DRAWS, FROZEN.cdf).pvalue > 0.01
    assert stats.kstest(DRAWS + 1, extskewnorm.cdf, args=TRUTH).pvalue < 1e-6


def test_fit_is_the_global_search():
    assert_allclose(extskewnorm.nnlf(extskewnorm.fit(DRAWS), DRAWS), -fit(DRAWS).loglik)
    alpha, tau, *rest = extskewnorm.fit(DRAWS, ftau=0)
    assert tau == 0
    assert_allclose([alpha, *rest], stats.skewnorm.fit(DRAWS), rtol=1e-3)


def test_fit_with_other_parameters_fixed():
    alpha, _, *rest = extskewnorm.fit(-DRAWS, f1=0, floc=-11)
    assert_allclose([alpha, *rest], stats.skewnorm.fit(-DRAWS, floc=-11), rtol=1e-3)


def test_fit_to_censored_data():
    censored = stats.CensoredData.right_censored(np.minimum(DRAWS, 14), DRAWS > 14)
    found = extskewnorm.fit(censored, falpha=4, ftau=-0.5)
    assert_allclose(found, TRUTH, rtol=0.1)


def test_scipy_fit():
    bounds = {"alpha": (0, 20), "tau": (-0.5, -0.5), "loc": (10, 10), "scale": (0.5, 5)}

    def seeded(function, **options):
        return optimize.differential_evolution(function, **options, rng=0)

    result = stats.fit(extskewnorm, DRAWS, bounds, optimizer=seeded)
    assert result.success
    assert_allclose(result.params, extskewnorm.fit(DRAWS, ftau=-0.5, floc=10), rtol=1e-3)


def test_make_distribution():
    family = stats.make_distribution(extskewnorm)
    made = 2 * family(alpha=4, tau=-0.5) + 10
    assert_allclose(made.logccdf([9, 200]), SAME.logsf([9, 200]))
    assert_allclose(made.icdf([0, 0.3]), SAME.ppf([0, 0.3]))
    assert_allclose(made.pdf(12), SAME.pdf(12))
    assert_allclose(
        [made.mean(), made.variance(), made.skewness(), made.entropy(), made.median()],
        [SAME.mean()[0], SAME.var(), SAME.skewness()[0], SAME.entropy(), SAME.median()],
    )
    assert_allclose(made.mode(), SAME.mode()[0], rtol=1e-6)
    draws = made.sample(200, rng=np.random.default_rng(0))
    assert draws.shape == (200,)
    assert stats.kstest(draws, SAME.cdf).pvalue > 0.01
    assert_allclose(family(alpha=[1, np.nan], tau=0).cdf(0), [0.25, np.nan])


def test_masked_entries_are_not_data():
    masked = np.ma.masked_less([0.5, -999], 0)
    for name in [*OF_POINTS, "ppf", "isf"]:
        assert_array_equal(np.isnan(getattr(FROZEN, name)(masked)), [False, True])
    assert np.isnan(extskewnorm.cdf(x=masked, alpha=1, tau=0)[1])
    with pytest.raises(InputError, match="missing"):
        extskewnorm.fit(np.ma.masked_greater(DRAWS, 14))


def test_pickles():
    assert pickle.loads(pickle.dumps(FROZEN)).cdf(12) == SAME.cdf(12)


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.uint64, np.float16])
@pytest.mark.parametrize("alpha", [3, np.arange(10, 120, 10)])
def test_shapes_of_any_number_type_give_what_doubles_give(kind, alpha):
    def results(alpha, tau):
        law = extskewnorm(alpha, tau)
        at = [method(0.1) for method in (law.pdf, law.cdf, law.sf, law.logsf, law.ppf, law.isf)]
        return [*at, law.mean(), law.var(), law.moment(3), law.rvs(np.shape(alpha), random_state=0)]

    np.testing.assert_allclose(results(kind(alpha), kind(1)), results(1.0 * alpha, 1.0), rtol=1e-12)
