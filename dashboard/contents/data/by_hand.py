"""A data set under the sliders' model."""

from functools import partial
from html import escape

from dashboard.components import html
from dashboard.contents.content import Plot, Table
from dashboard.contents.held import held_words, point_words, setting
from dashboard.notation import SYMBOLS, fixed, significant
from dashboard.plots.data.by_hand import likelihood_picture, rows_used, scatter_picture
from dashboard.rendering.picture import Picture
from esn2core import loglik, score

# The rounding error in one row's score, for standardised Y. A smaller score is shown as ≈0.
_ROUNDING = 1e-11


class Scatter(Plot):
    key = "sample"
    shows_data = True
    title = "The data over the sliders' density"
    about = "The dots are the data, and the contours are the density at the current parameters."
    more = (
        "Move the sliders until the contours sit on the dots, and watch the log-likelihood rise. "
        "After a fit, the fitted contours appear too."
    )

    def inputs(self) -> object:
        store = self.store
        return store.data_or_problem, store.current_fit, self.state.point, self.state.pin

    def held(self) -> str:
        return f"Data: {self.store.pair.words}. Density: {point_words(self.state.point, 'direct')}."

    def picture(self) -> Picture:
        store, state = self.store, self.state
        data, best = store.pair, store.current_fit
        fitted = (best.estimate, best.label) if best else None
        return scatter_picture(data, state.point, fitted, state.pin, state.appearance)


class Score(Table):
    key = "score"
    shows_data = True
    title = "At the sliders' point"
    about = (
        "The log-likelihood, and its slope in each parameter (the score). A positive score says "
        "that raising the parameter improves the fit. At an interior maximum every score is 0."
    )

    def inputs(self) -> object:
        return self.store.data_or_problem, self.store.current_fit, self.state.point

    def contents(self) -> str:
        data, point = self.store.pair, self.state.point
        value = float(loglik(point, data.live))
        shown = fixed(value) if abs(value) < 1e9 else significant(value)
        headline = f'<p>Log-likelihood <b class="figure">{shown}</b> on {rows_used(data)}</p>'
        best = self.store.current_fit
        header = ["Direct parameter", "value", "score"]
        first, second = point.scales
        units = (first, second, first**2, first * second, second**2, 1, 1, 1)
        write = partial(significant, digits=self.digits or 4)
        slopes = [
            write(slope) if abs(slope) * unit > _ROUNDING * len(data.live) else "≈0"
            for slope, unit in zip(score(point, data.live), units, strict=True)
        ]
        columns = [list(SYMBOLS.values()), list(map(write, point)), slopes]
        if best:
            header.append(best.label)
            columns.append(list(map(write, best.estimate)))
        warnings = self.store.data.sample.warnings
        remarks = [*warnings, f"{data.words}.", *data.origin, *data.notes]
        if self.state.source == "simulate" and self.on_page and self.state.view == "data":
            remarks.append("Resample draws at the sliders' point.")
        notes = "".join(f'<p class="small muted">{escape(note)}</p>' for note in remarks)
        return headline + html.table(header, zip(*columns, strict=True)) + notes


class Likelihood(Plot):
    key = "likelihood"
    shows_data = True
    title = "Log-likelihood as α₁ varies"
    about = (
        "How well each α₁ explains the data, with the other parameters held fixed. At the dot, the "
        "straight line has the curve's slope, and the dashed parabola has its curvature."
    )

    def inputs(self) -> object:
        return self.store.data_or_problem, self.store.current_fit, self.state.point

    def held(self) -> str:
        point = self.state.point
        held = held_words(point, "direct", "alpha1", location=True)
        mark = f"The mark is at {setting(point, 'direct', 'alpha1')}."
        return f"Data: {self.store.pair.words}. {held} {mark}"

    def picture(self) -> Picture:
        return likelihood_picture(self.store.pair, self.state.point, self.state.appearance)
