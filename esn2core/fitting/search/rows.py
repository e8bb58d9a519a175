"""Whitened rows as weighted points: their convex hull, and a small summary to search on."""

from dataclasses import dataclass

import numpy as np

from esn2core.arrays import FloatArray

# Samples up to this size are searched as they are.
_SUMMARY_FROM = 400
# The side of a summary's cell, in standard deviations, for k = 1 and 2.
_CELL = {1: 0.02, 2: 0.25}
# Cells at the hull are cut into layers, each half as deep as the last, down to 1e-5.
_LAYERS = 16
# On the hull itself cells are short too, or they would round off its corners.
_HULL_CELL_SHARE = 1 / 16
_MOST_EDGES = 48


@dataclass(frozen=True, eq=False)
class WeightedRows:
    """Points of weighted mean 0 and covariance I that stand for n rows."""

    points: FloatArray  # (k, m)
    weights: FloatArray  # (m,), summing to n
    n: int

    @classmethod
    def of_rows(cls, x: FloatArray) -> "WeightedRows":
        return cls(x, np.ones(x.shape[1]), x.shape[1])

    @property
    def k(self) -> int:
        return int(self.points.shape[0])

    def project(self, angle: FloatArray | float) -> FloatArray:
        """The coordinate of each point along each angle (...), shape (..., m)."""
        directions = np.array([np.cos(angle), np.sin(angle)])[: self.k]
        result: FloatArray = directions.T @ self.points
        return result

    def edge_angles(self) -> FloatArray:
        """The inward directions of the hull's edges nearest the mean, for k = 2."""
        normals, distances, _ = _hull(self.points)
        nearest = normals[np.argsort(distances)[:_MOST_EDGES]]
        return np.arctan2(-nearest[:, 1], -nearest[:, 0])

    def summary(self) -> "WeightedRows":
        """Centroids of grid cells, which get thinner towards the hull so that it keeps its place.

        A subsample would not do: it has another hull, and its noise can exceed the skewness.
        """
        if self.n <= _SUMMARY_FROM:
            return self
        side = _CELL[self.k]
        thinness = side / np.maximum(_depth(self.points), side / 2**_LAYERS)
        keys = np.log2(thinness).clip(0, _LAYERS - 1).astype(np.int64)
        sides = np.where(keys == _LAYERS - 1, side * _HULL_CELL_SHARE, side)
        for coordinate in self.points:
            cell = np.rint(coordinate / sides).astype(np.int64)
            keys = keys * (np.ptp(cell) + 1) + cell - cell.min()
        members = np.unique(keys, return_inverse=True)[1]
        weights = np.bincount(members).astype(np.float64)
        centroids = np.array([np.bincount(members, c) for c in self.points]) / weights
        # Averaging takes away a little variance, which the likelihood would mistake for shape.
        variances, axes = np.linalg.eigh((centroids * weights) @ centroids.T / self.n)
        return WeightedRows((axes / np.sqrt(variances)) @ axes.T @ centroids, weights, self.n)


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
    """How far each point is inside the edge of the hull that lies behind it, seen from 0."""
    if len(points) == 1:
        to_nearer_end: FloatArray = np.minimum(points - points.min(), points.max() - points)[0]
        return to_nearer_end
    normals, distances, corner_angles = _hull(points)
    edge = np.searchsorted(corner_angles, np.arctan2(points[1], points[0])) - 1
    depth: FloatArray = distances[edge] - (normals[edge].T * points).sum(axis=0)
    return depth
