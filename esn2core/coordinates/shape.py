"""The shape of an ESN: the two numbers that no affine map changes.

They are (alpha*, tau), or equivalently (total skewness, kurtosis). In its skewed direction, a
standardised ESN is `loading` times the hidden selection variable, plus an independent normal.
Its total skewness is therefore zeta_3 loading^3, its kurtosis is zeta_4 loading^4, and the ratio
kurtosis / skewness^(4/3) depends on tau alone. The manual writes r for the loading.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray
from esn2core.information.domain import SLACK
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX
from esn2core.special import Hidden, hidden_cumulants

NORMAL = "the normal: with no skewness, the kurtosis is 0"
CUT_NORMAL = f"a cut normal: alpha* = {ALPHA_STAR_MAX:g}"
NORMAL_PLUS_EXPONENTIAL = f"normal plus exponential: tau = {-TAU_MAX:g}"
NEARLY_NORMAL = f"nearly normal: tau = {TAU_MAX:g}"

# The kurtosis ratio of an exponential variable, which is the limit as tau goes to -inf.
_EXPONENTIAL_RATIO = 6 / 2 ** (4 / 3)
# The loading hardly changes with a large alpha*, so SLACK does not cover its rounding error.
_LOADING_SLACK = 1 + 1e-9
# Interpolation in a table this long gives tau to 1e-6, and one Newton step refines it.
_TABLE_SIZE = 2**15 + 1


def loading_of(alpha_star: ArrayLike, hidden: Hidden) -> FloatArray:
    result: FloatArray = np.divide(
        alpha_star, np.hypot(1.0, np.multiply(alpha_star, np.sqrt(hidden.variance)))
    )
    return result


def alpha_star_at(loading: FloatArray, hidden: Hidden) -> FloatArray:
    """The inverse of `loading_of`."""
    result: FloatArray = loading / np.sqrt(1 - hidden.variance * loading * loading)
    return result


def loading_for(skewness: ArrayLike, hidden: Hidden) -> FloatArray:
    """The loading that gives this total skewness. It may be larger than any alpha* allows."""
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
    """The `kurtosis_ratio` of every ESN with this tau. It falls as tau rises."""
    hidden = hidden_cumulants(np.asarray(tau, dtype=np.float64))
    return kurtosis_ratio(hidden.third, hidden.fourth)


@cache
def ratio_range() -> FloatArray:
    """The largest and the smallest ratio in the supported range, allowing for rounding."""
    return ratio_at([-TAU_MAX * SLACK, TAU_MAX * SLACK])


def beyond_a_cut(loading: FloatArray, hidden: Hidden) -> BoolArray:
    """Whether a loading needs more than the largest alpha*, allowing for rounding."""
    return loading > loading_of(ALPHA_STAR_MAX * SLACK, hidden) * _LOADING_SLACK


def tau_for(ratio: FloatArray) -> FloatArray:
    """The inverse of `ratio_at`. A ratio outside the supported range gives the nearer end."""
    taus, ratios, gaps = _ratio_table()
    ratio = np.clip(ratio, ratios[-1], ratios[0])
    tau: FloatArray = np.interp(np.log(_EXPONENTIAL_RATIO - ratio), gaps, taus)
    hidden = hidden_cumulants(tau)
    residual = hidden.fourth - ratio * np.cbrt(hidden.third) * hidden.third
    tau = tau - residual / hidden.kurtosis_rate
    return np.clip(tau, -TAU_MAX, TAU_MAX)


def cut_shape(tau: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The total skewness and the kurtosis at the largest alpha*: the lower edge of the family."""
    return shape_at(ALPHA_STAR_MAX, hidden_cumulants(np.asarray(tau, dtype=np.float64)))


def largest_tau(skewness: ArrayLike) -> FloatArray:
    """The largest supported tau that allows this total skewness, or -30 if none does."""
    taus, skewnesses, _ = cut_table()
    wanted = np.log(np.clip(skewness, skewnesses[-1], skewnesses[0]))
    tau: FloatArray = np.interp(-wanted, _minus_log_skewnesses(), taus)
    hidden = hidden_cumulants(tau)
    loading = loading_of(ALPHA_STAR_MAX, hidden)
    derivative = hidden.fourth / hidden.third - 1.5 * hidden.third * loading**2
    tau = tau - (np.log(hidden.third * loading**3) - wanted) / derivative
    return np.where(
        np.less_equal(skewness, skewnesses[-1]), TAU_MAX, np.clip(tau, -TAU_MAX, TAU_MAX)
    )


def kurtosis_range(skewness: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The least and the greatest kurtosis of the ESNs with this total skewness."""
    hidden = hidden_cumulants(largest_tau(skewness))
    low = hidden.fourth * loading_for(skewness, hidden) ** 4
    high = _ratio_table()[1][0] * np.cbrt(skewness) ** 4
    return np.minimum(low, high) + 0.0, high


def skewness_on_upper_edge(kurtosis: ArrayLike) -> FloatArray:
    """The least total skewness of the ESNs with this positive kurtosis."""
    result: FloatArray = np.divide(kurtosis, _ratio_table()[1][0]) ** 0.75
    return result


@cache
def cut_table() -> tuple[FloatArray, FloatArray, FloatArray]:
    """A rising grid of tau, with the total skewness (falling) and the kurtosis of `cut_shape`."""
    taus = _ratio_table()[0]
    return taus, *cut_shape(taus)


@cache
def _minus_log_skewnesses() -> FloatArray:
    return -np.log(cut_table()[1])


@cache
def _ratio_table() -> tuple[FloatArray, FloatArray, FloatArray]:
    taus = np.linspace(-TAU_MAX, TAU_MAX, _TABLE_SIZE)
    ratios = ratio_at(taus)
    return taus, ratios, np.log(_EXPONENTIAL_RATIO - ratios)
