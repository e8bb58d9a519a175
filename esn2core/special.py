"""The zeta functions: log Phi and its derivatives, accurate in both tails."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, log_ndtr

from esn2core.arrays import FloatArray, as_floats
from esn2core.errors import InputError

# Left of this point the recurrences cancel, and the continued fraction has converged.
_TAIL_START = -3.0
_FRACTION_DEPTH = 64
# Right of this point every derivative is below the smallest double.
_VANISHING_POINT = 40.0


def zeta(order: int, x: ArrayLike) -> FloatArray:
    """The derivative of log Phi(x) of the given order, 0 to 4, elementwise."""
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
    result[~tail] = _by_recurrence(order, np.minimum(x[~tail], _VANISHING_POINT))
    if tail.any():
        result[tail] = _excess_cumulant(order, -x[tail]) - (order == 2)
    return result[()]


def zeta1(x: FloatArray) -> FloatArray:
    """phi(x) / Phi(x), without input checks."""
    with np.errstate(divide="ignore", under="ignore"):
        result: FloatArray = math.sqrt(2 / math.pi) / erfcx(x * -math.sqrt(0.5))
    return result


def truncated_variance(x: ArrayLike) -> FloatArray:
    """1 + zeta_2(x), the variance of N(0, 1) kept above -x, without cancellation."""
    x = as_floats(x, "x")
    result = np.array(1 + zeta(2, np.maximum(x, _TAIL_START)))
    tail = x < _TAIL_START
    if tail.any():
        result[tail] = _excess_cumulant(2, -x[tail])
    return result[()]


def tail_fractions(s: FloatArray, count: int) -> list[FloatArray]:
    """K_1 to K_count of K_j = 1 / (s + (j + 1) K_(j+1)), for s >= 3; zeta_1(-s) = s + K_1."""
    fraction = np.zeros_like(s)
    fractions = []
    for j in range(_FRACTION_DEPTH, 0, -1):
        fraction = 1 / (s + (j + 1) * fraction)
        if j <= count:
            fractions.append(fraction)
    return fractions[::-1]


def _by_recurrence(order: int, x: FloatArray) -> FloatArray:
    z1 = zeta1(x)
    z2 = -z1 * (x + z1)
    if order == 2:
        return z2
    z3 = -z2 * (x + z1) - z1 * (1 + z2)
    return z3 if order == 3 else -z3 * (x + 2 * z1) - 2 * z2 * (1 + z2)


def _excess_cumulant(order: int, s: FloatArray) -> FloatArray:
    """A cumulant of the excess of N(0, 1) over s, whose m-th moment is m! K_1 ... K_m."""
    k1, k2, k3, k4 = tail_fractions(s, 4)
    if order == 2:
        return k1 * (2 * k2 - k1)
    if order == 3:
        return k1 * (6 * k2 * (k3 - k1) + 2 * k1**2)
    return 6 * k1 * (4 * k2 * k3 * (k4 - k1) + 2 * k1 * k2 * (2 * k1 - k2) - k1**3)
