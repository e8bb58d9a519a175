import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.stats import norm

from esn2core.fitting.progress import Meter
from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.fitting.search.multistart import Search, distinct
from esn2core.fitting.search.newton import at_tau, maximise
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.scan import condensed
from esn2core.fitting.search.whitening import whiten

KINDS = {
    "normal": lambda rng, n: rng.normal(size=(n, 2)),
    "exponential": lambda rng, n: rng.exponential(size=(n, 2)),
    "ties": lambda rng, n: rng.poisson(1.0, size=(n, 2)),
    "clusters": lambda rng, n: rng.normal(size=(n, 2)) + 4 * (rng.random((n, 1)) < 0.3),
    "heavy tails": lambda rng, n: rng.standard_t(3, size=(n, 2)),
}


def search(kind, n, *, penalised=False):
    return Search(whiten(KINDS[kind](np.random.default_rng(0), n)), penalised=penalised)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [9, 200, 2000])
def test_a_condensed_projection_keeps_three_moments_and_its_low_end(kind, n):
    rows, angles = search(kind, n).binned.rows, np.array([0.0, 1.0, 4.0])
    full, short = rows.project(angles), condensed(rows, angles)
    points = short.least[:, None] + short.rise
    assert points.shape[1] <= 50
    assert_allclose(short.least, full.min(axis=1), atol=1e-9)
    for power in range(4):
        assert_allclose(
            np.vecdot(points**power, short.weights), full**power @ rows.weights, atol=1e-7
        )


@pytest.mark.parametrize("n", [200, 200_000])
def test_condensing_keeps_the_small_loglik_ratios_of_a_normal_sample(n):
    rows, angles = search("normal", n).binned.rows, np.arange(6.0)
    a, tau, start = np.full(6, 0.7), np.full(6, 3.0), np.ones((2, 6))
    loglik_ratios = [
        best_coefficients(s, a, tau, start, tolerance=1e-8, most_steps=60).loglik_ratio
        for s in (Projections.of(rows.project(angles), rows.weights, n), condensed(rows, angles))
    ]
    assert_allclose(*loglik_ratios, atol=0.02)


@pytest.mark.parametrize(("a", "tau"), [(0.5, 1.0), (20.0, 0.0), (0.3, -30.0)])
def test_the_best_coefficients_give_the_best_location_and_scale(a, tau):
    s = whiten(np.random.default_rng(0).exponential(size=50)).x

    def loss(x):
        z = (s[0] - x[0]) / math.exp(x[1])
        skewing = norm.logcdf(math.hypot(1, a) * tau + a * z) - norm.logcdf(tau)
        return (norm.logpdf(s[0]) - norm.logpdf(z) + x[1] - skewing).sum()

    start = np.array([[-50.0], [1.0]])  # where Phi underflows
    batch = Projections.of(s, np.ones(50), 50), np.array([a]), np.array([tau])
    last_step = best_coefficients(*batch, start, tolerance=1e-10, most_steps=60)
    assert last_step.loglik_ratio[0] == pytest.approx(-minimize(loss, [-1, 0]).fun, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("free_tau", [False, True])
def test_a_batch_finds_the_maxima_that_its_starts_find_alone(kind, free_tau):
    objective = search(kind, 60).exact
    starts = [Candidate(angle, 3.0, tau, 0.0, 2.0) for angle in (0, 0.02, 3) for tau in (0.5, 0.55)]
    together = maximise(objective, starts, free_tau=free_tau)
    alone = [
        maximum for start in starts for maximum in maximise(objective, [start], free_tau=free_tau)
    ]
    assert len(together) < len(alone)
    assert all(maximum.converged for maximum in together)
    for maximum in alone:
        assert any(
            abs(maximum.loglik_ratio - other.loglik_ratio) < 1e-6
            and (free_tau or maximum.tau == other.tau)
            for other in together
        )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("penalised", [False, True])
def test_no_random_start_ends_higher_than_the_search(kind, penalised):
    found, rng = search(kind, 80, penalised=penalised), np.random.default_rng(1)
    positions = rng.uniform([0, -1, -3], [math.tau, 4, 3], size=(40, 3))
    starts = [Candidate(angle, math.exp(log_a), tau, 0.0, 1.0) for angle, log_a, tau in positions]
    for tau in (None, 0.0):
        moved = starts if tau is None else [replace(start, tau=tau) for start in starts]
        highest = distinct(maximise(found.exact, moved, free_tau=tau is None))[0]
        assert found.best(tau, Meter()).loglik_ratio > highest.loglik_ratio - 1e-6


def test_a_maximum_at_the_limit_of_alpha_stays_there_at_a_tau_close_by():
    found = search("exponential", 100)
    maximum = found.best(-1.0, Meter())
    [moved] = maximise(found.exact, [at_tau(maximum, -1 + 1e-12)], free_tau=False)
    assert maximum.alpha_star == moved.alpha_star == 1000
    assert moved.converged
