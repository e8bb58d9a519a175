"""What makes data unsuited to the model, whatever the fit: ties and outliers."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray

_FEW_VALUES = 12
_HEAVY_SHARE = 0.12
_LEAST_TIES = 5

_MOST_OUTLIERS = 50
_MOST_OUTLIER_SHARE = 0.05
_SPACINGS_COMPARED = 30
_OUTLIER_LEVEL = 0.005
# Lower bounds in standard deviations. Without them, any gap between rounded values would look wide.
_LEAST_GAP = 1.0
_LEAST_TAIL_SCALE = 0.25


@dataclass(frozen=True)
class Ties:
    """The repeated values of one column."""

    distinct: int
    commonest: float
    count: int  # of the commonest value
    n: int

    @classmethod
    def of(cls, column: FloatArray) -> "Ties":
        values, counts = np.unique(column, return_counts=True)
        return cls(len(values), float(values[counts.argmax()]), int(counts.max()), len(column))

    @property
    def few_values(self) -> bool:
        return self.distinct <= min(_FEW_VALUES, self.n / 2)

    @property
    def heavy(self) -> bool:
        return self.count >= max(_LEAST_TIES, _HEAVY_SHARE * self.n)


def outliers(x: FloatArray) -> NDArray[np.intp]:
    """The few rows of a whitened sample (k, n) that stand apart and distort its skewness.

    The farthest row comes first. No ESN has a longer tail than an exponential. In an exponential
    tail, j times the gap below the j-th largest value has the same distribution for every j. So if
    one such gap is far wider than the gaps further in, the rows beyond it are outliers.
    """
    n = x.shape[1]
    most = min(math.ceil(_MOST_OUTLIER_SHARE * n), _MOST_OUTLIERS)
    compared = min(_SPACINGS_COMPARED, n // 2)
    white = x
    for _ in range(2):  # whiten without the suspected rows, which could mask one another
        core = np.argpartition((white * white).sum(axis=0), n - most)[: n - most]
        white = _whitened_by(x, x[:, core])
    distances = np.sqrt((white * white).sum(axis=0))
    farthest = np.argsort(-distances)[: most + compared + 1]
    ranks = np.arange(1, len(farthest))
    gaps = -np.diff(distances[farthest]) * ranks
    # A long tail in one direction has wider gaps than the distances in all directions suggest.
    along = np.sort(white[:, farthest[0]] @ white / distances[farthest[0]])[::-1]
    widest = (gaps, -np.diff(along[: len(farthest)]) * ranks)
    mean = np.full(compared, 1 / compared)
    scales = np.max([np.convolve(part[1:], mean, "valid") for part in widest], axis=0)
    ratios = gaps[:most] / np.maximum(scales, _LEAST_TAIL_SCALE)
    chances = (1 + ratios / compared) ** -compared
    # The significance level is divided among the ranks, with half of it for the first.
    unlikely = chances * ranks[:most] * (ranks[:most] + 1) < _OUTLIER_LEVEL
    apart = np.flatnonzero(unlikely & (gaps / ranks > _LEAST_GAP)[:most])
    rows = farthest[: apart[-1] + 1 if len(apart) else 0]
    return rows if len(rows) and _inflate_skewness(x, rows) else rows[:0]


def _whitened_by(x: FloatArray, core: FloatArray) -> FloatArray:
    """x in the coordinates that whiten the core, which may have no spread in some direction."""
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(core)))
    whitener = (axes / np.sqrt(np.maximum(variances, 1e-24))).T
    result: FloatArray = whitener @ (x - core.mean(axis=1)[:, None])
    return result


def _inflate_skewness(x: FloatArray, rows: NDArray[np.intp]) -> bool:
    """Whether these rows add two standard errors to the skewness along the farthest row."""
    n = x.shape[1]
    along = x[:, rows[0]] @ x[:, rows] / math.hypot(*x[:, rows[0]])
    return bool((np.abs(along) ** 3).sum() / n > 2 * math.sqrt(6 / n))
