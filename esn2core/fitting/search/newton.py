"""Find the local maxima from many starting points at once, by a trust-region Newton method.

With a few hundred rows, a step for a whole batch of starting points costs little more than a step
for one.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.objective import Candidate, Objective, QuadraticModels, penalties
from esn2core.fitting.search.step import (
    ALPHA_STAR_FLOOR,
    NEAR_BOUND,
    bounded_step,
    coordinates,
    move,
    units,
)
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

# Below this the model is nearly normal, and the penalty is nearly quadratic.
_SMALL_ALPHA_STAR = 0.5
_SLIGHT_RATIO, _CLEAR_RATIO = 0.05, 2.0
_MOST_STEPS = 200
_FIRST_RADIUS, _LARGEST_RADIUS, _LEAST_RADIUS = 0.5, 2.0, 1e-9
_JOINING_DISTANCE = 0.2
# Far from a maximum the coefficients need not be exact, since the next step improves them too.
_MOST_PENDING = 0.01
# The most starting points times rows in one batch, which bounds the memory.
_BATCH_SIZE = 40_000
# The iteration has converged if a further step would add less log-likelihood than this.
_CONVERGED_INCREASE = 1e-4
# With less curvature than this, the likelihood may still be rising slowly towards a limit.
_FLAT = 1e-2
_STEPS_TO_CATCH_UP = 3
# Other slopes may bring this many rows inside a cut, for each row on which the cut can rest.
_CLEARED_ROWS = 3


def tie_tolerance(objective: Objective) -> float:
    """The log-likelihood by which an interior point must beat a limit."""
    return 20 * objective.resolution


def maximise(
    objective: Objective, starts: Sequence[Candidate], *, free_tau: bool, free_alpha: bool = True
) -> list[Candidate]:
    """The local maxima reached from the starts, without duplicates or those that cannot win."""
    free = np.array([objective.rows.k == 2, free_alpha, free_tau])
    skewed = [start for start in starts if start.alpha_star > 0]
    count = max(_BATCH_SIZE // len(objective.rows.weights), 1)
    batches = (skewed[first : first + count] for first in range(0, len(skewed), count))
    maxima = [maximum for batch in batches for maximum in _maximise_batch(objective, batch, free)]
    return maxima + [start for start in starts if start.alpha_star == 0]


def try_limits(objective: Objective, maximum: Candidate, *, free_tau: bool) -> Candidate:
    """Move a maximum to a limit, or to the normal model, if the likelihood there is as high."""
    if maximum.loglik_ratio <= tie_tolerance(objective):
        return Candidate.normal(0.0 if free_tau else maximum.tau)
    free_tau = free_tau and abs(maximum.tau) < TAU_MAX
    if not free_tau and maximum.alpha_star == ALPHA_STAR_MAX:
        return maximum
    free = np.array([objective.rows.k == 2, True, free_tau])
    curvature = -_models_at(objective, [maximum]).hessian[0]
    flat = np.linalg.eigvalsh(curvature[free][:, free])[0] < _FLAT
    floor = maximum.loglik_ratio - tie_tolerance(objective)
    if free_tau and (flat or abs(maximum.tau) > 0.9 * TAU_MAX):
        [trial] = maximise(
            objective, [at_tau(maximum, math.copysign(TAU_MAX, maximum.tau))], free_tau=False
        )
        if trial.loglik_ratio >= floor:
            maximum, free_tau = trial, False
    sharp = (
        flat or maximum.alpha_star > 0.9 * ALPHA_STAR_MAX or _may_tilt_to_a_cut(objective, maximum)
    )
    if maximum.alpha_star < ALPHA_STAR_MAX and sharp:
        rate = maximum.rate * ALPHA_STAR_MAX / maximum.alpha_star
        start = replace(maximum, alpha_star=ALPHA_STAR_MAX, rate=rate)
        [trial] = maximise(objective, [start], free_tau=free_tau, free_alpha=False)
        if trial.loglik_ratio >= floor:
            maximum = trial
    return maximum


def _may_tilt_to_a_cut(objective: Objective, maximum: Candidate) -> bool:
    """Whether so few rows lie beyond the soft edge that other slopes might bring them all inside.

    The scan cannot find such a cut, because it keeps the least-squares slopes.
    """
    if not maximum.tilt:
        return False
    s = objective.projection(maximum)
    beyond = np.count_nonzero(maximum.lowest_t + maximum.rate * (s - s.min()) < 0)
    return bool(beyond <= _CLEARED_ROWS * (len(maximum.tilt) + objective.rows.k))


def at_tau(point: Candidate, tau: float) -> Candidate:
    """A start at another tau with about the same shape: alpha* grows in step with -tau."""
    stretch = math.hypot(1, min(tau, 0)) / math.hypot(1, min(point.tau, 0))
    alpha_star = max(point.alpha_star * stretch, ALPHA_STAR_FLOOR)
    if alpha_star > (1 - NEAR_BOUND) * ALPHA_STAR_MAX:
        alpha_star = ALPHA_STAR_MAX
    return replace(point, alpha_star=alpha_star, tau=tau, loglik_ratio=-math.inf)


def _models_at(
    objective: Objective, points: Sequence[Candidate], tolerance: float = 0.0
) -> QuadraticModels:
    n_covariates = len(objective.rows.z)
    values = np.array(
        [
            (p.angle, p.alpha_star, p.tau, p.lowest_t, p.rate, *p.tilt_of(n_covariates))
            for p in points
        ],
        float,
    )
    return objective.quadratic_models(values[:, :3], values[:, 3:], tolerance)


def _maximise_batch(
    objective: Objective, starts: list[Candidate], free: BoolArray
) -> list[Candidate]:
    best = _models_at(objective, starts, _MOST_PENDING)
    radius, dropped = np.full(len(starts), _FIRST_RADIUS), np.full(len(starts), False)
    for steps_left in range(_MOST_STEPS, -1, -1):
        step, predicted_increase = bounded_step(best, free, radius)
        to_normal = _tends_to_normal(best) if objective.penalised else np.full(len(starts), False)
        active = (
            (predicted_increase >= objective.resolution)
            & (radius > _LEAST_RADIUS)
            & ~(to_normal | dropped)
        )
        if len(starts) > 1:
            dropped[active] = _joins_a_higher_point(best, active, step[active], free_tau=free[2])
            if not free[2]:
                dropped |= active & _is_normal_and_beaten(best)
                # Covariates make steps costly, so drop more points. That is unsafe with under ten
                # rows for each covariate, where one step can far exceed its prediction.
                if 0 < len(objective.rows.z) <= objective.rows.n / 10:
                    dropped |= active & _cannot_catch_up(best, predicted_increase)
            active &= ~dropped
        if not (steps_left and active.any()):
            break
        radius[active] = _try_steps(objective, best, active, step[active], radius[active])
    columns = [
        *best.position.T,
        *best.coefficients.T[:2],
        best.loglik_ratio,
        predicted_increase < _CONVERGED_INCREASE,
    ]
    tilts = map(tuple, best.coefficients[:, 2:].tolist())
    maxima = list(map(Candidate, *(column.tolist() for column in columns), tilts))
    return [
        Candidate.normal(maxima[i].tau) if to_normal[i] else maxima[i]
        for i in np.flatnonzero(~dropped)
    ]


def _try_steps(
    objective: Objective,
    best: QuadraticModels,
    active: BoolArray,
    step: FloatArray,
    radius: FloatArray,
) -> FloatArray:
    """Move each active point whose step raises the objective, and return the next radii."""
    [which], unit = active.nonzero(), units(best)[active]
    position, step = move(best.position[which], step * unit)
    curvature = np.vecdot(best.hessian[which], step[:, None])
    expected = np.vecdot(step, best.gradient[which] + curvature / 2) + best.pending[which]
    guess, change = best.coefficients[which], np.vecdot(best.sensitivity[which], step[:, None])
    # The sensitivity holds only while the same row has the lowest t, so limit the extrapolation.
    guess[:, 0] += np.minimum(np.maximum(change[:, 0], -1.5), 1.5)
    guess[:, 1] *= np.exp(np.minimum(np.maximum(change[:, 1], -3), 3))
    guess[:, 2:] += change[:, 2:]
    trial = objective.quadratic_models(position, guess, np.minimum(expected / 20, _MOST_PENDING))

    increase = trial.loglik_ratio - best.loglik_ratio[which]
    best.put(which[increase > 0], trial, increase > 0)
    length = np.hypot.reduce(step / unit, axis=1)
    radius = np.where(increase > 0.75 * expected, np.maximum(radius, 4 * length), radius)
    radius = np.where(increase > 0.25 * expected, radius, length / 4)
    return radius.clip(_LEAST_RADIUS, _LARGEST_RADIUS)


def _joins_a_higher_point(
    points: QuadraticModels, active: BoolArray, step: FloatArray, *, free_tau: bool
) -> BoolArray:
    """Whether each step ends near a higher point, and so leads to the same local maximum."""
    here, unit = coordinates(points.position), units(points)
    gap = (here[active] + step * unit[active])[:, None] - here
    gap[..., 0] = (gap[..., 0] + math.pi) % math.tau - math.pi
    gap /= unit
    beside = (np.vecdot(gap, gap) < _JOINING_DISTANCE**2) & (free_tau | (gap[..., 2] == 0))
    lower = points.loglik_ratio[active, None] < points.loglik_ratio
    return np.asarray((beside & lower).any(axis=1))


def _is_normal_and_beaten(points: QuadraticModels) -> BoolArray:
    """Whether each point is nearly normal, while another at the same tau is clearly better.

    Such a point would take many steps to arrive at alpha* = 0, or at a negligible local maximum.
    """
    a, tau, loglik_ratio = points.position[:, 1], points.position[:, 2], points.loglik_ratio
    small = a < _SMALL_ALPHA_STAR * np.hypot(1, np.minimum(tau, 0))
    beaten = (tau[:, None] == tau[loglik_ratio > _CLEAR_RATIO]).any(axis=1)
    negligible: BoolArray = small & (np.abs(loglik_ratio) < _SLIGHT_RATIO) & beaten
    return negligible


def _cannot_catch_up(points: QuadraticModels, predicted_increase: FloatArray) -> BoolArray:
    """Whether three times its predicted increase leaves each point below the best at its tau."""
    tau = points.position[:, 2]
    highest = np.where(tau[:, None] == tau, points.loglik_ratio, -np.inf).max(axis=1)
    behind: BoolArray = points.loglik_ratio + _STEPS_TO_CATCH_UP * predicted_increase < highest
    return behind


def _tends_to_normal(points: QuadraticModels) -> BoolArray:
    """Whether the penalty dominates each value and gradient, and so drives alpha* to 0."""
    a, slope = points.position[:, 1], points.gradient[:, 1]
    cost = penalties(a)
    data_part = np.maximum(np.abs(points.loglik_ratio + cost), np.abs(slope / 2 + cost))
    dominated: BoolArray = (a < _SMALL_ALPHA_STAR) & (data_part < cost / 2)
    return dominated
