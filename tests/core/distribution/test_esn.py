import copy
import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from esn2core.distribution import ESN
from esn2core.special import zeta
from tests.core.esn_cases import (
    EXAMPLE,
    SHAPES,
    TRIVARIATE,
    bivariate,
    bivariates,
    quick,
    reference,
)


def with_scale(dist):
    return [dist.xi[0], np.sqrt(dist.Omega[0, 0]), dist.alpha[0], dist.tau]


# sn_distribution.json: the R package sn 2.1.0, whose mode is a rough numerical one.
@pytest.mark.parametrize("row", reference("sn_distribution"))
def test_agrees_with_r(row):
    dist = ESN.from_dp(row["dp"])
    assert_allclose(dist.logpdf(row["y"]), row["logpdf"], rtol=1e-9)
    assert_allclose(dist.pdf(row["y"]), np.exp(row["logpdf"]), rtol=1e-9)
    assert_allclose(dist.cdf(row["y"]), row["cdf"], rtol=1e-7)
    assert_allclose(dist.mean(), row["mean"], rtol=1e-9)
    assert_allclose(dist.cov(), row["cov"], rtol=1e-9)
    assert_allclose(dist.mode(), row["mode"], atol=1e-3)
    assert_allclose(with_scale(dist.marginal(0)), row["marginal_0_xi_omega_alpha_tau"], rtol=1e-9)
    given_first = dist.conditional(0, row["y"][0][0])
    assert_allclose(with_scale(given_first), row["given_y0_xi_omega_alpha_tau"], rtol=1e-9)


class TestDensity:
    def test_does_not_underflow(self):
        assert_allclose(ESN([0, 0], np.eye(2), [40, 0]).logpdf([-1, 0]), -806.2531719, atol=1e-7)

    @pytest.mark.parametrize("alpha", [(0, 0), (2, 0), (2, -3)])
    @pytest.mark.parametrize("tau", [0, -30])
    def test_is_zero_at_infinity(self, alpha, tau):
        dist = ESN([0, 0], np.eye(2), alpha, tau)
        far = [-np.inf, -1e308, 1e200, np.inf]
        y = [(u, v) for u in far for v in [0, *far]]
        assert_array_equal(dist.pdf(y), 0)
        assert_array_equal(dist.logpdf(np.fliplr(y)), -np.inf)
        assert np.isnan(dist.logpdf([[np.nan, 0], [np.inf, np.nan]])).all()

    @pytest.mark.parametrize(("a", "tau"), [*SHAPES, (1, -1e5)])
    def test_against_mpmath(self, a, tau):
        dist = ESN(0, 1, a, tau)
        y = dist.mean() + np.sqrt(dist.cov()[0]) * [-40, -2, 0, 1, 40]
        with mp.workdps(60):
            t = [tau * mp.sqrt(1 + mp.mpf(a) ** 2) + a * mp.mpf(x) for x in y]
            exact = [
                mp.log(mp.npdf(x) * mp.ncdf(u) / mp.ncdf(tau)) for x, u in zip(y, t, strict=True)
            ]
        assert_allclose(dist.logpdf(y), np.array(exact, dtype=float), rtol=1e-10)

    def test_special_cases(self):
        y = TRIVARIATE.rvs(5, 0)
        normal = stats.multivariate_normal(TRIVARIATE.xi, TRIVARIATE.Omega)
        for alpha in [0, 1e-320]:
            dist = ESN(TRIVARIATE.xi, TRIVARIATE.Omega, [alpha] * 3, -20)
            assert_allclose(dist.logpdf(y), normal.logpdf(y), rtol=1e-13)
        assert_allclose(ESN(1, 4, -3).pdf(y), stats.skewnorm(-3, 1, 2).pdf(y), rtol=1e-11)

    @pytest.mark.parametrize("method", ["pdf", "logpdf", "cdf", "cgf"])
    def test_shapes(self, method):
        one, two = getattr(ESN(0, 1, 2), method), getattr(EXAMPLE, method)
        assert isinstance(one(0.5), float)
        assert isinstance(two([0, 1]), float)
        for shape, result in [((1,), (1,)), ((5,), (5,)), ((5, 1), (5,)), ((2, 3), (2, 3))]:
            assert one(np.ones(shape)).shape == result
        for shape in [(0,), (1,), (3, 2)]:
            assert two(np.ones((*shape, 2))).shape == shape


