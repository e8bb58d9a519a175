"""The profile log-likelihood of alpha and tau, with the location and the scale fitted again."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from esn2core import parameters
from esn2core.arrays import FloatArray, as_floats
from esn2core.errors import InputError
from esn2core.likelihood import as_sample
from esn2core.parameters import kept_positions, unpack
from esn2core.profiling.concave import Cases, Known, Problem
from esn2core.profiling.correlation import best_correlation

_BATCH = 256  # points at once, which bounds the memory
_COLLINEAR = 1e-6  # the least spread across the line of two standardised columns


def profile_loglik(dp: ArrayLike, y: ArrayLike, known: parameters.Known = ()) -> FloatArray:
    """The log-likelihood, maximised over the unknown entries of xi and Omega.

    alpha and tau keep their values in dp. With nothing known, the profile has zero slope and zero
    curvature at alpha = 0, for every sample and every tau.

    Parameters
    ----------
    dp : array_like, shape (..., 4) or (..., 8)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    y : array_like, shape (n, k)
        Finite observations of one or two columns. For k = 1 it may be a vector.
    known : str or sequence of str, optional
        The entries of xi and Omega that also keep their values, such as "xi" or ["Omega12"].

    Returns
    -------
    ndarray, shape (...)
        The maximum at each dp.

    Examples
    --------
    >>> from esn2core import profile_loglik
    >>> y = [0.2, 0.5, 1.7, -0.4, 0.9]
    >>> dp = [[0, 1, alpha, 0] for alpha in (-0.1, 0, 0.1)]
    >>> profile_loglik(dp, y).round(3)
    array([-5.33, -5.33, -5.33])
    >>> profile_loglik(dp, y, known="xi").round(3)
    array([-6.895, -6.629, -6.388])
    """
    return profile_maximum(dp, y, known)[0]


def profile_maximum(
    dp: ArrayLike, y: ArrayLike, known: parameters.Known = ()
) -> tuple[FloatArray, FloatArray]:
    """`profile_loglik`, and the dp at which each maximum lies."""
    dp = as_floats(dp, "dp")
    k = unpack(dp).k
    y = as_sample(y, k)
    if k > 2:
        raise InputError(f"dp must have length 4 or 8 for a profile, got length {dp.shape[-1]}")
    held = np.ones(dp.shape[-1], dtype=bool)
    held[list(kept_positions(known, k, "direct")[0])] = False
    centre, unit = _centre_and_unit(y, needs_spread=not held[k : -k - 1].all())
    columns, variances = (y - centre) / unit, [1] if k == 1 else [2, 4]
    best = dp.reshape(-1, dp.shape[-1]).copy()
    values = np.empty(len(best))
    # A known Omega12 fixes the correlation if it is 0, or if both variances are known.
    is_fixed = np.full(len(best), True)
    if k == 2:
        is_fixed = held[3] & ((best[:, 3] == 0) | held[variances].all())
    for fixed in set(is_fixed.tolist()):
        problem = Problem.of(columns, Known(held[:k], held[variances], not fixed and held[3]))
        chosen = np.flatnonzero(is_fixed == fixed)
        for batch in np.split(chosen, range(_BATCH, len(chosen), _BATCH)):
            omega = np.sqrt(best[batch][:, variances])
            covariance = best[batch, 3] if k == 2 else np.zeros(len(batch))
            s = np.arctanh(covariance / omega.prod(axis=1))
            cases = Cases(
                alpha=best[batch, -k - 1 : -1],
                tau=best[batch, -1],
                xi=(best[batch, :k] - centre) / unit,
                r=unit / omega,
                covariance=covariance / unit.prod(),
                s=s,
            )
            if fixed:
                maxima = problem.maximise(cases, np.hstack(cases.moments()))
            else:
                maxima, s = best_correlation(problem, cases)
            values[batch] = maxima.value
            omega = unit / maxima.x[:, :k]
            fitted = np.hstack([centre - omega * maxima.x[:, k:], omega**2])
            if k == 2:
                fitted = np.insert(fitted, 3, np.tanh(s) * omega.prod(axis=1), axis=1)
            best[batch, : -k - 1] = np.where(held[: -k - 1], best[batch, : -k - 1], fitted)
    values = len(y) * (values - np.log(unit).sum() - k * math.log(2 * math.pi) / 2)
    return values.reshape(dp.shape[:-1])[()], best.reshape(dp.shape)


def _centre_and_unit(y: FloatArray, *, needs_spread: bool) -> tuple[FloatArray, FloatArray]:
    """The columns' means and standard deviations. Without spread, Omega would shrink to 0."""
    if not len(y):
        raise InputError("y must have at least one row")
    centre, varies = y.mean(axis=0), np.ptp(y, axis=0) > 0
    unit = np.where(varies, np.hypot.reduce(y - centre, axis=0) / math.sqrt(len(y)), 1.0)
    if needs_spread:
        if not varies.all():
            raise InputError(
                f"column {varies.argmin() + 1} of y is constant, so the likelihood has no maximum"
            )
        if np.linalg.svdvals((y - centre) / unit)[-1] < _COLLINEAR * math.sqrt(len(y)):
            raise InputError("the rows of y lie on a line, so the likelihood has no maximum")
    return centre, unit
