"""The test of the normal model against a skewed one.

The likelihood ratio is averaged over a fixed set of shapes and directions, and the statistic is the
log of that average. It is affine invariant, so its null distribution depends on n and k alone. That
distribution is read from a table, which scripts/normality_table.py simulates.
"""

import json
import math
from functools import cache
from importlib.resources import files

import numpy as np
from scipy.special import logsumexp

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.projections import project
from esn2core.fitting.evidence.averaging.shapes import Shapes, matched_ratios

TABLE_FILE = "normality.json"
_ANGLES = 24
_TAUS = np.array([-3.0, 0.0, 0.75, 1.5])
# In standard errors of a normal sample's skewness, so that the null distribution converges with n.
_SKEWNESSES = np.array([1.25, 2.0, 3.0, 4.5])
_GREATEST_SHARE = 0.98


def skewness_evidence(x: FloatArray) -> float:
    """The statistic, for a whitened sample (k, n)."""
    return _mean_ratio(_loglik_ratios(x))


def _mean_ratio(loglik_ratios: FloatArray) -> float:
    return float(logsumexp(loglik_ratios)) - math.log(loglik_ratios.size)


def _loglik_ratios(x: FloatArray) -> FloatArray:
    """The log-likelihood ratio of each alternative against the normal, (angles, shapes)."""
    k, n = x.shape
    angles = np.array([0.0, math.pi])
    if k == 2:
        # Counted from a direction that turns with the data.
        skewness_vector = x @ (x * x).sum(axis=0)
        angles = (
            math.atan2(skewness_vector[1], skewness_vector[0])
            + np.arange(_ANGLES) * math.tau / _ANGLES
        )
    tau, skewness = (part.ravel() for part in np.meshgrid(_TAUS, _SKEWNESSES * math.sqrt(6 / n)))
    share = (skewness / Shapes(tau, np.ones_like(tau)).skewness) ** (2 / 3)
    return matched_ratios(project(x, angles), Shapes(tau, np.minimum(share, _GREATEST_SHARE)))


def p_normal(x: FloatArray, side: float | None = None) -> float:
    """The share of normal samples of this size that would look at least as skewed.

    For one column, `side` is an angle of 0 or pi, and makes the test one-sided in that direction.
    """
    k, n = x.shape
    sizes, tails, quantiles = _table(k)
    points = np.array([np.interp(-(n**-0.5), -(sizes**-0.5), column) for column in quantiles.T])
    statistic = _mean_ratio(loglik_ratios := _loglik_ratios(x))
    # Beyond the table, assume that the chance of a likelihood ratio above r falls as 1 / r. The
    # true tail falls at least as fast.
    beyond = max(statistic - points[-1], 0.0)
    p_value = math.exp(np.interp(statistic, points, np.log(tails)) - beyond)
    if side is None:
        return p_value
    # Under the normal model either side is equally likely to fit better, whatever the statistic.
    leads = math.cos(side) * (_mean_ratio(loglik_ratios[0]) - _mean_ratio(loglik_ratios[1])) > 0
    return p_value / 2 if leads else 1 - p_value / 2


@cache
def _table(k: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    table = json.loads(files(__package__).joinpath(TABLE_FILE).read_text(encoding="utf-8"))
    rows = [row for row in table["rows"] if row["k"] == k]
    sizes = np.array([row["n"] for row in rows], dtype=np.float64)
    return sizes, np.array(table["tails"]), np.array([row["quantiles"] for row in rows])