class TestMoments:
    @pytest.mark.parametrize(("a", "tau"), SHAPES)
    def test_against_derivatives_of_the_exact_cgf(self, a, tau):
        dist = ESN(0, 1, -a, tau)
        t = [-50, -1, 0, 1e-12, 0.01, 0.4, 3, 50]
        with mp.workdps(250):
            delta = -a / mp.sqrt(1 + mp.mpf(a) ** 2)

            def cgf(u):
                return u * u / 2 + mp.log(mp.ncdf(tau + delta * u) / mp.ncdf(tau))

            _, mean, variance, third, fourth = (float(d) for d in mp.diffs(cgf, 0, 4))
            assert_allclose(dist.cgf(t), [float(cgf(mp.mpf(u))) for u in t], rtol=1e-11)
        assert_allclose(dist.mean(), mean, rtol=1e-12, atol=1e-240)
        assert_allclose(dist.cov(), variance, rtol=1e-13)
        assert_allclose(dist.skewness(), third / variance**1.5, rtol=1e-10, atol=1e-240)
        assert_allclose(dist.kurtosis(), fourth / variance**2, rtol=1e-10, atol=1e-240)

    def test_components_and_projections_agree(self):
        t = np.array([0.3, -1.0, 0.6])
        assert_allclose(TRIVARIATE.cgf(t), TRIVARIATE.affine(t).cgf(1.0), rtol=1e-13)
        for name in ["mean", "skewness", "kurtosis"]:
            each = [getattr(TRIVARIATE.marginal(i), name)()[0] for i in range(3)]
            assert_allclose(getattr(TRIVARIATE, name)(), each, rtol=1e-12)

    @quick
    @given(bivariates)
    def test_no_neighbour_of_the_mode_is_higher(self, dist):
        steps = 1e-3 * np.linalg.cholesky(dist.cov()).T
        around = dist.mode() + np.vstack([steps, -steps])
        assert (dist.logpdf(around) < dist.logpdf(dist.mode())).all()

    @pytest.mark.parametrize("tau", [-2.0, 0.0, 1.5])
    def test_lemma_of_the_paper(self, tau):
        """E[h(Z) zeta_1(T)] = E[zeta_1(T)] E[h(U)], U ~ N(-tau delta, Omegabar - delta delta')."""
        dist = ESN([0, 0], [[1, 0.4], [0.4, 1]], [1.5, -2], tau)
        c, grid = np.hypot(1, dist.alpha_star), np.linspace(-12, 12, 241)
        z = np.stack(np.meshgrid(grid, grid), axis=-1).reshape(-1, 2)
        tilted = dist.pdf(z) * zeta(1, c * tau + z @ dist.alpha) * 0.1**2
        u = stats.multivariate_normal(
            -tau * dist.delta, dist.Omega - np.outer(dist.delta, dist.delta)
        )
        z1, z2 = z.T
        h = np.array([z1 + 3, z2**2, z1 * z2, np.cos(z1) * np.exp(z2 / 2)])
        assert_allclose(tilted.sum(), zeta(1, tau) / c, rtol=1e-10)
        assert_allclose(h @ tilted, tilted.sum() * (h @ u.pdf(z)) * 0.1**2, rtol=1e-10)


