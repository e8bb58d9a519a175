"""The Paper tab: one of the 16 figures at a time, chosen from a list in the sidebar."""

from functools import partial

from dashboard.cards.card import PlotCard
from dashboard.components import html
from dashboard.components.layout import Group, Switcher, box, markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import button, segments, styled
from dashboard.contents.paper import PaperFigure
from dashboard.exports.matrix import Export
from dashboard.exports.spreadsheet import table_csv
from dashboard.paper.figures import CREDIT, DAGGER_NOTE, FIGURES
from dashboard.rendering.private import Radios
from dashboard.state.options import State

_MOST_PANELS = max(len(figure.panels) for figure in FIGURES.values())


def _figure_csv(state: State) -> str:
    return table_csv(FIGURES[state.figure].table())


FIGURE_EXPORTS = {
    "figure": Export("This figure's curves as CSV", "esn2-figure-{figure:02}.csv", _figure_csv)
}


class FigureList(Group):
    def __init__(self, state: State) -> None:
        options = {f"{number}. {figure.summary}": number for number, figure in FIGURES.items()}
        listing = Radios(options=options, value=state.figure, **styled("segments listing bar"))
        listing.link(state, value="figure", bidirectional=True)
        heading = markup(
            f'<h2 class="small">Figures of</h2>{html.paragraph(CREDIT, "small muted")}', "bar"
        )
        super().__init__("controls", heading, listing)


def _panel_card(visit: Visit, index: int) -> PlotCard:
    content = PaperFigure(visit.state, visit.store)
    content.panel = index
    return PlotCard(content, visit)


class PaperView(Group):
    def __init__(self, visit: Visit) -> None:
        state = self._state = visit.state
        self._words = markup(css="bar")
        bar = box("bar", segments(state.param.paper_scale), button("Open in Explore", self._open))
        panels = Switcher(
            "grid abreast",
            {str(index): partial(_panel_card, visit, index) for index in range(_MOST_PANELS)},
            lambda: [str(index) for index in range(len(FIGURES[state.figure].panels))],
        )
        super().__init__("stack fill", self._words, bar, panels)

    def _open(self) -> None:
        figure, scale = FIGURES[self._state.figure], self._state.paper_scale
        self._state.param.update(figure.explore_options(), alpha_scale=scale, tau_scale=scale)

    def refresh(self) -> None:
        figure = FIGURES[self._state.figure]
        self._words.object = (
            f'<div class="lead">{html.paragraph(figure.shows, "headline")}'
            f"{html.paragraph(figure.settings)}{html.paragraph(DAGGER_NOTE, 'small muted')}</div>"
        )
        super().refresh()
