"""The profile log-likelihood of a visitor's data, as the sliders and the known ticks define it."""

import math
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from dashboard.jobs.background import Background, Latest
from dashboard.state.data.dataset import Dataset
from dashboard.state.known import places_of
from dashboard.state.options import State
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core.arrays import FloatArray
from esn2core.exploration import likelihood
from esn2core.profiling import profile_loglik, profile_maximum

_UNIVARIATE = ("xi1", "Omega11", "alpha1", "tau")
_STANDARD = Point(Omega12=0.0)
# Up to this many rows of two columns, or ten times as many of one, a curve is drawn at once.
_QUICK_ROWS = 300
_FEW_NODES, _MANY_NODES = 21, 61


@dataclass(frozen=True)
class Profiled:
    """A data set with the sliders' point. One variable uses only the first column."""

    data: Dataset
    point: Point
    names: tuple[str, ...]  # of the entries of dp
    known: tuple[str, ...]  # the entries of ξ and Ω that are held

    @classmethod
    def of(cls, data: Dataset, state: State) -> "Profiled":
        names = Point._fields if min(state.variables, len(data.columns)) == 2 else _UNIVARIATE
        # A known mean or covariance is not a known ξ or Ω.
        places = places_of(state.known) if state.coordinates == "direct" else ()
        known = (name for i, name in enumerate(Point._fields[:5]) if i in places and name in names)
        return cls(data, state.shown_point, names, tuple(known))

    @property
    def is_univariate(self) -> bool:
        return self.names == _UNIVARIATE

    @cached_property
    def rows(self) -> FloatArray:
        return self.data.live[:, :1] if self.is_univariate else self.data.drawn

    @property
    def dp(self) -> FloatArray:
        return np.array([getattr(self.point, name) for name in self.names])

    def refitted(self, **shape: float) -> Point:
        """The point with these values of α and τ, and with ξ and Ω at their best there."""
        dp = [shape.get(name, getattr(self.point, name)) for name in self.names]
        best = profile_maximum(dp, self.rows, self.known)[1].tolist()
        return self.point.moved(**dict(zip(self.names, best, strict=True)))

    def values(
        self, alpha: ArrayLike, up: str = "tau", value: ArrayLike | None = None
    ) -> FloatArray:
        """The exact profile."""
        dp = likelihood.with_shape(self.dp, alpha, self.names.index(up), value)
        return profile_loglik(dp, self.rows, self.known)

    def held(self, *varied: str) -> tuple[float, ...]:
        """The dp, with a standard value for each entry that the profile does not depend on."""
        kept = {*self.known, "alpha2", "tau"} - {*varied}
        if "Omega12" in kept:  # it must stay within the bounds that the variances set
            kept |= {"Omega11", "Omega22"}
        return tuple(getattr(self.point if n in kept else _STANDARD, n) for n in self.names)


class Profiles:
    """A visitor's latest curves and surfaces. On a served page, slow ones arrive later."""

    def __init__(self, on_result: Callable[[], object]) -> None:
        self._curves, self._surfaces = Background(on_result), Background(on_result)

    def curve(self, of: Profiled, half_width: float, *, wait: bool) -> Latest:
        is_quick = len(of.rows) <= _QUICK_ROWS * (10 if of.is_univariate else 1)
        few = is_quick and not of.is_univariate and half_width <= 10
        dp, count = of.held(), _FEW_NODES if few else _MANY_NODES

        def steps() -> Iterator[likelihood.Curve]:
            yield likelihood.profile_curve(dp, of.rows, of.known, half_width, count)

        key = weakref.ref(of.data), dp, of.known, half_width
        return self._curves.latest(key, steps(), wait=wait or is_quick)

    def surface(
        self, of: Profiled, up: str, half_widths: Range, wanted: list[Range], *, wait: bool
    ) -> Latest:
        """`wanted` has the ranges of α₁ and of `up` that the fine surface must cover."""
        across, upward = ((math.floor(low), math.ceil(high)) for low, high in wanted)
        dp, place = of.held(up), of.names.index(up)
        arguments = of.known, place, half_widths, (across, upward)
        steps = likelihood.profile_surface(dp, of.rows, *arguments)
        return self._surfaces.latest((weakref.ref(of.data), dp, arguments), steps, wait=wait)

    def close(self) -> None:
        self._curves.close()
        self._surfaces.close()
