"""The slopes' 95% intervals: the mean and spread of the mixture over the weighted grid."""

import numpy as np
from scipy.special import stdtrit

from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.posterior import Posterior
from esn2core.fitting.evidence.summary import Interval
from esn2core.fitting.search.rows import directions
from esn2core.fitting.search.whitening import Whitened


def slope_intervals(sample: Whitened, grid: Posterior | None) -> tuple[Interval, ...]:
    """Covariate by covariate, and within each column by column. No grid means least squares."""
    return contrast_intervals(sample, grid, sample.per_covariate(np.eye(sample.q)))


def contrast_intervals(
    sample: Whitened, grid: Posterior | None, contrasts: FloatArray
) -> tuple[Interval, ...]:
    """The same for any combinations (m, q) of the slopes on the standardised covariates."""
    freedom = sample.n - sample.q - 1
    lengths, deviations = np.hypot.reduce(contrasts, axis=1, initial=0.0), sample.deviations
    # In units of least squares' error, times the root of the degrees of freedom.
    shift, variance = np.zeros((len(contrasts), 1)), np.full((len(contrasts), 1), 1 / freedom)
    if grid is not None:
        unit = contrasts / np.where(lengths > 0, lengths, 1.0)[:, None]
        loadings = directions(grid.angle, sample.k) @ sample.root.T / deviations
        tilts = unit @ grid.averages.line[:, 2:].T
        tilt_variances = np.vecdot(unit @ grid.averages.covariance[:, 2:, 2:], unit).T
        shift = -(tilts * grid.weight) @ loadings
        # Across the skewing direction the model is least squares.
        across = grid.weight @ (1 - loadings**2) / freedom
        variance = ((tilts**2 + tilt_variances) * grid.weight) @ loadings**2 + across - shift**2
    scale = np.outer(lengths, deviations)
    estimates = contrasts @ sample.explained.T + scale * shift
    reaches = stdtrit(freedom, 0.975) * scale * np.sqrt(variance)
    pairs = zip(estimates.ravel().tolist(), reaches.ravel().tolist(), strict=True)
    return tuple(Interval(value, value - reach, value + reach) for value, reach in pairs)
