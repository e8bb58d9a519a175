"""Two columns of data, with the thinned copies that live plots use."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from dashboard.notation import SYMBOLS, brief
from dashboard.state.point import Point
from esn2core import Analysis, Sample, load_example
from esn2core.page import EXAMPLES, FloatArray, GoodnessOfFit

# More rows than these would slow every visitor's sliders. Fits always use all of them.
LIVE_ROWS = 10_000
DRAWN_ROWS = 2_000


@dataclass(frozen=True, eq=False)
class Dataset:
    values: FloatArray  # (n, 2)
    columns: tuple[str, ...]
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, sample: Sample, *notes: str) -> "Dataset":
        return cls(sample.values, sample.columns, (*notes, *sample.notes))

    @cached_property
    def live(self) -> FloatArray:
        return self._thinned(LIVE_ROWS)

    @cached_property
    def drawn(self) -> FloatArray:
        return self._thinned(DRAWN_ROWS)

    @cached_property
    def extent(self) -> FloatArray:
        """Opposite corners of a box around the drawn rows."""
        low, high = self.drawn.min(axis=0), self.drawn.max(axis=0)
        margin = np.where(high > low, 0.05 * (high - low), 1.0)
        return np.array([low - margin, high + margin])

    def _thinned(self, rows: int) -> FloatArray:
        if len(self.values) <= rows:
            return self.values
        return np.random.default_rng(0).choice(self.values, rows, replace=False)


@dataclass(frozen=True, eq=False)
class BestFit:
    data: Dataset
    analysis: Analysis
    goodness: GoodnessOfFit

    @property
    def estimate(self) -> Point:
        return Point(*self.analysis.fit.dp.tolist())


def simulated(truth: Point, n: int, seed: int) -> Dataset:
    drawn_at = ", ".join(f"{SYMBOLS[k]} = {brief(v)}" for k, v in truth._asdict().items())
    note = f"Drawn at {drawn_at}. Resample draws at the sliders' point."
    return Dataset(truth.distribution.rvs(n, random_state=seed), ("Y₁", "Y₂"), (note,))


@cache
def example(key: str) -> Dataset:
    return Dataset.of(load_example(key), EXAMPLES[key].description, EXAMPLES[key].credit)
