"""Quadrature for log-concave integrands."""

import numpy as np

from esn2core.arrays import FloatArray


def unit_gauss_rule(count: int) -> tuple[FloatArray, FloatArray]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2