class TestDraws:
    @pytest.mark.parametrize(
        "dist", [TRIVARIATE, *(ESN([0, 0], np.eye(2), [2, 3], t) for t in [30, 0, -9, -30, -1000])]
    )
    def test_are_finite_with_the_right_moments(self, dist):
        n = 100_000
        y = dist.rvs(n, 1)
        white = np.linalg.solve(np.linalg.cholesky(dist.cov()), (y - dist.mean()).T)
        assert_allclose(white.mean(axis=1), 0, atol=4 / np.sqrt(n))
        assert_allclose(np.cov(white), np.eye(dist.k), atol=7 / np.sqrt(n))

    @pytest.mark.parametrize(("a", "tau"), [*SHAPES, (1e8, -1e5)])
    def test_follow_the_cdf(self, a, tau):
        dist = ESN(1, 4, -a, tau)
        assert stats.kstest(dist.rvs(20_000, 2)[:, 0], dist.cdf).pvalue > 0.01

    @pytest.mark.parametrize("dp", [EXAMPLE.dp, [0, 0, 1, 0, 1, 0, 0, -5]])
    def test_move_smoothly_with_every_parameter(self, dp):
        for step in 1e-6 * np.eye(8):
            before, after = (ESN.from_dp(dp + sign * step).rvs(200, 3) for sign in (-1, 1))
            assert np.abs(after - before).max() < 1e-4

    def test_shapes_and_seeds(self):
        assert ESN(0, 1, 2).rvs(1).shape == (1, 1)
        assert EXAMPLE.rvs(0).shape == (0, 2)
        assert EXAMPLE.rvs((3, 4), np.random.RandomState(0)).shape == (3, 4, 2)
        assert_allclose(EXAMPLE.rvs(9, 5)[:4], EXAMPLE.rvs(4, np.random.default_rng(5)), rtol=1e-14)


class TestDerivedLaws:
    @pytest.mark.parametrize(("given_", "rest"), [([1], [0, 2]), ([2, 0], [1])])
    def test_marginal_times_conditional_is_the_joint(self, given_, rest):
        for y in TRIVARIATE.rvs(4, 0):
            conditional = TRIVARIATE.conditional(given_, y[given_])
            product = TRIVARIATE.marginal(given_).logpdf(y[given_]) + conditional.logpdf(y[rest])
            assert_allclose(product, TRIVARIATE.logpdf(y), rtol=1e-12)
            assert conditional == TRIVARIATE.conditional({i: y[i] for i in given_})

    @quick
    @given(bivariates)
    def test_factorisation_over_the_whole_range(self, dist):
        y = dist.rvs(1, 0)[0]
        product = dist.marginal(1).logpdf(y[1]) + dist.conditional(1, y[1]).logpdf(y[0])
        assert_allclose(product, dist.logpdf(y), atol=1e-8, rtol=0)

    def test_independent_components_are_exact(self):
        dist = ESN([1, 2], np.diag([4, 9]), [0, -1000], -30)
        assert dist.marginal(0) == ESN(1, 4, 0, -30)
        assert dist.marginal(1) == ESN(2, 9, -1000, -30)

    def test_invertible_map_changes_the_density_by_its_determinant(self):
        A, b = np.array([[1e-4, 2e-4, 0], [0, -1, 3], [5e4, 0, 1e4]]), np.array([0, 2, 3])
        y = TRIVARIATE.rvs(5, 0)
        mapped = TRIVARIATE.affine(A, b).logpdf(y @ A.T + b)
        assert_allclose(mapped + np.linalg.slogdet(A)[1], TRIVARIATE.logpdf(y), rtol=1e-11)

    def test_projection_maps_the_moments(self):
        A = np.array([[1, 2, 0], [0, -1, 3]])
        assert_allclose(TRIVARIATE.affine(A, [4, 5]).mean(), A @ TRIVARIATE.mean() + [4, 5])
        assert_allclose(TRIVARIATE.affine(A).cov(), A @ TRIVARIATE.cov() @ A.T)
        assert ESN(1, 4, 3, 2).affine(-2, 1) == ESN(-1, 16, -3, 2)


