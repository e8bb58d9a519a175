"""The standard univariate ESN, for flat arrays in which each element has its own (alpha, tau).

`ESN` builds tables for one (alpha, tau), which is slow when few elements share it. The functions
here need no tables, and are accurate for |alpha| <= 1000 and |tau| <= 30.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri

from esn2core.arrays import FloatArray
from esn2core.distribution.logconcave import log_integrals
from esn2core.distribution.orthant import orthant
from esn2core.distribution.univariate import LOG_ROOT_TWO_PI
from esn2core.special import hidden_cumulants, zeta1

# The absolute error of Owen's formula is negligible for probabilities above this.
_ORDINARY_PROBABILITY = 1e-5
# An integral is truncated where the log of its integrand has fallen this far.
_DROP = 30.0
_BATCH = 4096


def logpdf(x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
    t = np.hypot(1, alpha) * tau + alpha * x
    result: FloatArray = log_ndtr(t) - log_ndtr(tau) - x * x / 2 - LOG_ROOT_TWO_PI
    return result


def moments(alpha: FloatArray, tau: FloatArray) -> FloatArray:
    """The mean, the variance, the skewness and the excess kurtosis, (4, n)."""
    hidden, c = hidden_cumulants(tau), np.hypot(1, alpha)
    variance = (1 + alpha**2 * hidden.variance) / c**2
    loading = alpha / c / np.sqrt(variance)
    return np.array(
        [alpha / c * hidden.mean, variance, hidden.third * loading**3, hidden.fourth * loading**4]
    )


def raw_moment(order: int, alpha: FloatArray, tau: FloatArray) -> FloatArray:
    """E[X^order], from X = (alpha U + V) / c, for V ~ N(0, 1) and the hidden variable U."""
    c, boundary = np.hypot(1, alpha), zeta1(tau)
    of_u, of_v = [np.ones_like(boundary), boundary], [1, 0]
    with np.errstate(under="ignore"):
        for k in range(2, order + 1):  # integration by parts
            boundary = -tau * boundary
            of_u.append((k - 1) * of_u[k - 2] + boundary)
            of_v.append((k - 1) * of_v[k - 2])
        terms = [
            math.comb(order, k)
            * float(of_v[k])
            * c**-k
            * (alpha / c) ** (order - k)
            * of_u[order - k]
            for k in range(0, order + 1, 2)
        ]
    result: FloatArray = np.sum(terms, axis=0)
    return result


def logcdf(x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
    """Computed from the smaller tail, to avoid cancellation."""
    sign = np.where(x < moments(alpha, tau)[0], 1.0, -1.0)
    tail = _log_tail(sign * x, sign * alpha, tau)
    with np.errstate(under="ignore"):
        return np.where(sign > 0, tail, np.log1p(-np.exp(tail)))


def ppf(probability: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
    """By Newton's method on the logarithm of the smaller tail, which is concave."""
    sign, share = np.where(probability < 0.5, 1.0, -1.0), np.minimum(probability, 1 - probability)
    alpha = sign * alpha
    mean, variance, *_ = moments(alpha, tau)
    x, pending = mean + np.sqrt(variance) * ndtri(share), np.arange(len(probability))
    for _ in range(100):
        arguments = x[pending], alpha[pending], tau[pending]
        current = logcdf(*arguments)
        residual = np.log(share[pending]) - current
        x[pending] += residual * np.exp(current - logpdf(*arguments))
        if not len(pending := pending[np.abs(residual) > 1e-7]):
            break
    result: FloatArray = sign * x
    return result


def _log_tail(x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
    """log P(X <= x) for x below the mean, as a bivariate normal probability over Phi(tau)."""
    c = np.hypot(1, alpha)
    # (1 + r) / 2 and (1 - r) / 2 for r = -alpha / c, without cancellation.
    halves = (c + np.abs(alpha)) / (2 * c), 1 / (2 * c * (c + np.abs(alpha)))
    joint = orthant(x, tau, *np.sqrt(np.where(alpha < 0, halves, halves[::-1])))
    result: FloatArray = np.log(np.maximum(joint, _ORDINARY_PROBABILITY)) - log_ndtr(tau)
    rest = np.flatnonzero(joint < _ORDINARY_PROBABILITY)
    for first in range(0, len(rest), _BATCH):
        part = rest[first : first + _BATCH]
        result[part] = _log_integral(x[part], alpha[part], tau[part])
    return result


def _log_integral(x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
    """log P(X <= x) by quadrature. The log density has a second derivative of -1 or less."""
    t = np.hypot(1, alpha) * tau + alpha * x
    slope = alpha * hidden_cumulants(t).mean - x
    length = 2 * _DROP / (slope + np.sqrt(slope**2 + 2 * _DROP))

    def log_integrand(which: NDArray[np.intp], share: FloatArray) -> FloatArray:
        step = length[which, None] * share
        values: FloatArray = log_ndtr(t[which, None] - alpha[which, None] * step)
        return values + step * (x[which, None] - step / 2)

    integral = log_integrals(log_integrand, len(x), np.array([0.0, 0.25, 1.0])) + np.log(length)
    result: FloatArray = integral - x * x / 2 - log_ndtr(tau) - LOG_ROOT_TWO_PI
    return result
