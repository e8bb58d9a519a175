"""The least-squares fit, with intervals that allow for heteroscedasticity."""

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
    # (n_covariates,): the means of the covariates, with categories as indicators.
    centre: FloatArray
    mean: FloatArray  # (k,): the fitted value at those means
    slopes: FloatArray  # (n_covariates, k)
    whitener: FloatArray  # a square matrix that takes centred covariates to z, of covariance I
    # For each column, the HC3 covariance of the coefficients of (1, z), over the error variance.
    sandwich: FloatArray
    n: int

    @classmethod
    def of(cls, sample: Whitened) -> "Line":
        n, terms = sample.n, np.vstack([np.ones(sample.n), sample.z])
        sandwich = np.array([(terms * row) @ terms.T for row in _row_variances(sample)[0]])
        sandwich *= (n - sample.n_covariates - 1) / n**3
        slopes = sample.per_covariate(sample.explained.T)
        return cls(sample.centre, sample.mean, slopes, sample.slope_contrasts, sandwich, n)

    def heights(self, design: FloatArray) -> FloatArray:
        """The fitted values, (m, k), at covariates of shape (n_covariates, m)."""
        result: FloatArray = self.mean + (design.T - self.centre) @ self.slopes
        return result

    def variances(self, design: FloatArray) -> FloatArray:
        """The variance of each fitted value, as a multiple of the error variance, (m,).

        It is the largest of the classical variance and the columns' sandwich variances.
        """
        z = (design.T - self.centre) @ self.whitener
        terms = np.column_stack([np.ones(len(z)), z])
        robust = np.vecdot(terms @ self.sandwich, terms).max(axis=0)
        result: FloatArray = np.maximum(np.vecdot(terms, terms) / self.n, robust)
        return result


def effective_rows(influence: FloatArray) -> float:
    """The effective number of rows behind an estimate, by Kish's formula on squared influences."""
    shares = (influence / np.abs(influence).max()) ** 2
    return float(shares.sum() ** 2 / (shares @ shares))


def robust_intervals(sample: Whitened) -> tuple[tuple[Interval, ...], tuple[Interval, ...]]:
    """The intercept of each column, and the slopes, ordered by covariate and then by column.

    The variance is the HC3 sandwich. That is itself uncertain if it depends on few rows or the
    tails are long. So the t quantile has Satterthwaite's degrees of freedom: the effective number
    of rows minus one, reduced by up to half for long tails. No interval is narrower than the
    classical one, which guards against a few rows that happen to agree.
    """
    if not sample.n_covariates:
        return (), ()
    n, freedom = sample.n, sample.n - sample.n_covariates - 1
    variances, free = _row_variances(sample)
    kurtosis = ((sample.standardised() ** 4).mean(axis=1) - 3).clip(0, _MOST_KURTOSIS)

    def intervals(estimates: FloatArray, influence: FloatArray) -> list[Interval]:
        size = np.abs(influence).max()
        shares = (influence / size) ** 2
        rows = shares.sum() ** 2 / max(shares**2 @ free, _EXACT)
        satterthwaite = np.clip((rows - 1) / (1 + kurtosis / 2), 1, freedom)
        robust = stdtrit(satterthwaite, 0.975) * np.sqrt(variances @ shares)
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
    """HC3's variance for each standardised row, (k, n), and which rows are not fitted exactly."""
    residual_share = 1 - (1 + np.einsum("qn,qn->n", sample.z, sample.z)) / sample.n
    hc3 = (sample.standardised() / np.maximum(residual_share, _EXACT)) ** 2
    classical = sample.n / (sample.n - sample.n_covariates - 1)
    return np.where(residual_share > _EXACT, hc3, classical), residual_share > _EXACT
