"""Whether one sample's Wald intervals and likelihood-ratio region hold the true parameters."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtr, chdtri, ndtri

from esn2core.arrays import FloatArray
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.multistart import Search
from esn2core.parameters import Coordinates
from esn2core.precision import standard_errors
from esn2core.profiling import profile_loglik

LEVEL = 0.95
WALD_REACH = float(ndtri((1 + LEVEL) / 2))  # standard errors on each side of an estimate
SYSTEMS: tuple[Coordinates, ...] = get_args(Coordinates)


def errors_at(dp: FloatArray, n: int, tau_known: bool, coordinates: Coordinates) -> FloatArray:
    """Standard errors, (p,). They are NaN outside the supported range, and last if tau is known."""
    errors = standard_errors(dp, n, tau_known=tau_known, coordinates=coordinates, invalid="nan")
    return np.append(errors[: len(dp) - 1], np.nan) if tau_known else errors


def share_covered(misses: FloatArray, errors: FloatArray, tau_known: bool) -> FloatArray:
    """The share of the Wald intervals that cover, (p,), given each estimate minus the truth.

    Every fit counts. An infinite error covers, and a NaN does not.
    """
    if not len(misses):
        return np.full(misses.shape[1], np.nan)
    shares: FloatArray = (np.abs(misses) / WALD_REACH <= errors).mean(axis=0)
    return np.append(shares[:-1], np.nan) if tau_known else shares


def likelihood_ratio(search: Search, dp: FloatArray, tau: float | None) -> float:
    """Twice the drop from the highest log-likelihood, with no penalty, to the profile at dp."""
    sample = search.sample
    plain = Search(sample, penalised=False) if search.exact.penalised else search
    maximum = sample.normal_loglik + plain.best(tau, Meter()).loglik_ratio
    return 2 * (maximum - float(profile_loglik(dp, sample.y)))


@dataclass(frozen=True, eq=False)
class Ratios:
    """Likelihood ratios, with the chi-squared law that they follow at a regular point."""

    values: FloatArray
    degrees: int  # of freedom: the number of tested parameters

    @property
    def critical(self) -> float:
        """The law's 95% point."""
        return float(chdtri(self.degrees, 1 - LEVEL))

    @property
    def covered(self) -> float:
        """The share of the ratios up to the 95% point."""
        return float(np.mean(self.values <= self.critical))

    def nominal(self, ratio: ArrayLike) -> FloatArray:
        """The law's distribution function. A ratio of 0 can come out just below 0."""
        shares: FloatArray = chdtr(self.degrees, np.maximum(ratio, 0))
        return shares
