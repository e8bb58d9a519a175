"""Closed-form moments along the one skewed axis of the canonical form.

X is ESN(0, 1, a, tau), z = zeta_1(c tau + a X) and w = X + tau a / c. The orthonormal
polynomials of X are 1, y = (X - mean) / sd and (y^2 - skewness y - 1) / quadratic_norm.
Weighting the density of X by z makes w normal with mean 0 and variance 1 / c^2 (the paper's lemma),
so the projections of z and w z on these polynomials need no quadrature.
"""

from typing import NamedTuple

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.special import Hidden

# Below this point the recurrences in zeta_1 lose digits, so its continued fraction is used.
TAIL_START = -3.0


class AxisMoments(NamedTuple):
    """Arrays of one shape, () or (n,). The projections are in units of mean_z."""

    a: FloatArray
    tau: FloatArray
    c: FloatArray
    mean: FloatArray
    sd: FloatArray
    skewness: FloatArray
    quadratic_norm: FloatArray
    mean_z: FloatArray
    z_linear: FloatArray
    z_quadratic: FloatArray
    wz_linear: FloatArray
    wz_quadratic: FloatArray

    def where(self, mask: BoolArray) -> "AxisMoments":
        """The chosen points, with shape (n,)."""
        return AxisMoments(*np.array(self)[:, mask])


def axis_moments(a: FloatArray, tau: FloatArray, hidden: Hidden) -> AxisMoments:
    """The moments at alpha* = a, each arranged so that nothing cancels as a goes to 0."""
    a, tau = a[()], tau[()]
    hazard, excess, variance, third, fourth, _ = hidden
    c = np.hypot(1.0, a)
    sd = np.sqrt(1 + a * a * variance) / c
    loading = a / (c * sd)
    square = loading * loading
    skewness = square * loading * third
    quadratic_norm = np.sqrt(2 + square * square * fourth - skewness * skewness)
    z_linear = -loading * excess
    wz_linear = 1 / (c * c * sd)
    return AxisMoments(
        a=a,
        tau=tau,
        c=c,
        mean=a / c * hazard,
        sd=sd,
        skewness=skewness,
        quadratic_norm=quadratic_norm,
        mean_z=hazard / c,
        z_linear=z_linear,
        z_quadratic=(square * (third / hazard) - skewness * z_linear) / quadratic_norm,
        wz_linear=wz_linear,
        wz_quadratic=wz_linear * (2 * z_linear - skewness) / quadratic_norm,
    )
