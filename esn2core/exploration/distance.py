"""Distances between two distributions, with a small relative error even when they are tiny.

Each integrates a function of the log density ratio against f1 + f2, which avoids subtracting
numbers near 1. The nodes form four lattices, on the bulk and on the edge of each distribution, so
that the difference is resolved wherever it lies. A node's weight is inversely proportional to the
combined density of the four lattices.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import log1p

from esn2core.arrays import FloatArray
from esn2core.distribution.esn import ESN, frame_of
from esn2core.distribution.frame import CanonicalFrame

# A Fibonacci lattice on the unit square. Its second coordinate is mapped to a logistic variable,
# whose tails are heavier than the normal's.
_COUNT, _STRIDE = 1597, 987
_ALONG = (2 * np.arange(_COUNT) + 1) / _COUNT - 1
_SHARE = (np.arange(_COUNT) * _STRIDE % _COUNT + 0.5) / _COUNT
_LOGISTIC_SCALE = 0.8
_ACROSS = _LOGISTIC_SCALE * np.log(_SHARE / (1 - _SHARE))
_HALF_WIDTH = 8.0

_ERROR_RATE = 0.05
# min(f1, f2) = sqrt(f1 f2) exp(-|log ratio| / 2), and the last factor is the Fourier transform of
# 1 / (1/4 + t^2). So the error rate with n observations is the integral over t of
# M(t)^n / (4 pi (1/4 + t^2)), for the M of `_log_affinities`.
_FREQUENCIES = 0.3 * np.arange(48)
_FREQUENCY_WEIGHTS = np.where(_FREQUENCIES, 0.6, 0.3) / (np.pi + 4 * np.pi * _FREQUENCIES**2)
_POOLS_PER_LOG_UNIT = 8
_LARGEST_LOG_RATIO = 100.0


@dataclass(frozen=True)
class _Lattice:
    """Canonical nodes x1 = centre + width sinh(u), u evenly spaced, to centre ± _HALF_WIDTH."""

    centre: float
    width: float

    @property
    def span(self) -> float:
        return math.asinh(_HALF_WIDTH / self.width)

    def nodes(self) -> FloatArray:
        return np.stack([self.centre + self.width * np.sinh(self.span * _ALONG), _ACROSS])

    def density(self, x1: FloatArray) -> FloatArray:
        """The number of nodes per unit of x1."""
        squared = (x1 - self.centre) ** 2
        inside: FloatArray = _COUNT / 2 / self.span / np.sqrt(self.width**2 + squared)
        return np.where(squared < _HALF_WIDTH**2, inside, 0.0)


def total_variation(first: ESN, second: ESN) -> float:
    """The total variation distance between two distributions.

    It is the most by which they disagree about the probability of any event.

    Parameters
    ----------
    first, second : ESN
        Both of dimension 1, or both of dimension 2.

    Returns
    -------
    float
        Half the integral of ``abs(f1 - f2)``, with a relative error of about 1%. It is NaN if the
        distance is too small to tell from rounding error.

    Examples
    --------
    >>> from esn2core import ESN, total_variation
    >>> print(f"{total_variation(ESN(0, 1, 0), ESN(0, 1, 1)):.2f}")
    0.25
    """
    frames = _frames(first, second)
    if _same(first, second):
        return 0.0
    log_ratio, larger = _log_ratios(frames)
    with np.errstate(under="ignore"):
        variation = float(larger @ -np.expm1(-np.abs(log_ratio))) / 2
    return math.nan if variation < 100 * max(map(_rounding_error, frames)) else variation


def observations_to_tell_apart(first: ESN, second: ESN) -> float:
    """The sample size at which two distributions are told apart 95% of the time.

    The sample is equally likely to come from either distribution, and the one with the higher
    likelihood is chosen. No rule has a lower error rate. A test that must also estimate the
    parameters needs more observations.

    Parameters
    ----------
    first, second : ESN
        Both of dimension 1, or both of dimension 2.

    Returns
    -------
    float
        The sample size, which is not rounded and is at least 1. It is inf for equal distributions,
        and NaN if their difference is too small to tell from rounding error.

    Examples
    --------
    >>> from esn2core import ESN, observations_to_tell_apart
    >>> round(observations_to_tell_apart(ESN(0, 1, 0), ESN(0.5, 1, 0)))
    43
    """
    from scipy.optimize import brentq

    frames = _frames(first, second)
    if _same(first, second):
        return math.inf
    with np.errstate(under="ignore"):
        log_ratio, larger = _log_ratios(frames)
        hellinger = float(larger @ np.expm1(np.abs(log_ratio) / -2) ** 2) / 2  # 1 - M(0)
        if math.sqrt(hellinger) < 1000 * max(map(_rounding_error, frames)):
            return math.nan
        if hellinger > 1 - 2 * _ERROR_RATE:  # the error rate at n = 1 is at most M(0) / 2
            return 1.0
        logs = _log_affinities(log_ratio, larger, hellinger)

        def excess_error(n: float) -> float:
            return float(np.exp(n * logs).real @ _FREQUENCY_WEIGHTS) - _ERROR_RATE

        if excess_error(1.0) <= 0:
            return 1.0
        return float(brentq(excess_error, 1.0, 3 / -logs[0].real, rtol=1e-6))


def _frames(first: ESN, second: ESN) -> tuple[CanonicalFrame, CanonicalFrame]:
    """Two bivariate frames. Univariate ESNs gain an independent normal, which keeps distances."""
    frames = frame_of(first, "first", (1, 2)), frame_of(second, "second", (first.k,))
    if first.k == 2:
        return frames
    first, second = (
        ESN.from_dp([xi, 0, Omega, 0, 1, alpha, 0, tau])
        for xi, Omega, alpha, tau in (first.dp, second.dp)
    )
    return _frames(first, second)


def _same(first: ESN, second: ESN) -> bool:
    both_normal = first.alpha_star == second.alpha_star == 0
    return first == second or (both_normal and np.array_equal(first.dp[:-1], second.dp[:-1]))


def _log_ratios(frames: tuple[CanonicalFrame, CanonicalFrame]) -> tuple[FloatArray, FloatArray]:
    """log(f1 / f2) at each node, and the node's weight in the integral of max(f1, f2)."""
    lattices = [_lattices(frame) for frame in frames]
    own = [np.hstack([lattice.nodes() for lattice in pair]) for pair in lattices]
    coordinates = (
        np.hstack([own[0], _in_other_frame(own[1], frames[1], frames[0])]),
        np.hstack([_in_other_frame(own[0], frames[0], frames[1]), own[1]]),
    )
    with np.errstate(under="ignore", over="ignore"):
        log_f = [frame.log_density(x.T) for frame, x in zip(frames, coordinates, strict=True)]
        unit = min(frame.log_volume for frame in frames)
        node_density = sum(
            _node_density(pair, x) * math.exp(unit - frame.log_volume)
            for frame, pair, x in zip(frames, lattices, coordinates, strict=True)
        )
        larger = np.exp(np.maximum(*log_f) + unit) / node_density
        log_ratio = log_f[0] - log_f[1]
        mass = larger @ (1 + np.exp(-np.abs(log_ratio)))  # 2, apart from the quadrature error
        return log_ratio, larger * (2 / mass)


