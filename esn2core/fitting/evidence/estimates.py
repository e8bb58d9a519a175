"""Estimates with their 95% intervals."""

from dataclasses import dataclass
from typing import NamedTuple


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float

    @classmethod
    def containing(cls, estimate: float, *others: float) -> "Interval":
        return cls(estimate, min(estimate, *others), max(estimate, *others))

    def in_units(self, scale: float, origin: float = 0.0) -> "Interval":
        return Interval(*(float(origin + scale * value) for value in self))


@dataclass(frozen=True)
class Moments:
    """A tuple has one interval for each column, or for each pair of columns."""

    means: tuple[Interval, ...]
    deviations: tuple[Interval, ...]
    covariances: tuple[Interval, ...]
    correlations: tuple[Interval, ...]
    skewness_vector: tuple[Interval, ...]
    marginal_skewnesses: tuple[Interval, ...]
    total_skewness: Interval
    kurtosis: Interval

    def cumulant_coordinates(self) -> list[Interval]:
        first, *second = (Interval(*(end**2 for end in sd)) for sd in self.deviations)
        covariance = [first, *self.covariances, *second]
        return [*self.means, *covariance, *self.skewness_vector, self.kurtosis]
