"""The bivariate distribution function. Only positive terms are added, so tails do not cancel."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.distribution.frame import CanonicalFrame
from esn2core.distribution.logconcave import in_chunks, log_integrals
from esn2core.distribution.orthant import log_orthant, orthant
from esn2core.distribution.univariate import LOG_ROOT_TWO_PI
from esn2core.special import zeta1

# The absolute error of Owen's formula is negligible for probabilities above this.
_ORDINARY_PROBABILITY = 1e-5


def bivariate_cdf(frame: CanonicalFrame, y: FloatArray) -> FloatArray:
    """P(Y <= y), for y of shape (n, 2) without NaN.

    Given the hidden variable U, Y is normal: this integrates its orthant probability over U.
    """
    axis = frame.axis
    omega = np.hypot(*frame.basis.T)
    # Beyond this many scales from xi, a probability is below the smallest double.
    limit = 60.0 + max(0.0, -axis.tau)
    with np.errstate(over="ignore"):
        z = np.clip((y - frame.origin) / omega, -limit, limit)

    rows = frame.basis / omega[:, None]
    noise = rows / [axis.c, 1.0]
    spread = np.hypot(*noise.T)
    first, second = noise / spread[:, None]
    given = _GivenHidden(
        tau=axis.tau,
        slope=rows[:, 0] * (axis.a / axis.c) / spread,
        cos_half=math.hypot(*(first + second)) / 2,
        sin_half=math.hypot(*(first - second)) / 2,
    )
    bounds = z / spread - given.slope * max(0.0, -axis.tau)
    with np.errstate(under="ignore"):
        result = np.exp(in_chunks(partial(given.log_cdf, far=False), bounds, size=1024))
        far = result < _ORDINARY_PROBABILITY
        result[far] = np.exp(in_chunks(partial(given.log_cdf, far=True), bounds[far], size=32))
    return np.minimum(result, 1.0)


@dataclass(frozen=True)
class _GivenHidden:
    """Y given the hidden variable U, as two standard normals with upper bounds.

    The bounds move by -slope v, where v = U - max(0, -tau).
    """

    tau: float
    slope: FloatArray  # (2,)
    cos_half: float  # this and the next give the correlation of the two normals, as in `orthant`
    sin_half: float

    def log_cdf(self, bounds: FloatArray, *, far: bool) -> FloatArray:
        """log P(Y <= y) from the bounds (n, 2) at v = 0. Small probabilities need far=True."""
        shift = max(0.0, -self.tau)
        drop = 780.0 if far else 40.0
        upper = 2 * drop / (shift + math.sqrt(shift * shift + 2 * drop))
        lower = -min(upper, max(0.0, self.tau))
        if shift:
            log_density_at_0 = math.log(zeta1(np.asarray(self.tau)))
        else:
            log_density_at_0 = -LOG_ROOT_TWO_PI - log_ndtr(self.tau)

        def log_integrand(which: NDArray[np.intp], v: FloatArray) -> FloatArray:
            h, k = (bounds[which, i, None] - self.slope[i] * v for i in range(2))
            if far:
                inner = log_orthant(h, k, self.cos_half, self.sin_half)
            else:
                inner = np.log(np.maximum(orthant(h, k, self.cos_half, self.sin_half), 1e-300))
            result: FloatArray = inner + log_density_at_0 - v * (shift + 0.5 * v)
            return result

        cuts = np.linspace(lower, upper, 4)
        return log_integrals(log_integrand, len(bounds), cuts, log_noise=-np.inf if far else -35.0)
