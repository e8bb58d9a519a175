"""Quadrature in logarithms, for integrands far below the smallest double."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError

LogIntegrand = Callable[[NDArray[np.intp], FloatArray], FloatArray]

# Clenshaw-Curtis on [0, 1]. It samples both ends of a panel, so no cliff can hide beside one.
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
    top = log_values.max(axis=-1)
    result: FloatArray = top + np.log(np.exp(log_values - top[..., None]) @ weights)
    return result


def in_chunks(
    function: Callable[[FloatArray], FloatArray], rows: FloatArray, *, size: int = 4096
) -> FloatArray:
    """One number for each row, with the memory of the quadrature nodes bounded."""
    result = np.empty(len(rows))
    for start in range(0, len(rows), size):
        result[start : start + size] = function(rows[start : start + size])
    return result


def log_integrals(
    log_integrand: LogIntegrand, count: int, cuts: FloatArray, *, log_noise: float = -np.inf
) -> FloatArray:
    """The logarithms of `count` integrals over [cuts[0], cuts[-1]], by halving panels.

    log_integrand(which, x) takes (m,) numbers of integrals and (m, n) abscissae, and is finite.
    Each integrand must be unimodal: its peak then lies beside the highest node, in a panel that
    is never negligible. Errors below exp(log_noise) are not pursued.
    """
    which = np.repeat(np.arange(count), len(cuts) - 1)
    start, width = np.tile(cuts[:-1], count), np.tile(np.diff(cuts), count)
    mass, error = _panels(log_integrand, which, start, width)
    while True:
        total = np.full(count, -np.inf)
        np.logaddexp.at(total, which, mass)
        # A logarithm of size L is itself known only to a multiple of L ulps. The tolerance stays
        # well below 1 even so, or a peak that no node has come near would go unseen.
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
    """The logarithms of each panel's integral and of its last Chebyshev coefficients' size."""
    log_values = log_integrand(which, start[:, None] + width[:, None] * _NODES)
    top = log_values.max(axis=1)
    values = np.exp(log_values - top[:, None])
    scale = top + np.log(width)
    remainder = np.abs(values @ _TO_COEFFICIENTS[-3:].T).sum(axis=1)
    remainder[top - log_values.min(axis=1) < -1e-10 * top] = 0.0  # level, but for rounding
    with np.errstate(divide="ignore"):
        return scale + np.log(values @ _WEIGHTS), scale + np.log(remainder)
