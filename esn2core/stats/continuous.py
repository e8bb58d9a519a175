"""An `rv_continuous` that hands its work to `ESN` and to `fit`."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

# Private, but `stats.fit` and `make_distribution` learn the shapes in no other way.
from scipy.stats._distn_infrastructure import _ShapeInfo

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.coordinates import from_coordinates
from esn2core.distribution import many
from esn2core.distribution.esn import ESN
from esn2core.distribution.frame import LARGEST_ALPHA_STAR, LARGEST_TAU
from esn2core.distribution.univariate import hidden_quantiles
from esn2core.errors import InputError
from esn2core.fitting.estimate import fit
from esn2core.fitting.evidence.averaging.shapes import Shapes, greatest_skewness
from esn2core.fitting.search.whitening import whiten
from esn2core.likelihood import as_sample
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

_FIXED_TAU = ("ftau", "fix_tau", "f1")
_FEW_SHAPES = 8
_FARTHEST = 1000.0


def _converting(method: Callable[..., Any], name: str) -> Callable[..., Any]:
    """Wrap a SciPy method so that `as_floats` converts its argument `name`. SciPy drops masks."""

    @wraps(method)
    def converted(self: Any, /, *args: Any, **kwds: Any) -> Any:
        if args:
            args = (as_floats(args[0], name), *args[1:])
        elif name in kwds:
            kwds[name] = as_floats(kwds[name], name)
        return method(self, *args, **kwds)

    return converted


class ExtendedSkewNormal(stats.rv_continuous):  # type: ignore[misc]
    """The univariate ESN as a `scipy.stats.rv_continuous`, for SciPy's tools.

    ``extskewnorm(alpha, tau, loc, scale)`` is ``ESN(loc, scale**2, alpha, tau)``, and tau = 0
    gives `scipy.stats.skewnorm`. SciPy's conventions hold: parameters broadcast, and one out of
    range gives NaN. Its first use imports `scipy.stats`.

    Notes
    -----
    With no parameter fixed, or only tau, ``extskewnorm.fit`` uses the global search of `fit`, and
    solves ``method="MM"`` exactly. It uses SciPy's local optimiser, which can miss the maximum, if
    it is given starting values, another fixed parameter, a fixed tau outside -30 to 30, an
    optimizer, or censored data.

    Arrays of alpha and tau are evaluated quickly while alpha is within -1000 to 1000 and tau is
    within -30 to 30. The entropy is the exception: it is computed for one pair at a time.

    Examples
    --------
    >>> from scipy import stats
    >>> from esn2core import extskewnorm
    >>> dist = extskewnorm(4, -0.5, loc=10, scale=2)
    >>> x = dist.rvs(300, random_state=1)
    >>> print(stats.kstest(x, dist.cdf).pvalue > 0.05)
    True
    >>> alpha, tau, loc, scale = extskewnorm.fit(x, ftau=-0.5)
    """

    pdf = _converting(stats.rv_continuous.pdf, "x")
    logpdf = _converting(stats.rv_continuous.logpdf, "x")
    cdf = _converting(stats.rv_continuous.cdf, "x")
    logcdf = _converting(stats.rv_continuous.logcdf, "x")
    sf = _converting(stats.rv_continuous.sf, "x")
    logsf = _converting(stats.rv_continuous.logsf, "x")
    ppf = _converting(stats.rv_continuous.ppf, "q")
    isf = _converting(stats.rv_continuous.isf, "q")

    def nnlf(self, theta: ArrayLike, x: ArrayLike) -> Any:
        """The negative log-likelihood of x at theta = (alpha, tau, loc, scale)."""
        return super().nnlf(theta, as_floats(x, "x"))

    def fit(self, data: Any, *args: Any, **kwds: Any) -> tuple[float, ...]:
        """Estimate (alpha, tau, loc, scale), with the arguments of `rv_continuous.fit`.

        With no parameter fixed, or only tau, maximum likelihood uses the global search of
        `esn2core.fit`, and the method of moments is solved exactly. Any other request, including
        one with a starting value, uses SciPy's local optimiser.
        """
        if not isinstance(data, stats.CensoredData):
            data = as_sample(as_floats(data, "data").ravel())[:, 0]
            held = [kwds[key] for key in _FIXED_TAU if kwds.get(key) is not None]
            if (
                not args
                and kwds.keys() <= {"method", *_FIXED_TAU}
                and (method := kwds.get("method", "mle").lower()) in ("mle", "mm")
                and (not held or (len(held) == 1 and abs(held[0]) <= TAU_MAX))
            ):
                dp = fit(data, *held).dp if method == "mle" else _by_moments(data, *held)
                xi, Omega, alpha, tau = dp.tolist()
                return alpha, tau, xi, math.sqrt(Omega)
        return tuple(super().fit(data, *args, **kwds))

    def _fitstart(self, data: Any, args: Any = None) -> Any:
        """Start from a skew-normal skewed like the data, since alpha = 0 is a stationary point."""
        if isinstance(data, stats.CensoredData):
            data = data._uncensor()
        start_alpha = math.copysign(2.0, np.mean((data - np.mean(data)) ** 3))
        return super()._fitstart(data, args=args or (start_alpha, 0.0))

    def _shape_info(self) -> list[Any]:
        # Declared unbounded, so that `stats.fit` asks for bounds and does not search to 1e8.
        whole_line = (-np.inf, np.inf)
        return [_ShapeInfo(name, False, whole_line, (False, False)) for name in ("alpha", "tau")]

    def _argcheck(self, alpha: FloatArray, tau: FloatArray) -> BoolArray:
        alpha, tau = _broadcast(alpha, tau)
        return (np.abs(alpha) <= LARGEST_ALPHA_STAR) & (np.abs(tau) <= LARGEST_TAU)

    def _pdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.pdf, x, alpha, tau, lambda *arguments: _exp(many.logpdf(*arguments)))

    def _logpdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.logpdf, x, alpha, tau, many.logpdf)

    def _cdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.cdf, x, alpha, tau, lambda *arguments: _exp(many.logcdf(*arguments)))

    def _logcdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.logcdf, x, alpha, tau, many.logcdf)

    def _sf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return self._cdf(-x, -as_floats(alpha, "alpha"), tau)

    def _logsf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return self._logcdf(-x, -as_floats(alpha, "alpha"), tau)

    def _ppf(self, q: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.ppf, q, alpha, tau, many.ppf)

    def _isf(self, q: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return -self._ppf(q, -as_floats(alpha, "alpha"), tau)

    def _rvs(
        self, alpha: FloatArray, tau: FloatArray, size: Any = None, random_state: Any = None
    ) -> FloatArray:
        zeros, alpha, tau = _broadcast(np.zeros(size), alpha, tau)
        alpha, tau, normal = alpha.ravel(), tau.ravel(), np.empty((zeros.size, 2))
        # Sort by (alpha, tau), so that a seed gives each pair the same draws as its `ESN`.
        normal[np.lexsort((alpha, tau))] = random_state.standard_normal(normal.shape)
        draws = (alpha * hidden_quantiles(normal[:, 0], tau) + normal[:, 1]) / np.hypot(1, alpha)
        return np.reshape(draws, zeros.shape)

    def _stats(
        self, alpha: FloatArray, tau: FloatArray, moments: str = "mvsk"
    ) -> tuple[FloatArray | None, ...]:
        methods = {"m": ESN.mean, "v": ESN.var, "s": ESN.skewness, "k": ESN.kurtosis}
        return tuple(
            _summary(method, alpha, tau, i) if letter in moments else None
            for i, (letter, method) in enumerate(methods.items())
        )

    def _munp(self, n: int, alpha: ArrayLike, tau: ArrayLike) -> FloatArray:
        return many.raw_moment(int(n), *_broadcast(alpha, tau))

    def _entropy(self, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _summary(ESN.entropy, alpha, tau)


@lru_cache(maxsize=32)
def _standard(alpha: float, tau: float) -> ESN:
    return ESN(0.0, 1.0, alpha, tau)


def _broadcast(*arrays: ArrayLike) -> tuple[FloatArray, ...]:
    """Broadcast as doubles. SciPy keeps the caller's type, and small integer types overflow."""
    return np.broadcast_arrays(*(np.asarray(array, np.float64) for array in arrays))


