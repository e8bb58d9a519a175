"""Starting points: the peaks of the objective on a grid of angles and alpha*, at each tau."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.fitting.search.objective import Candidate, Objective, penalties
from esn2core.fitting.search.rows import WeightedRows, two_points
from esn2core.parameters import ALPHA_STAR_MAX
from esn2core.special import zeta1

_EVEN_ANGLES = 40
# In units of sqrt(1 + tau^2) when tau is negative, since the shape then depends on alpha* / tau.
_ALPHA_STARS = (0.3, 0.7, 1.3, 2.3, 4.0, 7.5, 15.0, 35.0, 100.0, math.inf)
_COEFFICIENT_TOLERANCE = 0.1


@dataclass(frozen=True)
class Scan:
    """Grid points from which to maximise, highest first."""

    peaks: list[Candidate]  # no neighbour on the grid is higher
    # High points that are peaks in the angle only. The grid may be too coarse to show them fully.
    runners_up: list[Candidate]


class Grid:
    """The angles of a scan, and the sample's projection on each, condensed to a few points."""

    def __init__(self, objective: Objective, side: float | None = None) -> None:
        self.objective = objective
        self.angles = _angles(objective.rows) if side is None else np.array([side])
        self.projections = condensed(objective.rows, self.angles)

    def scan(self, taus: Sequence[float], meter: Meter) -> list[Scan]:
        """Evaluate the grid at each tau."""
        count = len(self.angles)
        levels = np.outer(_ALPHA_STARS, np.hypot(1, np.minimum(taus, 0)))
        levels[levels >= ALPHA_STAR_MAX / 2] = ALPHA_STAR_MAX
        s = self.projections.take(np.tile(np.arange(count), len(taus)))
        tau = np.repeat(np.array(taus, float), count)
        hidden_mean = zeta1(tau)
        hidden_variance = 1 - hidden_mean * (tau + hidden_mean)

        values = np.empty((3, len(levels), len(tau)))
        lowest_t, stretch = np.full_like(tau, -np.inf), np.ones_like(tau)
        for level, a in enumerate(meter.over(list(np.repeat(levels, count, axis=1)))):
            # Start from the coefficients that match the mean and variance, with the correction that
            # the previous alpha* needed.
            c = np.hypot(1, a)
            matched_rate = a * np.sqrt(1 + a**2 * hidden_variance) / c
            rate = stretch * matched_rate
            lowest_t = np.maximum(c * tau + a**2 * hidden_mean / c + rate * s.least, lowest_t)
            start = np.array([lowest_t, rate])
            last_step = best_coefficients(
                s, a, tau, start, tolerance=_COEFFICIENT_TOLERANCE, most_steps=8
            )
            values[:2, level] = last_step.after
            values[2, level] = last_step.loglik_ratio
            lowest_t, stretch = last_step.after[0], last_step.after[1] / matched_rate
        if self.objective.penalised:
            values[2] -= np.repeat(penalties(levels), count, axis=1)
        by_tau = np.split(values, len(taus), axis=2)
        return [self._starts(*one) for one in zip(taus, levels.T, by_tau, strict=True)]

    def _starts(self, tau: float, levels: FloatArray, values: FloatArray) -> Scan:
        """`values`, (3, levels, angles), holds lowest_t, rate and the log-likelihood ratio."""

        def points(chosen: BoolArray) -> list[Candidate]:
            i, j = np.nonzero(chosen)
            found = np.array([self.angles[j], levels[i], np.full(len(i), tau), *values[:, i, j]])
            return sorted(
                (Candidate(*row) for row in found.T.tolist()), key=lambda p: -p.loglik_ratio
            )

        # The last levels may all equal the limit of alpha*.
        ratios = values[2, : levels.argmax() + 1]
        best_alpha = np.ones(ratios.shape, bool)
        best_alpha[1:] &= ratios[1:] >= ratios[:-1]
        best_alpha[:-1] &= ratios[:-1] >= ratios[1:]
        around = np.concatenate([ratios[:, -1:], ratios, ratios[:, :1]], axis=1)
        best_angle = (ratios >= around[:, :-2]) & (ratios >= around[:, 2:])
        best_angle |= self.objective.rows.k == 1
        close = ratios > ratios.max() - 1 - 0.1 * abs(ratios.max())
        return Scan(points(best_angle & best_alpha), points(best_angle & ~best_alpha & close))


def condensed(rows: WeightedRows, angles: FloatArray) -> Projections:
    """Split each sorted projection into groups, and replace each group by two weighted points."""
    s = rows.project(angles)
    order = s.argsort(axis=1)
    s, weights = np.take_along_axis(s, order, axis=1), rows.weights[order]
    return Projections.of(*two_points(s, weights, _group_firsts(s.shape[1], rows.n)), rows.n)


def _group_firsts(count: int, n: int) -> NDArray[np.intp]:
    """The first rank of each group. Groups are smallest at the low end, where a cut falls."""
    low, high = [0], [count]
    while (rank := low[-1] + max(2, int(0.7 * low[-1]))) < 0.6 * count:
        low.append(rank)
    while (rank := high[-1] - max(4, 2 * (count - high[-1]))) > low[-1]:
        high.append(rank)
    # A group's error in the log-likelihood grows with n and with the fourth power of its width.
    even = np.linspace(0, count, int(n**0.25), endpoint=False).astype(np.intp)
    return np.union1d(low + high[:0:-1], even)


def _angles(rows: WeightedRows) -> FloatArray:
    """Even steps round the circle, and the normals of the hull's edges, where sharp cuts peak."""
    if rows.k == 1:
        return np.array([0.0, math.pi])
    edges = rows.edge_angles()
    # Counted from the nearest edge, so that the grid turns with the sample.
    even = edges[0] + (np.arange(_EVEN_ANGLES) + 0.5) * math.tau / _EVEN_ANGLES
    return np.sort(np.concatenate([even, edges]) % math.tau)
