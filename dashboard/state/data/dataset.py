"""A data set, with the random subsamples that keep the plots quick."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from dashboard.notation import brief
from dashboard.state.data.selection import Selection
from dashboard.state.point import Point
from esn2core import ESN, Sample
from esn2core.arrays import FloatArray
from esn2core.examples import EXAMPLES
from esn2core.exploration import farms
from esn2core.exploration.regression import least_squares
from esn2core.fitting.report.names import short_names
from esn2core.samples import Table

# More rows than these would slow every visitor's sliders. Fits always use all of them.
LIVE_ROWS = 10_000
DRAWN_ROWS = 2_000


def label_of(name: str) -> str:
    """A column name on one line, short enough for an axis."""
    return short_names([name])[0]


@dataclass(frozen=True, eq=False)
class Dataset:
    sample: Sample
    title: str = ""
    origin: tuple[str, ...] = ()  # what it is, and its credit
    options: tuple[str, ...] = ()  # each choice that produced these values, in words

    @property
    def values(self) -> FloatArray:
        return self.sample.values

    @property
    def columns(self) -> tuple[str, ...]:
        return self.sample.columns

    @property
    def covariates(self) -> tuple[str, ...]:
        return tuple(self.sample.covariates or ())

    @property
    def notes(self) -> tuple[str, ...]:
        return self.sample.notes

    @property
    def words(self) -> str:
        """A description that identifies the data set. It may contain the user's text."""
        rows = f"{len(self.values):,} rows of {' and '.join(self.labels)}"
        if self.covariates:
            rows += f" given {', '.join(self.covariate_labels)}"
        return f"{self.title or 'the data'} ({', '.join([rows, *self.options])})"

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(short_names(self.columns))

    @property
    def covariate_labels(self) -> tuple[str, ...]:
        return tuple(short_names(self.covariates))

    @cached_property
    def live(self) -> FloatArray:
        return self._subsample(LIVE_ROWS).values

    @cached_property
    def drawn_sample(self) -> Sample:
        return self._subsample(DRAWN_ROWS)

    @property
    def drawn(self) -> FloatArray:
        return self.drawn_sample.values

    @cached_property
    def residuals(self) -> "Dataset":
        """The least-squares residuals, or the data themselves if there are no covariates."""
        if not self.covariates:
            return self
        return self.with_residuals(least_squares(self.sample)[1], "least squares")

    def with_residuals(self, values: FloatArray, method: str) -> "Dataset":
        columns = tuple(f"residual {name}" for name in self.columns)
        options = (*self.options, f"by {method} on {', '.join(self.covariate_labels)}")
        return replace(self, sample=Sample(values, columns, self.notes), options=options)

    @cached_property
    def extent(self) -> FloatArray:
        """Opposite corners of a box around the drawn rows."""
        low, high = self.drawn.min(axis=0), self.drawn.max(axis=0)
        margin = np.where(high > low, 0.05 * (high - low), 1.0)
        return np.array([low - margin, high + margin])

    def plain(self) -> tuple[Any, ...]:
        """The fields as a tuple, because a worker is never sent the dashboard's classes."""
        return tuple(getattr(self, part.name) for part in fields(self))

    def _subsample(self, count: int) -> Sample:
        if len(self.values) <= count:
            return self.sample
        rows = np.random.default_rng(0).choice(len(self.values), count, replace=False)
        covariates = {name: each[rows] for name, each in (self.sample.covariates or {}).items()}
        return Sample(self.values[rows], self.columns, covariates=covariates or None)


def simulated(truth: Sequence[float], n: int, seed: int) -> Dataset:
    """`truth` is a dp of length 8, or of length 4 for a sample of one column."""
    values = ESN.from_dp(truth).rvs(n, random_state=seed).reshape(n, -1)
    if len(truth) == 8:
        names, words = ["Y₁", "Y₂"], Point(*truth).words
    else:
        names, words = ["Y"], "ξ = {}, Ω = {}, α = {}, τ = {}".format(*map(brief, truth))
    sample = Sample(values, tuple(names))
    return Dataset(sample, "Simulated sample", (), (f"drawn with seed {seed} at {words}",))


def simulated_farms(n: int, seed: int) -> Dataset:
    origin = (
        f"Farms under a true production frontier, log(output) = {farms.INTERCEPT:g} + "
        f"{farms.SLOPE:g} log(land). The noise has σᵥ = {farms.SIGMA_V:g}, and the inefficiency is "
        f"half-normal with σᵤ = {farms.SIGMA_U:g} and mean {farms.MEAN_INEFFICIENCY:.3f}."
    )
    return Dataset(farms.farms(n, seed), "Simulated farms", (origin,), (f"seed {seed}",))


@cache
def example_table(key: str) -> Table:
    return EXAMPLES[key].table()


@lru_cache(maxsize=32)
def example(key: str, selection: Selection) -> Dataset:
    about = EXAMPLES[key]
    # The description applies only to the example's default columns.
    described = (about.description,) if selection == Selection.linked(key, {}) else ()
    sample = selection.sample_of(example_table(key))
    return Dataset(sample, about.title, (*described, about.credit), selection.options)
