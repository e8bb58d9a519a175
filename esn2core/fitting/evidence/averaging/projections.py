"""A whitened sample's projections, each reduced to a few weighted points."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import helmert
from scipy.special import ndtr, ndtri

from esn2core.arrays import FloatArray
from esn2core.fitting.search.line import Projections
from esn2core.fitting.search.rows import directions, two_points
from esn2core.fitting.search.whitening import Whitened

# Sorted together, to bound the memory.
_MOST_VALUES = 500_000
# At each end, for each row on which a cut can rest.
_OUTER_ROWS = 20


def project(x: FloatArray, angles: FloatArray) -> Projections:
    """Project x, (k, n), and replace each run of neighbours by two points with its three moments.

    The runs shrink to single rows at both ends, where a cut or a tail is decided.
    """
    k, n = x.shape
    starts, step = _run_starts(n), max(1, _MOST_VALUES // n)
    parts = [
        two_points(np.sort(directions(angles[i : i + step], k) @ x), np.ones((1, n)), starts)
        for i in range(0, len(angles), step)
    ]
    points, weights = map(np.concatenate, zip(*parts, strict=True))
    return Projections.of(points, weights, n)


def project_tilted(sample: Whitened, angle: float, tilt: FloatArray) -> Projections:
    """One projection with its covariates, for slopes not far from those of this tilt (q,).

    The outer rows stay as they are. A run of the others is again two points, and each is spread
    over the corners of a simplex, so that the covariates keep their means and covariance.
    """
    (q, n), z, outer = sample.z.shape, sample.z, _OUTER_ROWS * (sample.q + 2)
    if not q:
        return project(sample.x, np.array([angle]))
    s = directions(angle, sample.k) @ sample.x
    if n <= 4 * outer:
        return Projections.of(s[None], np.ones(n), n, z)
    tilted = s + tilt @ z
    order = np.argsort(tilted)
    ends, inner = np.append(order[:outer], order[-outer:]), order[outer:-outer]
    starts = np.unique((_run_starts(n) - outer).clip(0, len(inner) - 1))
    [points], [weights] = two_points(tilted[None, inner], np.ones((1, len(inner))), starts)
    sizes = np.diff(starts, append=len(inner))
    means = np.array([np.add.reduceat(column[inner], starts) for column in z]) / sizes
    within = (n * np.eye(q) - z[:, ends] @ z[:, ends].T - (means * sizes) @ means.T) / len(inner)
    variances, axes = np.linalg.eigh(within)
    corners = axes * np.sqrt((q + 1) * variances.clip(0)) @ helmert(q + 1)
    spread = (np.tile(means, 2)[..., None] + corners[:, None]).reshape(q, -1)
    return Projections.of(
        np.append(s[ends], np.repeat(points, q + 1) - tilt @ spread)[None],
        np.append(np.ones(len(ends)), np.repeat(weights / (q + 1), q + 1)),
        n,
        np.hstack([z[:, ends], spread]),
    )


def _run_starts(n: int) -> NDArray[np.intp]:
    # Even steps of a normal score. They shorten with n, as the error of a run adds up over rows.
    reach, step = -ndtri(1 / n), 0.45 * (200 / n) ** (1 / 6)
    ranks = np.rint(n * ndtr(np.linspace(-reach, reach, int(2 * reach / step) + 2)))
    return np.unique(np.concatenate([[0, 1, 2], ranks])).astype(np.intp)
