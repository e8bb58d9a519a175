"""The ESN's slopes with their 95% intervals, and whether least squares bears them out."""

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

# m rows place a sharp edge only to about 1 / m of the spread, which Laplace's method overlooks. So
# a slope that rests on m rows keeps at least this number over m of least squares' variance.
_EDGE_ROWS = 12
# The interval of a slope that rests on fewer rows also holds that of least squares.
_FEW_ROWS = 5
# A difference of estimated variances can be near 0 by chance, and slopes that are little more than
# a standard error apart lead to the same conclusions.
_LEAST_DIFFERENCE_VARIANCE = 0.5


@dataclass(frozen=True)
class FewRows:
    """A slope that rests on a rare level, or else on one row and perhaps a few others."""

    slope: int  # its place among the slopes of one column
    row: int  # the most influential: its line if the data are from a file, else its place, from 1
    level: str | None = None
    count: int = 1  # the rows of that level


@dataclass(frozen=True)
class Difference:
    """Hausman's test of the ESN's slopes against those of least squares."""

    p_value: float = 1.0
    slope: int = 0  # the one that differs most: its place among the intervals


class _Mixture(NamedTuple):
    """Of m combinations of the slopes, for each of k columns."""

    least_squares: FloatArray  # (m, k)
    error: FloatArray  # (m, k): that of least squares, with a constant spread
    shift: FloatArray  # (m, k): from least squares, in units of its error
    variance: FloatArray  # (m, k): in the same units
    rows: FloatArray  # (m, 1): the effective number
    freedom: int

    @property
    def least_variance(self) -> FloatArray:
        return np.minimum(_EDGE_ROWS / self.rows, 1.0)


def contrast_intervals(
    sample: Whitened, grid: Posterior, contrasts: FloatArray
) -> tuple[Interval, ...]:
    """For combinations (m, q) of the slopes on the standardised covariates, column by column."""
    found = _mixture(sample, grid, contrasts)
    multiple = stdtrit(found.freedom, 0.975)
    half = multiple * np.sqrt(np.maximum(found.variance, found.least_variance))
    low, high, few = found.shift - half, found.shift + half, found.rows < _FEW_ROWS
    low = np.where(few, np.minimum(low, -multiple), low)
    high = np.where(few, np.maximum(high, multiple), high)
    ends = found.least_squares + found.error * np.array([found.shift, low, high])
    return tuple(map(Interval, *ends.reshape(3, -1).tolist()))


def difference(sample: Whitened, grid: Posterior) -> Difference:
    """If the model holds, the difference has least squares' variance less the ESN's."""
    if not sample.q:
        return Difference()
    found = _mixture(sample, grid, sample.slope_contrasts)
    least = np.maximum(found.least_variance, _LEAST_DIFFERENCE_VARIANCE)
    scores = np.abs(found.shift) / np.sqrt(np.maximum(1 - found.variance, least))
    p_value = 2 * scores.size * float(stdtr(found.freedom, -scores.max()))
    return Difference(min(p_value, 1.0), int(scores.argmax()))


def few_rows(sample: Whitened) -> tuple[FewRows, ...]:
    """Those slopes for which the rows are few beside the whole sample too."""
    found, first = [], 0
    for variable in sample.coding.variables:
        own = slice(first, first := first + len(variable.names))
        for slope in range(own.start, own.stop):
            influence = sample.slope_contrasts[slope] @ sample.z
            if effective_rows(influence) >= min(_FEW_ROWS, sample.n / _FEW_ROWS):
                continue
            row, level, count = int(np.abs(influence).argmax()), None, 1
            if variable.levels:
                levels = np.arange(1, len(variable.levels)) @ (sample.covariates(own) > 0.5)
                if (size := int((levels == levels[row]).sum())) <= 2 * _FEW_ROWS:
                    level, count = variable.levels[levels[row]], size
            found.append(FewRows(slope, int(sample.places[row]), level, count))
    return tuple(found)


def _mixture(sample: Whitened, grid: Posterior, contrasts: FloatArray) -> _Mixture:
    """Each point of the grid gives the slopes a normal law. This is their mean and variance."""
    freedom = sample.n - sample.q - 1
    lengths = np.hypot.reduce(contrasts, axis=1, initial=0.0)
    unit = contrasts / np.where(lengths > 0, lengths, 1.0)[:, None]
    loadings = directions(grid.angle, sample.k) @ sample.root.T / sample.deviations
    tilts = unit @ grid.averages.line[:, 2:].T
    tilt_variances = np.vecdot(unit @ grid.averages.covariance[:, 2:, 2:], unit).T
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
