"""P(Z1 <= h, Z2 <= k) for a standard bivariate normal.

The correlation r = cos(angle) is passed as the cosine and the sine of half that angle:

    cos_half = sqrt((1 + r) / 2),    sin_half = sqrt((1 - r) / 2).

These keep their accuracy as r nears -1 or 1. For independent standard normals A and B,
Z1 = cos_half A + sin_half B and Z2 = cos_half A - sin_half B.
"""

import numpy as np
from scipy.special import log_ndtr, ndtr, owens_t

from esn2core.arrays import FloatArray
from esn2core.distribution.logconcave import log_weighted_sum, unit_gauss_rule
from esn2core.distribution.univariate import LOG_ROOT_TWO_PI
from esn2core.special import zeta1

_NODES, _WEIGHTS = unit_gauss_rule(40)
# An integral is truncated where the log of its integrand has fallen this far.
_DROP = 32.0


def orthant(
    h: FloatArray, k: FloatArray, cos_half: FloatArray | float, sin_half: FloatArray | float
) -> FloatArray:
    """The probability by Owen's T function, which is quick and has an absolute error near 1e-16."""
    # The formula divides by h and k, and is continuous at 0.
    h, k = np.where(np.abs(h) < 1e-100, 1e-100, h), np.where(np.abs(k) < 1e-100, 1e-100, k)
    result: FloatArray = 0.5 * (ndtr(h) + ndtr(k) - ((h < 0) != (k < 0)))
    for u, v in ((h, k), (k, h)):
        residual = np.where(  # v - r u
            cos_half > sin_half,
            v - u + 2 * sin_half * sin_half * u,
            v + u - 2 * cos_half * cos_half * u,
        )
        result -= owens_t(u, residual / (2 * cos_half * sin_half * u))
    return result


def log_orthant(h: FloatArray, k: FloatArray, cos_half: float, sin_half: float) -> FloatArray:
    """The logarithm of the probability, accurate however small the probability is.

    Integrating over whichever of A and B has the smaller coefficient leaves Phi of a line with
    slope at most 1, so that one Gauss rule suits every correlation.
    """
    # Cap a bound far above the other. It excludes nothing, and would swamp the other's digits.
    h, k = np.minimum(h, np.abs(k) + 40), np.minimum(k, np.abs(h) + 40)
    if cos_half >= sin_half:
        corner, height = (h - k) / (2 * sin_half), (h + k) / (2 * cos_half)
        return np.logaddexp(
            _under_line(corner, height, sin_half / cos_half),
            _under_line(-corner, height, sin_half / cos_half),
        )
    return _between_lines(
        -(h + k) / (2 * cos_half), -np.abs(h - k) / (2 * sin_half), cos_half / sin_half
    )


def _window(corner: FloatArray, height: FloatArray, rise: float) -> tuple[FloatArray, FloatArray]:
    """The start and length of the interval of b that carries the integral.

    The integrand is phi(b) Phi(height + rise (b - corner)), for b > corner.
    """
    near_mode = -rise * np.minimum(height - rise * corner, 0.0) / (1 + rise * rise)
    anchor = np.maximum(corner, near_mode)
    fall = anchor - rise * zeta1(height + rise * (anchor - corner))
    # The second derivative of the logarithm is below -1.
    root = np.sqrt(fall * fall + 2 * _DROP)
    before = np.minimum(anchor - corner, root + fall)
    after = 2 * _DROP / (root + fall)
    return anchor - before, before + after


def _under_line(corner: FloatArray, height: FloatArray, slope: float) -> FloatArray:
    """log P(B > corner, A < height - slope (B - corner))."""
    start, length = _window(corner, height, -slope)
    offset = length[..., None] * _NODES
    line = (height - slope * (start - corner))[..., None] - slope * offset
    log_values = log_ndtr(line) - 0.5 * (start[..., None] + offset) ** 2
    result: FloatArray = log_weighted_sum(log_values, _WEIGHTS) + np.log(length) - LOG_ROOT_TWO_PI
    return result


def _between_lines(corner: FloatArray, height: FloatArray, slope: float) -> FloatArray:
    """log P(|B - height| < slope (A - corner)), for height <= 0."""
    start, length = _window(corner, height, slope)
    # The lower line matters only in a thin layer at the corner, which is integrated separately.
    hazard = zeta1(height)
    layer = np.minimum(0.5 * length, 0.5 * _DROP / (slope * hazard))
    pieces = []
    for begin, span in ((np.zeros_like(layer), layer), (layer, length - layer)):
        offset = begin[..., None] + span[..., None] * _NODES
        opening = slope * ((start - corner)[..., None] + offset)
        upper = log_ndtr(height[..., None] + opening)
        gap = np.where(
            opening < 1e-5 * np.maximum(1.0, -height[..., None]),
            2 * opening * hazard[..., None],
            upper - log_ndtr(height[..., None] - opening),
        )
        log_values = upper + np.log(-np.expm1(-gap)) - 0.5 * (start[..., None] + offset) ** 2
        pieces.append(log_weighted_sum(log_values, _WEIGHTS) + np.log(span))
    result: FloatArray = np.logaddexp(*pieces) - LOG_ROOT_TWO_PI
    return result