class TestValue:
    def test_attributes(self):
        assert EXAMPLE.k == 2
        assert_allclose(EXAMPLE.alpha_star**2, 20.2)
        assert_allclose(EXAMPLE.delta, np.array([3.8, 4.2]) / np.sqrt(21.2))
        assert_allclose(EXAMPLE.selected_share, stats.norm.cdf(1))

    def test_cannot_be_changed(self):
        dp = EXAMPLE.dp.copy()
        dist = ESN.from_dp(dp)
        dp[:] = 0
        for name in ["xi", "Omega", "alpha", "dp", "delta"]:
            with pytest.raises(ValueError, match="read-only"):
                getattr(dist, name)[0] = 7
        with pytest.raises(AttributeError):
            dist.tau = 2
        assert dist == EXAMPLE

    def test_copies_are_equal(self):
        dist = bivariate(3, -1)
        copies = [pickle.loads(pickle.dumps(dist)), copy.deepcopy(dist), eval(repr(dist))]
        assert {dist, *copies} == {dist}
        assert hash(ESN(0, 1, 0.0)) == hash(ESN(0, 1, -0.0))
        assert dist not in (EXAMPLE, TRIVARIATE, "dist")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ESN([], [], []), "xi must be a number or a non-empty vector"),
        (lambda: ESN([0, 0], 1, [0, 0]), r"Omega must have shape \(2, 2\)"),
        (lambda: ESN([0, 0], [[1, 0.5], [0.4, 1]], [0, 0]), "Omega must be symmetric"),
        (lambda: ESN([0, 0], [[1, 0], [np.nan, 1]], [0, 0]), "Omega must be finite"),
        (lambda: ESN([0, 0], np.ones((2, 2)), [0, 0]), "Omega must be positive definite"),
        (lambda: ESN(0, -1, 0), "Omega11 must be positive"),
        (lambda: ESN(0, 1, [1, 2]), r"alpha must have shape \(1,\)"),
        (lambda: ESN(0, 1, 1e9), r"alpha\* at most"),
        (lambda: ESN(0, 1, 1, [0, 1]), "tau must be a single number"),
        (lambda: ESN(0, 1, 1, np.nan), "tau must be finite"),
        (lambda: ESN(0, 1, 1, -1e7), "tau must be between"),
        (lambda: ESN.from_dp([EXAMPLE.dp] * 2), "dp must be a single vector"),
        (lambda: EXAMPLE.pdf([1, 2, 3]), r"y must have shape \(..., 2\)"),
        (lambda: EXAMPLE.cgf([np.inf, 0]), "t must be finite"),
        (lambda: EXAMPLE.rvs(-1), "size must be an integer"),
        (lambda: EXAMPLE.rvs(2.5), "size must be an integer"),
        (lambda: EXAMPLE.rvs(2, "seed"), "random_state must"),
        (lambda: EXAMPLE.marginal(2), "indices must name distinct components from 0 to 1"),
        (lambda: EXAMPLE.marginal([0, 0]), "indices must name distinct"),
        (lambda: EXAMPLE.marginal([]), "indices must name distinct"),
        (lambda: EXAMPLE.marginal([True, False]), "indices must be an integer"),
        (lambda: EXAMPLE.conditional([0, 1], [0, 0]), "at least one component free"),
        (lambda: EXAMPLE.conditional(0), "values must be given"),
        (lambda: EXAMPLE.conditional({0: 1}, 1), "values must be left out"),
        (lambda: EXAMPLE.conditional(0, np.inf), "values must be finite"),
        (lambda: EXAMPLE.affine([[1, 2], [2, 4]]), "full row rank"),
        (lambda: EXAMPLE.affine([0, 0]), "full row rank"),
        (lambda: EXAMPLE.affine(np.ones((3, 2))), "A must have shape"),
        (lambda: EXAMPLE.affine(np.eye(2), [1]), "b must have shape"),
        (lambda: EXAMPLE.ppf(0.5), "ppf.* must have dimension 1"),
        (lambda: TRIVARIATE.cdf([0, 0, 0]), "cdf.* must have dimension 1 or 2"),
        (lambda: ESN(0, 1, 1).ppf([0.5, 1.5]), "q must be between 0 and 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
