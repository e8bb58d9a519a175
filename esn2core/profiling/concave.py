"""The log-likelihood maximised over location and scale, at a fixed alpha, tau and correlation.

For a standardised column u, write (y - xi) / omega = r u + m. The log-likelihood is concave in
x = (r, m), so Newton's method finds its maximum. Values here are per row, and leave out the
constant that the standardisation and the normal density add.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import erfcx

from esn2core.arrays import BoolArray, FloatArray
from esn2core.special import hidden_cumulants, zeta

_BLOCK = 2**15  # rows times cases at once, which stay in the processor's cache
_CERTAIN = 9.0  # above this t, log Phi(t) and its derivatives are 0 to within rounding
_TOLERANCE = 1e-8  # of the summed log-likelihood
_ROUGHNESS = 3e-3
_MOST_STEPS = 300


class Known(NamedTuple):
    xi: BoolArray  # (k,)
    scale: BoolArray  # (k,)
    covariance: bool  # whether Omega12 ties the two scales to the correlation


class Cases(NamedTuple):
    """The fixed values of each case, in the units of the standardised columns."""

    alpha: FloatArray  # (cases, k)
    tau: FloatArray  # (cases,)
    xi: FloatArray  # (cases, k), used where it is known
    r: FloatArray  # (cases, k), likewise
    covariance: FloatArray  # (cases,), likewise
    s: FloatArray  # (cases,): atanh of the correlation

    def take(self, which: Any) -> Cases:
        return Cases(*(field[which] for field in self))

    @property
    def whitener(self) -> FloatArray:
        """The inverse of the correlation matrix's Cholesky factor, (cases, k, k)."""
        k = self.alpha.shape[1]
        matrix = np.zeros((len(self.s), k, k))
        matrix[:, -1, 0], matrix[:, -1, -1] = -np.sinh(self.s), np.cosh(self.s)
        matrix[:, 0, 0] = 1
        return matrix

    @property
    def c(self) -> FloatArray:
        first, second = self.alpha[:, 0], self.alpha[:, 1:].sum(axis=1)
        along, across = first + second * np.tanh(self.s), second / np.cosh(self.s)
        result: FloatArray = np.sqrt(1 + along**2 + across**2)
        return result

    def moments(self) -> tuple[FloatArray, FloatArray]:
        """The standard deviations and the means of (Y - xi) / omega, (cases, k) each."""
        delta = self.alpha + np.tanh(self.s)[:, None] * self.alpha[:, ::-1]
        delta /= self.c[:, None]
        hidden = hidden_cumulants(self.tau)
        loss = (hidden.mean * hidden.excess)[:, None]
        return np.sqrt(1 - loss * delta**2), hidden.mean[:, None] * delta


class Maxima(NamedTuple):
    value: FloatArray  # (cases,)
    slope: FloatArray  # (cases,): the derivative of the maximum with respect to s
    x: FloatArray  # (cases, 2 k)

    def take(self, which: Any) -> Maxima:
        return Maxima(*(field[which] for field in self))