def _log_affinities(
    log_ratio: FloatArray, larger: FloatArray, hellinger: float
) -> NDArray[np.complex128]:
    """log M(t) at each frequency, for M(t) the integral of f1^(1/2 + it) f2^(1/2 - it).

    1 - M is the integral of (f1 + f2) / 2 + it (f1 - f2) less that product, and this integrand is
    of second order in the log ratio. Nodes with nearly equal log ratios are pooled into one node,
    which has their mean square.
    """
    size = np.abs(log_ratio).clip(1e-100, _LARGEST_LOG_RATIO)
    pool = (np.log(size / size.min()) * _POOLS_PER_LOG_UNIT).astype(np.intp) * 2 + (log_ratio > 0)
    mass, squares = np.bincount(pool, larger), np.bincount(pool, larger * size * size)
    used = np.flatnonzero(squares > 1e-7 * hellinger)
    size = np.sqrt(squares[used] / mass[used])
    sign = np.where(used % 2, 1, -1)
    geometric = mass[used] * np.exp(size / -2)  # the weights of sqrt(f1 f2)
    angles = _FREQUENCIES[:, None] * (sign * size)
    real = hellinger + 2 * np.sin(angles / 2) ** 2 @ geometric
    imaginary = _FREQUENCIES * (sign * -np.expm1(-size) @ mass[used]) - np.sin(angles) @ geometric
    # NumPy's log1p loses small complex arguments.
    result: NDArray[np.complex128] = log1p(-(real + 1j * imaginary))
    return result


def _lattices(frame: CanonicalFrame) -> tuple[_Lattice, _Lattice]:
    axis = frame.axis
    return _Lattice(axis.mean, 1.5 * axis.sd), _Lattice(axis.edge, 1.5 / axis.c)


def _in_other_frame(x: FloatArray, source: CanonicalFrame, target: CanonicalFrame) -> FloatArray:
    """Canonical coordinates (2, n) in another frame, without adding a large origin on the way."""
    return (target.inverse @ source.basis) @ x + target.to_canonical(source.origin)[:, None]


def _node_density(lattices: tuple[_Lattice, _Lattice], x: FloatArray) -> FloatArray:
    decay = np.exp(np.abs(x[1]) / -_LOGISTIC_SCALE)
    across: FloatArray = decay / (_LOGISTIC_SCALE * (1 + decay) ** 2)
    return (lattices[0].density(x[0]) + lattices[1].density(x[0])) * across


def _rounding_error(frame: CanonicalFrame) -> float:
    """About how far rounding in the frame moves the distribution, in total variation."""
    axis = frame.axis
    # The whitened second coordinate has an error of `conditioning` units in the last place. That
    # matters most when the mass lies far out along that coordinate.
    conditioning = float(frame.cholesky[1] @ frame.cholesky[1] / frame.cholesky[1, 1] ** 2)
    lean = abs(float(frame.slant[1])) / axis.a if axis.a else 0.0
    along = (1 + conditioning * lean**2) * (1 + axis.mean) / axis.sd
    return math.ulp(1.0) * (along + conditioning * (1 + axis.mean * lean))
