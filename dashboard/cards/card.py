"""The frame around a plot or a table, which redraws only when its inputs change."""

import logging
from typing import Any, ClassVar

from dashboard.components import html
from dashboard.components.browser import Caption
from dashboard.components.layout import Part, box, markup
from dashboard.components.visit import Visit
from dashboard.exports.spreadsheet import table_csv
from dashboard.rendering.live import LivePlot
from dashboard.rendering.picture import Picture, blank
from dashboard.state.links import write_link
from dashboard.state.point import Point
from esn2core import InputError

_LOG = logging.getLogger(__name__)
_FORMATS = [("svg", "Drawing (SVG)"), ("png", "Image (PNG)"), ("csv", "Data (CSV)")]


class Card(Part):
    key: ClassVar[str]  # names it in lessons, file names and CSS
    title: ClassVar[str]
    about: ClassVar[str]
    shows_data: ClassVar[bool] = False  # whether it reads the visitor's data set

    def __init__(self, visit: Visit, body: list[Any], css: str, formats: list[Any]) -> None:
        super().__init__()
        self.visit, self.state = visit, visit.state
        self.caption = Caption(title=self.title, about=self.about, formats=formats)
        self._drawn: object = None
        options = self.options()
        head = [self.caption, box("options", *options)] if options else [self.caption]
        self.layout = box(f"card card-{self.key} {css}", *head, *body)

    def options(self) -> list[Any]:
        return []

    def inputs(self) -> object:
        """Everything that the contents depend on."""
        raise NotImplementedError

    def redraw(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        inputs = (self.inputs(), self.state.appearance)
        if inputs != self._drawn:
            self._drawn = inputs
            self.redraw()

    def _explain(self, error: Exception) -> str:
        """What to show in place of the contents."""
        if isinstance(error, InputError):
            return str(error)
        _LOG.error("The card %s failed at %s", self.key, write_link(self.state), exc_info=error)
        return "This card failed, through a fault in esn2. The server's log has the details."


class TextCard(Card):
    def __init__(self, visit: Visit, css: str = "") -> None:
        self._text = markup(css="body")
        super().__init__(visit, [self._text], css, [])

    def contents(self) -> str:
        raise NotImplementedError

    def redraw(self) -> None:
        try:
            contents = self.contents()
        except Exception as error:
            contents = html.message(self._explain(error), "muted")
        self._text.object = html.scrolling(contents, self.title)


class PlotCard(Card):
    clickable: ClassVar[bool] = False

    def __init__(self, visit: Visit, css: str = "") -> None:
        self.plot = LivePlot(self._clicked if self.clickable else None)
        self._legend = markup(css="legend-room")
        super().__init__(visit, [box("body", self.plot.pane), self._legend], css, _FORMATS)
        self.caption.receive(self._save)

    def picture(self) -> Picture:
        """An InputError's message is shown in place of the plot."""
        raise NotImplementedError

    def point_at(self, x: float, y: float) -> Point:
        """Where a click moves the sliders."""
        raise NotImplementedError

    def redraw(self) -> None:
        previous = self.plot.picture
        try:
            picture = self.picture()
        except Exception as error:
            picture = blank(self._explain(error), self.state.appearance)
        self.plot.show(picture)
        if previous is None or picture.legend != previous.legend:
            self._legend.object = html.legend(picture.legend)

    def _clicked(self, x: float, y: float) -> None:
        try:
            self.state.point = self.point_at(x, y)
        except InputError as error:
            self.visit.browser.notify(f"Not moved: {error}.")

    def _save(self, file_format: str) -> None:
        browser, name = self.visit.browser, f"esn2-{self.key}"
        assert self.plot.picture is not None
        if file_format != "csv":
            browser.save_image(name, file_format, self.caption.title, self.plot)
        elif table := self.plot.picture.table():
            browser.save_text(f"{name}.csv", table_csv(table))
        else:
            browser.notify("This plot has no data yet.")
