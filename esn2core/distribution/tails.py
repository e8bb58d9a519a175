"""Probabilities, quantiles and entropy in one dimension.

Only positive terms are added, so tails do not cancel. The tables hold offsets (see
`SkewedAxis.offset`), which stay accurate however far from 0 the mass lies.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.distribution.logconcave import (
    in_chunks,
    log_integrals,
    log_weighted_sum,
    unit_gauss_rule,
)
from esn2core.distribution.univariate import SkewedAxis

_NODES, _WEIGHTS = unit_gauss_rule(10)
# A table follows the log density until it has fallen this far, in steps of about _STEP.
_DROP = 800.0
_STEP = 2.0
# Log probabilities below this underflow. Above it, the mass that a table leaves out is negligible.
_LOG_UNDERFLOW = -750.0
# Knots, in standard deviations from the mean. An exponential tail's log density falls 1 per sd.
_OUTWARD = np.concatenate([np.arange(0.25, 4.0, 0.25), np.geomspace(4.0, 1000.0, 60)])
_AROUND_MEAN = np.concatenate([-_OUTWARD, [0.0], _OUTWARD])
# Knots, in units of 1 / c from the edge. They go far out because the log probability keeps
# changing quickly past a sharp edge, although the density does not.
_AROUND_EDGE = np.concatenate([np.arange(-45.0, 45.0, 0.5), np.geomspace(45.0, 1e8, 50)])


@dataclass(frozen=True)
class SignedAxis:
    """The distribution of sign * X1. Arguments x have shape (n,) and hold no NaN."""

    axis: SkewedAxis
    sign: float

    @property
    def mirrored(self) -> "SignedAxis":
        return SignedAxis(self.axis, -self.sign)

    def cdf(self, x: FloatArray) -> FloatArray:
        u, below = self._offsets(x)
        result = np.empty_like(x)
        with np.errstate(under="ignore"):
            result[below] = np.exp(_tail(self).log_mass(u[below]))
            result[~below] = -np.expm1(_tail(self.mirrored).log_mass(-u[~below]))
        return result

    def logcdf(self, x: FloatArray) -> FloatArray:
        u, below = self._offsets(x)
        result = np.empty_like(x)
        with np.errstate(under="ignore"):
            result[below] = _tail(self).log_mass(u[below])
            result[~below] = np.log1p(-np.exp(_tail(self.mirrored).log_mass(-u[~below])))
            far = result < _LOG_UNDERFLOW
            result[far] = in_chunks(self._far_logcdf, x[far], size=1024)
        return result

    def ppf(self, probability: FloatArray) -> FloatArray:
        """The quantiles, for an array of any shape whose entries are from 0 to 1 or NaN."""
        u = np.select([probability == 0, probability == 1], [-np.inf, np.inf], np.nan)
        below = (probability > 0) & (probability < 0.5)
        above = (probability >= 0.5) & (probability < 1)
        with np.errstate(under="ignore"):
            u[below] = _tail(self).quantile(np.log(probability[below]))
            u[above] = -_tail(self.mirrored).quantile(np.log1p(-probability[above]))
        return self.sign * self.axis.position(self.sign * u)

    def _offsets(self, x: FloatArray) -> tuple[FloatArray, NDArray[np.bool_]]:
        """The offsets, signed like x, and which of them lie below the mean."""
        u = self.sign * self.axis.offset(self.sign * x)
        return u, u < self.sign * self.axis.offset(np.asarray(self.axis.mean))

    def _far_logcdf(self, x: FloatArray) -> FloatArray:
        """Beyond the table, integrate outward from each x until the density has fallen by e^40."""
        axis, x = self.axis, self.sign * x
        with np.errstate(over="ignore", invalid="ignore"):
            result = axis.log_density(x)
        result[np.isinf(x)] = -np.inf
        # Further out, the tail's width changes the log probability by less than rounding error.
        near = result > -1e19
        x = x[near]
        length = 40 / np.abs(axis.slope(x))

        def log_integrand(which: NDArray[np.intp], share: FloatArray) -> FloatArray:
            return axis.log_density_beside(x[which, None], -self.sign * length[which, None] * share)

        if near.any():
            cuts = np.array([0.0, 0.25, 1.0])
            result[near] = log_integrals(log_integrand, len(x), cuts) + np.log(length)
        return result


def entropy(axis: SkewedAxis) -> float:
    """-E log f(X1)."""
    knots = _knots(axis)
    width = np.diff(knots)
    log_density = axis.log_density_at_offset(knots[:-1, None] + width[:, None] * _NODES)
    with np.errstate(under="ignore"):
        return -float(width @ (np.exp(log_density) * log_density) @ _WEIGHTS)


@dataclass(frozen=True)
class _Tail:
    """A table of lower-tail probabilities. A short Gauss rule fills in between its knots."""

    signed: SignedAxis
    knots: FloatArray
    log_masses: FloatArray  # the log probability below each knot

    def log_mass(self, u: FloatArray) -> FloatArray:
        """The log probability below each offset. Results under _LOG_UNDERFLOW are too low."""
        return in_chunks(self._log_mass, u)

    def _log_mass(self, u: FloatArray) -> FloatArray:
        u = np.clip(u, self.knots[0], self.knots[-1])
        panel = np.searchsorted(self.knots, u, side="right") - 1
        rest = _log_panel_masses(self.signed, self.knots[panel], u)
        return np.logaddexp(self.log_masses[panel], rest)

    def quantile(self, log_mass: FloatArray) -> FloatArray:
        """The inverse of `log_mass`, by Newton's method. Concavity makes it converge."""
        u: FloatArray = np.interp(log_mass, self.log_masses[1:], self.knots[1:])
        for _ in range(20):
            current = self.log_mass(u)
            residual = log_mass - current
            log_density = self.signed.axis.log_density_at_offset(self.signed.sign * u)
            u += residual * np.exp(current - log_density)
            if (np.abs(residual) < 1e-8).all():
                break
        return u


@lru_cache(maxsize=32)
def _tail(signed: SignedAxis) -> _Tail:
    knots = np.sort(signed.sign * _knots(signed.axis))
    panels = _log_panel_masses(signed, knots[:-1], knots[1:])
    return _Tail(signed, knots, np.logaddexp.accumulate(np.concatenate([[-np.inf], panels])))


@lru_cache(maxsize=32)
def _knots(axis: SkewedAxis) -> FloatArray:
    """Ascending offsets that resolve both scales: sd around the mean and 1 / c around the edge."""
    mean, edge = axis.offset(np.array([axis.mean, axis.edge]))
    coarse = np.union1d(mean + axis.sd * _AROUND_MEAN, edge + _AROUND_EDGE / axis.c)
    log_density = axis.log_density_at_offset(coarse)
    inside = np.flatnonzero(log_density > log_density.max() - _DROP)
    kept = slice(max(inside[0] - 1, 0), inside[-1] + 2)
    pieces = 1 + np.abs(np.diff(log_density[kept])) // _STEP
    numbers = np.concatenate([[0.0], np.cumsum(pieces)])
    knots: FloatArray = np.interp(np.arange(numbers[-1] + 1), numbers, coarse[kept])
    return knots


def _log_panel_masses(signed: SignedAxis, start: FloatArray, stop: FloatArray) -> FloatArray:
    width = stop - start
    nodes = signed.sign * (start[:, None] + width[:, None] * _NODES)
    log_values = signed.axis.log_density_at_offset(nodes)
    with np.errstate(divide="ignore", under="ignore"):
        result: FloatArray = log_weighted_sum(log_values, _WEIGHTS) + np.log(width)
    return result
