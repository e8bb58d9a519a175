"""Where the information is singular, what is lost there, and what it costs."""

import math
from functools import partial
from typing import Any

from dashboard.cards.card import PlotCard, TextCard
from dashboard.cards.explore import snapped
from dashboard.components import html
from dashboard.components.widgets import button, option_entry, segments
from dashboard.notation import SYMBOLS, from_log, scientific, significant
from dashboard.plots.curves import Curve, curves_picture, reach_for
from dashboard.plots.map_bands import Quantity
from dashboard.plots.maps import atlas_picture, slant_picture, slant_tau_picture
from dashboard.plots.matrix import Entries, heatmap
from dashboard.plots.spectrum import spectrum_picture
from dashboard.plots.weakest_direction import (
    distance_text,
    loadings_picture,
    twin_of,
    twins_picture,
)
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Key, Picture
from dashboard.state.point import Point
from esn2core import InputError, estimate_correlations, log_det_information, log_standard_errors
from esn2core.page.slices import with_alpha_star

_ASYMPTOTIC = (
    " The observations needed are asymptotic: near a singularity, real samples can do far worse."
)


def stretched(point: Point, log_alpha_star: float) -> Point:
    """The point with its slant stretched to this α*, to three digits."""
    alpha_star = float(f"{10 ** min(log_alpha_star, 2.995):.3g}")
    alpha1, alpha2 = with_alpha_star(point, alpha_star)[5:7]
    return point.moved(alpha1=float(f"{alpha1:.5g}"), alpha2=float(f"{alpha2:.5g}"))


class _MapCard(PlotCard):
    clickable = True

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.state.target_se if self.state.maps == "n" else None)

    def inputs(self) -> object:
        return self.state.point.shape, self.state.pin, self.quantity


class AtlasCard(_MapCard):
    key = "atlas"
    title = "The atlas"
    about = (
        "D is det I with the factor for the scales taken out. Bright is well informed; dark is "
        "nearly singular. Click to move α* and τ there." + _ASYMPTOTIC
    )

    def picture(self) -> Picture:
        return atlas_picture(self.state.point, self.state.pin, self.quantity, self.state.appearance)

    def point_at(self, x: float, y: float) -> Point:
        return stretched(self.state.point, x).moved(tau=snapped(y))


class SlantMapCard(_MapCard):
    key = "map-alpha"
    title = "Over α₁ and α₂"
    about = (
        "The atlas at the current τ, wrapped around α = 0: the contours are the ellipses on which "
        "α* is constant. Click to move α₁ and α₂ there." + _ASYMPTOTIC
    )

    def picture(self) -> Picture:
        return slant_picture(self.state.point, self.state.pin, self.quantity, self.state.appearance)

    def point_at(self, x: float, y: float) -> Point:
        return self.state.point.moved(alpha1=snapped(x), alpha2=snapped(y))


class SlantTauMapCard(_MapCard):
    key = "map-tau"
    title = "Over α₁ and τ"
    about = (
        "The same quantity at the current α₂. As α₂ nears 0, a singular trench opens along "
        "α₁ = 0. Click to move α₁ and τ there." + _ASYMPTOTIC
    )

    def picture(self) -> Picture:
        return slant_tau_picture(
            self.state.point, self.state.pin, self.quantity, self.state.appearance
        )

    def point_at(self, x: float, y: float) -> Point:
        return self.state.point.moved(alpha1=snapped(x), tau=snapped(y))


class SpectrumCard(PlotCard):
    key = "eigenvalues"
    clickable = True
    title = "The eight eigenvalues"
    about = (
        "Each eigenvalue is the information about one combination of the parameters. Three of "
        "them vanish at a singularity, at the rates that the dashed lines name. A large α* "
        "reaches its limit in τ only far to the left. Click to move there."
    )

    def options(self) -> list[Any]:
        return [segments(self.state.param.eigen_along)]

    def inputs(self) -> object:
        return self.state.point.shape, self.state.eigen_along

    def picture(self) -> Picture:
        return spectrum_picture(self.state.point, self.state.eigen_along, self.state.appearance)

    def point_at(self, x: float, y: float) -> Point:
        if self.state.eigen_along == "tau":
            return self.state.point.moved(tau=snapped(x))
        return stretched(self.state.point, x)


class LoadingsCard(PlotCard):
    key = "loadings"
    title = "The weakest direction"
    about = (
        "The combination of parameters about which the data say least. ξ and Ω are measured in "
        "the scales of Y, so the bars do not depend on its units."
    )

    def inputs(self) -> object:
        return self.state.point.shape

    def picture(self) -> Picture:
        return loadings_picture(self.state.point, self.state.appearance)


