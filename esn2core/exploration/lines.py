"""Bivariate points on which one coordinate varies and the other seven are held."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.coordinates import shape, to_coordinates
from esn2core.errors import InputError
from esn2core.exploration import atlas
from esn2core.information.domain import LEAST_UNEXPLAINED, SLACK, supported
from esn2core.parameters import (
    ALPHA_STAR_MAX,
    TAU_MAX,
    Coordinates,
    check_coordinates,
    parameter_names,
)
from esn2core.special import hidden_cumulants


class Line(NamedTuple):
    """The coordinates that determine the shape. Each is a number, or an array if it varies."""

    correlation: FloatArray  # within Omega or Sigma
    first: FloatArray  # alpha1 or skewness1
    second: FloatArray  # alpha2 or skewness2
    last: FloatArray  # tau or the kurtosis


class Points(NamedTuple):
    """The points of a line in direct parameters. Where `exists` is False, ignore the rest."""

    exists: BoolArray  # whether a supported (alpha*, tau) has the shape
    alpha_star: FloatArray
    tau: FloatArray
    unexplained: FloatArray  # 1 - the squared correlation within Omega
    direction: tuple[FloatArray, FloatArray]  # of the skewness; (1, rho) at the normal


def bivariate_values(dp: ArrayLike, coordinates: Coordinates) -> FloatArray:
    """The coordinates (8,) of one supported dp."""
    dp = as_floats(dp, "dp")
    if dp.shape != (8,):
        raise InputError(f"dp must be one bivariate parameter vector, got shape {dp.shape}")
    supported(dp)
    return to_coordinates(dp, coordinates)


def line_through(values: FloatArray) -> Line:
    entries = np.moveaxis(values, -1, 0)
    return Line(entries[3] / np.sqrt(entries[2]) / np.sqrt(entries[4]), *entries[5:])


def field_of(name: str, coordinates: Coordinates) -> str:
    """The field of a `Line` that a coordinate's name stands for."""
    names = ("correlation", *parameter_names(2, coordinates)[5:])
    if name not in names:
        raise InputError(f"name must be one of {', '.join(names)}, got {name!r}")
    return Line._fields[names.index(name)]


def total_skewness(line: Line, coordinates: Coordinates) -> FloatArray:
    """The total skewness of a line that is given in centred or cumulant coordinates."""
    rho, first, second, _ = line
    if coordinates == "centred":
        first, second = np.cbrt(first), np.cbrt(second)
    length: FloatArray = np.hypot((first - rho * second) / np.sqrt((1 - rho) * (1 + rho)), second)
    return length**3 if coordinates == "centred" else length


def points_of(line: Line, coordinates: Coordinates) -> Points:
    """Like `from_coordinates`, but an impossible shape is marked and does not raise an error."""
    rho, first, second, last = line
    if coordinates == "centred":
        first, second = np.cbrt(first), np.cbrt(second)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        unexplained = (1 - rho) * (1 + rho)
        if coordinates == "direct":
            a = np.hypot(first + rho * second, second * np.sqrt(unexplained))
            exists = (a <= ALPHA_STAR_MAX * SLACK) & (np.abs(last) <= TAU_MAX * SLACK)
            return Points(
                exists, a, last, unexplained, (first + rho * second, second + rho * first)
            )

        length = np.hypot((first - rho * second) / np.sqrt(unexplained), second)
        direction = (
            np.where(length == 0, 1, first / length),
            np.where(length == 0, rho, second / length),
        )
        if coordinates == "centred":
            total, tau = length**3, np.clip(last, -TAU_MAX, TAU_MAX)
            exists = np.abs(last) <= TAU_MAX * SLACK
        else:
            total = length
            ratio = np.where((total == 0) & (last == 0), 0.0, shape.kurtosis_ratio(total, last))
            largest, smallest = shape.ratio_range()
            tau, exists = shape.tau_for(ratio), (ratio <= largest) & (ratio >= smallest)
        hidden = hidden_cumulants(tau)
        loading = shape.loading_for(total, hidden)
        exists = exists & ~shape.beyond_a_cut(loading, hidden) & np.isfinite(loading)
        a = np.fmin(shape.alpha_star_at(loading, hidden), ALPHA_STAR_MAX)
        # Omega = Sigma + added_variance n n', for the direction n and a standardised Sigma.
        added_variance = hidden.mean * hidden.excess * loading**2
        growth = (1 + added_variance * direction[0] ** 2) * (1 + added_variance * direction[1] ** 2)
        return Points(exists, a, tau, unexplained * (1 + added_variance) / growth, direction)


def log_det_of(
    values: ArrayLike, coordinates: Coordinates, *, tau_known: bool = False
) -> FloatArray:
    """log det I, (...), of points given by their coordinates (..., 8). NaN where no ESN has them.

    It is within 1e-6 of `log_det_information`, and is likewise inf where a centred skewness is 0.
    """
    check_coordinates(coordinates)
    values = as_floats(values, "values")
    if values.shape[-1:] != (8,):
        raise InputError(f"values must have shape (..., 8), got {values.shape}")
    with np.errstate(divide="ignore", invalid="ignore"):
        line = line_through(values)
    return _log_det(line, (values[..., 2], values[..., 4]), coordinates, tau_known)


def _log_det(
    line: Line, variances: tuple[FloatArray, FloatArray], coordinates: Coordinates, tau_known: bool
) -> FloatArray:
    exists, a, tau, unexplained, direction = points_of(line, coordinates)
    result = log_det_at(a, tau, variances, line.correlation, direction, coordinates, tau_known)
    return np.where(exists & (unexplained >= LEAST_UNEXPLAINED), result, np.nan)


def log_det_at(
    alpha_star: FloatArray,
    tau: FloatArray,
    variances: tuple[FloatArray, FloatArray],
    correlation: FloatArray,
    direction: tuple[FloatArray, FloatArray],
    coordinates: Coordinates,
    tau_known: bool,
) -> FloatArray:
    """log det I from the atlas, given Omega or Sigma and the direction of the skewness."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_unexplained = np.log((1 - correlation) * (1 + correlation))
        log_variances = np.log(variances[0]) + np.log(variances[1])
        if coordinates == "direct":
            result = atlas.log_canonical_det(alpha_star, tau, tau_known=tau_known)
            result = result - 3 * log_unexplained
        else:
            result = atlas.log_standardised_det(alpha_star, tau, coordinates, tau_known=tau_known)
            result = result - 5 * log_unexplained
        if coordinates == "centred":
            log_direction = np.log(np.abs(direction[0])) + np.log(np.abs(direction[1]))
            result = np.where(result == -np.inf, result, result - 4 * log_direction)
        scaled: FloatArray = result - 4 * log_variances
    return scaled
