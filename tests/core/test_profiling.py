import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from esn2core import ESN, fit, loglik, parameter_names, profile_loglik
from esn2core.exploration.slices import varied
from esn2core.profiling import profile_maximum

# Maxima found by BFGS from 13 correlations, with none of this project's code.
REFERENCE = json.loads((Path(__file__).parents[1] / "reference/profile.json").read_text("utf-8"))
DP = np.array([0, 0, 1, 0.6, 1, 2, 3, 1.0])
Y = ESN.from_dp(DP).rvs(60, random_state=0)
KNOWN = [(), "xi", "xi2", "Omega", "Omega11", "Omega12", ("Omega11", "Omega12"), ("xi1", "Omega12")]


@pytest.mark.parametrize("sample", REFERENCE, ids=lambda sample: f"{len(sample['y'])} rows")
def test_meets_the_reference(sample):
    for case in sample["cases"]:
        value = profile_loglik(case["dp"], sample["y"], case["known"])
        assert value == pytest.approx(case["loglik"], abs=1e-4)


@pytest.mark.parametrize("known", KNOWN, ids=str)
def test_the_maximum_is_reached_at_its_point_which_keeps_what_is_known(known):
    dp = varied(DP, alpha1=[-4, 0, 0.3, 9], tau=[2, 0, -8, -1], Omega12=[0.6, 0, -0.2, 1e-4])
    value, best = profile_maximum(dp, Y, known)
    assert_allclose(loglik(best, Y), value, atol=1e-7)
    assert np.all(value >= loglik(dp, Y))
    prefixes = (*np.atleast_1d(known), "alpha", "tau")
    kept = [name.startswith(prefixes) for name in parameter_names()]
    assert_allclose(best[:, kept], dp[:, kept], rtol=0)


@pytest.mark.parametrize("known", [(), "xi", "Omega"], ids=str)
@pytest.mark.parametrize(("alpha", "tau"), [(0.5, 0), (-3, 2), (8, -6), (200, 1)])
def test_one_column_agrees_with_a_direct_search(alpha, tau, known):
    def loss(free):
        xi, variance = 0.1 if known == "xi" else free[0], 2 if known == "Omega" else np.exp(free[1])
        return -loglik([xi, variance, alpha, tau], Y[:, 0])

    direct = minimize(loss, [0.0, 0.0], method="Nelder-Mead", tol=1e-10, options={"maxiter": 2000})
    assert profile_loglik([0.1, 2, alpha, tau], Y[:, 0], known) == pytest.approx(-direct.fun, 1e-8)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.floats(-5, 3), st.sampled_from([1, 2]))
def test_it_is_level_at_no_slant_for_every_sample(seed, tau, k):
    y = np.random.default_rng(seed).gamma(3, size=(40, k))
    dp = varied(DP, alpha1=[-0.01, 0, 0.01], alpha2=0, tau=tau)
    low, middle, high = profile_loglik(dp if k == 2 else dp[:, [0, 2, 5, 7]], y)
    assert abs(high - low) / 0.02 < 2e-3  # the cubic term's share
    assert abs(high - 2 * middle + low) / 0.01**2 < 1e-2


def test_without_a_second_slant_the_second_column_adds_a_constant():
    dp = varied(DP, alpha1=np.linspace(-6, 6, 7), alpha2=0)
    assert np.ptp(profile_loglik(dp, Y) - profile_loglik(dp[:, [0, 2, 5, 7]], Y[:, 0])) < 1e-6


def test_at_the_estimate_it_is_the_maximum():
    best = fit(Y, tau=1)
    assert profile_loglik([9, 9, 5, 0, 5, *best.dp[5:]], Y) == pytest.approx(best.loglik, abs=1e-5)


def test_a_change_of_units_adds_only_the_jacobian():
    moved = profile_loglik(DP, Y * [1e-8, 1e5] + [1, -3e7])
    assert moved == pytest.approx(profile_loglik(DP, Y) - len(Y) * np.log(1e-3), abs=1e-5)


def test_it_broadcasts_beyond_one_batch():
    dp = varied(DP, alpha1=np.linspace(-5, 5, 20)[:, None], tau=np.linspace(-3, 2, 15))
    values = profile_loglik(dp, Y)
    assert values.shape == (20, 15)
    assert values[19, 3] == pytest.approx(profile_loglik(dp[19, 3], Y), abs=1e-6)
    assert profile_loglik(np.empty((0, 8)), Y).shape == (0,)


@pytest.mark.parametrize(
    ("dp", "y"),
    [
        (DP[:7], Y),
        (varied(DP, Omega12=2), Y),
        (varied(DP, tau=np.nan), Y),
        (DP, Y[:, 0]),
        (DP, np.vstack([Y, [np.nan, 0]])),
        (DP, "text"),
    ],
)
def test_bad_input_gets_the_message_of_loglik(dp, y):
    with pytest.raises(ValueError, match=r"dp|y|Omega|tau") as refusal:
        loglik(dp, y)
    with pytest.raises(ValueError, match=re.escape(str(refusal.value))):
        profile_loglik(dp, y)


@pytest.mark.parametrize(
    ("y", "known", "message"),
    [
        (Y * [1, 0], (), "column 2 of y is constant"),
        (Y[:, [0, 0]] * [1, 2], "xi1", "lie on a line"),
        (Y[:0], (), "at least one row"),
        (Y, "sigma", "sigma"),
    ],
)
def test_it_says_why_there_is_no_maximum(y, known, message):
    with pytest.raises(ValueError, match=message):
        profile_loglik(DP, y, known)
