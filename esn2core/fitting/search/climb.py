"""From a start to the top of its hill, by SciPy's trust-region Newton method."""

import math
from dataclasses import replace

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.fitting.search.objective import Candidate, Objective, Patch
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

# Below this the skewness is under 1e-6, and the model cannot be told from the normal.
_ALPHA_STAR_FLOOR = 0.01
# The bounds of (log alpha*, asinh tau). In these the ridge towards tau = -inf is straight.
_LOW = np.array([math.log(_ALPHA_STAR_FLOOR), -math.asinh(TAU_MAX)])
_HIGH = np.array([math.log(ALPHA_STAR_MAX), math.asinh(TAU_MAX)])
_MIDDLE, _REACH = (_HIGH + _LOW) / 2, (_HIGH - _LOW) / 2
_MOST_STEPS = 200
# A climb has converged if a further step promises less log-likelihood than this.
_CONVERGED_GAIN = 1e-4
# A top with less curvature than this may be a slope that creeps on to a limit.
_FLAT = 1e-2


def gain_tolerance(objective: Objective) -> float:
    """The log-likelihood by which an interior point must beat a limit."""
    return 20 * objective.resolution


def climb(
    objective: Objective, start: Candidate, *, free_tau: bool, free_alpha: bool = True
) -> Candidate:
    """The local maximum above `start`."""
    from scipy.optimize import minimize

    if start.alpha_star == 0:
        return start
    chart = _Chart(objective, start, [objective.rows.k == 2, free_alpha, free_tau])

    def stop_at_the_top(_: FloatArray) -> None:
        if chart.predicted_gain() < objective.resolution:
            raise StopIteration

    if chart.predicted_gain() >= objective.resolution:
        minimize(
            lambda x: chart.loss(x)[0],
            chart.origin[chart.free],
            jac=lambda x: chart.loss(x)[1],
            hess=lambda x: chart.loss(x)[2],
            method="trust-ncg",
            callback=stop_at_the_top,
            options={
                "gtol": 1e-12,
                "maxiter": _MOST_STEPS,
                "initial_trust_radius": 0.5,
                "max_trust_radius": 2.0,
            },
        )
    top = chart.best.point
    return replace(top, converged=top.converged and chart.predicted_gain() < _CONVERGED_GAIN)


def settle(objective: Objective, top: Candidate, *, free_tau: bool) -> Candidate:
    """Move a top to a limit, or to the normal model, if the likelihood there is as high."""
    if top.gain <= gain_tolerance(objective):
        return Candidate.normal(0.0 if free_tau else top.tau)
    free = np.array([objective.rows.k == 2, True, free_tau])
    scale = np.array([1, 1, math.hypot(1, top.tau)])
    curvature = -objective.patch(top).hessian * np.outer(scale, scale)
    flat = np.linalg.eigvalsh(curvature[free][:, free])[0] < _FLAT
    floor = top.gain - gain_tolerance(objective)
    if free_tau and (flat or abs(top.tau) > 0.9 * TAU_MAX):
        trial = climb(objective, at_tau(top, math.copysign(TAU_MAX, top.tau)), free_tau=False)
        if trial.gain >= floor:
            top, free_tau = trial, False
    if flat or top.alpha_star > 0.9 * ALPHA_STAR_MAX:
        slope = top.slope * ALPHA_STAR_MAX / top.alpha_star
        start = replace(top, alpha_star=ALPHA_STAR_MAX, slope=slope)
        trial = climb(objective, start, free_tau=free_tau, free_alpha=False)
        if trial.gain >= floor:
            top = trial
    return top


def at_tau(point: Candidate, tau: float) -> Candidate:
    """A start at another tau with about the same shape: alpha* grows in step with -tau."""
    stretch = math.hypot(1, min(tau, 0)) / math.hypot(1, min(point.tau, 0))
    alpha_star = min(max(point.alpha_star * stretch, _ALPHA_STAR_FLOOR), ALPHA_STAR_MAX)
    return replace(point, alpha_star=alpha_star, tau=tau, gain=-math.inf)


