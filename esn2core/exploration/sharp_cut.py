"""How many observations it takes before fits stop running to a sharp cut."""

import math

import numpy as np

from esn2core.distribution.orthant import log_orthant
from esn2core.special import zeta

# A choice, which `python -m benchmarks.sample_sizes` checks.
ROWS_BEYOND_THE_EDGE = 15
# Below this alpha*, selection acts over more than twice the density's scale, so there is no edge.
# Without this limit the rule can ask for 1e24 rows where the standard error needs only 1e12.
LEAST_ALPHA_STAR = 0.5


def log_share_beyond_the_edge(alpha_star: float, tau: float) -> float:
    """log P(t < 0), for the argument t of the density's skewing factor, and alpha* > 0."""
    c = math.hypot(1.0, alpha_star)
    # The canonical X and minus the hidden variable have the correlation -alpha* / c.
    cos_half = math.sqrt(0.5 / (c * (c + alpha_star)))
    sin_half = math.sqrt((1 + alpha_star / c) / 2)
    joint = log_orthant(np.array([-c * tau / alpha_star]), np.array([tau]), cos_half, sin_half)
    return float(joint[0] - zeta(0, tau))


def log_size_to_avoid_a_cut(alpha_star: float, tau: float) -> float:
    """log n at which a sample expects enough rows beyond the edge, or -inf if there is no edge."""
    if alpha_star < LEAST_ALPHA_STAR:
        return -math.inf
    return math.log(ROWS_BEYOND_THE_EDGE) - log_share_beyond_the_edge(alpha_star, tau)
