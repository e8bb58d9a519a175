"""Contours, marginal curves and draws of a bivariate ESN, quick enough to follow a slider."""

import numpy as np
from numpy.typing import ArrayLike

from esn2core import checks
from esn2core.arrays import FloatArray, as_floats
from esn2core.checks import RandomState
from esn2core.distribution.esn import ESN, frame_of
from esn2core.distribution.levels import levels
from esn2core.distribution.univariate import SkewedAxis
from esn2core.errors import InputError

__all__ = [
    "marginal_curve",
    "probability_contours",
    "selection_draws",
]

_HALF_TURN = np.linspace(0.0, np.pi, 161)
# A marginal curve ends where the density is exp(-12.5), or 4e-6, of its peak.
_CURVE_DEPTH = 5.0


def probability_contours(dist: ESN, probabilities: ArrayLike, points: int = 96) -> FloatArray:
    """Density contours that enclose these probabilities, (len(probabilities), points, 2).

    The last point of each repeats the first. Points crowd where the outline bends.
    """
    frame = frame_of(dist, "dist", (2,))
    points = checks.count(points, "points", least=4)
    content = np.atleast_1d(as_floats(probabilities, "probabilities"))
    if content.ndim != 1 or not ((content > 0) & (content < 1)).all():
        raise InputError("probabilities must be a sequence of numbers strictly between 0 and 1")
    table = levels(frame.axis)
    radius = table.radius(content)[:, None]

    # Trace the upper halves finely, to learn where they bend. The lower halves mirror them.
    along = table.position(radius * np.cos(_HALF_TURN))
    allocation = _point_allocation(along / (along[:, :1] - along[:, -1:]), 0.5 * np.sin(_HALF_TURN))
    share = np.linspace(0.0, 2.0, points)
    folded = np.minimum(share, 2 - share)
    angle = np.array([np.interp(folded, row, _HALF_TURN) for row in allocation]).reshape(-1, points)

    depth = radius * np.cos(angle)
    x1 = frame.axis.refine(frame.axis.refine(table.position(depth), depth), depth)
    x2 = radius * np.sin(angle) * np.sign(1 - share)
    return frame.from_canonical(np.stack([x1, x2], axis=-1))


def marginal_curve(dist: ESN, index: int, points: int = 120) -> tuple[FloatArray, FloatArray]:
    """Ascending x, (points,), and the density of component `index` at each x.

    The curve covers all but 1e-5 of the mass. Points crowd where it bends.
    """
    frame = frame_of(dist, "dist", (2,))
    (index,) = checks.indices([index], 2, "index")
    points = checks.count(points, "points", least=4)
    skewed, normal = frame.basis[index]
    scale, a = np.hypot(skewed, normal), frame.axis.a
    axis = SkewedAxis(float(a * abs(skewed) / np.hypot(scale, a * normal)), dist.tau)

    depths, positions = axis.depth_table(_CURVE_DEPTH)
    low, high = np.interp([-_CURVE_DEPTH, _CURVE_DEPTH], depths, positions)
    # Drop steps as short as rounding error. Their direction is noise, and would count as a bend.
    least = 1e-9 * (high - low)
    inside = (positions > low + least) & (positions < high - least)
    inside[1:] &= positions[1:] - positions[:-1] > least
    trace = np.concatenate([[low], positions[inside], [high]])
    depths = np.concatenate([[-_CURVE_DEPTH], depths[inside], [_CURVE_DEPTH]])
    allocation = _point_allocation(trace / (high - low), 0.5 * np.exp(-0.5 * depths**2))
    x = np.interp(np.linspace(0.0, 1.0, points), allocation, trace)

    density = np.exp(axis.log_density(x)) / scale
    if skewed < 0:
        x, density = -x[::-1], density[::-1]
    return frame.origin[index] + scale * x, density


def selection_draws(
    dist: ESN, size: int, random_state: RandomState = None
) -> tuple[FloatArray, FloatArray]:
    """Points (size, 2) from N(xi, Omega), and the hidden N(0, 1) variable (size,) of each.

    Those with hidden > -tau follow dist. For one seed the points do not depend on alpha or tau.
    """
    frame = frame_of(dist, "dist", (2,))
    size = checks.count(size, "size", least=0)
    normal = checks.generator(random_state).standard_normal((size, 3))
    whitened, noise = normal[:, 1:], normal[:, 0]
    return frame.origin + whitened @ frame.cholesky.T, (
        whitened @ frame.slant + noise
    ) / frame.axis.c


def _point_allocation(x: FloatArray, y: FloatArray) -> FloatArray:
    """The cumulative share of drawing points at each vertex of a fine curve, along the last axis.

    x must be monotone. Allocating points by sqrt(length * turn) evens out the gap between chord
    and curve. A little weight on the turn alone rounds off corners, and a little on the length
    alone keeps points on straight stretches.
    """
    dx, dy = np.diff(x), np.diff(y)
    length = np.sqrt(dx * dx + dy * dy)
    bend = np.abs(np.diff(np.arctan2(dy, np.abs(dx))))
    turn = np.zeros_like(length)
    turn[..., 1:] += 0.5 * bend
    turn[..., :-1] += 0.5 * bend
    allocation = np.zeros_like(x)
    allocation[..., 1:] = np.cumsum(np.sqrt(length * turn) + 0.3 * length + 0.15 * turn, axis=-1)
    return allocation / allocation[..., -1:]