class _Chart:
    """The objective over unbounded coordinates, as a loss; it remembers the best point seen.

    log alpha* and asinh tau are sines of their coordinates, which turns a maximum on a bound
    into an ordinary one.
    """

    def __init__(self, objective: Objective, start: Candidate, free: list[bool]) -> None:
        self.objective, self.start, self.free = objective, start, np.array(free)
        bounded = np.array([math.log(start.alpha_star), math.asinh(start.tau)])
        # On a bound the gradient is zero whichever way the objective slopes, so start just inside.
        sines = ((bounded - _MIDDLE) / _REACH).clip(-1 + 1e-7, 1 - 1e-7)
        self.origin = np.array([start.angle, *(_REACH * np.arcsin(sines))])
        self._losses: dict[bytes, tuple[float, FloatArray, FloatArray]] = {}
        x = self.origin[self.free]
        self.best = objective.patch(self._place(x))
        self._best_loss = self._record(x, self.best)

    def loss(self, x: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """Minus the gain, with its gradient and Hessian."""
        if x.tobytes() not in self._losses:
            patch = self.objective.patch(self._with_predicted_line(self._place(x)))
            loss = self._record(x, patch)
            if patch.point.gain > self.best.point.gain:
                self.best, self._best_loss = patch, loss
        return self._losses[x.tobytes()]

    def predicted_gain(self) -> float:
        """What the quadratic model at the best point gains by up to a unit along each axis."""
        _, gradient, hessian = self._best_loss
        curvatures, axes = np.linalg.eigh(hessian)
        slopes = np.abs(gradient @ axes)
        steps = np.divide(slopes, curvatures, out=np.ones_like(slopes), where=curvatures > slopes)
        return float(steps @ (slopes - curvatures * steps / 2))

    def _coordinates(self, x: FloatArray) -> FloatArray:
        coordinates = self.origin.copy()
        coordinates[self.free] = x
        return coordinates

    def _place(self, x: FloatArray) -> Candidate:
        coordinates, start = self._coordinates(x), self.start
        log_a, asinh_tau = _MIDDLE + _REACH * np.sin(coordinates[1:] / _REACH)
        a = min(math.exp(log_a), ALPHA_STAR_MAX) if self.free[1] else start.alpha_star
        tau = min(max(math.sinh(asinh_tau), -TAU_MAX), TAU_MAX) if self.free[2] else start.tau
        return Candidate(float(coordinates[0]), a, tau, start.lowest_t, start.slope)

    def _with_predicted_line(self, place: Candidate) -> Candidate:
        near = self.best.point
        move = [
            place.angle - near.angle,
            math.log(place.alpha_star / near.alpha_star),
            (math.asinh(place.tau) - math.asinh(near.tau)) * math.hypot(1, near.tau),
        ]
        t_change, log_slope_change = self.best.drift @ move
        slope = near.slope * math.exp(min(max(log_slope_change, -3), 3))
        return replace(place, lowest_t=near.lowest_t + t_change, slope=slope)

    def _record(self, x: FloatArray, patch: Patch) -> tuple[float, FloatArray, FloatArray]:
        phase, tau = self._coordinates(x)[1:] / _REACH, patch.point.tau
        first, second = np.array([1, *np.cos(phase)]), np.array([0, *(-np.sin(phase) / _REACH)])
        second[2] = math.hypot(1, tau) * second[2] + tau * first[2] ** 2
        first[2] *= math.hypot(1, tau)
        hessian = patch.hessian * np.outer(first, first) + np.diag(patch.gradient * second)
        gradient = patch.gradient * first
        loss = (-patch.point.gain, -gradient[self.free], -hessian[self.free][:, self.free])
        self._losses[x.tobytes()] = loss
        return loss
