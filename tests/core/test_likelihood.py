import json
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from esn2core.distribution import ESN
from esn2core.likelihood import loglik, observed_information, score
from esn2core.parameters import pack

# Computed in R by the code in the appendix of Franco and Azzalini's paper.
PAPER = json.loads(
    (Path(__file__).parents[1] / "reference/paper_likelihood.json").read_text("utf-8")
)
FUNCTIONS = (loglik, score, observed_information)
DP = [0, 0, 1, 0.6, 1, 2, 3, 1]


def random_dp(k, rng):
    factor = rng.normal(size=(k, k))
    Omega = factor @ factor.T + np.eye(k)
    return pack(rng.normal(size=k), Omega, 2 * rng.normal(size=k), rng.uniform(-4, 3))


def derivative(function, dp, step=1e-4):
    """Five-point differences, along the first axis."""
    shifts = step * np.eye(len(dp))
    near, far = (function(dp + m * shifts) - function(dp - m * shifts) for m in (1, 2))
    return (8 * near - far) / (12 * step)


@pytest.mark.parametrize("row", PAPER)
def test_agrees_with_the_papers_code(row):
    dp, y = row["dp"], row["y"]
    assert_allclose(loglik(dp, y), row["loglik"], rtol=1e-9)
    assert_allclose(score(dp, y), row["score"], rtol=1e-9)
    assert_allclose(-observed_information(dp, y), row["hessian"], rtol=1e-9)


@pytest.mark.parametrize("k", [1, 2, 3])
@settings(derandomize=True, deadline=None, max_examples=15)
@given(seed=st.integers(0, 2**32))
def test_derivatives_are_the_numerical_ones(k, seed):
    rng = np.random.default_rng(seed)
    dp = random_dp(k, rng)
    distribution = ESN.from_dp(dp)
    y = distribution.rvs(7, random_state=rng)
    assert_allclose(loglik(dp, y), distribution.logpdf(y).sum(), rtol=1e-11)
    assert_allclose(score(dp, y), derivative(lambda d: loglik(d, y), dp), rtol=1e-7, atol=1e-7)
    hessian = derivative(lambda d: score(d, y), dp)
    assert_allclose(-observed_information(dp, y), hessian, rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize(("alpha", "tau"), [(0, -30), (0.01, -30), (2, -30), (1000, -30), (2, 30)])
def test_accurate_at_extreme_tau(alpha, tau):
    dp = [0.5, 2.0, alpha, tau]
    y = ESN.from_dp(dp).rvs(2, random_state=0).ravel().tolist()
    y.append(min(y) - 0.1)

    def exact(xi, Omega, alpha, tau):
        omega, shift = mpmath.sqrt(Omega), tau * mpmath.sqrt(1 + alpha**2)
        skewing = mpmath.fprod(mpmath.ncdf(shift + alpha * (v - xi) / omega) for v in y)
        normal = mpmath.fprod(mpmath.npdf(v, xi, omega) / mpmath.ncdf(tau) for v in y)
        return mpmath.log(skewing * normal)

    orders = np.eye(4, dtype=int)
    with mpmath.workdps(30):
        value = float(exact(*map(mpmath.mpf, dp)))
        gradient = [float(mpmath.diff(exact, dp, i.tolist())) for i in orders]
        hessian = [
            [float(mpmath.diff(exact, dp, (i + j).tolist())) for j in orders] for i in orders
        ]
    assert_allclose(loglik(dp, y), value, rtol=1e-11)
    assert_allclose(score(dp, y), gradient, rtol=1e-9, atol=1e-10)
    assert_allclose(-observed_information(dp, y), hessian, rtol=1e-9, atol=1e-10)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("k", [1, 2, 3])
def test_broadcasts_over_dp_and_sums_over_rows(function, k):
    rng = np.random.default_rng(k)
    batch = np.array([[random_dp(k, rng) for _ in range(3)] for _ in range(2)])
    y = rng.normal(size=(3, k))
    singly = [[sum(function(dp, [row]) for row in y) for dp in line] for line in batch]
    assert_allclose(function(batch, y), singly, rtol=1e-10, atol=1e-11)
    assert not function(batch, y[:0]).any()


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("dp", "y", "message"),
    [
        (DP, [1.0, 2.0], r"y must have shape \(n, 2\)"),
        (DP, np.zeros((2, 3)), r"y must have shape \(n, 2\)"),
        (DP, [[0, 0], [np.nan, 1]], "y must be finite, got nan in row 2, column 1"),
        (DP, [["a", "b"]], "y must be a rectangular array"),
        ([0, -1, 0, 0], [1.0], "Omega11 must be positive"),
    ],
)
def test_refuses_bad_input(function, dp, y, message):
    with pytest.raises(ValueError, match=message):
        function(dp, y)


@pytest.mark.parametrize("tau", [-7.0, 0.3, 1.0])
def test_tau_has_no_score_without_slant(tau):
    dp = [0, 0, 1, 0.6, 1, 0, 0, tau]
    assert score(dp, ESN.from_dp(dp).rvs(200, random_state=0))[-1] == 0
