import dataclasses
import json
import math
import pickle
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.special import ndtri
from scipy.stats import skew

from esn2core import analyse
from esn2core.distribution import ESN
from esn2core.examples import load_example
from esn2core.fitting import Limit, fit, profile_tau
from esn2core.fitting.search import newton
from esn2core.fitting.search.objective import Objective
from esn2core.fitting.search.rows import WeightedRows
from esn2core.fitting.search.whitening import whiten
from esn2core.likelihood import loglik, observed_information, score
from esn2core.parameters import unpack

DP = [0, 0, 1, 0.6, 1, 2, 3, 1]
# The best of over 40 L-BFGS-B searches from random starts and from each edge of the convex hull.
BRUTE_FORCE = {
    "penguins": {None: -3727.368696, -3: -3727.422431, 0: -3731.173183, 1: -3740.996035},
    "engel": {None: -3129.276014, -3: -3136.011711, 0: -3166.026988, 1: -3207.330068},
}


def draw(dp, n, seed=0):
    return ESN.from_dp(dp).rvs(n, random_state=seed)


def penalised_loglik(dp, y):
    return loglik(dp, y) - 0.875913 * np.log1p(0.856250 * unpack(dp).alpha_star ** 2)


@pytest.fixture(scope="module")
def regular():
    y = draw(DP, 5000)
    return y, fit(y)


@pytest.mark.parametrize("name", BRUTE_FORCE)
@pytest.mark.parametrize("tau", [None, -3, 0, 1])
def test_reaches_the_brute_force_maximum_on_real_data(name, tau):
    y = load_example(name).values
    result = fit(y, tau)
    assert result.loglik == pytest.approx(BRUTE_FORCE[name][tau], abs=1e-5)
    assert result.loglik == loglik(result.dp, y)
    assert result.converged
    assert result.tau_fixed == (tau is not None)
    assert tau in (None, result.dp[-1])
    assert result.aic == pytest.approx(2 * (8 if tau is None else 7) - 2 * result.loglik)


@pytest.mark.parametrize("seed", range(4))
def test_beats_a_cut_along_every_line_through_two_points(seed):
    y = np.random.default_rng(seed).normal(size=(12, 2))
    n, base = len(y), -len(y) * (1 + math.log(2 * math.pi))
    base -= n * np.linalg.slogdet(np.cov(y.T, bias=True))[1] / 2
    sides = (y[:, None] - y)[~np.eye(n, dtype=bool)]
    s = (sides[:, ::-1] * [1, -1]) @ y.T
    # The half-normal from the lowest point has a closed-form fit; alpha* = 1000 loses a little.
    rise = s - s.min(axis=1, keepdims=True)
    loglik_ratio = n * (math.log(2) - np.log((rise**2).mean(axis=1) / s.var(axis=1)) / 2)
    result = fit(y, 0)
    assert base + loglik_ratio.max() - 0.06 < result.loglik < base + loglik_ratio.max()
    assert result.limits == (Limit.ALPHA_STAR_UPPER,)


def test_an_interior_maximum_is_stationary_and_matches_the_moments(regular):
    y, result = regular
    assert result.converged
    assert result.limits == ()
    gradient = score(result.dp, y)
    assert gradient @ np.linalg.solve(observed_information(result.dp, y), gradient) < 1e-6
    assert_allclose(result.distribution.mean(), y.mean(axis=0), atol=1e-5)
    assert_allclose(result.distribution.cov(), np.cov(y.T, bias=True), atol=1e-5)
    assert f"and tau = {result.dp[-1]:.3g}." in result.verdict


@pytest.mark.parametrize("tau", [None, 1])
def test_standard_errors_match_the_curvature_and_cover_the_truth(regular, tau):
    y = regular[0]
    result, free = fit(y, tau), slice(8 if tau is None else 7)
    observed = np.sqrt(np.linalg.inv(observed_information(result.dp, y)[free, free]).diagonal())
    assert_allclose(result.standard_errors[free], observed, rtol=0.15)
    assert (abs(result.dp - DP)[free] < 3.5 * result.standard_errors[free]).all()
    assert np.isnan(result.standard_errors[-1]) == (tau is not None)


GRID = np.array([(i, j) for i in range(5) for j in range(5)])


