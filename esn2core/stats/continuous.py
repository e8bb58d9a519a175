"""An `rv_continuous` that hands its work to `ESN` and to `fit`."""

import math
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

# Private, but `stats.fit` and `make_distribution` learn the shapes in no other way.
from scipy.stats._distn_infrastructure import _ShapeInfo

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.distribution.esn import ESN
from esn2core.distribution.frame import LARGEST_ALPHA_STAR, LARGEST_TAU
from esn2core.fitting.estimate import fit
from esn2core.likelihood import as_sample
from esn2core.parameters import TAU_MAX

_FIXED_TAU = ("ftau", "fix_tau", "f1")


def _converting(method: Callable[..., Any], name: str) -> Callable[..., Any]:
    """SciPy's method with our conversion of its argument `name`: SciPy's own drops masks."""

    @wraps(method)
    def converted(self: Any, /, *args: Any, **kwds: Any) -> Any:
        if args:
            args = (as_floats(args[0], name), *args[1:])
        elif name in kwds:
            kwds[name] = as_floats(kwds[name], name)
        return method(self, *args, **kwds)

    return converted


class ExtendedSkewNormal(stats.rv_continuous):  # type: ignore[misc]
    """An extended skew-normal continuous random variable.

    %(before_notes)s

    Notes
    -----
    The density is phi(x) Phi(tau sqrt(1 + alpha^2) + alpha x) / Phi(tau), for |alpha| <= 1e8 and
    |tau| <= 1e6. ``extskewnorm(alpha, tau, loc, scale)`` is ``ESN(loc, scale**2, alpha, tau)``,
    and tau = 0 gives ``scipy.stats.skewnorm``.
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

        Maximum likelihood with at most tau fixed uses the global search of `esn2core.fit`.
        Anything else, a starting value included, goes to SciPy's local optimiser.
        """
        if not isinstance(data, stats.CensoredData):
            data = as_sample(as_floats(data, "data").ravel())[:, 0]
            held = [kwds[key] for key in _FIXED_TAU if kwds.get(key) is not None]
            if (
                not args
                and kwds.keys() <= {"method", *_FIXED_TAU}
                and kwds.get("method", "mle").lower() == "mle"
                and (not held or (len(held) == 1 and abs(held[0]) <= TAU_MAX))
            ):
                xi, Omega, alpha, tau = fit(data, *held).dp.tolist()
                return alpha, tau, xi, math.sqrt(Omega)
        return tuple(super().fit(data, *args, **kwds))

    def _fitstart(self, data: Any, args: Any = None) -> Any:
        """A skew-normal that leans as the data do. alpha = 0 would be a stationary point."""
        if isinstance(data, stats.CensoredData):
            data = data._uncensor()
        leaning = math.copysign(2.0, np.mean((data - np.mean(data)) ** 3))
        return super()._fitstart(data, args=args or (leaning, 0.0))

    def _shape_info(self) -> list[Any]:
        # Declared unbounded, so that `stats.fit` asks for bounds and does not search to 1e8.
        whole_line = (-np.inf, np.inf)
        return [_ShapeInfo(name, False, whole_line, (False, False)) for name in ("alpha", "tau")]

    def _argcheck(self, alpha: FloatArray, tau: FloatArray) -> BoolArray:
        return (np.abs(alpha) <= LARGEST_ALPHA_STAR) & (np.abs(tau) <= LARGEST_TAU)

    def _pdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.pdf, x, alpha, tau)

    def _logpdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.logpdf, x, alpha, tau)

    def _cdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.cdf, x, alpha, tau)

    def _logcdf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.logcdf, x, alpha, tau)

    def _sf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.sf, x, alpha, tau)

    def _logsf(self, x: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.logsf, x, alpha, tau)

    def _ppf(self, q: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.ppf, q, alpha, tau)

    def _isf(self, q: FloatArray, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _by_shape(ESN.isf, q, alpha, tau)

    def _rvs(
        self, alpha: FloatArray, tau: FloatArray, size: Any = None, random_state: Any = None
    ) -> FloatArray:
        def draw(dist: ESN, places: FloatArray) -> FloatArray:
            return dist.rvs(len(places), random_state)[:, 0]

        return _by_shape(draw, np.zeros(size), alpha, tau)

    def _stats(self, alpha: FloatArray, tau: FloatArray) -> tuple[FloatArray, ...]:
        moments = (ESN.mean, ESN.var, ESN.skewness, ESN.kurtosis)
        return tuple(_summary(moment, alpha, tau) for moment in moments)

    def _entropy(self, alpha: FloatArray, tau: FloatArray) -> FloatArray:
        return _summary(ESN.entropy, alpha, tau)


@lru_cache(maxsize=32)
def _standard(alpha: float, tau: float) -> ESN:
    return ESN(0.0, 1.0, alpha, tau)


def _by_shape(
    method: Callable[[ESN, FloatArray], Any], x: ArrayLike, alpha: ArrayLike, tau: ArrayLike
) -> FloatArray:
    """method(ESN, x), broadcast, with one call for each distinct (alpha, tau)."""
    x, alpha, tau = np.broadcast_arrays(x, alpha, tau)
    shape = x.shape
    x, alpha, tau = x.ravel(), alpha.ravel(), tau.ravel()
    result = np.full(x.size, np.nan)
    # `make_distribution` marks invalid shapes with NaN, and expects NaN back.
    order = np.lexsort((alpha, tau))
    order = order[np.isfinite(alpha[order]) & np.isfinite(tau[order])]
    changes = (np.diff(alpha[order]) != 0) | (np.diff(tau[order]) != 0)
    for group in np.split(order, np.flatnonzero(changes) + 1):
        if len(group):
            dist = _standard(float(alpha[group[0]]), float(tau[group[0]]))
            result[group] = method(dist, x[group])
    return result.reshape(shape)


def _summary(method: Callable[[ESN], Any], alpha: ArrayLike, tau: ArrayLike) -> FloatArray:
    return _by_shape(lambda dist, _: method(dist), 0.0, alpha, tau)


extskewnorm = ExtendedSkewNormal(name="extskewnorm", shapes="alpha, tau")
