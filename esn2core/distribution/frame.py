"""The affine map between one distribution and its canonical coordinates."""

import math
from dataclasses import dataclass, replace

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution.univariate import LOG_ROOT_TWO_PI, SkewedAxis
from esn2core.errors import InputError
from esn2core.parameters import Parameters, pack, unpack

# Beyond these, the density falls off its edge within less than the spacing of doubles.
LARGEST_ALPHA_STAR = 1e8
LARGEST_TAU = 1e6


@dataclass(frozen=True)
class CanonicalFrame:
    """Y = origin + basis X, where X1 follows `axis` and the rest are independent N(0, 1)."""

    axis: SkewedAxis
    origin: FloatArray  # (k,)
    basis: FloatArray  # (k, k)
    inverse: FloatArray  # (k, k): the inverse of basis
    cholesky: FloatArray  # (k, k): the Cholesky factor of Omega
    slant: FloatArray  # (k,): the alpha of the whitened vector cholesky^-1 (Y - xi)
    log_volume: float  # log |det basis|

    def to_canonical(self, y: FloatArray) -> FloatArray:
        return (y - self.origin) @ self.inverse.T

    def from_canonical(self, x: FloatArray) -> FloatArray:
        return self.origin + x @ self.basis.T

    def log_density(self, x: FloatArray) -> FloatArray:
        """The log density of Y at the points whose canonical coordinates are x, (..., k)."""
        rest = x[..., 1:]
        squares: FloatArray = np.einsum("...i,...i->...", rest, rest)
        constant = rest.shape[-1] * LOG_ROOT_TWO_PI + self.log_volume
        result: FloatArray = self.axis.log_density(x[..., 0]) - 0.5 * squares - constant
        return result


def accurate_parameters(dp: FloatArray) -> Parameters:
    """`unpack` for a single dp. A tiny Omega is rescaled, or its factor would lose digits."""
    parameters = unpack(dp)
    if parameters.omega.min() > 1e-140:
        return parameters
    exponents = np.frexp(parameters.omega)[1]
    Omega = np.ldexp(parameters.Omega, -np.add.outer(exponents, exponents))
    scaled = unpack(pack(parameters.xi, Omega, parameters.alpha, parameters.tau))
    return replace(parameters, root=scaled.root, alpha_star=scaled.alpha_star)


def canonical_frame(parameters: Parameters) -> CanonicalFrame:
    """The frame of a single dp."""
    root, omega, a = parameters.root, parameters.omega, float(parameters.alpha_star)
    # Rounding can make the alpha* of a marginal slightly exceed that of the joint distribution.
    if not a <= LARGEST_ALPHA_STAR * (1 + 1e-12):
        raise InputError(f"alpha must have alpha* at most {LARGEST_ALPHA_STAR:g}, got {a:g}")
    if abs(parameters.tau) > LARGEST_TAU:
        raise InputError(
            f"tau must be between -{LARGEST_TAU:g} and {LARGEST_TAU:g}, got {parameters.tau:g}"
        )
    slant = parameters.alpha @ root
    rotation = _rotation_towards(slant) if slant.any() else np.eye(parameters.k)
    cholesky = omega[:, None] * root
    return CanonicalFrame(
        axis=SkewedAxis(a, float(parameters.tau)),
        origin=parameters.xi,
        basis=cholesky @ rotation,
        inverse=rotation.T @ np.linalg.inv(root) / omega,
        cholesky=cholesky,
        slant=slant,
        log_volume=float(np.log(cholesky.diagonal()).sum()),
    )


def _rotation_towards(vector: FloatArray) -> FloatArray:
    """An orthogonal matrix whose first column has this direction (by a Householder reflection)."""
    unit = vector / np.abs(vector).max()  # a subnormal vector has no accurate length
    unit /= math.hypot(*unit)
    sign = math.copysign(1.0, unit[0])
    normal = unit.copy()
    normal[0] += sign
    reflection: FloatArray = np.eye(len(unit)) - np.outer(normal, normal) / abs(normal[0])
    reflection[:, 0] = unit
    return reflection
