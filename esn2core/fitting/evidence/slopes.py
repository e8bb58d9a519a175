"""The ESN's slopes with their 95% intervals, and a test of whether least squares agrees."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.posterior import Posterior
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.evidence.least_squares import effective_rows
from esn2core.fitting.search.rows import directions
from esn2core.fitting.search.whitening import Whitened

# m rows locate a sharp edge only to about 1 / m of the spread, which Laplace's method overlooks. So
# the variance of a slope that rests on m effective rows is at least min(_EDGE_ROWS / m, 1) times
# the classical least-squares variance.
_EDGE_ROWS = 12
# With fewer effective rows, a slope's interval is widened to contain the classical interval.
_FEW_ROWS = 5
# In Hausman's test, the variance of the difference is at least this share of the least-squares
# variance. Its estimate can be near 0 by chance, and slopes that are little more than a standard
# error apart lead to the same conclusions.
_LEAST_DIFFERENCE_VARIANCE = 0.5


@dataclass(frozen=True)
class FewRows:
    """A slope that rests on a rare level, or else on one row and perhaps a few others."""

    slope: int  # its index among the slopes of one column
    row: int  # the most influential row: its line in the file, or else its position from 1
    level: str | None = None
    count: int = 1  # the rows of that level


@dataclass(frozen=True)
class Difference:
    """Hausman's test of the ESN's slopes against those of least squares."""

    p_value: float = 1.0
    slope: int = 0  # the index, among the intervals, of the slope that differs most


class _Mixture(NamedTuple):
    """The posterior of m linear combinations of the slopes, for each of k columns."""

    least_squares: FloatArray  # (m, k)
    error: FloatArray  # (m, k): the classical standard error of least squares
    shift: FloatArray  # (m, k): posterior mean minus least squares, in units of `error`
    variance: FloatArray  # (m, k): in the same units
    rows: FloatArray  # (m, 1): the effective number of rows
    freedom: int

    @property
    def least_variance(self) -> FloatArray:
        return np.minimum(_EDGE_ROWS / self.rows, 1.0)


def contrast_intervals(
    sample: Whitened, grid: Posterior, contrasts: FloatArray
) -> tuple[Interval, ...]:
    """Intervals of linear combinations, (m, n_covariates), of the slopes on z, for each column."""
    found = _mixture(sample, grid, contrasts)
    multiple = stdtrit(found.freedom, 0.975)
    half = multiple * np.sqrt(np.maximum(found.variance, found.least_variance))
    low, high, few = found.shift - half, found.shift + half, found.rows < _FEW_ROWS
    low = np.where(few, np.minimum(low, -multiple), low)
    high = np.where(few, np.maximum(high, multiple), high)
    ends = found.least_squares + found.error * np.array([found.shift, low, high])
    return tuple(map(Interval, *ends.reshape(3, -1).tolist()))


def difference(sample: Whitened, grid: Posterior) -> Difference:
    """Hausman's test, with Bonferroni's correction over the slopes.

    Under the model, the variance of the difference is the least-squares variance minus the variance
    of the ESN's slope.
    """
    if not sample.n_covariates:
        return Difference()
    found = _mixture(sample, grid, sample.slope_contrasts)
    least = np.maximum(found.least_variance, _LEAST_DIFFERENCE_VARIANCE)
    scores = np.abs(found.shift) / np.sqrt(np.maximum(1 - found.variance, least))
    p_value = 2 * scores.size * float(stdtr(found.freedom, -scores.max()))
    return Difference(min(p_value, 1.0), int(scores.argmax()))


def few_rows(sample: Whitened) -> tuple[FewRows, ...]:
    """The slopes that rest on few rows, both in number and as a share of the sample."""
    found, first = [], 0
    for variable in sample.coding.variables:
        columns = slice(first, first := first + len(variable.names))
        for slope in range(columns.start, columns.stop):
            influence = sample.slope_contrasts[slope] @ sample.z
            if effective_rows(influence) >= min(_FEW_ROWS, sample.n / _FEW_ROWS):
                continue
            row, level, count = int(np.abs(influence).argmax()), None, 1
            if variable.levels:
                levels = np.arange(1, len(variable.levels)) @ (sample.covariates(columns) > 0.5)
                if (size := int((levels == levels[row]).sum())) <= 2 * _FEW_ROWS:
                    level, count = variable.levels[levels[row]], size
            found.append(FewRows(slope, int(sample.row_numbers[row]), level, count))
    return tuple(found)


def _mixture(sample: Whitened, grid: Posterior, contrasts: FloatArray) -> _Mixture:
    """The posterior mean and variance of the slopes, which are normal at each point of the grid."""
    freedom = sample.n - sample.n_covariates - 1
    lengths = np.hypot.reduce(contrasts, axis=1, initial=0.0)
    unit = contrasts / np.where(lengths > 0, lengths, 1.0)[:, None]
    loadings = directions(grid.angle, sample.k) @ sample.root.T / sample.deviations
    tilts = unit @ grid.marginals.coefficients[:, 2:].T
    tilt_variances = np.vecdot(unit @ grid.marginals.covariance[:, 2:, 2:], unit).T
    shift = -(tilts * grid.weight) @ loadings
    along = ((tilts**2 + tilt_variances) * grid.weight) @ loadings**2 - shift**2
    # Across the skewing direction the model is least squares.
    across = grid.weight @ (1 - loadings**2)
    rows = [effective_rows(each @ sample.z) if each.any() else sample.n for each in unit]
    return _Mixture(
        least_squares=contrasts @ sample.explained.T,
        error=np.outer(lengths, sample.deviations) / np.sqrt(freedom),
        shift=shift * np.sqrt(freedom),
        variance=along * freedom + across,
        rows=np.array(rows, dtype=np.float64)[:, None],
        freedom=freedom,
    )
