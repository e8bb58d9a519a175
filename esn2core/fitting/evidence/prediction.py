"""The distribution of a new row: the least-squares fit plus the chosen model's errors.

The uncertainty of the fitted value adds a normal error, and an ESN plus a normal is again an ESN.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from esn2core import checks
from esn2core.arrays import FloatArray
from esn2core.distribution import ESN, many
from esn2core.fitting.evidence.least_squares import Line
from esn2core.fitting.search.whitening import Whitened

# To allow for the uncertain shape, a share _SHAPE_ROWS / n of the error variance is made normal.
_SHAPE_ROWS = 4.0


@dataclass(frozen=True, eq=False)
class Predictor:
    """Its methods take a numeric design matrix of shape (n_covariates, m)."""

    line: Line
    dp: FloatArray  # the errors without their normal part; the mean is 0

    @classmethod
    def of(cls, sample: Whitened, residual_dp: FloatArray) -> "Predictor":
        """Build a predictor from a fit to the residuals of least squares.

        Residuals are smaller than errors, and their spread is only an estimate. So they are scaled
        up until, for normal errors, the 95% band contains the classical prediction interval.
        """
        freedom = sample.n - sample.n_covariates - 1
        scale = math.sqrt(sample.n / freedom) * stdtrit(freedom, 0.975) / ndtri(0.975)
        scale *= math.sqrt(1 - _SHAPE_ROWS / sample.n)
        fitted = ESN.from_dp(residual_dp)
        errors = ESN(
            scale * (fitted.xi - fitted.mean()), scale**2 * fitted.Omega, fitted.alpha, fitted.tau
        )
        return cls(Line.of(sample), errors.dp)

    def _normal_part(self, design: FloatArray) -> FloatArray:
        """The variance of the added normal at each row, as a multiple of the variance of `dp`."""
        share = _SHAPE_ROWS / self.line.n
        return (self.line.variances(design) + share) / (1 - share)

    def distributions(self, design: FloatArray) -> tuple[ESN, ...]:
        errors = ESN.from_dp(self.dp)
        omega, delta = np.sqrt(errors.Omega.diagonal()), errors.delta
        units = np.outer(omega, omega)
        added = self._normal_part(design)[:, None, None] * errors.cov()
        # The selecting variable keeps its covariance with y, and only the rest of y gains variance.
        rest = (errors.Omega + added) / units - np.outer(delta, delta)
        direction = np.linalg.solve(rest, delta)
        Omega = errors.Omega + added
        alpha = direction * np.sqrt(
            Omega.diagonal(axis1=1, axis2=2) / omega**2 / (1 + direction @ delta)[:, None]
        )
        xi = self.line.heights(design) + errors.xi
        return tuple(ESN(*row, errors.tau) for row in zip(xi, Omega, alpha, strict=True))

    def quantiles(self, probabilities: ArrayLike, design: FloatArray) -> FloatArray:
        """Each column's quantiles at probabilities of shape (...), as an array (..., m, k)."""
        errors = ESN.from_dp(self.dp)
        shares = checks.probabilities(probabilities, "q")[..., None, None]
        added = np.outer(self._normal_part(design), errors.cov().diagonal())
        square, delta = errors.Omega.diagonal(), errors.delta
        alpha = delta / np.sqrt(1 - delta**2 + added / square)
        shares, alpha = np.broadcast_arrays(shares, alpha)
        standard, inner = ndtri(shares), (shares > 0) & (shares < 1)
        standard[inner] = many.ppf(shares[inner], alpha[inner], np.full(inner.sum(), errors.tau))
        result: FloatArray = (
            self.line.heights(design) + errors.xi + np.sqrt(square + added) * standard
        )
        return result
