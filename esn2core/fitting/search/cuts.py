"""Starting points at sharp cuts that appear only when the slopes depart from least squares.

The main scan keeps the least-squares slopes. With two columns and few rows, it can therefore show
no peak in the direction of the best cut. That peak can also be narrower than any grid, so the
directions are searched by branch and bound, in sectors that cover the circle.

Let w be the coefficients of the two columns in the linear predictor. The log-likelihood is concave
but for its term n log|w|. For the direction u in the middle of a sector, replace that term by
n log(u'w). This is the inner problem with the coordinate across u as one more covariate, so it has
one maximum. Within an angle h of u, the replacement lowers the log-likelihood by at most
-n log cos(h). That maximum plus this amount therefore bounds every cut in the sector.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.fitting.search.objective import Candidate, Objective
from esn2core.fitting.search.rows import WeightedRows
from esn2core.parameters import ALPHA_STAR_MAX

_SECTORS = 32
_PARTS = 4
# In units of sqrt(1 + tau^2) when tau is negative, as in the main scan.
_SOFTER_ALPHA_STARS = (10.0, 60.0)
_ROUGH_TOLERANCE = 0.05
# The search ends when no sector can beat the best point by this much log-likelihood.
_TOLERANCE = 0.002
_MOST_STEPS = 60
# A cut this far below the best point may still win once alpha* and tau are free.
_START_MARGIN = 1.0
_MOST_STARTS = 4


@dataclass(frozen=True, eq=False)
class _Sectors:
    """b sectors of equal width, each with a linear predictor."""

    angles: FloatArray  # (b,): their middles
    half_width: float
    coefficients: FloatArray  # (3 + n_covariates, b): lowest_t, rate, the tilt across, the others

    def fitted(
        self, rows: WeightedRows, a: float, tau: float, tolerance: float
    ) -> tuple["_Sectors", FloatArray, FloatArray]:
        """The sectors with their best predictors, the ratios that those reach, and the bounds."""
        z = np.empty((len(self.angles), 1 + len(rows.z), len(rows.weights)))
        z[:, 0], z[:, 1:] = rows.project(self.angles + math.pi / 2), rows.z
        s = Projections.of(rows.project(self.angles), rows.weights, rows.n, z)
        each = np.ones(len(self.angles))
        last_step = best_coefficients(
            s, a * each, tau * each, self.coefficients, tolerance=tolerance, most_steps=_MOST_STEPS
        )
        reached = last_step.loglik_ratio + rows.n * np.log1p(last_step.after[2] ** 2) / 2
        bounds = last_step.loglik_ratio - rows.n * math.log(math.cos(self.half_width))
        return _Sectors(self.angles, self.half_width, last_step.after), reached, bounds

    def where(self, chosen: BoolArray) -> "_Sectors":
        return _Sectors(self.angles[chosen], self.half_width, self.coefficients[:, chosen])

    def split(self) -> "_Sectors":
        half_width = self.half_width / _PARTS
        turns = np.tile(np.arange(1 - _PARTS, _PARTS, 2) * half_width, len(self.angles))
        coefficients = _turned(np.repeat(self.coefficients, _PARTS, axis=1), turns)
        return _Sectors(np.repeat(self.angles, _PARTS) + turns, half_width, coefficients)

    def points(self, a: float, tau: float, ratios: FloatArray) -> list[Candidate]:
        """Each predictor as a point of the search, in the direction of its own w."""
        turns = np.arctan(self.coefficients[2])
        columns = np.vstack([self.angles + turns, ratios, _turned(self.coefficients, turns)])
        return [
            Candidate(angle, a, tau, lowest_t, rate, ratio, tilt=tuple(tilt))
            for angle, ratio, lowest_t, rate, _, *tilt in columns.T.tolist()
        ]


def tilted_cuts(objective: Objective, best: Candidate) -> list[Candidate]:
    """Cuts that might beat the best point so far, at the same tau. alpha* rises in stages."""
    rows, tau, n_covariates = objective.rows, best.tau, len(objective.rows.z)
    coefficients = np.zeros((3 + n_covariates, _SECTORS))
    angles = best.angle + np.arange(_SECTORS) * math.tau / _SECTORS
    sectors, highest = _Sectors(angles, math.pi / _SECTORS, coefficients), best.loglik_ratio
    levels = [level * math.hypot(1, min(tau, 0)) for level in _SOFTER_ALPHA_STARS]
    levels = [*np.minimum(levels, ALPHA_STAR_MAX).tolist(), ALPHA_STAR_MAX]
    # Softer cuts only give starting values. They cannot rule a sector out, because a cut that
    # rests on many tied rows gains far more than the others from being sharpened.
    coefficients[1] = levels[0]
    for a, sharper in pairwise(levels):
        sectors = sectors.fitted(rows, a, tau, _ROUGH_TOLERANCE)[0]
        sectors.coefficients[1] *= sharper / a
    cuts: list[Candidate] = []
    while len(sectors.angles):
        sectors, ratios, bounds = sectors.fitted(rows, ALPHA_STAR_MAX, tau, _TOLERANCE / 4)
        cuts += sectors.points(ALPHA_STAR_MAX, tau, ratios)
        highest = max(highest, ratios.max())
        sectors = sectors.where(bounds > highest + _TOLERANCE).split()
    return _apart([cut for cut in cuts if cut.loglik_ratio > highest - _START_MARGIN])


def _turned(coefficients: FloatArray, turns: FloatArray) -> FloatArray:
    """The same linear predictors, written for directions that are turned by these angles."""
    lowest_t, rate, across = coefficients[:3]
    cos, sin = np.cos(turns), np.sin(turns)
    along = cos + across * sin
    tilts = np.vstack([across * cos - sin, coefficients[3:]])
    return np.vstack([lowest_t, rate * along, tilts / along])


def _apart(cuts: list[Candidate]) -> list[Candidate]:
    """The highest few cuts whose directions differ by more than half a sector."""
    kept: list[Candidate] = []
    for cut in sorted(cuts, key=lambda cut: -cut.loglik_ratio):
        turns = (abs(math.remainder(cut.angle - other.angle, math.tau)) for other in kept)
        if len(kept) < _MOST_STARTS and all(turn > math.pi / _SECTORS for turn in turns):
            kept.append(cut)
    return kept
