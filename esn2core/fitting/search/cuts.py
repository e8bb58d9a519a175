"""Starting points at a sharp cut that only other slopes than least squares' can reach.

With two columns and few rows, such a cut can lie in a direction where the usual scan, which keeps
the slopes of least squares, shows no peak.
"""

import math

import numpy as np

from esn2core.fitting.search.line import Projections, best_lines
from esn2core.fitting.search.objective import Candidate, Objective
from esn2core.parameters import ALPHA_STAR_MAX

_ANGLES = 48
# In units of sqrt(1 + tau^2) when tau is negative, as in the usual scan.
_ALPHA_STARS = (10.0, 60.0, math.inf)
_TOLERANCE = 0.05
_MOST_STEPS = 40
_MOST_STARTS = 4


def tilted_cuts(objective: Objective, best: Candidate) -> list[Candidate]:
    """Cuts that might beat the best point so far, at its tau. They are sharpened by stages."""
    rows, q = objective.rows, len(objective.rows.z)
    angles = best.angle + (np.arange(_ANGLES) + 0.5) * math.tau / _ANGLES
    line = np.vstack([np.zeros(_ANGLES), np.ones(_ANGLES), np.zeros((q, _ANGLES))])
    previous, kept = 1.0, np.arange(_ANGLES)
    for level, margin in zip(_ALPHA_STARS, (q + 2.0, (q + 2) / 2, 1.0), strict=True):
        a = min(level * math.hypot(1, min(best.tau, 0)), ALPHA_STAR_MAX)
        line[1] *= a / previous
        s = Projections.of(rows.project(angles[kept]), rows.weights, rows.n, rows.z)
        each = np.ones(len(kept))
        lines = best_lines(
            s, a * each, best.tau * each, line, tolerance=_TOLERANCE, most_steps=_MOST_STEPS
        )
        # A sharper cut gains under log 2 for each of the q + 2 rows on which it rests.
        close = lines.gain > max(best.gain, lines.gain.max()) - margin
        if not close.any():
            return []
        previous, kept, line, gains = a, kept[close], lines.after[:, close], lines.gain[close]
    return [
        Candidate(angles[kept[i]], a, best.tau, line[0, i], line[1, i], tilt=tuple(line[2:, i]))
        for i in np.argsort(-gains)[:_MOST_STARTS]
    ]
