"""The extended skew-normal distribution in any dimension."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from esn2core import checks
from esn2core.arrays import FloatArray, as_floats, read_only
from esn2core.checks import RandomState
from esn2core.distribution import tails, transforms
from esn2core.distribution.frame import CanonicalFrame, accurate_parameters, canonical_frame
from esn2core.distribution.probability import bivariate_cdf
from esn2core.distribution.univariate import hidden_quantiles
from esn2core.errors import InputError
from esn2core.parameters import Parameters, pack, unpack
from esn2core.special import zeta


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ESN:
    """An extended skew-normal distribution, in any dimension k.

    It is the distribution of a normal vector that is seen only when a correlated, hidden N(0, 1)
    variable exceeds -tau. Let omega hold the square roots of Omega's diagonal. The density is ::

        phi_k(y - xi; Omega) Phi(t) / Phi(tau)
        t = tau sqrt(1 + alpha*^2) + alpha'(y - xi) / omega

    Instances are immutable, hashable and picklable. Two are equal if their parameters are equal.

    Parameters
    ----------
    xi : array_like, shape (k,)
        The location. For k = 1, xi, Omega and alpha may be plain numbers.
    Omega : array_like, shape (k, k)
        The scale matrix, symmetric and positive definite. For k = 1 it is the *squared* scale.
    alpha : array_like, shape (k,)
        The slant, or shape parameter. 0 gives the normal. `alpha_star` may be up to 1e8.
    tau : float, default 0
        The selection parameter, from -1e6 to 1e6. 0 gives the skew-normal.

    Examples
    --------
    >>> from esn2core import ESN
    >>> dist = ESN(xi=[0, 0], Omega=[[1, 0.6], [0.6, 1]], alpha=[2, 3], tau=1)
    >>> dist.rvs(1000, random_state=0).shape
    (1000, 2)
    >>> dist.marginal(0).ppf([0.05, 0.95]).round(2)
    array([-1.11,  1.73])
    >>> dist.conditional({0: 1.5}).mean().round(2)  # E[Y2 | Y1 = 1.5]
    array([0.9])
    >>> print(dist.affine([1, -1]).cdf(0).round(3))  # P(Y1 <= Y2)
    0.511
    """

    _dp: FloatArray = field(init=False)
    _parameters: Parameters = field(init=False)
    _frame: CanonicalFrame = field(init=False)

    def __init__(
        self, xi: ArrayLike, Omega: ArrayLike, alpha: ArrayLike, tau: ArrayLike = 0.0
    ) -> None:
        dp = pack(*checks.parts(xi, Omega, alpha, tau))
        parameters = accurate_parameters(dp)
        object.__setattr__(self, "_dp", dp)
        object.__setattr__(self, "_parameters", parameters)
        object.__setattr__(self, "_frame", canonical_frame(parameters))

    @classmethod
    def from_dp(cls, dp: ArrayLike) -> ESN:
        """Create an ESN from the flat vector (xi, upper triangle of Omega by rows, alpha, tau)."""
        parts = unpack(dp)
        if parts.tau.ndim:
            raise InputError(f"dp must be a single vector, got shape {np.shape(dp)}")
        return cls(parts.xi, parts.Omega, parts.alpha, parts.tau)

    def __repr__(self) -> str:
        return (
            f"ESN(xi={self.xi.tolist()}, Omega={self.Omega.tolist()}, "
            f"alpha={self.alpha.tolist()}, tau={self.tau})"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ESN):
            return NotImplemented
        return np.array_equal(self._dp, other._dp)

    def __hash__(self) -> int:
        return hash(tuple(self._dp.tolist()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_dp, (self._dp.tolist(),)

    @property
    def k(self) -> int:
        """The dimension."""
        return self._parameters.k

    @property
    def xi(self) -> FloatArray:
        """The location, of shape (k,)."""
        return read_only(self._parameters.xi)

    @property
    def Omega(self) -> FloatArray:
        """The scale matrix, of shape (k, k)."""
        return read_only(self._parameters.Omega)

    @property
    def alpha(self) -> FloatArray:
        """The slant, of shape (k,)."""
        return read_only(self._parameters.alpha)

    @property
    def tau(self) -> float:
        """The selection parameter."""
        return self._frame.axis.tau

    @property
    def dp(self) -> FloatArray:
        """The flat vector (xi, upper triangle of Omega by rows, alpha, tau)."""
        return read_only(self._dp)

    @property
    def alpha_star(self) -> float:
        """The total slant, sqrt(alpha' Omegabar alpha), for Omega's correlation matrix Omegabar."""
        return self._frame.axis.a

    @property
    def delta(self) -> FloatArray:
        """The correlation of each of the k components with the hidden variable before selection."""
        return read_only(self._parameters.delta)

    @property
    def selected_share(self) -> float:
        """Phi(tau), the share of the normal distribution that is seen."""
        return float(ndtr(self.tau))

    def logpdf(self, y: ArrayLike) -> FloatArray:
        """The log density at y.

        y has shape (..., k), and the result has shape (...). For k = 1, y needs no last axis.
        """
        y = checks.points(y, self.k, "y")
        with np.errstate(over="ignore", invalid="ignore"):
            result = self._frame.log_density(self._frame.to_canonical(y))
        # Any other NaN came from an infinite or overflowing coordinate, where the density is 0.
        return np.where(np.isnan(result) & ~np.isnan(y).any(axis=-1), -np.inf, result)[()]

    def pdf(self, y: ArrayLike) -> FloatArray:
        """The density at y. The shapes are as in `logpdf`."""
        with np.errstate(under="ignore", over="ignore"):
            return np.exp(self.logpdf(y))

    def cdf(self, y: ArrayLike) -> FloatArray:
        """The distribution function P(Y <= y), for k = 1 or 2. The shapes are as in `logpdf`.

        Small probabilities keep their relative accuracy. For the joint upper tail P(Y > y) of a
        bivariate ESN, use ``affine(-np.eye(2)).cdf(-y)``.

        For k = 2 it raises an `InputError` if its integral cannot be resolved. That can happen
        with a huge alpha and a correlation within rounding error of -1 or 1.
        """
        frame = frame_of(self, "for cdf, the distribution", (1, 2))
        if self.k == 1:
            return self._at(y, self._univariate("cdf").cdf)
        y = checks.points(y, self.k, "y")
        result = np.full(y.shape[:-1], np.nan)
        pending = ~np.isnan(y).any(axis=-1)
        for i in range(2):
            alone = pending & (y[..., 1 - i] == np.inf)
            if alone.any():
                result[alone] = self.marginal(i).cdf(y[alone, i])
                pending = pending & ~alone
        result[pending] = bivariate_cdf(frame, y[pending])
        return result[()]

    def logcdf(self, y: ArrayLike) -> FloatArray:
        """log P(Y <= y), for k = 1. It stays accurate where `cdf` underflows to 0."""
        return self._at(y, self._univariate("logcdf").logcdf)

    def sf(self, y: ArrayLike) -> FloatArray:
        """The survival function P(Y > y), for k = 1. It is more accurate than 1 - cdf(y)."""
        mirrored = self._univariate("sf").mirrored
        return self._at(y, lambda z: mirrored.cdf(-z))

    def logsf(self, y: ArrayLike) -> FloatArray:
        """log P(Y > y), for k = 1. It stays accurate where `sf` underflows to 0."""
        mirrored = self._univariate("logsf").mirrored
        return self._at(y, lambda z: mirrored.logcdf(-z))

    def ppf(self, q: ArrayLike) -> FloatArray:
        """The quantiles at the probabilities q, for k = 1. They are infinite at 0 and 1."""
        z = self._univariate("ppf").ppf(checks.probabilities(q, "q"))
        result: FloatArray = self.xi[0] + self._parameters.omega[0] * z
        return result

    def isf(self, q: ArrayLike) -> FloatArray:
        """The values that Y exceeds with the probabilities q, for k = 1: the inverse of `sf`."""
        z = self._univariate("isf").mirrored.ppf(checks.probabilities(q, "q"))
        result: FloatArray = self.xi[0] - self._parameters.omega[0] * z
        return result

    def interval(self, confidence: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """The ends of the equal-tailed interval that has this probability, for k = 1."""
        self._univariate("interval")
        tail = (1 - checks.probabilities(confidence, "confidence")) / 2
        return self.ppf(tail), self.isf(tail)

    def median(self) -> float:
        """The median, for k = 1."""
        self._univariate("median")
        return float(self.ppf(0.5))

    def var(self) -> float:
        """The variance, for k = 1."""
        self._univariate("var")
        return float(self.cov()[0, 0])

    def std(self) -> float:
        """The standard deviation, for k = 1."""
        return self._univariate("std").axis.sd * float(self._parameters.omega[0])

    def entropy(self) -> float:
        """The differential entropy -E log f(Y), in nats."""
        normal = (self.k - 1) * math.log(2 * math.pi * math.e) / 2
        return tails.entropy(self._frame.axis) + normal + self._frame.log_volume

    def _univariate(self, method: str) -> tails.SignedAxis:
        """The distribution of (Y - xi) / omega, for a method that needs k = 1."""
        frame = frame_of(self, f"for {method}, the distribution", (1,))
        return tails.SignedAxis(frame.axis, math.copysign(1.0, frame.basis[0, 0]))

    def _at(self, y: ArrayLike, function: Callable[[FloatArray], FloatArray]) -> FloatArray:
        """Apply a function to (y - xi) / omega, for k = 1. A NaN in y gives NaN."""
        y = checks.points(y, 1, "y")[..., 0]
        result, known = np.full(y.shape, np.nan), ~np.isnan(y)
        with np.errstate(over="ignore"):
            z = (y[known] - self.xi) / self._parameters.omega
        result[known] = function(z)
        return result[()]

    def rvs(self, size: int | Sequence[int], random_state: RandomState = None) -> FloatArray:
        """Random draws.

        Parameters
        ----------
        size : int or sequence of int
            The number of draws, or the shape of an array of draws.
        random_state : int, SeedSequence, Generator or RandomState, optional
            A seed or a NumPy generator. For a fixed seed, the draws change smoothly with the
            parameters, and a larger sample begins with the smaller one.

        Returns
        -------
        ndarray, shape (size, k)
            The last axis is there even for k = 1. Drawing takes the same time at any tau.
        """
        shape = checks.sample_shape(size)
        normal = checks.generator(random_state).standard_normal((*shape, self.k + 1))
        hidden = hidden_quantiles(normal[..., :1], self.tau)
        noise, slant, c = normal[..., 1:], self._frame.slant, self._frame.axis.c
        # In the direction of the slant, Y is (alpha* hidden + noise) / c.
        whitened = noise + (hidden - (noise @ slant)[..., None] / (c + 1)) * (slant / c)
        result: FloatArray = self.xi + whitened @ self._frame.cholesky.T
        return result

    def mean(self) -> FloatArray:
        """The mean, xi + zeta_1(tau) omega delta, of shape (k,)."""
        return self.xi + self._frame.basis[:, 0] * self._frame.axis.mean

    def cov(self) -> FloatArray:
        """The covariance, Omega + zeta_2(tau) (omega delta) (omega delta)', of shape (k, k)."""
        # A product of factors avoids the cancellation in that formula.
        factor = self._frame.basis.copy()
        factor[:, 0] *= self._frame.axis.sd
        return factor @ factor.T

    def mode(self) -> FloatArray:
        """The point of highest density, of shape (k,)."""
        return self.xi + self._frame.basis[:, 0] * self._frame.axis.mode

    def skewness(self) -> FloatArray:
        """The skewness of each component, of shape (k,)."""
        return self._standardised_cumulant(3)

    def kurtosis(self) -> FloatArray:
        """The excess kurtosis of each component (0 for a normal), of shape (k,)."""
        return self._standardised_cumulant(4)

    def _standardised_cumulant(self, order: int) -> FloatArray:
        # In units of omega, since a variance can underflow.
        factor = self._frame.basis / self._parameters.omega[:, None]
        factor[:, 0] *= self._frame.axis.sd
        loading: FloatArray = self.delta / np.hypot.reduce(factor, axis=1, initial=0.0)
        return zeta(order, self.tau) * loading**order

    def cgf(self, t: ArrayLike) -> FloatArray:
        """The cumulant generating function, log E exp(t'Y).

        It equals t'xi + t'Omega t / 2 + zeta_0(tau + t'omega delta) - zeta_0(tau). t must be
        finite, and the shapes are as in `logpdf`. It raises an `InputError` if t is so large that
        these terms overflow with opposite signs.
        """
        t = checks.finite(checks.points(t, self.k, "t"), "t")
        with np.errstate(over="ignore", invalid="ignore"):
            tilt = t @ self._frame.basis
            normal = 0.5 * (tilt[..., 1:] ** 2).sum(axis=-1)
            linear = (t * self.xi).sum(axis=-1)  # a matrix product can hide inf - inf
            result: FloatArray = linear + normal + self._frame.axis.cgf(tilt[..., 0])
        if np.isnan(result).any():
            raise InputError("t is too large: the terms of the cgf overflow")
        return result

    def marginal(self, indices: int | Sequence[int]) -> ESN:
        """The distribution of the components with these indices (from 0), in the order given.

        It raises an `InputError` if the result is outside the range that `ESN` accepts.
        """
        kept = checks.indices(indices, self.k)
        return ESN(*transforms.marginal(self._parameters, self._frame, kept))

    def affine(self, A: ArrayLike, b: ArrayLike | None = None) -> ESN:
        """The distribution of A Y + b.

        A has shape (m, k) and full row rank, and a vector counts as one row. b has shape (m,).
        It raises an `InputError` if the result is outside the range that `ESN` accepts.
        """
        A = checks.finite(np.atleast_2d(as_floats(A, "A")), "A")
        if A.ndim != 2 or A.shape[1] != self.k or not 1 <= len(A) <= self.k:
            raise InputError(f"A must have shape (m, {self.k}), 1 <= m <= {self.k}, got {A.shape}")
        shift = np.zeros(len(A)) if b is None else checks.vector(b, len(A), "b")
        return ESN(*transforms.affine(self._frame, A, shift))

    def conditional(
        self, indices: int | Sequence[int] | Mapping[int, float], values: ArrayLike | None = None
    ) -> ESN:
        """The distribution of the other components, in their order, given Y[indices] = values.

        A mapping {index: value} may replace both arguments. It raises an `InputError` if the
        result is outside the range that `ESN` accepts.
        """
        if isinstance(indices, Mapping):
            if values is not None:
                raise InputError("values must be left out when indices is a mapping")
            return self.conditional(list(indices), list(indices.values()))
        if values is None:
            raise InputError("values must be given, one for each of indices")
        given = checks.indices(indices, self.k)
        values = checks.vector(values, len(given), "values")
        return ESN(*transforms.conditional(self._parameters, given, values))


def frame_of(dist: ESN, name: str, dimensions: tuple[int, ...]) -> CanonicalFrame:
    """The canonical frame of `dist`, which must be an ESN of one of these dimensions.

    Error messages call it `name`.
    """
    if not isinstance(dist, ESN):
        raise InputError(f"{name} must be an ESN, got {type(dist).__name__}")
    if dist.k not in dimensions:
        allowed = " or ".join(map(str, dimensions))
        raise InputError(f"{name} must have dimension {allowed}, got dimension {dist.k}")
    return dist._frame
