"""Singular values to relative accuracy, for matrices whose rows and columns differ hugely in size.

An ordinary SVD resolves values only down to 1e-16 of the largest. A QR factorisation with complete
pivoting, followed by Jacobi rotations of the triangle's rows, resolves them all. SciPy's `dgejsv`
is of this kind, but takes one matrix per call, and pivots too little when units differ widely.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray

_MAX_SWEEPS = 30
# Turns the 0 / 0 of two orthogonal rows of equal length into no rotation.
_TINY = 1e-300


def graded_svd(matrices: FloatArray, *, tolerance: float = 1e-13) -> tuple[FloatArray, FloatArray]:
    """The ascending singular values (..., m) of matrices (..., p, m), p >= m, and right vectors.

    The vectors are columns, and are orthogonal to within the tolerance. The relative error of the
    values is at most the tolerance, and about its square if the values are distinct.
    """
    *batch, p, m = matrices.shape
    sizes, rows, _ = pivoted_triangle(matrices.reshape(-1, p, m))
    if m > 1:
        rows = _orthogonalise(sizes, rows, tolerance)
    lengths = np.sqrt(np.vecdot(rows, rows))
    values = sizes * lengths
    order = values.argsort(axis=-1)
    each = np.arange(len(order))[:, None]
    vectors = (rows / lengths[..., None])[each, order].mT
    return values[each, order].reshape(*batch, m), vectors.reshape(*batch, m, m)


def pivoted_triangle(matrices: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The R of each QR factorisation, as sizes (..., m) times rows (..., m, m) with entries near 1.

    The columns are not permuted. A zero row of R is given as size 0 times a unit vector along a
    column that has not been a pivot. The third result, (..., m), is the absolute value of each
    row's entry in its pivot column.
    """
    *batch, p, m = matrices.shape
    rest = matrices.reshape(-1, p, m).copy()
    n, each = len(rest), np.arange(len(rest))
    sizes, rows, lengths = np.empty((n, m)), np.empty((n, m, m)), np.empty((n, m))
    free = np.ones((n, m), dtype=np.bool_)
    for step in range(m):
        row, column = np.divmod(np.abs(rest).reshape(n, p * m).argmax(axis=-1), m)
        pivot = rest[each, row, column]
        column = np.where(pivot == 0, free.argmax(axis=-1), column)
        divisor = np.where(pivot == 0, 1, pivot)[:, None]
        # A Householder reflection, scaled by the pivot so that no square underflows.
        reflector = rest[each, :, column] / divisor
        reflector[each, row] = 1
        length = np.sqrt(np.vecdot(reflector, reflector))
        reflector[each, row] += length
        weights = reflector / (length * (length + 1))[:, None]
        rest -= reflector[:, :, None] * (weights[:, None, :] @ rest)
        sizes[:, step], rows[:, step] = np.abs(pivot), rest[each, row] / divisor
        rows[each, step, column], lengths[:, step] = -length, length
        rest[each, row] = rest[each, :, column] = free[each, column] = False
    return sizes.reshape(*batch, m), rows.reshape(*batch, m, m), lengths.reshape(*batch, m)


def _orthogonalise(sizes: FloatArray, rows: FloatArray, tolerance: float) -> FloatArray:
    """Rotate pairs of sizes * rows until all are orthogonal, without forming that product."""
    m = sizes.shape[-1]
    rounds = _tournament(m)
    # The sizes roughly decrease from row to row, so this squared ratio never overflows.
    larger, smaller = sizes.T[rounds[:, 0]], sizes.T[rounds[:, 1]]
    ratios = np.divide(smaller, larger, out=np.zeros_like(larger), where=larger > 0) ** 2
    work = rows.transpose(1, 2, 0).copy()  # with the batch axis last, NumPy's inner loops are long
    rotation = np.ones((2, 2, *ratios.shape[1:]))
    for _ in range(_MAX_SWEEPS):
        for pairs, ratio in zip(rounds, ratios, strict=True):
            pair = work.take(pairs, axis=0)
            gram = np.einsum("aikn,bikn->abin", pair, pair)
            product, gap = gram[0, 1], 0.5 * (gram[0, 0] - ratio * gram[1, 1])
            radius = np.sqrt(gap * gap + ratio * product * product + _TINY)
            # The rotation's two off-diagonal entries. `below` is its tangent over the sizes' ratio.
            below = product / (gap + np.copysign(radius, gap))
            above = ratio * below
            rotation[0, 1], rotation[1, 0] = above, -below
            work[pairs] = np.einsum("abin,bikn->aikn", rotation / np.sqrt(1 + above * below), pair)
        rows = work.transpose(2, 0, 1).copy()
        directions = rows / np.sqrt(np.vecdot(rows, rows))[..., None]
        if (np.abs(directions @ directions.mT - np.eye(m)) < tolerance).all():
            return rows
    raise np.linalg.LinAlgError("the Jacobi rotations did not converge")


@cache
def _tournament(m: int) -> NDArray[np.intp]:
    """Rounds of disjoint pairs i < j, (rounds, 2, m // 2), that pair every two of m rows once."""
    odd = m - 1 + m % 2
    rounds = []
    for turn in range(odd):
        pairs = [((turn + i) % odd, (turn - i) % odd) for i in range(1, odd // 2 + 1)]
        rounds.append(pairs if m % 2 else [*pairs, (turn, odd)])
    return np.sort(rounds).mT.copy()