def _by_shape(
    method: Callable[[ESN, FloatArray], Any],
    x: ArrayLike,
    alpha: ArrayLike,
    tau: ArrayLike,
    vectorised: Callable[[FloatArray, FloatArray, FloatArray], FloatArray] | None = None,
) -> FloatArray:
    """method(ESN, x), broadcast, with one call for each distinct (alpha, tau).

    If there are many distinct pairs, `vectorised` handles all that are in its range.
    """
    x, alpha, tau = _broadcast(x, alpha, tau)
    shape = x.shape
    x, alpha, tau = x.ravel(), alpha.ravel(), tau.ravel()
    result = np.full(x.size, np.nan)
    # `make_distribution` marks invalid shapes with NaN, and expects NaN back.
    pending = np.isfinite(alpha) & np.isfinite(tau)
    if vectorised and x.size > _FEW_SHAPES and len(np.unique(alpha + 1j * tau)) > _FEW_SHAPES:
        usual = (np.abs(alpha) <= ALPHA_STAR_MAX) & (np.abs(tau) <= TAU_MAX)
        usual &= (x > 0) & (x < 1) if vectorised is many.ppf else np.abs(x) < _FARTHEST
        result[usual] = vectorised(x[usual], alpha[usual], tau[usual])
        pending &= ~usual
    order = np.flatnonzero(pending)
    order = order[np.lexsort((alpha[order], tau[order]))]
    changes = (np.diff(alpha[order]) != 0) | (np.diff(tau[order]) != 0)
    for group in np.split(order, np.flatnonzero(changes) + 1):
        if len(group):
            dist = _standard(float(alpha[group[0]]), float(tau[group[0]]))
            result[group] = method(dist, x[group])
    return result.reshape(shape)


