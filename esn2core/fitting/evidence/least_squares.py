"""The line of least squares, and intervals for it that allow for a changing spread."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.search.whitening import Whitened

# A row whose leverage is this near 1 is fitted exactly, so its residual says nothing.
_EXACT = 1e-8
# A greater kurtosis would take more than half of the degrees of freedom.
_MOST_KURTOSIS = 2.0


@dataclass(frozen=True, eq=False)
class Line:
    centre: FloatArray  # (q,): the means of the covariates and their indicators
    mean: FloatArray  # (k,): the line's height there
    slopes: FloatArray  # (q, k)
    whitener: FloatArray  # (q, q): takes centred covariates to z, of covariance I
    sandwich: FloatArray  # (k, 1 + q, 1 + q): HC3 for (1, z), in units of the errors' variance
    n: int

    @classmethod
    def of(cls, sample: Whitened) -> "Line":
        n, terms = sample.n, np.vstack([np.ones(sample.n), sample.z])
        sandwich = np.array([(terms * row) @ terms.T for row in _row_variances(sample)[0]])
        sandwich *= (n - sample.q - 1) / n**3
        slopes = sample.per_covariate(sample.explained.T)
        return cls(sample.centre, sample.mean, slopes, sample.slope_contrasts, sandwich, n)

    def heights(self, design: FloatArray) -> FloatArray:
        """(m, k), at covariates (q, m)."""
        result: FloatArray = self.mean + (design.T - self.centre) @ self.slopes
        return result

    def variances(self, design: FloatArray) -> FloatArray:
        """Of each height, as a multiple of the errors' variance, (m,).

        It is the usual one, or the largest of the columns' sandwich variances if that is larger.
        """
        z = (design.T - self.centre) @ self.whitener
        terms = np.column_stack([np.ones(len(z)), z])
        robust = np.vecdot(terms @ self.sandwich, terms).max(axis=0)
        result: FloatArray = np.maximum(np.vecdot(terms, terms) / self.n, robust)
        return result


def effective_rows(influence: FloatArray) -> float:
    """The number of equally influential rows that would leave an estimate as concentrated."""
    shares = (influence / np.abs(influence).max()) ** 2
    return float(shares.sum() ** 2 / (shares @ shares))


def robust_intervals(sample: Whitened) -> tuple[tuple[Interval, ...], tuple[Interval, ...]]:
    """The intercept of each column, and the slopes: covariate by covariate, then by column.

    The variance is the HC3 sandwich. It is uncertain where few rows or long tails set it, so
    Student's multiple takes Satterthwaite's degrees of freedom. No interval is narrower than the
    usual one, which is right when a few rows happen to agree.
    """
    if not sample.q:
        return (), ()
    n, freedom = sample.n, sample.n - sample.q - 1
    variances, free = _row_variances(sample)
    kurtosis = ((sample.standardised() ** 4).mean(axis=1) - 3).clip(0, _MOST_KURTOSIS)

    def intervals(estimates: FloatArray, influence: FloatArray) -> list[Interval]:
        size = np.abs(influence).max()
        shares = (influence / size) ** 2
        rows = shares.sum() ** 2 / max(shares**2 @ free, _EXACT)
        own_freedom = np.clip((rows - 1) / (1 + kurtosis / 2), 1, freedom)
        robust = stdtrit(own_freedom, 0.975) * np.sqrt(variances @ shares)
        usual = stdtrit(freedom, 0.975) * np.sqrt(shares.sum() * n / freedom)
        halves = np.maximum(robust, usual) * size / n * sample.deviations
        pairs = zip(estimates.tolist(), halves.tolist(), strict=True)
        return [Interval(value, value - half, value + half) for value, half in pairs]

    estimates, contrasts = sample.per_covariate(sample.explained.T), sample.slope_contrasts
    origin = -sample.centre @ contrasts
    intercepts = intervals(sample.mean - sample.centre @ estimates, 1 + origin @ sample.z)
    each = zip(estimates, contrasts, strict=True)
    slopes = [i for values, contrast in each for i in intervals(values, contrast @ sample.z)]
    return tuple(intercepts), tuple(slopes)


def _row_variances(sample: Whitened) -> tuple[FloatArray, BoolArray]:
    """HC3's estimate for each standardised row (k, n), and which rows have one of their own."""
    room = 1 - (1 + np.einsum("qn,qn->n", sample.z, sample.z)) / sample.n
    own = (sample.standardised() / np.maximum(room, _EXACT)) ** 2
    return np.where(room > _EXACT, own, sample.n / (sample.n - sample.q - 1)), room > _EXACT