class TwinsCard(PlotCard):
    key = "twins"
    title = "Two densities, one step apart"
    about = (
        "The filled contours are the current density; the dashed ones follow a step along the "
        "weakest direction. The distance is the total variation: the most by which the two can "
        "disagree about the probability of any event."
    )

    def options(self) -> list[Any]:
        steps = [button(label, partial(self._lengthen, by)) for label, by in _STRIDES.items()]
        return [option_entry(self.state, "stride", self.visit.browser.notify, width=4), *steps]

    def _lengthen(self, by: float) -> None:
        low, high = self.state.param.stride.bounds
        self.state.stride = min(max(round(self.state.stride + by, 6), low), high)

    def inputs(self) -> object:
        return self.state.point, self.state.stride

    def picture(self) -> Picture:
        return twins_picture(self.state.point, self.state.stride, self.state.appearance)


_STRIDES = {"Step back": -0.25, "Step on": 0.25}


class TwinTableCard(TextCard):
    key = "twin-table"
    title = "Their parameters"
    about = "The parameters of the two densities, before and after the step."

    def inputs(self) -> object:
        return self.state.point, self.state.stride

    def contents(self) -> str:
        point = self.state.point
        twin, distance = twin_of(point, self.state.stride)
        rows = [
            (symbol, significant(before), significant(after))
            for symbol, before, after in zip(SYMBOLS.values(), point, twin, strict=True)
        ]
        return html.table(("Parameter", "current", "after the step"), rows) + html.paragraph(
            f"Total variation distance: {distance_text(distance)}."
        )


class ErrorsCard(TextCard):
    key = "errors"
    title = "Standard errors"
    about = (
        "The standard errors from n observations, with τ estimated and with τ known. "
        "The figures are asymptotic, and fall as the square root of n."
    )

    def options(self) -> list[Any]:
        return [option_entry(self.state, "se_n", self.visit.browser.notify, width=8)]

    def inputs(self) -> object:
        return self.state.point.shape, self.state.se_n

    def contents(self) -> str:
        point, n = self.state.point, self.state.se_n
        unknown, known = (log_standard_errors(point, n, tau_known=held) for held in (False, True))
        rows = [
            (symbol, from_log(a), from_log(b), "–" if math.isinf(a) else from_log(a - b, 3))
            for symbol, a, b in zip(
                SYMBOLS.values(), unknown.tolist(), known.tolist(), strict=False
            )
        ]
        rows.append(("τ", from_log(unknown[-1]), "known", "–"))
        table = html.table(("Parameter", "τ unknown", "τ known", "ratio"), rows)
        if math.isinf(unknown[0]):
            singular = "At α = 0 no parameter is estimated at the usual rate."
            return table + html.paragraph(singular, "small muted")
        return table


class CorrelationsCard(PlotCard):
    key = "correlations"
    title = "Correlations of the estimates"
    about = (
        "How the errors of two estimates go together in large samples. Near ±1, an error in one "
        "is made up for by the other, and the data cannot separate them."
    )

    def inputs(self) -> object:
        return self.state.point.shape

    def picture(self) -> Picture:
        correlations = estimate_correlations(self.state.point)
        if math.isnan(correlations[0, 0]):
            raise InputError("At α = 0 the information has no inverse, so there are none.")
        return heatmap(Entries.of(correlations), self.state.appearance, "correlation", limit=1.0)


class VersusCard(PlotCard):
    key = "versus-sn"
    clickable = True
    title = "det I of the ESN beside the skew-normal's"
    about = (
        "The ESN's 8 × 8 determinant, the 7 × 7 one with τ known, and the skew-normal's, which is "
        "the 7 × 7 one at τ = 0. The gap between the first two is the variance of τ's estimate "
        "from one observation. Click to move α₁ there."
    )

    def inputs(self) -> object:
        return self.state.point.shape

    def picture(self) -> Picture:
        point, appearance = self.state.point, self.state.appearance
        models = (
            ("ESN", appearance["ink"], "bold", point, False),
            ("τ known", SERIES[0], "line", point, True),
            ("SN", SERIES[1], "dashed", point._replace(tau=0.0), True),
        )
        curves = []
        for name, colour, shape, at, known in models:
            value = scientific(float(log_det_information(at, tau_known=known)))
            curves.append(Curve(Key(f"{name}: {value}", colour, shape), at, known))
        reach = reach_for("alpha1", point.alpha1)
        return curves_picture(curves, "alpha1", reach, appearance, log=True, current=point)

    def point_at(self, x: float, y: float) -> Point:
        return self.state.point.moved(alpha1=snapped(x))
