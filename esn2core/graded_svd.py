"""Singular values to relative accuracy, for matrices whose rows and columns differ hugely in size.

An ordinary SVD resolves values only down to 1e-16 of the largest. After a QR factorisation with
complete pivoting the triangle is graded, and the same SVD resolves them all. LAPACK has this as
xGESVDQ, but NumPy and SciPy offer neither it nor a pivoted QR that is vectorised over a batch.
"""

import numpy as np

from esn2core.arrays import FloatArray


def graded_svd(matrices: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Ascending singular values (..., q) and right vectors, as columns, of (..., p, q), p >= q."""
    *batch, p, q = matrices.shape
    rest = matrices.reshape(-1, p, q).copy()
    each = np.arange(len(rest))
    upper = np.empty((len(rest), q, q))
    order = np.empty((len(rest), q), dtype=np.intp)
    free = np.ones((len(rest), q), dtype=np.bool_)
    for step in range(q):
        row, column = np.divmod(np.abs(rest).reshape(-1, p * q).argmax(axis=-1), q)
        pivot = rest[each, row, column]
        exhausted = pivot == 0
        column = np.where(exhausted, free.argmax(axis=-1), column)
        # A Householder reflection, scaled by the pivot so that no square underflows.
        mirror = rest[each, :, column] / (pivot + exhausted)[:, None]
        mirror[each, row] = 1
        length = np.sqrt(np.vecdot(mirror, mirror))
        mirror[each, row] += length
        weights = mirror / (length * (length + 1))[:, None]
        rest -= mirror[:, :, None] * (weights[:, None, :] @ rest)
        upper[:, step], order[:, step] = rest[each, row], column
        rest[each, row] = rest[each, :, column] = free[each, column] = False

    vectors, values, _ = np.linalg.svd(np.take_along_axis(upper, order[:, None, :], axis=-1).mT)
    vectors = vectors[each[:, None], order.argsort(axis=-1)]
    return values[:, ::-1].reshape(*batch, q), vectors[..., ::-1].reshape(*batch, q, q)
