"""The interval of total skewness that the family allows at a given tau or kurtosis."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from esn2core.coordinates import shape
from esn2core.coordinates.shape import CUT_NORMAL, NEARLY_NORMAL, NORMAL, NORMAL_PLUS_EXPONENTIAL
from esn2core.parameters import TAU_MAX
from esn2core.special import hidden_cumulants


class Interval(NamedTuple):
    """A closed interval that a coordinate can take, with the name of the limit at each end."""

    low: float
    high: float
    low_limit: str
    high_limit: str


@cache
def kurtosis_limits() -> tuple[float, float]:
    """The least and the greatest kurtosis of the family."""
    least, greatest = shape.cut_shape([_tau_of_least_kurtosis(), -TAU_MAX])[1]
    return float(least), float(greatest)


@lru_cache
def skewness_at_tau(tau: float) -> Interval:
    return Interval(0.0, float(shape.cut_shape(tau)[0]), NORMAL, CUT_NORMAL)


@lru_cache
def skewness_at_kurtosis(kurtosis: float) -> Interval:
    """A kurtosis outside `kurtosis_limits` is treated, roughly, as the nearer limit."""
    lowest = _tau_of_least_kurtosis()
    high = float(shape.cut_shape(_tau_on_lower_edge(kurtosis, -TAU_MAX, lowest))[0])
    if kurtosis >= 0:
        low = float(shape.skewness_on_upper_edge(kurtosis))
        return Interval(min(low, high), high, NORMAL_PLUS_EXPONENTIAL, CUT_NORMAL)
    tau = _tau_on_lower_edge(kurtosis, TAU_MAX, lowest)
    hidden = hidden_cumulants(np.array(tau))
    low = float(hidden.third * (kurtosis / hidden.fourth) ** 0.75)
    return Interval(
        min(low, high), high, NEARLY_NORMAL if tau == TAU_MAX else CUT_NORMAL, CUT_NORMAL
    )


def _tau_on_lower_edge(kurtosis: float, end: float, lowest: float) -> float:
    """The tau between `lowest` and `end` at which the lower edge has this kurtosis."""
    from scipy.optimize import brentq

    def excess(tau: float) -> float:
        on_edge = float(shape.cut_shape(tau)[1])
        # Towards tau = 30 the kurtosis falls through hundreds of powers of ten.
        return math.log(kurtosis / on_edge) if end > 0 else on_edge - kurtosis

    if excess(end) <= 0:
        return end
    if excess(lowest) >= 0:
        return lowest
    return float(brentq(excess, lowest, end, xtol=1e-13))


@cache
def _tau_of_least_kurtosis() -> float:
    from scipy.optimize import minimize_scalar

    return float(minimize_scalar(lambda tau: shape.cut_shape(tau)[1], (1, 2, 3), tol=1e-9).x)
