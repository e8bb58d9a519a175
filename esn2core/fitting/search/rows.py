"""Whitened rows as weighted points: their convex hull, and a binned version to search on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray

# Samples up to this size are searched as they are.
_BINNING_FROM = 400
# The side of a bin, in standard deviations, for k = 1 and 2.
_CELL = {1: 0.02, 2: 0.25}
# Bins near the hull are cut into layers, each half as deep as the last, down to 1e-5.
_LAYERS = 16
# On the hull itself the bins are short too, or they would round off its corners.
_HULL_CELL_SHARE = 1 / 16
_MOST_EDGES = 48
# With covariates a cut can rest on any of the rows near the hull, so this many stay as they are.
_OUTER_ROWS = 300


def directions(angle: FloatArray | float, k: int) -> FloatArray:
    """Unit vectors, (k,) or (b, k). For k = 1 an angle is a multiple of pi."""
    return np.array([np.cos(angle), np.sin(angle)])[:k].T


@dataclass(frozen=True, eq=False)
class WeightedRows:
    """Points of weighted mean 0 and covariance I that stand for n rows."""

    points: FloatArray  # (k, m)
    weights: FloatArray  # (m,), summing to n
    n: int
    z: FloatArray  # (n_covariates, m): the standardised covariates

    @classmethod
    def of_rows(cls, x: FloatArray, z: FloatArray | None = None) -> "WeightedRows":
        return cls(x, np.ones(x.shape[1]), x.shape[1], x[:0] if z is None else z)

    @property
    def k(self) -> int:
        return int(self.points.shape[0])

    def project(self, angle: FloatArray | float) -> FloatArray:
        """The coordinate of each point along each angle (...), shape (..., m)."""
        result: FloatArray = directions(angle, self.k) @ self.points
        return result

    def edge_angles(self) -> FloatArray:
        """The inward directions of the hull's edges nearest the mean, for k = 2."""
        normals, distances, _ = _hull(self.points)
        nearest = normals[np.argsort(distances)[:_MOST_EDGES]]
        return np.arctan2(-nearest[:, 1], -nearest[:, 0])

    def binned(self) -> "WeightedRows":
        """The centroids of bins, which get thinner towards the convex hull so as to preserve it.

        A subsample would not do: it has a different hull, and its sampling error can exceed the
        skewness.
        """
        if self.n <= _BINNING_FROM:
            return self
        side, depth = _CELL[self.k], _depth(self.points)
        thinness = side / np.maximum(depth, side / 2**_LAYERS)
        keys = np.log2(thinness).clip(0, _LAYERS - 1).astype(np.int64)
        sides = np.where(keys == _LAYERS - 1, side * _HULL_CELL_SHARE, side)
        for coordinate in self.points:
            cell = np.rint(coordinate / sides).astype(np.int64)
            keys = keys * (np.ptp(cell) + 1) + cell - cell.min()
        if len(self.z):
            keys[np.argpartition(depth, _OUTER_ROWS)[:_OUTER_ROWS]] = -1 - np.arange(_OUTER_ROWS)
        bin_of_row = np.unique(keys, return_inverse=True)[1]
        weights = np.bincount(bin_of_row).astype(np.float64)
        centroids = np.array([np.bincount(bin_of_row, c) for c in self.points]) / weights
        # Averaging takes away a little variance, which the likelihood would mistake for shape.
        variances, axes = np.linalg.eigh((centroids * weights) @ centroids.T / self.n)
        points = (axes / np.sqrt(variances)) @ axes.T @ centroids
        if not len(self.z):
            return WeightedRows(points, weights, self.n, points[:0])
        # The covariates must keep their spread too. So a bin of several rows becomes two points:
        # one has the covariates of one of its rows, and the other has their reflection in the bin's
        # mean.
        means = np.array([np.bincount(bin_of_row, c) for c in self.z]) / weights
        one_row, several = np.empty(len(weights), np.intp), weights > 1
        one_row[bin_of_row] = np.arange(self.n)
        weights[several] /= 2
        return WeightedRows(
            np.hstack([points, points[:, several]]),
            np.append(weights, weights[several]),
            self.n,
            np.hstack([self.z[:, one_row], (2 * means - self.z[:, one_row])[:, several]]),
        )


def two_points(
    ordered: FloatArray, weights: FloatArray, firsts: NDArray[np.intp]
) -> tuple[FloatArray, FloatArray]:
    """Reduce each run of sorted values (b, m) to two weighted points that keep three moments."""
    total = np.add.reduceat(weights, firsts, axis=1)

    def average(values: FloatArray) -> FloatArray:
        return np.add.reduceat(weights * values, firsts, axis=1) / total

    mean = average(ordered)
    deviation = ordered - np.repeat(mean, np.diff(firsts, append=ordered.shape[1]), axis=1)
    squares = deviation * deviation
    variance = np.maximum(average(squares), 1e-24)  # a run of ties has none
    middle = average(squares * deviation) / (2 * variance)
    half_width = np.sqrt(variance + middle**2)
    points = np.hstack([mean + middle - half_width, mean + middle + half_width])
    imbalance = middle / half_width
    return points, np.hstack([total * (1 + imbalance), total * (1 - imbalance)]) / 2


def _hull(points: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Each edge's outward normal, its distance from 0 and the angle of its first corner."""
    from scipy.spatial import ConvexHull

    corners = points.T[ConvexHull(points.T).vertices]
    angles = np.arctan2(corners[:, 1], corners[:, 0])
    order = np.argsort(angles)
    corners = corners[order]
    sides = np.roll(corners, -1, axis=0) - corners
    normals = sides[:, ::-1] * [1, -1] / np.hypot(*sides.T)[:, None]
    return normals, (normals * corners).sum(axis=1), angles[order]


def _depth(points: FloatArray) -> FloatArray:
    """How far each point is inside the hull's edge that the ray from 0 through it crosses."""
    if len(points) == 1:
        to_nearer_end: FloatArray = np.minimum(points - points.min(), points.max() - points)[0]
        return to_nearer_end
    normals, distances, corner_angles = _hull(points)
    edge = np.searchsorted(corner_angles, np.arctan2(points[1], points[0])) - 1
    depth: FloatArray = distances[edge] - (normals[edge].T * points).sum(axis=0)
    return depth
