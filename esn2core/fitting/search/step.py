"""Trust-region steps in (angle, log alpha*, asinh tau) that keep within the bounds."""

import math

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.objective import QuadraticModels
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

# Below this the skewness is under 1e-6, and the model cannot be told from the normal.
ALPHA_STAR_FLOOR = 0.01
# The bounds of a position: angle, alpha* and tau.
_LOW = np.array([-math.inf, ALPHA_STAR_FLOOR, -TAU_MAX])
_HIGH = np.array([math.inf, ALPHA_STAR_MAX, TAU_MAX])
# A point this near a bound is moved onto it, since rounding would hide the effect of the step.
NEAR_BOUND = 1e-4


def coordinates(position: FloatArray) -> FloatArray:
    """Positions (angle, alpha*, tau) as (angle, log alpha*, asinh tau), along the last axis."""
    return np.array([position[..., 0], np.log(position[..., 1]), np.arcsinh(position[..., 2])]).T


_LOW_COORDINATES, _HIGH_COORDINATES = coordinates(_LOW), coordinates(_HIGH)


def units(points: QuadraticModels) -> FloatArray:
    """The unit of length in each coordinate, (b, 3). A sharp cut has narrow peaks in the angle."""
    unit = np.ones(points.position.shape)
    unit[:, 0] = (1 + points.coefficients[:, 1]) ** -0.5
    return unit


def bounded_step(
    points: QuadraticModels, free: BoolArray, radius: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each point's step in `units`, (b, 3), and the predicted increase within one unit, (b,).

    A coordinate on its bound stays there if the gradient or the step points outwards.
    """
    unit = units(points)
    gradient, hessian = points.gradient * unit, points.hessian * unit[:, None] * unit[:, :, None]
    outward = np.subtract(points.position >= _HIGH, points.position <= _LOW, dtype=float)
    moving = free & (outward * gradient <= 0)
    step, predicted_increase = _model_step(gradient, hessian, moving, radius)
    while (blocked := outward * step > 0).any():
        moving &= ~blocked
        step = _model_step(gradient, hessian, moving, radius)[0]
    return step, predicted_increase + points.pending


def move(position: FloatArray, step: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The position that a step leads to, and the step itself, both cut short at the first bound."""
    origin, rising, held = coordinates(position), step > 0, step == 0
    room = np.where(rising, _HIGH_COORDINATES, _LOW_COORDINATES) - origin
    share = np.divide(room, step, out=np.ones(step.shape), where=~held).min(axis=1, initial=1.0)
    step = share[:, None] * step
    moved = origin + step
    moved[:, 1], moved[:, 2] = np.exp(moved[:, 1]), np.sinh(moved[:, 2])
    # Copy bounds and fixed values, since converting to `coordinates` and back would round them.
    moved = np.where(np.abs(room - step) < NEAR_BOUND, np.where(rising, _HIGH, _LOW), moved)
    return np.where(held, position, moved), step


def _model_step(
    gradient: FloatArray, hessian: FloatArray, moving: BoolArray, radius: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The quadratic model's best step of at most `radius` along each principal axis, (b, 3).

    Also returns the predicted increase from a step of at most one unit along each axis, (b,).
    """
    both_moving = moving[:, None] & moving[:, :, None]
    curvatures, axes = np.linalg.eigh(np.where(both_moving, -hessian, np.eye(3)))
    slopes = np.vecdot(axes.mT, (gradient * moving)[:, None])
    steepness = np.maximum(np.abs(slopes), 1e-100)
    lengths = slopes / np.maximum(curvatures, steepness / radius[:, None])
    unit_lengths = slopes / np.maximum(curvatures, steepness)
    predicted_increase = np.vecdot(unit_lengths, slopes - curvatures * unit_lengths / 2)
    return np.vecdot(axes, lengths[:, None]) * moving, predicted_increase
