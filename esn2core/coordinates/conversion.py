"""Conversion between the direct parameters and centred or cumulant coordinates."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.coordinates import shape
from esn2core.errors import InputError
from esn2core.information.domain import (
    SLACK,
    Invalid,
    Refuse,
    are_supported,
    check_range,
    marking,
    raise_first,
    wants_nan,
)
from esn2core.parameters import (
    ALPHA_STAR_MAX,
    TAU_MAX,
    Coordinates,
    Parameters,
    check_coordinates,
    pack,
    scale_matrix,
    unpack,
    well_formed,
)
from esn2core.special import Hidden, hidden_cumulants


class Moments(NamedTuple):
    """What stays fixed when only the total skewness and the kurtosis change."""

    mean: FloatArray  # (..., k)
    covariance: FloatArray  # (..., k, k)
    direction: FloatArray  # (..., k): of the skewness, standardised, with Mahalanobis length 1


def to_coordinates(dp: ArrayLike, coordinates: Coordinates) -> FloatArray:
    """Convert the direct parameters to centred or cumulant coordinates.

    Parameters
    ----------
    dp : array_like, shape (..., p)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    coordinates : {"direct", "centred", "cumulant"}
        The parametrisation to convert to:

        - "centred" is the mean, the covariance, the skewness of each variable, and tau.
        - "cumulant" is the mean, the covariance, the skewness vector E[z_j m^2], and Mardia's
          excess kurtosis E[m^4] - k (k + 2). Here z_j is the standardised j-th variable, and m is
          the Mahalanobis distance from the mean.
        - "direct" returns a copy of dp, after checking it.

    Returns
    -------
    ndarray, shape (..., p)
        The values, in the order of ``parameter_names(k, coordinates)``.

    Examples
    --------
    >>> from esn2core import to_coordinates
    >>> to_coordinates([0, 1, 4, 0], "cumulant").round(3)
    array([0.774, 0.401, 0.784, 0.633])
    """
    check_coordinates(coordinates)
    parameters = unpack(dp)
    if coordinates == "direct":
        return as_floats(dp, "dp").copy()
    hidden = hidden_cumulants(parameters.tau)
    mean, covariance, direction = moments_of(parameters, hidden)
    total, kurtosis = shape.shape_at(parameters.alpha_star, hidden)
    if coordinates == "centred":
        values = pack(mean, covariance, total[..., None] * direction**3, parameters.tau)
    else:
        values = pack(mean, covariance, total[..., None] * direction, kurtosis)
    return values + 0.0  # no negative zeros


def from_coordinates(
    values: ArrayLike, coordinates: Coordinates, *, invalid: Invalid = "raise"
) -> FloatArray:
    """Convert centred or cumulant coordinates to the direct parameters.

    It is the inverse of `to_coordinates`.

    Parameters
    ----------
    values : array_like, shape (..., p)
        The values, in the order of ``parameter_names(k, coordinates)``.
    coordinates : {"direct", "centred", "cumulant"}
        The parametrisation of the values.
    invalid : {"raise", "nan"}, default "raise"
        "nan" gives a row of NaN where "raise" gives an error. Use it for a grid that includes
        values which no ESN has.

    Returns
    -------
    ndarray, shape (..., p)
        The direct parameters. Values within rounding error of an edge of the family are placed on
        that edge. In cumulant coordinates, a skewness and a kurtosis of 0 describe a normal, on
        which tau has no effect. They give alpha = 0 and tau = 0.

    Raises
    ------
    InputError
        If no ESN in the supported range has these values. The message names the limit exceeded.

    Examples
    --------
    >>> from esn2core import from_coordinates
    >>> from_coordinates([0, 1, 0.5, 0.4], "cumulant").round(2)
    array([-1.29,  2.28,  2.17, -0.22])
    >>> from_coordinates([0, 1, 0.5, 3], "cumulant", invalid="nan")
    array([nan, nan, nan, nan])
    """
    check_coordinates(coordinates)
    values = as_floats(values, "values")
    if wants_nan(invalid) and values.ndim:
        accepted, rows = well_formed(
            values.reshape(math.prod(values.shape[:-1]), values.shape[-1]), "values"
        )
        with np.errstate(all="ignore"):
            dp = _converted(rows, coordinates, marking(accepted))
        dp[~(accepted & are_supported(dp))] = np.nan
        return dp.reshape(values.shape)

    dp = _converted(values, coordinates, raise_first)
    try:
        check_range(dp)
    except InputError as error:
        if coordinates == "direct":
            raise
        raise InputError(f"these values lie outside the supported range: {error}") from None
    return dp


def _converted(values: FloatArray, coordinates: Coordinates, refuse: Refuse) -> FloatArray:
    covariance, sd, root = scale_matrix(values, "values", coordinates)
    if coordinates == "direct":
        return values.copy()
    k = sd.shape[-1]
    skewness, last = values[..., -k - 1 : -1], values[..., -1]
    # Values far beyond the family may overflow here, and are then refused as infinite.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        if coordinates == "centred":
            length, direction = _length_and_direction(np.cbrt(skewness), root)
            total, tau = length**3, _checked_tau(last, refuse)
        else:
            total, direction = _length_and_direction(skewness, root)
            tau = _tau_of_shape(total, last, refuse)
    hidden = hidden_cumulants(tau)
    loading = shape.loading_for(total, hidden)
    outside = shape.beyond_a_cut(loading, hidden)
    refuse(outside, lambda: _cut_message(total[outside][0], last[outside][0], coordinates))
    return dp_with(Moments(values[..., :k], covariance, direction), loading, tau, hidden)


def moments_of(parameters: Parameters, hidden: Hidden) -> Moments:
    """The moments of dp. At alpha = 0 the direction is that of a small positive alpha1."""
    a = parameters.alpha_star[..., None]
    c, axis = np.hypot(1.0, a), parameters.omega * parameters.direction
    d = a / c * axis
    lost = (hidden.mean * hidden.excess)[..., None, None] * d[..., None] * d[..., None, :]
    covariance = parameters.Omega - lost
    sd_of_axis = np.hypot(1.0, a * np.sqrt(hidden.variance)[..., None]) / c
    direction = sd_of_axis * axis / np.sqrt(covariance.diagonal(axis1=-2, axis2=-1))
    return Moments(parameters.xi + hidden.mean[..., None] * d, covariance, direction)


def dp_with(moments: Moments, loading: FloatArray, tau: FloatArray, hidden: Hidden) -> FloatArray:
    """The dp with these moments, loading and tau. The loading is capped at the largest alpha*."""
    mean, covariance, direction = moments
    loading = np.minimum(loading, shape.loading_of(ALPHA_STAR_MAX, hidden))
    a = np.minimum(shape.alpha_star_at(loading, hidden), ALPHA_STAR_MAX)
    sd = np.sqrt(covariance.diagonal(axis1=-2, axis2=-1))
    correlation = covariance / sd[..., None] / sd[..., None, :]
    d = loading[..., None] * direction * sd
    loss = hidden.mean * hidden.excess
    Omega = covariance + loss[..., None, None] * d[..., None] * d[..., None, :]
    # Omega^-1 d is parallel to Sigma^-1 d, and eta' Omega eta = alpha*^2 sets its length.
    dual = np.linalg.solve(correlation, direction[..., None])[..., 0] / sd
    eta = (a / np.sqrt(1 + loss * loading * loading))[..., None] * dual
    alpha = eta * np.sqrt(Omega.diagonal(axis1=-2, axis2=-1))
    return pack(mean - hidden.mean[..., None] * d, Omega, alpha, tau) + 0.0


def _length_and_direction(vector: FloatArray, root: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The Mahalanobis length of a vector, and the vector divided by it. A zero vector stays 0."""
    length = np.hypot.reduce(np.linalg.solve(root, vector[..., None])[..., 0], axis=-1, initial=0.0)
    length = np.where(np.isnan(length), np.inf, length)[()]
    return length, vector / (length + (length == 0))[..., None]


