"""Trust-region steps in (angle, log alpha*, asinh tau) that keep within the bounds."""

import math

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.objective import Patches
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

# Below this the skewness is under 1e-6, and the model cannot be told from the normal.
ALPHA_STAR_FLOOR = 0.01
# The bounds of a place: angle, alpha* and tau.
_LOW = np.array([-math.inf, ALPHA_STAR_FLOOR, -TAU_MAX])
_HIGH = np.array([math.inf, ALPHA_STAR_MAX, TAU_MAX])
# A point this near a bound is put on it: the gain of so short a step would be lost in rounding.
NEAR_BOUND = 1e-4


def coordinates(place: FloatArray) -> FloatArray:
    """(angle, log alpha*, asinh tau), along the last axis."""
    return np.array([place[..., 0], np.log(place[..., 1]), np.arcsinh(place[..., 2])]).T


_LOW_COORDINATES, _HIGH_COORDINATES = coordinates(_LOW), coordinates(_HIGH)


def units(points: Patches) -> FloatArray:
    """The unit of length in each coordinate, shape (b, 3): a sharp cut's hills are narrow."""
    unit = np.ones(points.place.shape)
    unit[:, 0] = (1 + points.line[:, 1]) ** -0.5
    return unit


def bounded_step(
    points: Patches, free: BoolArray, radius: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each point's step in `units`, shape (b, 3), and the gain within its reach, shape (b,).

    A coordinate on its bound stays there if the slope or the step leads out.
    """
    unit = units(points)
    gradient, hessian = points.gradient * unit, points.hessian * unit[:, None] * unit[:, :, None]
    outward = np.subtract(points.place >= _HIGH, points.place <= _LOW, dtype=float)
    moving = free & (outward * gradient <= 0)
    step, promise = _model_step(gradient, hessian, moving, radius)
    while (blocked := outward * step > 0).any():
        moving &= ~blocked
        step = _model_step(gradient, hessian, moving, radius)[0]
    return step, promise + points.pending


def move(place: FloatArray, step: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The place that a step leads to, and the step itself, both cut short at the first bound."""
    origin, rising, held = coordinates(place), step > 0, step == 0
    room = np.where(rising, _HIGH_COORDINATES, _LOW_COORDINATES) - origin
    share = np.divide(room, step, out=np.ones(step.shape), where=~held).min(axis=1, initial=1.0)
    step = share[:, None] * step
    moved = origin + step
    moved[:, 1], moved[:, 2] = np.exp(moved[:, 1]), np.sinh(moved[:, 2])
    # Bounds and held values are copied, as the way to the coordinates and back would round them.
    moved = np.where(np.abs(room - step) < NEAR_BOUND, np.where(rising, _HIGH, _LOW), moved)
    return np.where(held, place, moved), step


def _model_step(
    gradient: FloatArray, hessian: FloatArray, moving: BoolArray, radius: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The quadratic model's best step of up to `radius` along each of its axes, shape (b, 3).

    Also what the model promises to gain by up to a unit along each, shape (b,).
    """
    both_moving = moving[:, None] & moving[:, :, None]
    curvatures, axes = np.linalg.eigh(np.where(both_moving, -hessian, np.eye(3)))
    slopes = np.vecdot(axes.mT, (gradient * moving)[:, None])
    steepness = np.maximum(np.abs(slopes), 1e-100)
    lengths = slopes / np.maximum(curvatures, steepness / radius[:, None])
    unit_lengths = slopes / np.maximum(curvatures, steepness)
    promise = np.vecdot(unit_lengths, slopes - curvatures * unit_lengths / 2)
    return np.vecdot(axes, lengths[:, None]) * moving, promise
