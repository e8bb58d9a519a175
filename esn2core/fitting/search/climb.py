"""From many starts to the tops of their hills at once, by a trust-region Newton method.

At a few hundred rows a step costs little more for a batch of starts than for one.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.objective import Candidate, Objective, Patches
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

# Below this the skewness is under 1e-6, and the model cannot be told from the normal.
_ALPHA_STAR_FLOOR = 0.01
# The bounds of (angle, alpha*, tau).
_LOW = np.array([-math.inf, _ALPHA_STAR_FLOOR, -TAU_MAX])
_HIGH = np.array([math.inf, ALPHA_STAR_MAX, TAU_MAX])
_MOST_STEPS = 200
_FIRST_RADIUS, _LARGEST_RADIUS, _LEAST_RADIUS = 0.5, 2.0, 1e-9
# Starts times points in one batch, which bounds the memory.
_BATCH_SIZE = 40_000
# A climb has converged if a further step promises less log-likelihood than this.
_CONVERGED_GAIN = 1e-4
# A top with less curvature than this may be a slope that creeps on to a limit.
_FLAT = 1e-2


def gain_tolerance(objective: Objective) -> float:
    """The log-likelihood by which an interior point must beat a limit."""
    return 20 * objective.resolution


def climb(
    objective: Objective, starts: Sequence[Candidate], *, free_tau: bool, free_alpha: bool = True
) -> list[Candidate]:
    """The local maximum above each start."""
    free = np.array([objective.rows.k == 2, free_alpha, free_tau])
    skewed = [start for start in starts if start.alpha_star > 0]
    count = max(_BATCH_SIZE // len(objective.rows.weights), 1)
    batches = (skewed[first : first + count] for first in range(0, len(skewed), count))
    tops = (top for batch in batches for top in _climb_batch(objective, batch, free))
    return [next(tops) if start.alpha_star > 0 else start for start in starts]


def settle(objective: Objective, top: Candidate, *, free_tau: bool) -> Candidate:
    """Move a top to a limit, or to the normal model, if the likelihood there is as high."""
    if top.gain <= gain_tolerance(objective):
        return Candidate.normal(0.0 if free_tau else top.tau)
    free_tau = free_tau and abs(top.tau) < TAU_MAX
    if not free_tau and top.alpha_star == ALPHA_STAR_MAX:
        return top
    free = np.array([objective.rows.k == 2, True, free_tau])
    curvature = -_patches_at(objective, [top]).hessian[0]
    flat = np.linalg.eigvalsh(curvature[free][:, free])[0] < _FLAT
    floor = top.gain - gain_tolerance(objective)
    if free_tau and (flat or abs(top.tau) > 0.9 * TAU_MAX):
        [trial] = climb(objective, [at_tau(top, math.copysign(TAU_MAX, top.tau))], free_tau=False)
        if trial.gain >= floor:
            top, free_tau = trial, False
    if top.alpha_star < ALPHA_STAR_MAX and (flat or top.alpha_star > 0.9 * ALPHA_STAR_MAX):
        slope = top.slope * ALPHA_STAR_MAX / top.alpha_star
        start = replace(top, alpha_star=ALPHA_STAR_MAX, slope=slope)
        [trial] = climb(objective, [start], free_tau=free_tau, free_alpha=False)
        if trial.gain >= floor:
            top = trial
    return top


def at_tau(point: Candidate, tau: float) -> Candidate:
    """A start at another tau with about the same shape: alpha* grows in step with -tau."""
    stretch = math.hypot(1, min(tau, 0)) / math.hypot(1, min(point.tau, 0))
    alpha_star = min(max(point.alpha_star * stretch, _ALPHA_STAR_FLOOR), ALPHA_STAR_MAX)
    return replace(point, alpha_star=alpha_star, tau=tau, gain=-math.inf)


def _patches_at(objective: Objective, points: Sequence[Candidate]) -> Patches:
    values = np.array([(p.angle, p.alpha_star, p.tau, p.lowest_t, p.slope) for p in points], float)
    return objective.patches(values[:, :3], values[:, 3:])


def _climb_batch(objective: Objective, starts: list[Candidate], free: BoolArray) -> list[Candidate]:
    best = _patches_at(objective, starts)
    radius, promise = np.full(len(starts), _FIRST_RADIUS), np.zeros(len(starts))
    going = np.arange(len(starts))
    for steps_left in range(_MOST_STEPS, -1, -1):
        place, gradient, hessian = best.place[going], best.gradient[going], best.hessian[going]
        step, promise[going] = _bounded_step(place, gradient, hessian, free, radius[going])
        left = (promise[going] >= objective.resolution) & (radius[going] > _LEAST_RADIUS)
        if not (steps_left and left.any()):
            break
        if not left.all():
            going, place, step = going[left], place[left], step[left]
            gradient, hessian = gradient[left], hessian[left]

        place, step = _move(place, step)
        guess, change = best.line[going], np.vecdot(best.drift[going], step[:, None])
        guess[:, 0] += change[:, 0]
        guess[:, 1] *= np.exp(change[:, 1].clip(-3, 3))
        trial = objective.patches(place, guess)

        expected = np.vecdot(step, gradient + np.vecdot(hessian, step[:, None]) / 2)
        gained, length = trial.gain - best.gain[going], np.sqrt(np.vecdot(step, step))
        wider = np.minimum(np.maximum(radius[going], 2 * length), _LARGEST_RADIUS)
        radius[going] = np.where(
            gained > 0.75 * expected,
            wider,
            np.where(gained > 0.25 * expected, radius[going], length / 4),
        )
        higher = gained > 0
        best.put(going[higher], trial, higher)
    converged = best.settled & (promise < _CONVERGED_GAIN)
    columns = [*best.place.T, *best.line.T, best.gain, converged]
    return list(map(Candidate, *(column.tolist() for column in columns)))


def _bounded_step(
    place: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
    free: BoolArray,
    radius: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """`_model_step`, with a coordinate held on its bound if the slope or the step leads out."""
    outward = (place >= _HIGH) * 1.0 - (place <= _LOW)
    moving = free & (outward * gradient <= 0)
    step, promise = _model_step(gradient, hessian, moving, radius)
    while (blocked := outward * step > 0).any():
        moving &= ~blocked
        step = _model_step(gradient, hessian, moving, radius)[0]
    return step, promise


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


def _move(place: FloatArray, step: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The place that a step leads to, and the step itself, both cut short at the first bound."""
    origin = _coordinates(place)
    room = np.where(step > 0, _HIGH_COORDINATES, _LOW_COORDINATES) - origin
    shares = np.divide(room, step, out=np.full_like(step, np.inf), where=step != 0)
    share = np.minimum(shares.min(axis=1, keepdims=True), 1.0)
    moved = origin + share * step
    moved[:, 1], moved[:, 2] = np.exp(moved[:, 1]), np.sinh(moved[:, 2])
    # Bounds and held values are copied, as the way to the coordinates and back would round them.
    moved = np.where(shares <= share + 1e-6, np.where(step > 0, _HIGH, _LOW), moved)
    return np.where(step == 0, place, moved), share * step


def _coordinates(place: FloatArray) -> FloatArray:
    """(angle, log alpha*, asinh tau), along the last axis."""
    return np.array([place[..., 0], np.log(place[..., 1]), np.arcsinh(place[..., 2])]).T


_LOW_COORDINATES, _HIGH_COORDINATES = _coordinates(_LOW), _coordinates(_HIGH)