def _checked_tau(tau: FloatArray, refuse: Refuse) -> FloatArray:
    outside = np.abs(tau) > TAU_MAX * SLACK

    def message() -> str:
        first = tau[outside][0]
        edge = shape.NEARLY_NORMAL if first > 0 else shape.NORMAL_PLUS_EXPONENTIAL
        return (
            f"tau must be between {-TAU_MAX:g} and {TAU_MAX:g}, got {first:.8g}, "
            f"which is beyond the edge of the family ({edge})"
        )

    refuse(outside, message)
    return tau


def _tau_of_shape(total: FloatArray, kurtosis: FloatArray, refuse: Refuse) -> FloatArray:
    normal = (total == 0) & (kurtosis == 0)
    ratio = np.where(normal, 0.0, shape.kurtosis_ratio(total, kurtosis))
    largest, smallest = shape.ratio_range()
    above, below = ratio > largest, ratio < smallest

    def above_message() -> str:
        first = total[above][0]
        return (
            f"kurtosis must be at most {largest * first ** (4 / 3):.6g} at a total skewness of "
            f"{first:.6g}, got {kurtosis[above][0]:.8g}, which is beyond the upper edge "
            f"of the family ({shape.NORMAL_PLUS_EXPONENTIAL})"
        )

    def below_message() -> str:
        first, low = total[below][0], kurtosis[below][0]
        # The boundary tau = 30 forms the lower edge only within 1e-190 of the normal.
        corner = shape.cut_shape(TAU_MAX)[1]
        return _below_message(first, low, shape.CUT_NORMAL if low < corner else shape.NEARLY_NORMAL)

    refuse(above, above_message)
    refuse(below, below_message)
    return np.where(normal, 0.0, shape.tau_for(ratio))


def _cut_message(total: float, last: float, coordinates: Coordinates) -> str:
    tau = last if coordinates == "centred" else -TAU_MAX
    largest = shape.cut_shape(tau)[0]
    if coordinates == "cumulant" and total <= largest:
        return _below_message(total, last, shape.CUT_NORMAL)
    when = f" at tau = {tau:.8g}" if coordinates == "centred" else ""
    return (
        f"skewness must give a total skewness of at most {largest:.6g}{when}, got {total:.8g}, "
        f"which is beyond the edge of the family ({shape.CUT_NORMAL})"
    )


def _below_message(total: float, kurtosis: float, edge: str) -> str:
    return (
        f"kurtosis is too low for a total skewness of {total:.6g}, got {kurtosis:.8g}, "
        f"which is beyond the lower edge of the family ({edge})"
    )
