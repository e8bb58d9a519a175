"""The public function `frontier`."""

from __future__ import annotations

from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.frontiers.result import Frontier, frontier_of
from esn2core.fitting.progress import Progress
from esn2core.fitting.request import Law, Request, Side
from esn2core.fitting.result import result_for
from esn2core.likelihood import NanPolicy


def frontier(
    y: Data,
    covariates: Covariates = None,
    *,
    side: Side = "production",
    inefficiency: Law = "truncated-normal",
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> Frontier:
    """Fit a stochastic frontier, y = intercept + slopes'x + v - u.

    The noise v is normal, and the inefficiency u is positive. Print the result for the verdict.

    Parameters
    ----------
    y : array_like or Sample
        One column, usually the logarithm of output or of cost.
    covariates, nan_policy, progress
        As in `fit`.
    side : {"production", "cost"}, default "production"
        A production frontier subtracts u, and a cost frontier adds it.
    inefficiency : {"truncated-normal", "half-normal", "exponential"}, default "truncated-normal"
        The distribution of u. The truncated normal is N(mu, sigma_u^2) restricted to positive
        values, and the half-normal is the same with mu = 0.

    Returns
    -------
    Frontier

    Examples
    --------
    >>> import numpy as np
    >>> from esn2core import frontier
    >>> rng = np.random.default_rng(0)
    >>> land = rng.normal(size=300)
    >>> output = 0.7 * land + rng.normal(0, 0.1, 300) - rng.exponential(0.3, 300)
    >>> result = frontier(output, {"land": land}, inefficiency="exponential")
    >>> result.slopes.round(1), np.round(result.mean_inefficiency, 2)
    (array([0.7]), array([0.28, 0.23, 0.33]))
    """
    request = Request.of_frontier(side, inefficiency)
    result = result_for(y, request, progress, covariates=covariates, nan_policy=nan_policy)
    return frontier_of(result)
