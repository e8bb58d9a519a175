"""The distribution of a new row: the chosen model's errors about the line of least squares.

The line is itself uncertain. That adds a normal error, and an ESN plus a normal is again an ESN.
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

# The shape is uncertain too, so this number over n of the errors' variance is taken as normal.
_SHAPE_ROWS = 4.0


@dataclass(frozen=True, eq=False)
class Predictor:
    """Its methods take covariates as numbers, (q, m)."""

    line: Line
    dp: FloatArray  # of the rest of the errors, whose mean is 0

    @classmethod
    def of(cls, sample: Whitened, residual_dp: FloatArray) -> "Predictor":
        """Residuals are smaller than errors, and their spread is only an estimate.

        They are scaled up so that for normal errors the 95% band holds that of least squares.
        """
        freedom = sample.n - sample.q - 1
        scale = math.sqrt(sample.n / freedom) * stdtrit(freedom, 0.975) / ndtri(0.975)
        scale *= math.sqrt(1 - _SHAPE_ROWS / sample.n)
        law = ESN.from_dp(residual_dp)
        errors = ESN(scale * (law.xi - law.mean()), scale**2 * law.Omega, law.alpha, law.tau)
        return cls(Line.of(sample), errors.dp)

    def _normal_part(self, design: FloatArray) -> FloatArray:
        """Its variance at each row, as a multiple of the variance of `dp`."""
        share = _SHAPE_ROWS / self.line.n
        return (self.line.variances(design) + share) / (1 - share)

    def distributions(self, design: FloatArray) -> tuple[ESN, ...]:
        errors = ESN.from_dp(self.dp)
        omega, delta = np.sqrt(errors.Omega.diagonal()), errors.delta
        units = np.outer(omega, omega)
        added = self._normal_part(design)[:, None, None] * errors.cov()
        # The hidden variable keeps its covariance with y, and the rest of y grows.
        rest = (errors.Omega + added) / units - np.outer(delta, delta)
        direction = np.linalg.solve(rest, delta)
        Omega = errors.Omega + added
        alpha = direction * np.sqrt(
            Omega.diagonal(axis1=1, axis2=2) / omega**2 / (1 + direction @ delta)[:, None]
        )
        xi = self.line.heights(design) + errors.xi
        return tuple(ESN(*row, errors.tau) for row in zip(xi, Omega, alpha, strict=True))

    def quantiles(self, q: ArrayLike, design: FloatArray) -> FloatArray:
        """Each column's quantiles q (...), as (..., m, k)."""
        errors, shares = ESN.from_dp(self.dp), checks.probabilities(q, "q")[..., None, None]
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
