"""The parameters (xi, Omega, alpha, tau) of an ESN's marginals, affine maps and conditionals."""

from typing import TypeAlias

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution.frame import CanonicalFrame
from esn2core.errors import InputError
from esn2core.parameters import Parameters

Parts: TypeAlias = tuple[FloatArray, FloatArray, FloatArray, float]


def marginal(parameters: Parameters, frame: CanonicalFrame, kept: list[int]) -> Parts:
    alpha = _slant_of(frame, parameters.root[kept])
    return parameters.xi[kept], parameters.Omega[np.ix_(kept, kept)], alpha, frame.axis.tau


def affine(frame: CanonicalFrame, A: FloatArray, b: FloatArray) -> Parts:
    with np.errstate(over="ignore", invalid="ignore"):
        factor = A @ frame.cholesky
        xi, Omega = A @ frame.origin + b, factor @ factor.T
    if not (np.isfinite(xi).all() and np.isfinite(Omega).all()):
        raise InputError("A or b is too large: the location or scale of A Y + b overflows")
    # Normalising the rows makes the test free of units. Below 1e-8, A Omega A' rounds to singular.
    lengths = np.hypot.reduce(factor, axis=1, keepdims=True, initial=0.0)
    if not lengths.all() or np.linalg.svd(factor / lengths, compute_uv=False)[-1] < 1e-8:
        raise InputError("A must have full row rank, so that A Omega A' is positive definite")
    return xi, Omega, _slant_of(frame, factor / lengths), frame.axis.tau


def conditional(parameters: Parameters, given: list[int], values: FloatArray) -> Parts:
    rest = [i for i in range(parameters.k) if i not in given]
    if not rest:
        raise InputError("indices must leave at least one component free")
    m, order = len(given), given + rest
    omega, alpha = parameters.omega[order], parameters.alpha[order]
    # Refactorise the reordered correlation matrix by QR. Cholesky could fail near singularity.
    root = np.linalg.qr(parameters.root[order].T).R.T
    slant = alpha @ root
    with np.errstate(over="ignore", invalid="ignore"):
        whitened = np.linalg.solve(root[:m, :m], (values - parameters.xi[given]) / omega[:m])
        xi = parameters.xi[rest] + omega[m:] * (root[m:, :m] @ whitened)
        threshold = parameters.c * parameters.tau + slant[:m] @ whitened
    if not (np.isfinite(xi).all() and np.isfinite(threshold)):
        raise InputError("values are too far from xi: the conditional distribution overflows")
    factor = omega[m:, None] * root[m:, m:]
    return (
        xi,
        factor @ factor.T,
        alpha[m:] * np.hypot.reduce(root[m:, m:], axis=1, initial=0.0),
        float(threshold / np.hypot.reduce(slant[m:], initial=1.0)),
    )


def _slant_of(frame: CanonicalFrame, unit_rows: FloatArray) -> FloatArray:
    """The alpha of unit_rows @ W, where W is Y whitened by Omega's Cholesky factor."""
    m = len(unit_rows)
    rotation, triangle = np.linalg.qr(unit_rows.T, mode="complete")
    slant = frame.slant @ rotation
    # The part of the slant that the projection drops acts as extra noise in the selection.
    dilution = np.hypot.reduce(slant[m:], initial=1.0)
    alpha: FloatArray = np.linalg.solve(triangle[:m], slant[:m]) / dilution + 0.0
    return alpha
