"""A data set's observed information beside the expected."""

from dataclasses import replace

import numpy as np

from dashboard.contents.content import Plot
from dashboard.contents.held import point_words
from dashboard.plots.data.by_hand import rows_used
from dashboard.plots.matrix import ColourScale, Entries, heatmap, information_entries
from dashboard.rendering.picture import Picture
from dashboard.state.data.dataset import Dataset
from dashboard.state.known import kept_places, known_words, places_of
from esn2core.exploration.observed import numerical_rank, scaled_observed_information


class _Information(Plot):
    """Both heatmaps take their colour scale from the expected matrix."""

    def entries(self, data: Dataset, expected: Entries) -> Entries:
        raise NotImplementedError

    def findings(self, entries: Entries) -> list[str]:
        """Remarks on the matrix itself."""
        return []

    def inputs(self) -> object:
        store = self.store
        return store.data_or_problem, store.current_fit, self.state.point, self.state.known

    def held(self) -> str:
        return f"Data: {self.store.pair.words}. At {point_words(self.state.point, 'direct')}."

    def _where(self) -> str:
        best = self.store.current_fit
        if best is None:
            return "the sliders' point"
        return (
            "the estimate"
            if best.estimate == self.state.point
            else "the sliders' point, not the estimate"
        )

    def picture(self) -> Picture:
        data, single = self.store.pair, information_entries(self.state.point)
        expected = Entries(single.scaled, single.log_unit + np.log(len(data.live)), single.zeros)
        remarks = [f"Direct parameters at {self._where()}, for {rows_used(data)}"]
        if self.state.known:
            remarks.append(f"faded: {known_words(self.state.known, 'direct')}")
        entries = self.entries(data, expected)
        picture = heatmap(
            entries,
            self.state.appearance,
            "information",
            scale=ColourScale.of(expected.values),
            known=places_of(self.state.known),
            remarks=[*remarks, *self.findings(entries)],
        )
        where, *others = picture.legend
        where = replace(where, printed="" if data.live is data.values else f"for {rows_used(data)}")
        return replace(picture, legend=[where, *others])


class Observed(_Information):
    key = "observed"
    shows_data = True
    title = "Observed information"
    about = (
        "The curvature of this data set's log-likelihood at the sliders' point. Near the true "
        "parameters it resembles n × the expected information, and more closely as n grows. "
        "At α = 0 the expected matrix is always singular, and this one is singular if ξ is the "
        "mean of the data, as at the normal fit."
    )

    def entries(self, data: Dataset, expected: Entries) -> Entries:
        scaled, roots = scaled_observed_information(np.array(self.state.point), data.live)
        logs = np.log(roots)
        return Entries(scaled, np.add.outer(logs, logs), np.zeros(scaled.shape, dtype=bool))

    def findings(self, entries: Entries) -> list[str]:
        kept = kept_places(self.state.known)
        rank = numerical_rank(entries.scaled[np.ix_(kept, kept)])
        subject = "The part that is not faded" if self.state.known else "This matrix"
        if rank < len(kept):
            return [f"{subject} is singular to within rounding: its rank is {rank} of {len(kept)}."]
        if not (self.state.known or self.state.point.alpha1 or self.state.point.alpha2):
            return ["This matrix is not singular, but the expected one is."]
        return []


class Expected(_Information):
    key = "expected"
    shows_data = True
    title = "n × expected information"
    about = "The log-likelihood's average curvature, for samples of n rows at the sliders' point."

    def entries(self, data: Dataset, expected: Entries) -> Entries:
        return expected