@pytest.mark.parametrize(
    ("y", "options", "limits"),
    [
        (abs(draw([0, 1, 0, 0], 200)), {"tau": 0}, (Limit.ALPHA_STAR_UPPER,)),
        (load_example("engel").values, {}, (Limit.TAU_LOWER,)),
        (np.r_[np.zeros(99), 1], {}, (Limit.ALPHA_STAR_UPPER, Limit.TAU_LOWER)),
        # The cut lies far outside the data, so the likelihood rises very slowly.
        (GRID, {"tau": 3}, (Limit.ALPHA_STAR_UPPER,)),
        (GRID, {"tau": 30}, (Limit.ALPHA_ZERO,)),
        (GRID, {"penalised": True}, (Limit.ALPHA_ZERO,)),
    ],
)
def test_a_limit_is_named_and_gets_no_standard_errors(y, options, limits):
    result = fit(y, **options)
    assert result.converged
    assert result.limits == limits
    assert result.standard_errors is None
    assert result.standard_errors_note.startswith("No standard errors")
    assert unpack(result.dp).alpha_star == pytest.approx(result.alpha_star)
    assert unpack(result.dp).alpha_star <= 1000
    assert all(limit.description in " ".join(str(result).split()) for limit in limits)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["limits"] == list(limits)


@pytest.mark.parametrize("penalised", [False, True])
def test_a_peak_that_does_not_bound_tau_gets_no_standard_errors(penalised):
    result = fit(load_example("penguins").values, penalised=penalised)
    assert result.limits == ()
    assert result.standard_errors is None
    assert "nearly flat all the way to the lower limit of tau" in result.standard_errors_note


@pytest.mark.parametrize(
    "y",
    [
        ESN.from_dp([0, 1, 3, 0.5]).rvs(300, random_state=1),
        draw([0, 1, 0, 0], 300),
        ndtri((1 + (np.arange(300) + 0.5) / 300) / 2),
        load_example("penguins").values,
    ],
)
def test_a_fit_describes_its_maximum_and_claims_nothing_about_the_data(y):
    *described, last = fit(y).verdict.split(". ")
    assert not re.search("data|estimate", " ".join(described))
    assert last == "This describes only the maximum: use analyse to see what the data support."


@pytest.mark.parametrize("function", [fit, analyse, profile_tau])
@pytest.mark.parametrize("penalised", ["none", b"", math.log1p])
def test_a_penalty_is_not_switched_on_by_text_or_a_function(function, penalised):
    with pytest.raises(ValueError, match="penalised must be True or False"):
        function(draw([0, 1, 2, 0], 30), penalised=penalised)


def test_a_cut_beside_a_normal_sample_gets_no_claim_about_tau():
    samples = [np.random.default_rng(seed).normal(size=(100, 2)) for seed in range(20)]
    results = [fit(y) for y in samples]
    loglik_ratios = [
        r.loglik - whiten(y).normal_loglik for r, y in zip(results, samples, strict=True)
    ]
    by_chance = [
        y for y, loglik_ratio in zip(samples, loglik_ratios, strict=True) if loglik_ratio > 3
    ]
    assert len(by_chance) >= 10  # AIC prefers these to the normal
    profile = profile_tau(by_chance[0])
    assert np.isfinite(profile.interval).any()
    assert "no evidence about tau" in profile.note


def test_a_far_location_is_printed_to_within_its_error():
    result = fit(draw([1_700_000_010, 4, 5, 0], 200), 0)
    printed = str(result).partition("xi1")[2].split()[0]
    assert abs(float(printed) - result.dp[0]) < result.standard_errors[0] / 10


@pytest.mark.parametrize("function", [fit, profile_tau])
def test_missing_values_are_refused_or_left_out(function):
    y = draw([0, 1, 5, 0], 40)
    masked = np.ma.masked_equal(np.r_[y, [[-999]]], -999)
    assert function(masked, nan_policy="omit").to_dict() == function(y).to_dict()
    with pytest.raises(ValueError, match="row 41"):
        function(masked)
    with pytest.raises(ValueError, match="nan_policy must be 'raise' or 'omit'"):
        function(masked, nan_policy="propagate")


def test_an_unfinished_search_is_reported(monkeypatch):
    monkeypatch.setattr(newton, "_MOST_STEPS", 1)
    result = fit(load_example("engel").values, 0)
    assert not result.converged
    assert result.standard_errors is None
    assert "did not converge" in result.verdict


def test_is_not_stuck_near_zero_when_the_skewness_is_above_one():
    y = np.random.default_rng(1).lognormal(sigma=0.5, size=300)
    assert skew(y) > 1
    result = fit(y, 0)
    assert result.dp[2] > 4
    assert_allclose(fit(-y, 0).dp, result.dp * [-1, 1, -1, 1], rtol=1e-3)


def test_the_penalised_fit_is_finite_and_maximises_the_penalised_likelihood():
    y = abs(draw([0, 1, 0, 0], 60))
    result = fit(y, 0, penalised=True)
    assert result.limits == ()
    assert result.loglik == loglik(result.dp, y)
    other = minimize(
        lambda x: -penalised_loglik([x[0], math.exp(x[1]), x[2], 0], y),
        [0, 0, 5],
        method="Nelder-Mead",
    )
    assert penalised_loglik(result.dp, y) == pytest.approx(-other.fun, abs=1e-5)


