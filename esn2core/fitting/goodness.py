"""Probability plots that compare a sample with a distribution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv

from esn2core import checks
from esn2core.arrays import FloatArray
from esn2core.distribution.esn import ESN, frame_of
from esn2core.distribution.levels import levels
from esn2core.errors import InputError

_MAX_POINTS = 200
# The chance that one point lies outside the envelope, if the distribution is given and not fitted.
_POINT_LEVEL = 0.004


@dataclass(frozen=True, eq=False)
class ProbabilityPlot:
    """At most 200 points in ascending order, which lie near the diagonal if the model holds.

    `low` and `high` are an envelope for `sample`. When the right model is fitted, about 95% of
    plots lie wholly inside it.
    """

    theoretical: FloatArray
    sample: FloatArray
    low: FloatArray
    high: FloatArray


@dataclass(frozen=True, eq=False)
class GoodnessOfFit:
    """`components` holds the quantiles of each column, in the units of the data.

    `joint` (None for k = 1) holds the probability inside the density contour through each point,
    against the uniform distribution that it follows under the model.
    """

    components: tuple[ProbabilityPlot, ...]
    joint: ProbabilityPlot | None


def goodness_of_fit(dist: ESN, y: ArrayLike) -> GoodnessOfFit:
    """Probability plots of y, (n, k), for k = 1 or 2. Rank i is plotted at (i - 1/2) / n."""
    frame = frame_of(dist, "dist", (1, 2))
    y = checks.finite(checks.points(y, dist.k, "y"), "y")
    if y.ndim != 2 or not len(y):
        raise InputError(f"y must have shape (n, {dist.k}) with n >= 1, got {y.shape}")
    ranks = _plotted_ranks(len(y))
    shares = (ranks + 0.5) / len(y)
    # The distribution function at an order statistic has a beta distribution.
    tails = [[_POINT_LEVEL / 2], [1 - _POINT_LEVEL / 2]]
    envelope = betaincinv(ranks + 1, len(y) - ranks, tails)
    quantiles = (dist.marginal(i).ppf([shares, *envelope]) for i in range(dist.k))
    components = tuple(
        ProbabilityPlot(middle, np.sort(column)[ranks], low, high)
        for column, (middle, low, high) in zip(y.T, quantiles, strict=True)
    )
    if dist.k == 1:
        return GoodnessOfFit(components, None)
    peak = frame.log_density(np.array([frame.axis.mode, 0.0]))
    # Near the mode, rounding can make the drop negative.
    drop = np.maximum(np.sort(peak - dist.logpdf(y))[ranks], 0.0)
    content = levels(frame.axis).content(np.sqrt(2 * drop))
    return GoodnessOfFit(components, ProbabilityPlot(shares, content, *envelope))


def _plotted_ranks(n: int) -> NDArray[np.intp]:
    """Ranks from 0. A large sample is thinned, least near the extremes, which are always kept."""
    if n <= _MAX_POINTS:
        return np.arange(n)
    share = np.sin(np.linspace(0.0, np.pi / 2, _MAX_POINTS)) ** 2
    skipped: NDArray[np.intp] = np.rint(share * (n - _MAX_POINTS)).astype(np.intp)
    return np.arange(_MAX_POINTS) + skipped
