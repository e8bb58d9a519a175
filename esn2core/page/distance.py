"""The distance between two bivariate distributions, good relative to its own size.

It integrates a function of the log density ratio against f1 + f2, so nothing near 1 is ever
subtracted. The nodes are four lattices, on the bulk and on the edge of each law, weighted by
their joint density: whichever feature carries the difference has a lattice of its own.
"""

import math
from dataclasses import dataclass

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution.esn import ESN, frame_of
from esn2core.distribution.frame import CanonicalFrame

# A Fibonacci lattice on the unit square. Its second coordinate is mapped to a logistic variable,
# whose tails outlast the normal's.
_COUNT, _STRIDE = 1597, 987
_ALONG = (2 * np.arange(_COUNT) + 1) / _COUNT - 1
_SHARE = (np.arange(_COUNT) * _STRIDE % _COUNT + 0.5) / _COUNT
_LOGISTIC_SCALE = 0.8
_ACROSS = _LOGISTIC_SCALE * np.log(_SHARE / (1 - _SHARE))
_REACH = 8.0


@dataclass(frozen=True)
class _Lattice:
    """Canonical nodes x1 = centre + width sinh(u), u evenly spaced, out to _REACH each way."""

    centre: float
    width: float

    @property
    def span(self) -> float:
        return math.asinh(_REACH / self.width)

    def nodes(self) -> FloatArray:
        return np.stack([self.centre + self.width * np.sinh(self.span * _ALONG), _ACROSS])

    def density(self, x1: FloatArray) -> FloatArray:
        """Nodes for each unit of x1."""
        squared = (x1 - self.centre) ** 2
        inside: FloatArray = _COUNT / 2 / self.span / np.sqrt(self.width**2 + squared)
        return np.where(squared < _REACH**2, inside, 0.0)


def total_variation(first: ESN, second: ESN) -> float:
    """Half the integral of |f1 - f2|, to about 1% of itself; NaN if rounding hides it."""
    frames = frame_of(first, "first", (2,)), frame_of(second, "second", (2,))
    both_normal = first.alpha_star == second.alpha_star == 0
    if first == second or (both_normal and np.array_equal(first.dp[:-1], second.dp[:-1])):
        return 0.0

    lattices = [_lattices(frame) for frame in frames]
    own = [np.hstack([lattice.nodes() for lattice in pair]) for pair in lattices]
    coordinates = (
        np.hstack([own[0], _carry(own[1], frames[1], frames[0])]),
        np.hstack([_carry(own[0], frames[0], frames[1]), own[1]]),
    )
    with np.errstate(under="ignore", over="ignore"):
        log_f = [frame.log_density(x.T) for frame, x in zip(frames, coordinates, strict=True)]
        unit = min(frame.log_volume for frame in frames)
        crowding = sum(
            _node_density(pair, x) * math.exp(unit - frame.log_volume)
            for frame, pair, x in zip(frames, lattices, coordinates, strict=True)
        )
        larger = np.exp(np.maximum(*log_f) + unit) / crowding
        gap = -np.expm1(-np.abs(log_f[0] - log_f[1]))  # 1 - smaller f / larger f
        mass = larger @ (2 - gap)  # 2, but for the error of the rule
        variation = float(larger @ gap / mass)
    return math.nan if variation < 100 * max(map(_rounding_error, frames)) else variation


def _lattices(frame: CanonicalFrame) -> tuple[_Lattice, _Lattice]:
    axis = frame.axis
    return _Lattice(axis.mean, 1.5 * axis.sd), _Lattice(axis.edge, 1.5 / axis.c)


def _carry(x: FloatArray, source: CanonicalFrame, target: CanonicalFrame) -> FloatArray:
    """Canonical coordinates (2, n) in another frame, without adding a large origin on the way."""
    return (target.inverse @ source.basis) @ x + target.to_canonical(source.origin)[:, None]


def _node_density(lattices: tuple[_Lattice, _Lattice], x: FloatArray) -> FloatArray:
    decay = np.exp(np.abs(x[1]) / -_LOGISTIC_SCALE)
    across: FloatArray = decay / (_LOGISTIC_SCALE * (1 + decay) ** 2)
    return (lattices[0].density(x[0]) + lattices[1].density(x[0])) * across


def _rounding_error(frame: CanonicalFrame) -> float:
    """About how far rounding in the frame moves the distribution, in total variation."""
    axis = frame.axis
    # The whitened second coordinate is known to `conditioning` ulps, which matters most when
    # the mass lies far out along it.
    conditioning = float(frame.cholesky[1] @ frame.cholesky[1] / frame.cholesky[1, 1] ** 2)
    lean = abs(float(frame.slant[1])) / axis.a if axis.a else 0.0
    along = (1 + conditioning * lean**2) * (1 + axis.mean) / axis.sd
    return math.ulp(1.0) * (along + conditioning * (1 + axis.mean * lean))