@pytest.mark.parametrize("matrix", [[[1e-9, 0], [0, 1e12]], [[0, -3], [2, 0]], [[1, 1], [0, 1e-4]]])
@pytest.mark.parametrize("seed", [0, 3])
def test_does_not_depend_on_units_or_axes(matrix, seed):
    y = draw(DP, 100, seed)
    plain, mapped = fit(y, 1), fit((y + 100) @ matrix, 1)
    jacobian = len(y) * np.linalg.slogdet(matrix)[1]
    assert mapped.loglik + jacobian == pytest.approx(plain.loglik, abs=1e-5)
    assert mapped.limits == plain.limits


def test_says_why_when_the_information_is_out_of_range(regular):
    result = fit(regular[0] * 1e100, 1)
    assert result.converged
    assert result.standard_errors is None
    assert "cannot be computed" in result.standard_errors_note


@pytest.mark.parametrize("kind", ["normal", "exponential", "standard_cauchy"])
@pytest.mark.parametrize(("k", "tau"), [(1, None), (2, 0), (2, 3)])
def test_searching_binned_rows_loses_nothing(monkeypatch, kind, k, tau):
    y = getattr(np.random.default_rng(2), kind)(size=(1500, k))
    binned = fit(y, tau)
    monkeypatch.setattr("esn2core.fitting.search.rows._BINNING_FROM", len(y))
    assert binned.loglik == pytest.approx(fit(y, tau).loglik, abs=1e-5)


def test_the_binned_rows_stay_few_and_keep_the_hull():
    rows = WeightedRows.of_rows(whiten(np.random.default_rng(0).exponential(size=(100_000, 2))).x)
    binned, angles = rows.binned(), rows.edge_angles()
    assert len(binned.weights) < 3000
    assert binned.weights.sum() == rows.n
    edges = [points.project(angles).min(axis=1) for points in (binned, rows)]
    assert_allclose(*edges, rtol=0.005)


@pytest.mark.parametrize("penalised", [False, True])
@pytest.mark.parametrize("position", [(0.4, 0.5, 1.0), (-2.0, 3.0, -2.3), (1.0, 6.0, 0.3)])
def test_the_surface_has_the_numerical_derivatives(penalised, position):
    objective = Objective(WeightedRows.of_rows(whiten(draw(DP, 50)).x), penalised)

    x = position + 1e-5 * np.vstack([np.eye(3), -np.eye(3), np.zeros(3)])
    positions = np.c_[x[:, 0], np.exp(x[:, 1]), np.sinh(x[:, 2])]
    at = objective.quadratic_models(
        positions, objective.quadratic_models(positions, np.tile([0.0, 1.0], (7, 1))).coefficients
    )

    def slopes(values):
        return (values[:3] - values[3:6]) / 2e-5

    assert_allclose(at.gradient[6], slopes(at.loglik_ratio), rtol=1e-5, atol=1e-5)
    assert_allclose(at.hessian[6], slopes(at.gradient), rtol=1e-3, atol=1e-3)
    values = np.c_[at.coefficients[:, 0], np.log(at.coefficients[:, 1])]
    assert_allclose(at.sensitivity[6], slopes(values).T, rtol=1e-3, atol=1e-3)


def test_the_result_is_deterministic_frozen_and_picklable(regular):
    y, result = regular
    before = y.copy()
    assert_array_equal(fit(y).dp, result.dp)
    assert_array_equal(y, before)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.loglik = 0
    with pytest.raises(ValueError, match="read-only"):
        result.dp[0] = 0
    assert f"{result.loglik:.3f}" in str(result)
    assert (
        json.loads(json.dumps(fit(y, 1).to_dict(), allow_nan=False))["standard_errors"][7] is None
    )


STEPS = np.arange(20.0)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (GRID[:8], {}, "too few rows.*at least 9 rows, got 8"),
        ([], {}, "too few rows"),
        (np.ones((20, 3)), {}, "1 or 2 columns"),
        ([*STEPS, np.inf], {}, "must be finite, got inf in row 21"),
        (np.c_[STEPS, np.full(20, 0.1)], {}, "column 2 of y is constant"),
        (np.zeros(20), {}, "column 1 of y is constant"),
        (np.c_[STEPS, 0.1 - STEPS / 3], {}, "collinear"),
        (STEPS * 1e200, {}, "change its units"),
        (GRID, {"tau": 31}, "tau must be None or one number from -30 to 30"),
        (GRID, {"tau": np.nan}, "tau must be"),
        (GRID, {"tau": [0, 1]}, "tau must be"),
        (GRID, {"tau": True}, "tau must be"),
        (GRID, {"progress": True}, "progress must be a function"),
    ],
)
def test_refuses_bad_input(y, options, message):
    with pytest.raises(ValueError, match=message):
        fit(y, **options)
