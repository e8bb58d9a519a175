"""The profile log-likelihood of a data set: along α₁, and as a map."""

from dataclasses import replace
from typing import Self

import numpy as np

from dashboard.contents.clicks import Axes, snapped
from dashboard.contents.content import Plot
from dashboard.contents.held import setting
from dashboard.plots.curves import half_width_for
from dashboard.plots.data.likelihood import profile_picture
from dashboard.plots.data.likelihood_map import likelihood_map_picture
from dashboard.rendering.picture import Axis, Key, Picture, round_up
from dashboard.state.data.profiles import Profiled
from dashboard.state.known import places_of
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import InputError
from esn2core.exploration.likelihood import first_skewness, spread_out


def _rounded(axis: Axis, value: float) -> float:
    """These axes fit the data, so their own steps would not be round numbers."""
    return snapped(value, round_up(axis.high - axis.low))


class ProfilePlot(Plot):
    shows_data = True
    one_variable = True
    click_help = "Click to move the sliders there, with ξ and Ω fitted again."
    _is_final = True

    @property
    def profiled(self) -> Profiled:
        return Profiled.of(self.store.residuals, self.state)

    @property
    def truth(self) -> Point | None:
        state = self.state
        return (state.truth or state.point) if state.source == "simulate" else None

    @property
    def symbol(self) -> str:
        return "α" if self.state.variables == 1 else "α₁"

    def varied(self) -> tuple[str, ...]:
        return ("alpha1",)

    def inputs(self) -> object:
        state, store = self.state, self.store
        settings = state.point, state.known, state.coordinates, state.variables, self.varied()
        # Results that arrive for the other plot need no redraw.
        arrivals = None if self._is_final else store.arrivals
        return store.data_or_problem, store.current_fit, settings, arrivals

    def wanted(self, name: str) -> Range:
        """The range that an axis must cover."""
        values = [-1, 1, *self.state.zoom.get(name, ())]
        values += [getattr(self.truth, name)] if self.truth else []
        return min(values), max(values)

    def half_width(self, name: str) -> float:
        values = *self.wanted(name), getattr(self.state.point, name)
        return half_width_for(name, max(map(abs, values)))

    def drawn(self) -> Picture:
        return self.with_remarks(super().drawn())

    def panels(self) -> list[tuple[str, Picture]]:
        return [("", self.drawn())]

    def with_remarks(self, picture: Picture) -> Picture:
        state = self.state
        if state.coordinates == "direct" or min(places_of(state.known), default=5) >= 5:
            return picture
        remark = Key("A known μ or Σ is ignored. Choose direct coordinates to hold ξ or Ω.")
        return replace(picture, legend=[*picture.legend, remark])

    def held(self) -> str:
        of = self.profiled
        names = [
            n for n in (*of.known, "alpha2", "tau") if n in of.names and n not in self.varied()
        ]
        held = ", ".join(setting(of.point, "direct", name) for name in names)
        return f"Data: {of.data.words}." + f" Held: {held}." * bool(held)

    def for_print(self) -> Self:
        if not self._is_final:
            raise InputError("the plot is still being computed")
        return super().for_print()


class LikelihoodProfile(ProfilePlot):
    key = "likelihood-profile"
    title = "The profile and the slice"
    about = (
        "How well each slant explains the data, compared with the best one. The slice keeps the "
        "other parameters as they are. The profile fits the unknown entries of ξ and Ω again at "
        "each slant, so they can make up for it. The thin line marks a 95% interval by the usual "
        "theory, which need not hold near α = 0."
    )
    more = (
        "With no other slant, the profile is level at 0 for every sample, and centred coordinates "
        "draw it against the skewness."
    )

    @property
    def by_skewness(self) -> bool:
        state = self.state
        return state.coordinates == "centred" and (state.variables == 1 or not state.point.alpha2)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "skewness1" if self.by_skewness else "alpha1", None

    def picture(self) -> Picture:
        state, of = self.state, self.profiled
        self._is_final = True
        curve, is_current, self._is_final = self.store.profiles.curve(
            of, self.half_width("alpha1"), wait=not self.on_page
        )
        if curve is None:
            raise InputError("The profile is being computed.")
        picture = profile_picture(
            of,
            curve,
            state.appearance,
            symbol=self.symbol,
            truth=self.truth,
            zoom=self.zoom_ranges()[0],
            by_skewness=self.by_skewness,
            outdated=not is_current,
        )
        if state.coordinates == "centred" and not self.by_skewness:
            remark = Key("It is drawn against the skewness only when α₂ = 0.", printed="")
            return replace(picture, legend=[*picture.legend, remark])
        return picture

    def held(self) -> str:
        of = self.profiled
        moments = "the mean and the covariance of " * self.by_skewness
        point = ", ".join(setting(of.point, "direct", name) for name in of.names)
        return f"{super().held()} The slice passes through {moments}{point}."

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        alpha = _rounded(axes[0], x)
        if self.by_skewness:
            most = self.half_width("alpha1")
            slants = spread_out((-most, most), 1001)
            alpha = round(np.interp(alpha, first_skewness(slants, self.state.point.tau), slants), 3)
        return self.profiled.refitted(alpha1=alpha)


class LikelihoodMap(ProfilePlot):
    key = "likelihood-map"
    title = "The profile over two parameters"
    about = (
        "The regions hold the values that a likelihood-ratio test accepts, with the unknown "
        "entries of ξ and Ω fitted again at each point. Their levels are nominal: they come from "
        "the χ² law, which need not hold near a singularity. The Wald ellipse is what the "
        "standard errors at the highest point claim. It matches the 95% region only if the "
        "log-likelihood is close to a parabola."
    )

    @property
    def is_univariate(self) -> bool:
        data = self.store.data_if_any
        return self.state.variables == 1 or bool(data and len(data.columns) == 1)

    @property
    def up(self) -> str:
        return "tau" if self.is_univariate else str(self.state.likelihood_y)

    @property
    def symbols(self) -> tuple[str, str]:
        return self.symbol, "τ" if self.up == "tau" else "α₂"

    def varied(self) -> tuple[str, str]:
        return "alpha1", self.up

    def heading(self) -> str:
        return "The profile over {} and {}".format(*self.symbols)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return self.varied()

    def picture(self) -> Picture:
        of, (x, y) = self.profiled, self.varied()
        self._is_final = True
        surface, is_current, self._is_final = self.store.profiles.surface(
            of,
            y,
            (self.half_width(x), self.half_width(y)),
            [self.wanted(x), self.wanted(y)],
            wait=not self.on_page,
        )
        return likelihood_map_picture(
            of,
            y,
            surface,
            self.state.appearance,
            symbols=self.symbols,
            truth=self.truth,
            zoom=self.zoom_ranges(),
            outdated=not is_current,
        )

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        values = map(_rounded, axes, (x, y))
        return self.profiled.refitted(**dict(zip(self.varied(), values, strict=True)))
