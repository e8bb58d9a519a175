"""The zeta functions: log Phi and its derivatives, accurate in both tails."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, log_ndtr

from esn2core.arrays import FloatArray, as_floats
from esn2core.errors import InputError

# Below this x the recurrences lose digits, and the continued fraction is accurate.
_TAIL_START = -3.0
_FRACTION_STEPS = np.arange(63.0, 0.0, -1).tolist()
# Above this x every derivative is below the smallest double.
_VANISHING_POINT = 40.0


class Hidden(NamedTuple):
    """The cumulants of the hidden selection variable: N(0, 1), truncated to lie above -tau."""

    mean: FloatArray  # zeta_1
    excess: FloatArray  # tau + zeta_1, the mean distance above the truncation point
    variance: FloatArray  # 1 + zeta_2
    third: FloatArray  # zeta_3
    fourth: FloatArray  # zeta_4
    fifth: FloatArray  # zeta_5

    @property
    def kurtosis_rate(self) -> FloatArray:
        """d zeta_4 / d tau, for the variable rescaled to keep its third cumulant fixed."""
        return self.fifth - 4 / 3 * self.fourth * (self.fourth / self.third)


def zeta(order: int, x: ArrayLike) -> FloatArray:
    """The logarithm of the normal distribution function Phi, or a derivative of that logarithm.

    It is accurate in both tails.

    Parameters
    ----------
    order : {0, 1, 2, 3, 4}
        The order of the derivative. 0 gives log Phi itself, and 1 gives phi / Phi.
    x : array_like
        Where to evaluate it. An infinite x gives the limit.

    Returns
    -------
    ndarray, with the shape of x

    Examples
    --------
    >>> from esn2core import zeta
    >>> zeta(1, [-40, 0, 2]).round(4)
    array([40.025 ,  0.7979,  0.0552])
    """
    if order not in range(5):
        raise InputError(f"order must be 0, 1, 2, 3 or 4, got {order!r}")
    x = as_floats(x, "x")
    if order == 0:
        result: FloatArray = log_ndtr(x)
        return result
    if order == 1:
        return zeta1(x)
    result = np.empty_like(x)
    tail = x < _TAIL_START
    rest = np.minimum(x[~tail], _VANISHING_POINT)
    mean = zeta1(rest)
    result[~tail] = -mean * (rest + mean) if order == 2 else _cumulants(rest, mean)[order - 1]
    if tail.any():
        result[tail] = _cumulants_in_the_tail(-x[tail])[order - 1] - (order == 2)
    return result[()]


def zeta1(x: FloatArray) -> FloatArray:
    """phi(x) / Phi(x), without input checks."""
    with np.errstate(divide="ignore", under="ignore"):
        result: FloatArray = math.sqrt(2 / math.pi) / erfcx(x * -math.sqrt(0.5))
    return result


def truncated_variance(x: ArrayLike) -> FloatArray:
    """1 + zeta_2(x), the variance of N(0, 1) truncated to lie above -x, without cancellation."""
    x = as_floats(x, "x")
    result = np.array(1 + zeta(2, np.maximum(x, _TAIL_START)))
    tail = x < _TAIL_START
    if tail.any():
        result[tail] = _cumulants_in_the_tail(-x[tail])[1]
    return result[()]


def hidden_cumulants(tau: FloatArray) -> Hidden:
    """The first five cumulants of the hidden variable, without input checks."""
    tau = tau[()]
    tail = tau < _TAIL_START
    mean = zeta1(tau)
    if tau.ndim == 0:
        return Hidden(mean, *(_cumulants_in_the_tail(-tau) if tail else _cumulants(tau, mean)))
    cumulants = np.empty((5, *tau.shape))
    cumulants[:, ~tail] = _cumulants(tau[~tail], mean[~tail])
    if tail.any():
        cumulants[:, tail] = _cumulants_in_the_tail(-tau[tail])
    return Hidden(mean, *cumulants)


def tail_fractions(s: FloatArray, count: int) -> list[FloatArray]:
    """K_1 to K_count of the continued fraction K_j = 1 / (s + (j + 1) K_(j+1)), for s >= 3.

    It is the fraction of the Mills ratio: zeta_1(-s) = s + K_1.
    """
    # Python's floats are several times faster than NumPy's scalars.
    start = s if s.ndim else float(s)
    denominator: Any = start
    fractions = []
    for j in _FRACTION_STEPS:
        denominator = start + (j + 1) / denominator
        if j <= count:
            fractions.append(1 / denominator)
    return fractions[::-1] if s.ndim else list(np.array(fractions[::-1]))


def _cumulants(tau: FloatArray, mean: FloatArray) -> tuple[FloatArray, ...]:
    """Five cumulants of the hidden variable plus tau. Each is the derivative of the one before."""
    excess = tau + mean
    loss = mean * excess
    variance = 1 - loss
    third = loss * excess - mean * variance
    fourth = 2 * loss * variance - third * (excess + mean)
    return excess, variance, third, fourth, 3 * third * (loss - variance) - fourth * (excess + mean)


def _cumulants_in_the_tail(s: FloatArray) -> tuple[FloatArray, ...]:
    """The same cumulants at tau = -s, from the raw moments, of which the m-th is m! K_1 ... K_m."""
    k1, k2, k3, k4, k5 = tail_fractions(s, 5)
    m2 = 2 * k1 * k2
    m3 = 3 * k3 * m2
    m4 = 4 * k4 * m3
    variance = m2 - k1 * k1
    third = m3 - k1 * (m2 + 2 * variance)
    fourth = m4 - k1 * (m3 + 3 * third) - 3 * m2 * variance
    fifth = 5 * k5 * m4 - k1 * (m4 + 4 * fourth) - 4 * m3 * variance - 6 * m2 * third
    return k1, variance, third, fourth, fifth
