"""The 95% intervals of the moments: from the posterior for the shape, else from the sample."""

import math

import numpy as np
from scipy.special import stdtrit

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.posterior import Posterior
from esn2core.fitting.evidence.averaging.ranges import NORMAL_DRAWS, NestedIntervals
from esn2core.fitting.evidence.averaging.shapes import Shapes, greatest_skewness
from esn2core.fitting.evidence.estimates import Interval, Moments
from esn2core.fitting.evidence.slopes import contrast_intervals
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.rows import directions
from esn2core.fitting.search.whitening import Whitened


def moments(
    sample: Whitened, maximum: Candidate, grid: Posterior, *, maybe_normal: bool
) -> Moments:
    """The sample's mean and covariance, and the maximum-likelihood shape, with their intervals.

    If `maybe_normal`, the intervals of the shape are widened to include 0, so that they agree with
    the test of normality. With covariates, the mean is that of y when they are all 0, and each
    covariate costs one degree of freedom.
    """
    n, k = sample.n - sample.n_covariates, sample.k
    # The greatest skewness on the grid stands for the exponential distribution itself, which the
    # limit of tau just excludes.
    corner = grid.skewness == greatest_skewness()
    skewness, kurtosis = np.where(corner, [[2.0], [6.0]], [grid.skewness, grid.shapes.kurtosis])
    root = sample.root / sample.deviations[:, None]
    deviations = sample.deviations * math.sqrt(sample.n / n)
    # Each column's correlation with the skewed coordinate, (k, points).
    loadings = np.clip(root @ directions(grid.angle, k).T, -1, 1)
    best = Shapes.of(maximum.alpha_star, maximum.tau)
    best_loadings = root @ directions(maximum.angle, k)

    def interval(estimate: FloatArray, values: FloatArray) -> Interval:
        loglik = grid.loglik - NORMAL_DRAWS**2 / 2 if values.ndim > 1 else grid.loglik
        ends = NestedIntervals.of(values, loglik, grid.weight).ends
        return Interval.containing(float(estimate), *ends, *[0.0] * maybe_normal)

    # The grid fixes the covariance at the sample's, so add its sampling error to the loadings.
    error = np.sqrt((1 + loadings**2 * kurtosis / 4) / n)
    shifts = np.tanh(NORMAL_DRAWS * error[:, None, :])
    perturbed = (loadings[:, None] + shifts) / (1 + loadings[:, None] * shifts)
    vector, marginal = (
        tuple(
            interval(best.skewness * loading**power, skewness * draws**power)
            for loading, draws in zip(best_loadings, perturbed, strict=True)
        )
        for power in (1, 3)
    )

    z = root @ sample.x
    skewnesses = loadings**3 @ (grid.weight * skewness)
    kurtoses = loadings**4 @ (grid.weight * kurtosis)
    means = [
        _mean(n, skewnesses[j]).in_units(sample.deviations[j], sample.mean[j]) for j in range(k)
    ]
    if sample.n_covariates:
        origin = -sample.centre @ sample.slope_contrasts
        means = list(map(_sum, means, contrast_intervals(sample, grid, origin[None])))
    covariances, correlations = [], []
    if k == 2:
        covariance, correlation = _association(z, n, float(root[1, 0]), loadings, grid)
        covariances, correlations = [covariance.in_units(deviations.prod())], [correlation]
    return Moments(
        means=tuple(means),
        deviations=tuple(
            _deviation(z[j], n, kurtoses[j]).in_units(deviations[j]) for j in range(k)
        ),
        covariances=tuple(covariances),
        correlations=tuple(correlations),
        skewness_vector=vector,
        marginal_skewnesses=marginal,
        total_skewness=interval(best.skewness, skewness),
        kurtosis=interval(best.kurtosis, kurtosis),
    )


def _half_width(n: int, variance: float) -> float:
    """The half-width of Student's 95% interval for a mean of n values."""
    return float(stdtrit(n - 1, 0.975)) * math.sqrt(variance / (n - 1))


def _mean(n: int, skewness: float) -> Interval:
    # In skewed data the variance changes with the mean, so each end has its own variance.
    half_width = _half_width(n, 1.0)
    shift = skewness * half_width**2 / 2
    return Interval(
        0.0, shift - math.hypot(shift, half_width), shift + math.hypot(shift, half_width)
    )


def _sum(one: Interval, other: Interval) -> Interval:
    """The interval of the sum of two independent estimates."""
    estimate = one.estimate + other.estimate
    low, high = (math.hypot(one[end] - one[0], other[end] - other[0]) for end in (1, 2))
    return Interval(estimate, estimate - low, estimate + high)


# Each variance below is the larger of two estimates. The sample's is right under a wrong model, and
# the model's is right when a small sample has missed a long tail.


def _deviation(z: FloatArray, n: int, kurtosis: float) -> Interval:
    half_width = _half_width(n, max(float(np.var(z * z)), 2 + kurtosis))
    bias = (2 + kurtosis / 2) / n  # of the logarithm of a variance with divisor n
    return Interval(1.0, math.exp((bias - half_width) / 2), math.exp((bias + half_width) / 2))


def _association(
    z: FloatArray, n: int, r: float, loadings: FloatArray, grid: Posterior
) -> tuple[Interval, Interval]:
    """The covariance and the correlation of standardised columns."""
    weighted_kurtosis = grid.weight * grid.shapes.kurtosis
    observed, model = z[0] * z[1], loadings[0] * loadings[1]
    half_width = _half_width(
        n, max(float(observed.var()), 1 + r * r + weighted_kurtosis @ model**2)
    )
    shift = r * half_width**2 / 2
    covariance = Interval(
        r, r + shift - math.hypot(shift, half_width), r + shift + math.hypot(shift, half_width)
    )

    observed = (observed - r * (z * z).mean(axis=0)) / (1 - r * r)
    model = (model - r * (loadings**2).mean(axis=0)) / (1 - r * r)
    half_width = _half_width(n - 1, max(float(observed.var()), 1 + weighted_kurtosis @ model**2))
    low, high = np.tanh(math.atanh(r) + np.array([-half_width, half_width])).tolist()
    return covariance, Interval(r, low, high)
