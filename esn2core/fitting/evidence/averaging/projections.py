"""A whitened sample's projections, each reduced to a few weighted points."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import helmert
from scipy.special import ndtr, ndtri

from esn2core.arrays import FloatArray
from esn2core.fitting.search.linear_predictor import Projections
from esn2core.fitting.search.rows import directions, two_points
from esn2core.fitting.search.whitening import Whitened

# The most values sorted at once, to bound the memory.
_MOST_VALUES = 500_000
# The rows kept exactly at each end, for each row on which a cut can rest.
_OUTER_ROWS = 20


def project(x: FloatArray, angles: FloatArray) -> Projections:
    """Project x, (k, n), and reduce each run of sorted values to two points by `two_points`.

    The runs shrink to single rows at both ends, because the extreme rows determine a cut or a tail.
    At most a few hundred points remain.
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
    """One projection with its covariates, accurate for slopes near those that this tilt gives.

    The outer rows are kept exactly. Each run of the other rows is reduced to two points, as in
    `project`. Each of those points is then spread over the corners of a simplex, so that the
    covariates keep their means and covariance. A few thousand points remain.
    """
    (n_covariates, n), z, outer = sample.z.shape, sample.z, _OUTER_ROWS * (sample.n_covariates + 2)
    if not n_covariates:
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
    within = (
        n * np.eye(n_covariates) - z[:, ends] @ z[:, ends].T - (means * sizes) @ means.T
    ) / len(inner)
    variances, axes = np.linalg.eigh(within)
    corners = axes * np.sqrt((n_covariates + 1) * variances.clip(0)) @ helmert(n_covariates + 1)
    spread = (np.tile(means, 2)[..., None] + corners[:, None]).reshape(n_covariates, -1)
    return Projections.of(
        np.append(s[ends], np.repeat(points, n_covariates + 1) - tilt @ spread)[None],
        np.append(np.ones(len(ends)), np.repeat(weights / (n_covariates + 1), n_covariates + 1)),
        n,
        np.hstack([z[:, ends], spread]),
    )


def _run_starts(n: int) -> NDArray[np.intp]:
    # The runs are equally long in normal scores. They shorten as n grows, because each row adds to
    # a run's error.
    half_width, step = -ndtri(1 / n), 0.45 * (200 / n) ** (1 / 6)
    ranks = np.rint(n * ndtr(np.linspace(-half_width, half_width, int(2 * half_width / step) + 2)))
    return np.unique(np.concatenate([[0, 1, 2], ranks])).astype(np.intp)
