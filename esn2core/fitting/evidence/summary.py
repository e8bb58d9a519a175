"""Estimates of the mean, covariance, skewness and kurtosis, with 95% intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from esn2core.arrays import FloatArray, read_only
from esn2core.fitting.wording import formatting
from esn2core.parameters import parameter_names
from esn2core.stored import Stored


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float

    @classmethod
    def holding(cls, estimate: float, *others: float) -> "Interval":
        return cls(estimate, min(estimate, *others), max(estimate, *others))

    def in_units(self, scale: float, origin: float = 0.0) -> "Interval":
        return Interval(*(float(origin + scale * value) for value in self))


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Stored):
    """Named estimates with their 95% intervals. It prints as a table.

    Attributes
    ----------
    names : tuple of str
        What is estimated.
    estimate, low, high : ndarray
        One entry for each name.
    """

    names: tuple[str, ...]
    estimate: FloatArray
    low: FloatArray
    high: FloatArray

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        return {
            "format_version": formatting.FORMAT_VERSION,
            "names": list(self.names),
            "estimate": self.estimate.tolist(),
            "low": self.low.tolist(),
            "high": self.high.tolist(),
        }

    def __repr__(self) -> str:
        rows = zip(self.names, self.estimate, self.low, self.high, strict=True)
        cells = [[name, *formatting.interval_cells(*values)] for name, *values in rows]
        table = formatting.table([["", "estimate", "low", "high"], *cells])
        return f"Estimates with 95% intervals\n\n{table}"


@dataclass(frozen=True)
class Moments:
    """Every interval that an analysis gives. A tuple has one for each column, or pair of them."""

    means: tuple[Interval, ...]
    deviations: tuple[Interval, ...]
    covariances: tuple[Interval, ...]
    correlations: tuple[Interval, ...]
    skewness_vector: tuple[Interval, ...]
    marginal_skewnesses: tuple[Interval, ...]
    total_skewness: Interval
    kurtosis: Interval

    def summary(self) -> Summary:
        first, *second = (Interval(*(end**2 for end in sd)) for sd in self.deviations)
        rows = [*self.means, first, *self.covariances, *second, *self.skewness_vector]
        return summary_of(parameter_names(len(self.means), "cumulant"), [*rows, self.kurtosis])


def summary_of(names: Sequence[str], intervals: Sequence[Interval]) -> Summary:
    return Summary(tuple(names), *map(read_only, np.reshape(intervals, (-1, 3)).T))
