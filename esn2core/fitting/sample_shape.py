"""A sample's total skewness and kurtosis, from its moments, with bootstrap replicates."""

from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray
from esn2core.fitting.search.whitening import whiten

_RESAMPLES = 300
# Larger samples are resampled in random groups of rows, which have the same moments on average.
_MOST_GROUPS = 2000


@dataclass(frozen=True, eq=False)
class SampleShape:
    """(total skewness, excess kurtosis), as the cumulant coordinates define them."""

    point: tuple[float, float]
    cloud: FloatArray  # (at most 300, 2), one row for each resample


def sample_shape(y: ArrayLike) -> SampleShape:
    """For one or two columns. The bootstrap is seeded, so the same data give the same result."""
    x = whiten(y).x
    k, n = x.shape
    generator, groups = np.random.default_rng(0), min(n, _MOST_GROUPS)
    group = generator.permutation(n) % groups
    # Every product of four of (1, x1, x2), summed over each group.
    factors, totals = np.vstack([np.ones(n), x]), np.empty((*[k + 1] * 4, groups))
    for index in combinations_with_replacement(range(k + 1), 4):
        total = np.bincount(group, factors[list(index)].prod(axis=0))
        for order in permutations(index):
            totals[order] = total
    sums = np.moveaxis(totals, -1, 0)
    counts = generator.multinomial(groups, np.full(groups, 1 / groups), _RESAMPLES)
    skewness, kurtosis = _shapes(sums.sum(axis=0)[None])[0].tolist()
    return SampleShape((skewness, kurtosis), _shapes(np.tensordot(counts, sums, 1)))


def _shapes(sums: FloatArray) -> FloatArray:
    """Skewness and kurtosis from sums of products, (m, k + 1, k + 1, k + 1, k + 1).

    Resamples with a singular covariance are left out.
    """
    k = sums.shape[1] - 1
    moments = sums / sums[:, :1, :1, :1, :1]
    moments = moments[np.linalg.eigvalsh(moments[..., 0, 0])[:, 0] > 1e-12]
    # The rows of this map take (1, x) to whitened coordinates.
    white = np.linalg.inv(np.linalg.cholesky(moments[..., 0, 0]))[:, 1:]
    square = white.mT @ white
    weighted = np.einsum("mabcd,mcd->mab", moments, square)
    skewness = np.linalg.norm((white @ weighted)[..., 0], axis=1)
    return np.column_stack([skewness, (weighted * square).sum(axis=(1, 2)) - k * (k + 2)])
