"""What it costs: standard errors, correlations, and the ESN beside the skew-normal."""

import math
from functools import partial

import numpy as np

from dashboard.components import html
from dashboard.contents.clicks import Axes, snapped_on
from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, setting
from dashboard.contents.singularity.common import DirectPlot, FillingTable
from dashboard.notation import SYMBOLS_IN, from_log, scientific
from dashboard.plots.curves import Curve, curves_picture, half_width_for
from dashboard.plots.matrix import Entries, heatmap
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Key, Picture
from dashboard.state.known import kept_places, known_in, known_words, places_of
from dashboard.state.point import Point
from esn2core import (
    InputError,
    estimate_correlations,
    log_det_information,
    log_information_diagonal,
    log_standard_errors,
)
from esn2core.exploration.slices import errors_grow_near_the_normal

_LIMIT = "Each ∞ is a limit as α → 0, and not the error at α = 0 itself."
_BOUNDED = "A bounded error stays finite as α → 0."


class Errors(FillingTable):
    key = "errors"
    title = "Standard errors"
    about = (
        "The asymptotic standard errors from n observations, which shrink like 1/√n. The first "
        "column estimates every parameter, and the second takes some as known. The ratio shows how "
        "much it costs not to know them."
    )
    more = (
        "The second column takes the parameters that you have ticked as known, or τ if you have "
        "ticked none. With τ known, the kurtosis κ follows from the skewness."
    )

    def inputs(self) -> object:
        return self.state.point.shape, self.state.se_n, self.state.coordinates, self.state.known

    def contents(self) -> str:
        point, n, coordinates = self.state.point, self.state.se_n, self.state.coordinates
        known = self.state.known_names or ("tau",)
        whole, reduced = (
            log_standard_errors(point, n, known=names, coordinates=coordinates).tolist()
            for names in ((), known)
        )
        left, symbols = dict(zip(kept_places(known), reduced, strict=True)), SYMBOLS_IN[coordinates]
        size = partial(from_log, digits=self.digits or 4)
        texts = {place: size(error) for place, error in left.items()}
        notes = [_LIMIT] if whole[0] == math.inf else []
        if notes:
            growing = errors_grow_near_the_normal(point, known)
            for place, grows in zip(left, growing, strict=True):
                if left[place] == math.inf and not grows:
                    texts[place], notes = "bounded", [_LIMIT, _BOUNDED]
        rows = []
        for place, (symbol, error) in enumerate(zip(symbols.values(), whole, strict=True)):
            if place in left:
                ratio = (
                    "–" if math.isinf(error) else from_log(error - left[place], self.digits or 3)
                )
                rows.append((symbol, size(error), texts[place], ratio))
            else:
                follows = symbol == "κ" and not self.state.known
                rows.append((symbol, size(error), "–" if follows else "known", "–"))
        if not notes and whole[-1] == math.inf:
            notes.append("At α = 0 the data say nothing about τ.")
        if -math.inf in whole:
            symbol = rows[whole.index(-math.inf)][0]
            notes.append(
                f"{symbol} = 0 has infinite information: its error falls faster than 1/√n."
            )
        cases = "τ unknown", "τ known"
        if self.state.known:
            cases = "all unknown", known_words(known, coordinates)
        table = html.table((f"n = {n:,}", *cases, "ratio"), rows)
        return table + (html.paragraph(" ".join(notes), "small muted") if notes else "")


class Correlations(Plot):
    key = "correlations"
    title = "Correlations of the estimates"
    about = (
        "The correlation between each pair of estimates, in large samples. Near ±1, an error in "
        "one estimate is offset by an error in the other, so the data cannot separate the two "
        "parameters."
    )

    def inputs(self) -> object:
        return self.state.point.shape, self.state.coordinates, self.state.known

    def held(self) -> str:
        return held_words(self.state.point, self.state.coordinates)

    def picture(self) -> Picture:
        point, coordinates = self.state.point, self.state.coordinates
        known, kept = self.state.known_names, kept_places(self.state.known)
        found = estimate_correlations(point, known=known, coordinates=coordinates)
        if np.isnan(found).all():
            raise InputError("At α = 0 the information has no inverse, so no correlations exist.")
        correlations = np.zeros((8, 8))
        correlations[np.ix_(kept, kept)] = found
        remarks = [f"faded: {known_words(known, coordinates)}"] if known else []
        if coordinates == "centred":
            diagonal = log_information_diagonal(point, coordinates=coordinates)
            symbols = list(SYMBOLS_IN[coordinates].values())
            remarks += [
                f"{symbols[i]} has {'infinite' if diagonal[i] > 0 else 'no'} information; "
                "limits are shown"
                for i in kept
                if math.isinf(diagonal[i])
            ]
        return heatmap(
            Entries.of(correlations),
            self.state.appearance,
            "correlation",
            limit=1.0,
            known=places_of(known),
            remarks=remarks,
            coordinates=coordinates,
        )


class Versus(DirectPlot):
    key = "versus-sn"
    title = "det I of the ESN and the skew-normal"
    about = (
        "Three determinants of the information: for all 8 parameters of the ESN, for the other 7 "
        "when τ is known, and for the skew-normal (SN), where τ is known to be 0. The second "
        "divided by the first is n times the asymptotic variance of the estimate of τ. Any other "
        "known parameters are left out of all three."
    )
    click_help = "Click to move α₁ there."

    def inputs(self) -> object:
        return super().inputs(), self.state.point.shape

    def marked(self) -> str:
        return setting(self.state.point, "direct", "alpha1")

    def held(self) -> str:
        held = held_words(self.state.point, "direct", "alpha1")
        return f"{held} The SN has τ = 0. The mark and the values are at {self.marked()}."

    def direct_picture(self) -> Picture:
        point, appearance = self.state.point, self.state.appearance
        with_tau = known_in((*self.known, "tau"), "direct")
        if not kept_places(with_tau):
            raise InputError("Every parameter of the skew-normal is known.")
        models = (
            ("ESN", appearance["ink"], "bold", point, self.known),
            ("τ known", SERIES[0], "line", point, with_tau),
            ("SN", SERIES[1], "dashed", point._replace(tau=0.0), with_tau),
        )
        curves = []
        for name, colour, shape, at, known in models:
            value = scientific(float(log_det_information(at, known=known)))
            curves.append(Curve(Key(f"{name}: {value}", colour, shape), at, known))
        half_width = half_width_for("alpha1", point.alpha1)
        zoom, _ = self.zoom_ranges()
        return curves_picture(
            curves, "alpha1", half_width, appearance, log=True, current=point, zoom=zoom
        )

    def zoom_axes(self) -> tuple[str | None, str | None]:
        return "alpha1", None

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        return self.state.point.moved(alpha1=snapped_on(axes[0], x))