def _summary(
    method: Callable[[ESN], Any], alpha: ArrayLike, tau: ArrayLike, moment: int | None = None
) -> FloatArray:
    vectorised = None if moment is None else lambda _, *shape: many.moments(*shape)[moment]
    return _by_shape(lambda dist, _: method(dist), 0.0, alpha, tau, vectorised)


def _exp(values: FloatArray) -> FloatArray:
    with np.errstate(under="ignore"):
        return np.exp(values)


def _by_moments(data: FloatArray, tau: float | None = None) -> FloatArray:
    """The dp with the data's moments, or a dp on the edge of the family if no ESN has them."""
    sample = whiten(data)
    skewness, kurtosis = float(np.mean(sample.x**3)), float(np.mean(sample.x**4)) - 3
    spread = [sample.mean[0], sample.root[0, 0] ** 2]
    if tau is None:
        with suppress(InputError):
            return from_coordinates([*spread, skewness, kurtosis], "cumulant")
        edges = Shapes.at(np.full(2, min(abs(skewness), greatest_skewness())), np.array([0.0, 1.0]))
        tau = max(float(edges.tau[np.abs(edges.kurtosis - kurtosis).argmin()]), -TAU_MAX)
    most = ESN(0, 1, ALPHA_STAR_MAX, tau).skewness()[0]
    return from_coordinates([*spread, np.clip(skewness, -most, most), tau], "centred")


extskewnorm = ExtendedSkewNormal(name="extskewnorm", shapes="alpha, tau")
