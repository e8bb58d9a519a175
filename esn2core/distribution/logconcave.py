"""Quadrature in logarithms, for integrands far below the smallest double."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError

LogIntegrand = Callable[[NDArray[np.intp], FloatArray], FloatArray]

# The Clenshaw-Curtis rule on [0, 1]. It samples the ends of a panel, so it sees a steep drop there.
_DEGREE = 24
_NODES = (chebyshev.chebpts2(_DEGREE + 1) + 1) / 2
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_WEIGHTS = 1 / (1 - np.arange(0, _DEGREE + 1, 2) ** 2) @ _TO_COEFFICIENTS[::2]
_TOLERANCE = 1e-10
_MAX_PANELS = 2000


def unit_gauss_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def log_weighted_sum(log_values: FloatArray, weights: FloatArray) -> FloatArray:
    """log(exp(log_values) @ weights), for finite log_values."""
    largest = log_values.max(axis=-1)
    result: FloatArray = largest + np.log(np.exp(log_values - largest[..., None]) @ weights)
    return result


def in_chunks(
    function: Callable[[FloatArray], FloatArray], rows: FloatArray, *, size: int = 4096
) -> FloatArray:
    """Apply a function that gives one number per row, in chunks, to bound its memory."""
    result = np.empty(len(rows))
    for start in range(0, len(rows), size):
        result[start : start + size] = function(rows[start : start + size])
    return result


def log_integrals(
    log_integrand: LogIntegrand, count: int, cuts: FloatArray, *, log_noise: float = -np.inf
) -> FloatArray:
    """The logarithms of `count` integrals over [cuts[0], cuts[-1]], by adaptive bisection.

    log_integrand(which, x) takes the indices (m,) of the integrals and the abscissae (m, n), and
    must be finite. Each integrand must be unimodal, so that its peak lies next to the highest node
    and cannot be missed. Absolute errors below exp(log_noise) are accepted.
    """
    which = np.repeat(np.arange(count), len(cuts) - 1)
    start, width = np.tile(cuts[:-1], count), np.tile(np.diff(cuts), count)
    mass, error = _panels(log_integrand, which, start, width)
    while True:
        total = np.full(count, -np.inf)
        np.logaddexp.at(total, which, mass)
        # The rounding error of a logarithm grows with its size, so the tolerance does too. It is
        # capped well below 1, or a peak far from every node would be missed.
        tolerance = np.minimum(_TOLERANCE + 1e-13 * np.abs(total), 1e-4)
        allowed = np.maximum(total + np.log(tolerance), log_noise)
        split = error > allowed[which]
        if not split.any():
            return total
        if np.bincount(which).max() > _MAX_PANELS:
            raise InputError("alpha, tau or Omega is too extreme to resolve in double precision")
        half = width[split] / 2
        halves = (
            np.tile(which[split], 2),
            np.concatenate([start[split], start[split] + half]),
            np.tile(half, 2),
        )
        which = np.concatenate([which[~split], halves[0]])
        start, width, mass, error = (
            np.concatenate([old[~split], new])
            for old, new in zip(
                (start, width, mass, error),
                (*halves[1:], *_panels(log_integrand, *halves)),
                strict=True,
            )
        )


def _panels(
    log_integrand: LogIntegrand, which: NDArray[np.intp], start: FloatArray, width: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The log of each panel's integral, and of its error, from the last Chebyshev coefficients."""
    log_values = log_integrand(which, start[:, None] + width[:, None] * _NODES)
    largest = log_values.max(axis=1)
    values = np.exp(log_values - largest[:, None])
    scale = largest + np.log(width)
    remainder = np.abs(values @ _TO_COEFFICIENTS[-3:].T).sum(axis=1)
    remainder[largest - log_values.min(axis=1) < -1e-10 * largest] = (
        0.0  # constant to within rounding
    )
    with np.errstate(divide="ignore"):
        return scale + np.log(values @ _WEIGHTS), scale + np.log(remainder)
