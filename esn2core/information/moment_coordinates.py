"""The information in centred and cumulant coordinates: I = F'F / (units units'), with F = L J.

L comes from `standardised`, and the Jacobian J relates its local coordinates to the user's.

Transforming the direct factor instead would cancel every digit of the columns for mu and Sigma.
The centred coordinates differ from the cumulant ones by a regular Jacobian, and by a unit for each
skewness and for tau. Only those units can be 0 or infinite, and they are applied last, so F is
always finite and regular.
"""

import math

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.canonical import Scale, block_diagonal, canonical_axes, units, variance_positions
from esn2core.information.factor import without_last
from esn2core.information.standardised import standardised
from esn2core.parameters import Coordinates, Parameters

# If a variable's entry in the direction of the skewness is below this, the information about its
# centred skewness is above 1e300, and is reported as infinite.
_LEAST_SHARE = 1e-75


class MomentFactor:
    """The factor at a batch of points. With tau known, the last coordinate is left out."""

    def __init__(self, parameters: Parameters, coordinates: Coordinates, tau_known: bool) -> None:
        self._parameters, self._tau_known = parameters, tau_known
        self._centred = coordinates == "centred"
        self._form = standardised(parameters.alpha_star, parameters.tau, parameters.k)
        # A marginal skewness is g times the cube of a direction's entry, hence a factor of 3.
        self._power = 3.0 if self._centred else 1.0
        axes, dual = canonical_axes(parameters)
        sd = self._form.sd[..., None]
        axes[..., 0] = sd * parameters.direction
        dual[..., 0] /= sd
        self._shrinkage = np.sqrt(np.vecdot(axes, axes))  # sqrt(Sigma_ii / Omega_ii)
        self._axes = axes / self._shrinkage[..., None]
        self._inverse_axes = (dual * self._shrinkage[..., None]).mT

    def units(self, scale: Scale = "Omega") -> FloatArray:
        """0 where the information is infinite, and inf where it is 0."""
        k = self._parameters.k
        result = units(self._parameters.omega * self._shrinkage, scale)
        if self._centred:
            share = self._axes[..., 0]
            result[..., -k - 1 : -1] = np.where(np.abs(share) < _LEAST_SHARE, 0, share * share)
            with np.errstate(divide="ignore"):
                result[..., -1] = 1 / self._form.tau_rate
        return result[..., :-1] if self._tau_known else result

    def columns(self) -> FloatArray:
        change = self._jacobian()
        if self._tau_known:
            return self._form.lower[..., :-1] @ change[..., :-1, :-1]
        return self._form.lower @ change

    def inverse_rows(self) -> FloatArray:
        local = self._form.inverse()
        if self._tau_known:
            return self._inverse_jacobian()[..., :-1, :-1] @ without_last(local)
        return self._inverse_jacobian() @ local

    def gram(self) -> FloatArray:
        columns = self.columns()
        return columns.mT @ columns

    def log_det(self, scale: Scale) -> FloatArray:
        parameters, k = self._parameters, self._parameters.k
        half = np.log(self._form.lower.diagonal(axis1=-2, axis2=-1)).sum(axis=-1)
        if self._tau_known:
            half = half + np.log(np.hypot.reduce(self._form.inverse()[..., -1, :], axis=-1))
        pivots = parameters.root.diagonal(axis1=-2, axis2=-1) / self._shrinkage
        log_volume = np.log(pivots).sum(axis=-1) + np.log(self._form.sd)
        half = half - (k + 3) * log_volume - (k - 1) * math.log(self._power)
        steps = self.units(scale)
        # A row of zeros makes the matrix singular, whatever else is infinite.
        with np.errstate(divide="ignore"):
            logs = np.log(np.where(np.isinf(steps[..., -1:]), np.inf, steps))
        result: FloatArray = 2 * (half - logs.sum(axis=-1))
        return result

    def _jacobian(self) -> FloatArray:
        """d(local coordinates) / d(the user's coordinates, measured in `units`)."""
        k, inverse = self._parameters.k, self._inverse_axes
        result = block_diagonal(inverse, inverse)
        # A change of covariance also moves the skewed axis, which is then standardised again.
        carried = result[..., k : 2 * k, :].copy()
        carried[..., 0, :] /= 2
        carried[..., variance_positions(k)] -= inverse * self._axes[..., None, :, 0] / 2
        shape = result[..., -k - 1 : -1, :]
        shape -= (self._power * self._form.skewness)[..., None, None] * carried
        shape[..., 1:, :] /= self._power
        if self._centred:
            result[..., -1, -1] = -1
        else:
            result[..., -1, :] -= self._form.slope[..., None] * shape[..., 0, :]
        return result

    def _inverse_jacobian(self) -> FloatArray:
        k, axes = self._parameters.k, self._axes
        result = block_diagonal(axes, axes)
        carried = result[..., variance_positions(k), :] * (axes[..., :1] / -2)
        carried[..., k : 2 * k] += axes
        carried[..., k] -= axes[..., 0] / 2
        shape = result[..., -k - 1 : -1, :]
        shape[..., -k:-1] *= self._power
        shape += (self._power * self._form.skewness)[..., None, None] * carried
        if self._centred:
            result[..., -1, -1] = -1
        else:
            result[..., -1, -k - 1] = self._form.slope
        return result
