"""The two numbers that no affine map changes: (alpha*, tau), or (total skewness, kurtosis).

Along its skewed axis a standardised ESN is `loading` times the hidden variable, plus a normal one.
So its total skewness is zeta_3 loading^3 and its kurtosis zeta_4 loading^4, and the ratio
kurtosis / skewness^(4/3) depends on tau alone.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX
from esn2core.special import Hidden, hidden_cumulants

CUT_NORMAL = f"a cut normal: alpha* = {ALPHA_STAR_MAX:g}"
NORMAL_PLUS_EXPONENTIAL = f"normal plus exponential: tau = {-TAU_MAX:g}"
HARDLY_CUT = f"all but normal: tau = {TAU_MAX:g}"

# The ratio of an exponential variable, which is its limit as tau falls.
_EXPONENTIAL_RATIO = 6 / 2 ** (4 / 3)


def loading_of(alpha_star: ArrayLike, hidden: Hidden) -> FloatArray:
    result: FloatArray = alpha_star / np.hypot(1.0, alpha_star * np.sqrt(hidden.variance))
    return result


def alpha_star_at(loading: FloatArray, hidden: Hidden) -> FloatArray:
    """The inverse of `loading_of`."""
    result: FloatArray = loading / np.sqrt(1 - hidden.variance * loading * loading)
    return result


def loading_for(skewness: ArrayLike, hidden: Hidden) -> FloatArray:
    """The loading that gives this total skewness, whether or not an alpha* has it."""
    result: FloatArray = np.cbrt(skewness) / np.cbrt(hidden.third)
    return result


def shape_at(alpha_star: ArrayLike, hidden: Hidden) -> tuple[FloatArray, FloatArray]:
    """The total skewness and the kurtosis."""
    loading = loading_of(alpha_star, hidden)
    return hidden.third * loading**3, hidden.fourth * loading**4


def kurtosis_ratio(skewness: ArrayLike, kurtosis: ArrayLike) -> FloatArray:
    """kurtosis / skewness^(4/3), in an order that does not underflow."""
    result: FloatArray = np.divide(kurtosis, skewness) / np.cbrt(skewness)
    return result


def ratio_at(tau: ArrayLike) -> FloatArray:
    """The ratio that every shape with this tau has. It falls as tau rises."""
    hidden = hidden_cumulants(np.asarray(tau, dtype=np.float64))
    return kurtosis_ratio(hidden.third, hidden.fourth)


def tau_for(ratio: FloatArray) -> FloatArray:
    """The inverse of `ratio_at`; for a ratio beyond the supported range, the nearer end of it."""
    taus, ratios, gaps = _ratio_table()
    ratio = np.clip(ratio, ratios[-1], ratios[0])
    tau: FloatArray = np.interp(np.log(_EXPONENTIAL_RATIO - ratio), gaps, taus)
    for _ in range(2):  # Newton steps: the table is right to 1e-5
        hidden = hidden_cumulants(tau)
        miss = hidden.fourth - ratio * np.cbrt(hidden.third) * hidden.third
        tau = tau - miss / hidden.kurtosis_rate
    return np.clip(tau, -TAU_MAX, TAU_MAX)


@cache
def _ratio_table() -> tuple[FloatArray, FloatArray, FloatArray]:
    taus = np.linspace(-TAU_MAX, TAU_MAX, 4001)
    ratios = ratio_at(taus)
    return taus, ratios, np.log(_EXPONENTIAL_RATIO - ratios)