@dataclass(frozen=True)
class Problem:
    """One standardised sample, and what is known."""

    regressors: FloatArray  # (1 + k, n): ones, then the columns
    products: FloatArray  # (n, (1 + k)^2): of each pair of regressors
    root: FloatArray  # (k, k): root @ root.T is the columns' covariance
    known: Known

    @classmethod
    def of(cls, columns: FloatArray, known: Known) -> Problem:
        n, k = columns.shape
        regressors = np.vstack([np.ones(n), columns.T])
        products = (regressors[:, None] * regressors).reshape(-1, n).T
        upper = np.asarray(np.linalg.qr(np.vstack([columns, np.zeros((k, k))]), mode="r"))
        return cls(regressors, np.ascontiguousarray(products), upper.T / math.sqrt(n), known)

    @property
    def n(self) -> int:
        return len(self.products)

    def maximise(
        self, cases: Cases, start: FloatArray, rival: FloatArray | float = -np.inf
    ) -> Maxima:
        """Newton's method. A step that does not raise the likelihood is shortened.

        A maximum that lies far below its `rival` value is found only roughly.
        """
        x = self._constrained(cases, start)
        value, slope, step, gain = self._evaluate(cases, x)
        length, k = np.ones(len(x)), len(self.root)
        for _ in range(_MOST_STEPS):
            # The second term is the rounding error in the value.
            least = _TOLERANCE / self.n + 1e-15 * (np.abs(value) + cases.tau**2)
            behind = np.maximum(rival - value, 0)
            least += _ROUGHNESS * behind * np.minimum(behind, 3)
            if not len(active := np.flatnonzero(gain * length > least)):
                return Maxima(value, slope, x)
            some, change = cases.take(active), step[active]
            shrinkage = (-change[:, :k] / x[active, :k]).max(axis=1)
            change *= (length[active] / np.maximum(1, shrinkage / 0.9))[:, None]  # so that r > 0
            tried = self._constrained(some, x[active] + change)
            found = self._evaluate(some, tried)
            better = found[0] > value[active]
            for kept, new in zip((value, slope, step, gain, x), (*found, tried), strict=True):
                kept[active[better]] = new[better]
            length[active] = np.where(better, 1.0, length[active] / 4)
        raise ArithmeticError("the profile likelihood did not converge")

    def _constrained(self, cases: Cases, x: FloatArray) -> FloatArray:
        """x with the known values imposed."""
        known, k = self.known, len(self.root)
        r = np.where(known.scale, cases.r, x[:, :k])
        if known.covariance:
            excess = np.tanh(cases.s) / cases.covariance / r.prod(axis=1)
            r *= excess[:, None] ** (~known.scale / (~known.scale).sum())
        return np.hstack([r, np.where(known.xi, -r * cases.xi, x[:, k:])])

    def _evaluate(
        self, cases: Cases, x: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """The value, its derivative with respect to s, Newton's step, and that step's gain."""
        k, alpha, s, c = len(self.root), cases.alpha, cases.s, cases.c
        r, m, whitener = x[:, :k], x[:, k:], cases.whitener
        intercept = c * cases.tau + (alpha * m).sum(axis=1)
        skewing, first, second = self._row_means(np.column_stack([intercept, alpha * r]))
        # Each column of `white` adds its outer product to the whitened rows' second moments.
        white = whitener @ np.concatenate([r[:, :, None] * self.root, m[:, :, None]], axis=2)
        squares = (white**2).sum(axis=2)
        value = np.log(r).sum(axis=1) + np.log(np.cosh(s)) - squares.sum(axis=1) / 2
        value += skewing - zeta(0, cases.tau)

        pull, precision = whitener.mT @ white, whitener.mT @ whitener
        regressor_of = [*range(1, k + 1), *[0] * k]
        slants = np.hstack([alpha, alpha])
        gradient = slants * first[:, regressor_of]
        gradient[:, :k] += 1 / r - (pull[:, :, :k] * self.root).sum(axis=2)
        gradient[:, k:] -= pull[:, :, k]
        curvature = (
            second[:, regressor_of][:, :, regressor_of] * slants[:, None] * slants[..., None]
        )
        curvature[:, :k, :k] += precision * (self.root @ self.root.T) + np.eye(k) / r[:, None] ** 2
        curvature[:, k:, k:] += precision

        slope = np.zeros(len(x))
        if k == 2:
            cross = (white[:, 0] * white[:, 1]).sum(axis=1)
            through_c = first[:, 0] * cases.tau * alpha.prod(axis=1) / (c * np.cosh(s))
            slope = np.tanh(s) * (1 - squares[:, 1]) + (cross + through_c) / np.cosh(s)
        if self.known.xi.any() or self.known.scale.any() or self.known.covariance:
            return value, *self._constrained_step(cases, r, slope, gradient, curvature)
        return value, slope, *_newton_step(gradient, curvature)

    def _constrained_step(
        self,
        cases: Cases,
        r: FloatArray,
        slope: FloatArray,
        gradient: FloatArray,
        curvature: FloatArray,
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The slope, the step and its gain, along the directions that keep the known values."""
        known, k = self.known, len(self.root)
        basis = np.tile(np.eye(2 * k), (len(r), 1, 1))
        basis[:, k:, :k] = -np.eye(k) * (known.xi * cases.xi)[:, None]
        basis[:, :, :k] *= r[:, None] * ~known.scale  # these are now steps in log r
        free = ~np.concatenate([known.scale, known.xi])
        if known.covariance:
            stretch = (gradient[:, None] @ basis[:, :, :k])[:, 0].sum(axis=1)
            slope = slope + stretch / free[:k].sum() * 2 / np.sinh(2 * cases.s)
            # One scale must rise as the other falls.
            basis[:, :, 0] -= basis[:, :, 1]
            free[:k] = free[:k].all(), False
        basis = basis[:, :, free]
        reduced = basis.mT @ curvature @ basis
        if known.covariance and free[0]:
            # That path bends, so it need not be concave. A positive curvature keeps steps uphill.
            straight = 1 / np.linalg.inv(reduced)[:, 0, 0]
            reduced[:, 0, 0] += np.abs(straight - stretch) - straight * (1 - 1e-9)
        step, gain = _newton_step((gradient[:, None] @ basis)[:, 0], reduced)
        return slope, (basis @ step[..., None])[..., 0], gain

    def _row_means(self, coefficients: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The mean of log Phi(t), for t = coefficients @ regressors, its gradient and curvature."""
        count, width = coefficients.shape
        sums = np.empty((count, 1 + width + width**2))
        size = max(1, _BLOCK // self.n)
        for start in range(0, count, size):
            block = slice(start, start + size)
            t = np.minimum(coefficients[block] @ self.regressors, _CERTAIN)
            # One special function gives all three, and it takes most of the time.
            scaled = erfcx(t * -math.sqrt(0.5))
            first = math.sqrt(2 / math.pi) / scaled
            sums[block, 0] = (np.log(scaled) - t * t / 2).sum(axis=1)
            sums[block, 1 : 1 + width] = first @ self.regressors.T
            # -zeta_2 lies between 0 and 1, but t + zeta_1 cancels far to the left.
            sums[block, 1 + width :] = (first * (t + first)).clip(0, 1) @ self.products
        sums /= self.n
        curvature = sums[:, 1 + width :].reshape(count, width, width)
        return sums[:, 0] - math.log(2), sums[:, 1 : 1 + width], curvature


def _newton_step(gradient: FloatArray, curvature: FloatArray) -> tuple[FloatArray, FloatArray]:
    step: Any = np.linalg.solve(curvature, gradient[..., None])[..., 0]
    return step, (gradient * step).sum(axis=1) / 2
