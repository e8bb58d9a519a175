"""One of the paper's figures."""

from dashboard.contents.content import Plot
from dashboard.paper.figures import FIGURES
from dashboard.rendering.picture import Picture


class PaperFigure(Plot):
    key = "figure"
    ignores_known = True
    one_variable = True  # it does not follow the sliders
    title = "Figure"
    about = (
        "The determinant of the expected Fisher information, recomputed with the settings of this "
        "figure. The paper uses the linear scale. The log scale shows how deep each dip goes."
    )
    panel: int | None = None  # the index of the one panel to show, if any

    @property
    def link_name(self) -> str:
        return f"panel-{(self.panel or 0) + 1}"

    def inputs(self) -> object:
        return self.state.figure, self.state.paper_scale

    def _panel_title(self) -> str:
        return "" if self.panel is None else FIGURES[self.state.figure].panel_title(self.panel)

    def heading(self) -> str:
        return ": ".join(filter(None, [f"Figure {self.state.figure}", self._panel_title()]))

    def file_name(self) -> str:
        panel = f"-panel-{(self.panel or 0) + 1}" if self._panel_title() else ""
        return f"esn2-figure-{self.state.figure:02}{panel}"

    def held(self) -> str:
        return FIGURES[self.state.figure].held_words

    def _picture(self, index: int) -> Picture:
        state = self.state
        return FIGURES[state.figure].picture(
            index, state.appearance, log=state.paper_scale == "log"
        )

    def picture(self) -> Picture:
        return self._picture(self.panel or 0)

    def panels(self) -> list[tuple[str, Picture]]:
        figure = FIGURES[self.state.figure]
        return [(figure.panel_title(i), self._picture(i)) for i in range(len(figure.panels))]
