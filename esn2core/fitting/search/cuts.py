"""Starting points at sharp cuts that appear only when the slopes depart from least squares.

The main scan keeps the least-squares slopes. With two columns and few rows, it can therefore show
no peak in the direction of the best cut.
"""

import math

import numpy as np

from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.fitting.search.objective import Candidate, Objective
from esn2core.parameters import ALPHA_STAR_MAX

_ANGLES = 48
# In units of sqrt(1 + tau^2) when tau is negative, as in the main scan.
_ALPHA_STARS = (10.0, 60.0, math.inf)
_TOLERANCE = 0.05
_MOST_STEPS = 40
_MOST_STARTS = 4


def tilted_cuts(objective: Objective, best: Candidate) -> list[Candidate]:
    """Cuts that might beat the best point so far, at the same tau. alpha* rises in stages."""
    rows, n_covariates = objective.rows, len(objective.rows.z)
    angles = best.angle + (np.arange(_ANGLES) + 0.5) * math.tau / _ANGLES
    coefficients = np.vstack(
        [np.zeros(_ANGLES), np.ones(_ANGLES), np.zeros((n_covariates, _ANGLES))]
    )
    previous, kept = 1.0, np.arange(_ANGLES)
    # A cut rests on n_covariates + 2 rows, and sharpening it adds under log 2 for each.
    margins = n_covariates + 2.0, (n_covariates + 2) / 2, 1.0
    for level, margin in zip(_ALPHA_STARS, margins, strict=True):
        a = min(level * math.hypot(1, min(best.tau, 0)), ALPHA_STAR_MAX)
        coefficients[1] *= a / previous
        s = Projections.of(rows.project(angles[kept]), rows.weights, rows.n, rows.z)
        each = np.ones(len(kept))
        last_step = best_coefficients(
            s, a * each, best.tau * each, coefficients, tolerance=_TOLERANCE, most_steps=_MOST_STEPS
        )
        ratios = last_step.loglik_ratio
        close = ratios > max(best.loglik_ratio, ratios.max()) - margin
        if not close.any():
            return []
        previous, kept = a, kept[close]
        coefficients, ratios = last_step.after[:, close], ratios[close]
    lowest_t, rate, tilt = coefficients[0], coefficients[1], coefficients[2:]
    return [
        Candidate(angles[kept[i]], a, best.tau, lowest_t[i], rate[i], tilt=tuple(tilt[:, i]))
        for i in np.argsort(-ratios)[:_MOST_STARTS]
    ]
