"""Starting points: the peaks of the objective on a grid of angles and alpha*, at one tau."""

import math
from dataclasses import dataclass

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.objective import Candidate, Objective
from esn2core.fitting.search.rows import WeightedRows
from esn2core.parameters import ALPHA_STAR_MAX
from esn2core.special import truncated_variance, zeta

_EVEN_ANGLES = 40
# In units of sqrt(1 + tau^2) when tau is negative, since the shape then depends on alpha* / tau.
_ALPHA_STARS = (0.3, 0.7, 1.3, 2.3, 4.0, 7.5, 15.0, 35.0, 100.0)


@dataclass(frozen=True)
class Scan:
    """Grid points to climb from, highest first."""

    peaks: list[Candidate]  # no neighbour beats them
    shoulders: list[
        Candidate
    ]  # nearly as high, and best for their alpha*: the grid may hide a hill


def scan_angles(rows: WeightedRows) -> FloatArray:
    """Even steps round the circle, and the hull's edges, where a sharp cut-off has its peaks."""
    if rows.k == 1:
        return np.array([0.0, math.pi])
    even = np.linspace(-math.pi, math.pi, _EVEN_ANGLES, endpoint=False)
    return np.sort(np.concatenate([even, rows.edge_angles()]))


def scan(objective: Objective, angles: FloatArray, tau: float) -> Scan:
    """Evaluate the grid at this tau."""
    unit = math.hypot(1, min(tau, 0))
    levels = [a * unit for a in _ALPHA_STARS if a * unit < ALPHA_STAR_MAX / 2] + [ALPHA_STAR_MAX]
    s = objective.rows.project(angles)
    least = s.min(axis=-1)
    hidden_mean, hidden_variance = float(zeta(1, tau)), float(truncated_variance(tau))

    grid = np.empty((3, len(levels), len(angles)))
    lowest_t, stretch = np.full_like(least, -np.inf), np.ones_like(least)
    for level, a in enumerate(levels):
        # Start from the line that matches mean and variance, corrected as at the last level.
        c = math.hypot(1, a)
        matched_slope = a * math.sqrt(1 + a**2 * hidden_variance) / c
        slope = stretch * matched_slope
        lowest_t = np.maximum(c * tau + a**2 * hidden_mean / c + slope * least, lowest_t)
        line = objective.best_line(s, a, tau, (lowest_t, slope), tolerance=0.02, most_steps=8)
        grid[:, level] = line.lowest_t, line.slope, line.gain
        lowest_t, stretch = line.lowest_t, line.slope / matched_slope

    def points(chosen: BoolArray) -> list[Candidate]:
        found = [
            Candidate(float(angles[j]), levels[i], tau, *grid[:, i, j].tolist())
            for i, j in np.argwhere(chosen)
        ]
        return sorted(found, key=lambda point: -point.gain)

    gains = grid[2]
    padded = np.pad(gains, ((1, 1), (0, 0)), constant_values=-np.inf)
    best_alpha = (gains >= padded[:-2]) & (gains >= padded[2:])
    best_angle = (gains >= np.roll(gains, 1, axis=1)) & (gains >= np.roll(gains, -1, axis=1))
    best_angle |= objective.rows.k == 1
    close = gains > gains.max() - 1 - 0.1 * abs(gains.max())
    return Scan(points(best_angle & best_alpha), points(best_angle & ~best_alpha & close))
