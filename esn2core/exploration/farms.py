"""Simulated farms under a true production frontier, and the shapes of their residuals."""

import math

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.samples import Sample

INTERCEPT, SLOPE = 1.0, 0.7
SIGMA_U, SIGMA_V = 0.3, 0.2  # of the half-normal inefficiency, and of the noise
MEAN_INEFFICIENCY = SIGMA_U * math.sqrt(2 / math.pi)
ERROR_DP = (0.0, SIGMA_U**2 + SIGMA_V**2, -SIGMA_U / SIGMA_V, 0.0)

_LAND = (2.0, 0.5)  # the mean and standard deviation of its logarithm
_MOST_SAMPLES, _MOST_ROWS = 1000, 1_000_000


def farms(n: int, seed: int) -> Sample:
    land, output = _draw(1, n, seed)
    return Sample(output.T, ("log(output)",), covariates={"log(land)": land[0]})


def residual_shape(n: int, seed: int) -> FloatArray:
    """The skewness and excess kurtosis, (2,), of `farms(n, seed)`, as in `residual_shapes`."""
    shape: FloatArray = _shapes(*_draw(1, n, seed))[0]
    return shape


def residual_shapes(n: int) -> FloatArray:
    """The skewness and excess kurtosis, (m, 2), of least-squares residuals in m samples of n farms.

    The skewness is positive towards low output, so a negative value is the "wrong skewness".
    """
    return _shapes(*_draw(min(_MOST_SAMPLES, _MOST_ROWS // n), n, 0))


def _draw(samples: int, n: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """The logarithms of land and of output, each (samples, n)."""
    land, noise, shortfall = np.random.default_rng(seed).standard_normal((3, samples, n))
    land = _LAND[0] + _LAND[1] * land
    return land, INTERCEPT + SLOPE * land + SIGMA_V * noise - SIGMA_U * np.abs(shortfall)


def _shapes(land: FloatArray, output: FloatArray) -> FloatArray:
    x, y = (values - values.mean(axis=1, keepdims=True) for values in (land, output))
    below = (np.vecdot(x, y) / np.vecdot(x, x))[:, None] * x - y
    z = below / below.std(axis=1, keepdims=True)
    squares = z * z
    return np.column_stack([(squares * z).mean(axis=1), (squares * squares).mean(axis=1) - 3])
