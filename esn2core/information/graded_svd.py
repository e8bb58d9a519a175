"""Singular values to relative accuracy, for matrices whose rows and columns differ hugely in size.

An ordinary SVD resolves values only down to 1e-16 of the largest. A QR factorisation with complete
pivoting, followed by Jacobi rotations of the triangle's rows, resolves them all. SciPy's `dgejsv`
is of this kind, but takes one matrix a call and pivots too little for components in unlike units.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray

_MAX_SWEEPS = 30
# Turns the 0 / 0 of two orthogonal rows of equal length into no rotation.
_TINY = 1e-300


def graded_svd(matrices: FloatArray, *, tolerance: float = 1e-13) -> tuple[FloatArray, FloatArray]:
    """Ascending singular values (..., q) and right vectors, as columns, of (..., p, q), p >= q.

    The vectors are orthogonal to within the tolerance. It also bounds the relative error that
    stopping leaves in the values, which for distinct values is about its square.
    """
    *batch, p, q = matrices.shape
    sizes, rows, _ = pivoted_triangle(matrices.reshape(-1, p, q))
    if q > 1:
        rows = _orthogonalise(sizes, rows, tolerance)
    lengths = np.sqrt(np.vecdot(rows, rows))
    values = sizes * lengths
    order = values.argsort(axis=-1)
    each = np.arange(len(order))[:, None]
    vectors = (rows / lengths[..., None])[each, order].mT
    return values[each, order].reshape(*batch, q), vectors.reshape(*batch, q, q)


def pivoted_triangle(matrices: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The R of each QR factorisation, as sizes (..., q) times rows (..., q, q) with entries near 1.

    Columns keep their places. A row of zeros has size 0 and is an axis that no pivot has taken.
    The third result, (..., q), is the size of each row's entry in its pivot's column.
    """
    *batch, p, q = matrices.shape
    rest = matrices.reshape(-1, p, q).copy()
    n, each = len(rest), np.arange(len(rest))
    sizes, rows, lengths = np.empty((n, q)), np.empty((n, q, q)), np.empty((n, q))
    free = np.ones((n, q), dtype=np.bool_)
    for step in range(q):
        row, column = np.divmod(np.abs(rest).reshape(n, p * q).argmax(axis=-1), q)
        pivot = rest[each, row, column]
        column = np.where(pivot == 0, free.argmax(axis=-1), column)
        divisor = np.where(pivot == 0, 1, pivot)[:, None]
        # A Householder reflection, scaled by the pivot so that no square underflows.
        mirror = rest[each, :, column] / divisor
        mirror[each, row] = 1
        length = np.sqrt(np.vecdot(mirror, mirror))
        mirror[each, row] += length
        weights = mirror / (length * (length + 1))[:, None]
        rest -= mirror[:, :, None] * (weights[:, None, :] @ rest)
        sizes[:, step], rows[:, step] = np.abs(pivot), rest[each, row] / divisor
        rows[each, step, column], lengths[:, step] = -length, length
        rest[each, row] = rest[each, :, column] = free[each, column] = False
    return sizes.reshape(*batch, q), rows.reshape(*batch, q, q), lengths.reshape(*batch, q)


def _orthogonalise(sizes: FloatArray, rows: FloatArray, tolerance: float) -> FloatArray:
    """Rotate pairs of sizes * rows until all are orthogonal, without forming that product."""
    q = sizes.shape[-1]
    rounds = _tournament(q)
    # Sizes fall from row to row, roughly, so this squared ratio never overflows.
    larger, smaller = sizes.T[rounds[:, 0]], sizes.T[rounds[:, 1]]
    ratios = np.divide(smaller, larger, out=np.zeros_like(larger), where=larger > 0) ** 2
    work = rows.transpose(1, 2, 0).copy()  # the batch last, where NumPy's loops are long
    rotation = np.ones((2, 2, *ratios.shape[1:]))
    for _ in range(_MAX_SWEEPS):
        for pairs, ratio in zip(rounds, ratios, strict=True):
            pair = work.take(pairs, axis=0)
            gram = np.einsum("aikn,bikn->abin", pair, pair)
            product, gap = gram[0, 1], 0.5 * (gram[0, 0] - ratio * gram[1, 1])
            radius = np.sqrt(gap * gap + ratio * product * product + _TINY)
            pull = product / (gap + np.copysign(radius, gap))  # the tangent over the sizes' ratio
            push = ratio * pull
            rotation[0, 1], rotation[1, 0] = push, -pull
            work[pairs] = np.einsum("abin,bikn->aikn", rotation / np.sqrt(1 + push * pull), pair)
        rows = work.transpose(2, 0, 1).copy()
        directions = rows / np.sqrt(np.vecdot(rows, rows))[..., None]
        if (np.abs(directions @ directions.mT - np.eye(q)) < tolerance).all():
            return rows
    raise np.linalg.LinAlgError("the Jacobi rotations did not converge")


@cache
def _tournament(q: int) -> NDArray[np.intp]:
    """Rounds of disjoint pairs i < j, (rounds, 2, q // 2), in which all q rows meet once."""
    odd = q - 1 + q % 2
    rounds = []
    for turn in range(odd):
        pairs = [((turn + i) % odd, (turn - i) % odd) for i in range(1, odd // 2 + 1)]
        rounds.append(pairs if q % 2 else [*pairs, (turn, odd)])
    return np.sort(rounds).mT.copy()
