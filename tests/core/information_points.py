"""Reference rows and test points for the information."""

import json
from pathlib import Path

import numpy as np

EXAMPLE = np.array([0, 0, 1, 0.6, 1, 2, 3, 1.0])
NORMAL = np.array([1, -2, 4, 0.6, 0.25, 0, 0, 0.7])


def reference(name):
    return json.loads((Path(__file__).parents[1] / "reference" / f"{name}.json").read_text("utf-8"))


def canonical(alpha_star, tau):
    alpha_star, tau = np.broadcast_arrays(alpha_star, tau)
    dp = np.zeros((*tau.shape, 8))
    dp[..., 2], dp[..., 4], dp[..., 5], dp[..., 7] = 1, 1, alpha_star, tau
    return dp


def bivariate(alpha_star, tau, correlation=0.0, scales=(1.0, 1.0), direction=(1.0, 0.4)):
    (d1, d2), (s1, s2) = direction, scales
    stretch = alpha_star / np.sqrt(d1**2 + d2**2 + 2 * correlation * d1 * d2)
    parts = 0.3, -1, s1**2, correlation * s1 * s2, s2**2, stretch * d1, stretch * d2, tau
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def whole_range(count, seed):
    """Random bivariate points out to |correlation| 0.9999 and scales 1e-3 to 1e3."""
    rng = np.random.default_rng(seed)
    return bivariate(
        10 ** rng.uniform(-6, 3, count),
        rng.uniform(-1, 1, count) * rng.choice([5, 30], count),
        rng.choice([-1, 1], count) * (1 - 10 ** rng.uniform(-4, 0, count)),
        10 ** rng.uniform(-3, 3, (2, count)),
        rng.normal(size=(2, count)),
    )


def entry_error(matrix, expected):
    """The largest error in units of sqrt(I_ii I_jj), where that is above 1e-290."""
    roots = np.sqrt(np.diagonal(expected, axis1=-2, axis2=-1))
    size = roots[..., :, None] * roots[..., None, :]
    usable = size > 1e-290
    return (np.abs(matrix - expected)[usable] / size[usable]).max()
