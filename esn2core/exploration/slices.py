"""Lines and planes through the bivariate parameter space, along which the dashboard plots."""

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray
from esn2core.parameters import Known, parameter_names, unpack
from esn2core.precision import log_standard_errors


def varied(dp: ArrayLike, **values: ArrayLike) -> FloatArray:
    """Copies of one dp, (..., 8), with the named entries replaced by arrays that broadcast."""
    entries = dict(zip(parameter_names(), np.asarray(dp, dtype=float), strict=True)) | values
    return np.stack(np.broadcast_arrays(*entries.values()), axis=-1)


def alpha_star_of(correlation: ArrayLike, alpha1: ArrayLike, alpha2: ArrayLike) -> FloatArray:
    """alpha* for many slants, without a dp for each."""
    across = np.multiply(alpha2, np.sqrt(1 - np.square(correlation)))
    result: FloatArray = np.hypot(np.add(alpha1, np.multiply(alpha2, correlation)), across)
    return result


def least_skewed_alpha1(correlation: float, alpha2: float) -> float:
    """The alpha1 at which alpha* is smallest."""
    return -correlation * alpha2


def least_skewed_s1(correlation: float, s2: float) -> float:
    """The first entry of the skewness vector at which the total skewness is smallest."""
    return correlation * s2


def slant_rings(
    correlation: float, alpha_star: FloatArray, angle: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """(alpha1, alpha2) around the ellipses on which alpha* is constant."""
    alpha2 = alpha_star * np.sin(angle) / np.sqrt(1 - correlation**2)
    return alpha_star * np.cos(angle) - correlation * alpha2, alpha2


def with_alpha_star(dp: ArrayLike, alpha_star: ArrayLike) -> FloatArray:
    """dp with alpha rescaled to each alpha*, (..., 8). An alpha of 0 grows along alpha1."""
    point = unpack(dp)
    first, second = point.alpha / point.alpha_star if point.alpha_star else (1.0, 0.0)
    return varied(dp, alpha1=np.multiply(alpha_star, first), alpha2=np.multiply(alpha_star, second))


def gaussian_decay_rate(alpha_star: float) -> float:
    """The b for which the vanishing eigenvalues fall like exp(-b tau^2) as tau grows.

    Their scale is E[zeta_1(t)^2], and t tends to N(c tau, alpha*^2).
    """
    return (1 + alpha_star**2) / (1 + 2 * alpha_star**2)


def normal_fit(y: FloatArray) -> FloatArray:
    """The dp of the normal distribution with the mean and covariance of y, (n, k)."""
    k = y.shape[1]
    cov = np.cov(y, rowvar=False, bias=True).reshape(k, k)
    return np.array([*y.mean(axis=0), *cov[np.triu_indices(k)], *np.zeros(k + 1)])


def errors_grow_near_the_normal(dp: ArrayLike, known: Known) -> BoolArray:
    """Which direct standard errors grow without bound as alpha -> 0 from a general direction.

    Each tends to a constant or grows at least like 1 / alpha*, so two points tell them apart.
    """
    slants = np.array([1e-3, 1e-5])
    far, near = log_standard_errors(varied(dp, alpha1=slants, alpha2=0.37 * slants), known=known)
    result: BoolArray = near - far > np.log(10)
    return result
