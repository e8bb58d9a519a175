"""The frame around a plot or a table, which redraws only when its inputs change."""

import logging
import math
from collections.abc import Collection
from functools import partial
from typing import Any

from dashboard.cards.jobs import JobButton
from dashboard.cards.options import options_of
from dashboard.components import html
from dashboard.components.caption import Caption
from dashboard.components.layout import Part, add_sheets, box, markup, toggle_class
from dashboard.components.sliders import CONTROLS
from dashboard.components.visit import Visit
from dashboard.components.widgets import button
from dashboard.contents.content import Content, Plot, Table
from dashboard.contents.registry import CONTENTS
from dashboard.contents.singularity.common import SHEET
from dashboard.exports.spreadsheet import table_csv
from dashboard.notation import for_variables
from dashboard.rendering.assets import asset
from dashboard.rendering.live import LivePlot
from dashboard.rendering.picture import Picture, Ticks, blank
from dashboard.state.links import read_value, write_link
from dashboard.state.moves import moved_towards, value_of
from dashboard.state.options import NEEDS_TWO
from dashboard.state.point import Point
from dashboard.state.spans import slider_names
from dashboard.state.zoom import NARROWEST, allowed
from esn2core import InputError

_LOG = logging.getLogger(__name__)
_FORMATS = [
    ("pdf", "For print (PDF)"),
    ("svg", "Drawing (SVG)"),
    ("png", "Image (PNG)"),
    ("csv", "Data (CSV)"),
]
_TABLE_FORMATS = [("tex", "For print (LaTeX)"), ("csv", "Data (CSV)")]


def new_card(key: str, visit: Visit, css: str = "", *, in_lesson: bool = False) -> "Card":
    """The card of the plot or table with this name."""
    content = CONTENTS[key](visit.state, visit.store)
    if isinstance(content, Plot):
        return PlotCard(content, visit, css, in_lesson=in_lesson)
    return TextCard(content, visit, css, in_lesson=in_lesson)


class Card(Part):
    """A card holds what it shows, which comes from `contents/`, and adds the widgets."""

    def __init__(
        self, content: Content, visit: Visit, body: list[Any], css: str, in_lesson: bool
    ) -> None:
        super().__init__()
        self.content, self.visit, self.state = content, visit, visit.state
        content.on_page = True
        self.covered = False  # by an enlarged card
        self.controls: Collection[str] | None = None  # in a lesson, the controls that it shows
        self._in_lesson = in_lesson
        self._drawn: object = None
        self._offer: Any = None  # built when the content first needs a second variable
        self.options = options_of(content, visit)
        self.caption = Caption(
            card=content.link_name,
            title=content.title,
            about=self._about(),
            formats=_FORMATS if isinstance(content, Plot) else _TABLE_FORMATS,
            plotted=isinstance(content, Plot),
            may_have_options=bool(self.options.widgets),
        )
        self.caption.receive(self._received)
        rows: list[Any] = [box("options", *self.options.widgets)] if self.options.widgets else []
        # The button is not one of the options, since those are hidden in a short card.
        self._button = None
        if in_lesson and content.has_button and content.result_of:
            self._button = JobButton(visit.store, content.result_of)
            rows += self._button.rows
        self._sentence = None
        if type(content).sentence is not Content.sentence:
            rows.append(sentence := markup(css="bar sentence", sheet=SHEET))
            self._sentence = sentence
        self.layout = box(f"card captioned card-{content.key} {css}", self.caption, *rows, *body)

    def redraw(self) -> None:
        raise NotImplementedError

    def _about(self) -> str:
        content = self.content
        more = "" if self._in_lesson else content.more
        return " ".join(filter(None, [content.description(), more, content.click_help]))

    def _all_inputs(self) -> object:
        return self.content.inputs(), self.state.appearance, self.state.variables

    def _offer_two_variables(self) -> None:
        """`layout.css` shows this in place of the card's other parts, and once in each grid."""
        needed = self.content.needs_two_variables
        if needed and self._offer is None:
            switch = button("Switch to two variables", partial(setattr, self.state, "variables", 2))
            self._offer = box("offer", markup(html.message(NEEDS_TWO)), switch)
            self.layout.append(self._offer)
        if self._offer is not None:
            toggle_class(self.layout, "needs-two", needed)

    def refresh(self) -> None:
        content = self.content
        self._offer_two_variables()
        if content.needs_two_variables:
            return
        if self._button:
            self._button.refresh()
        if content.result_of:
            provenance = self.visit.store.provenance(content.result_of)
            toggle_class(self.layout, "stale", bool(provenance and provenance.stale))
        inputs = self._all_inputs()
        if inputs != self._drawn and not self.covered:
            self._drawn = inputs
            self.options.update()
            if self.options.widgets:
                self.caption.has_options = any(each.visible for each in self.options.widgets)
            self.caption.title, self.caption.about = content.heading(), self._about()
            self.redraw()
            if self._sentence:
                self._sentence.object = html.paragraph(content.sentence())

    def _received(self, message: dict[str, Any]) -> None:
        if "enlarge" in message:
            self.state.enlarge = read_value("enlarge", ",".join(message["enlarge"]))
        elif "save" in message:
            try:
                self._save(message["save"])
            except InputError as error:
                self.visit.browser.notify(f"Not saved: {self._explain(error).rstrip('.')}.")

    def _save(self, file_format: str) -> None:
        raise NotImplementedError

    def _explain(self, error: Exception) -> str:
        """What to show in place of the contents."""
        if isinstance(error, InputError):
            return self.content.explanation(error)
        link = write_link(self.state)
        _LOG.error("The card %s failed at %s", self.content.key, link, exc_info=error)
        return "This card failed because of a bug in esn2. The server's log has the details."


class TextCard(Card):
    def __init__(
        self, content: Content, visit: Visit, css: str = "", *, in_lesson: bool = False
    ) -> None:
        self._text = markup(css="body")
        self._text.stylesheets = [asset("text.css", *content.sheets)]
        super().__init__(content, visit, [self._text], css + " whole" * content.whole, in_lesson)
        if content.whole:
            add_sheets(self.layout, "data.css")

    def redraw(self) -> None:
        try:
            contents = str(self.content.drawn())
        except Exception as error:
            contents = html.message(self._explain(error), "muted")
        self._text.object = html.scrolling(contents, self.content.title)

    def _save(self, file_format: str) -> None:
        assert isinstance(self.content, Table)
        file = f"{self.content.file_name()}.{file_format}"
        self.visit.browser.save_text(file, self.content.saved(file_format))


class PlotCard(Card):
    content: Plot

    def __init__(
        self, content: Plot, visit: Visit, css: str = "", *, in_lesson: bool = False
    ) -> None:
        self.plot = LivePlot(self._clicked if content.click_help else None)
        super().__init__(content, visit, [self.plot.pane], f"plotted {css}", in_lesson)
        self.caption.draggable = content.draggable
        self._was_hovered = False

    def _all_inputs(self) -> object:
        ignored = self.content.ignores_known and bool(self.state.known)
        return super()._all_inputs(), self.content.zoom_ranges(), ignored

    def refresh(self) -> None:
        if self.content.framing.dragging and not self.visit.browser.dragging:
            self._drawn = None  # the axes were held still during the drag, so refit them
        super().refresh()

    def redraw(self) -> None:
        previous, content = self.plot.picture, self.content
        content.framing.dragging = self.visit.browser.dragging
        content.framing.proportions = self.plot.proportions
        try:
            picture = content.drawn()
        except Exception as error:
            picture = blank(self._explain(error), self.state.appearance)
        self.plot.show(picture)
        if not content.framing.dragging:  # it is drawn again when the drag ends
            self.caption.spoken = html.spoken(content.heading(), picture)
        self.caption.readable = bool(picture.reading)
        if self._was_hovered:  # the pointer may rest on the plot while a key moves a slider
            self._was_hovered = False
            self.caption.send(redrawn=True)
        if previous is None or picture.legend != previous.legend:
            self.caption.legend = html.legend(picture.legend)
        self.caption.zoomable = any(content.zoom_axes())
        self.caption.zoomed = any(content.zoom_ranges())

    def _received(self, message: dict[str, Any]) -> None:
        if "hover" in message:
            self._was_hovered = True
            self.caption.send(reading=self.reading(*message["hover"]))
        elif "gesture" in message:
            try:
                self.gesture(message["gesture"])
            finally:
                self.caption.send(done=True)
        else:
            super()._received(message)

    def reading(self, x: float, y: float) -> str:
        """What to show beside the pointer."""
        picture = self.plot.picture
        if picture and picture.reading and picture.x.holds(x) and picture.y.holds(y):
            return picture.reading(x, y)
        return ""

    def gesture(self, message: dict[str, Any]) -> None:
        """Handle a drag, a reset, a zoom `step` about the point, or a `scale` and `shift`."""
        picture = self.plot.picture
        assert picture is not None
        if message.get("reset"):
            axes = self.content.zoom_axes()
            self.state.zoom = {k: ends for k, ends in self.state.zoom.items() if k not in axes}
        elif picture.x.ticks is Ticks.NONE:  # a message stands in for the plot
            return
        elif "drag" in message:
            pairs = zip(message["drag"], (picture.x, picture.y), strict=True)
            self._clicked(*(min(max(value, axis.low), axis.high) for value, axis in pairs))
        elif "step" in message:
            scale = message["step"]
            self._zoom(picture, scale, [(1 - scale) * share for share in _point_shares(picture)])
        else:
            self._zoom(picture, message["scale"], message["shift"])

    def _zoom(self, picture: Picture, scale: float, shifts: list[float]) -> None:
        """The new view starts at `shifts` and is `scale` wide, as fractions of the current view."""
        moves = zip(self.content.zoom_axes(), (picture.x, picture.y), shifts, strict=True)
        zoom = dict(self.state.zoom)
        for name, axis, shift in moves:
            if name is None or (scale, shift) == (1, 0):
                continue
            # Stop at the narrowest range, and adjust the shift so that the view does not drift.
            width = max(scale, NARROWEST / (axis.high - axis.low)) if scale < 1 else scale
            start = shift if width == scale else shift * (1 - width) / (1 - scale)
            zoom[name] = allowed(name, axis.at(start), axis.at(start + width))
        self.state.zoom = zoom

    def _clicked(self, x: float, y: float) -> None:
        assert self.plot.picture is not None
        axes = self.plot.picture.x, self.plot.picture.y
        try:
            self.state.shown_point = self._within_controls(self.content.point_at(x, y, axes))
        except InputError as error:
            self.visit.browser.notify(for_variables(f"Not moved: {error}.", self.state.variables))

    def _within_controls(self, wanted: Point) -> Point:
        """In a lesson, move only the coordinates with a slider, so that the student can undo it."""
        if self.controls is None:
            return wanted
        point, coordinates = self.state.shown_point, self.state.coordinates
        wanted = wanted.shown(self.state.variables)
        rows = {CONTROLS.get(name) for name in self.controls}
        if CONTROLS["Omega12"] in rows:  # that entry sets the correlation
            rows.add(CONTROLS["correlation"])
        values = {name: value_of(wanted, coordinates, name) for name in slider_names(coordinates)}
        changed = [
            name
            for name, value in values.items()
            if not math.isclose(value, value_of(point, coordinates, name), abs_tol=1e-12)
        ]
        free = [name for name in changed if CONTROLS[name] in rows]
        if free == changed:
            return wanted
        if not free:
            raise InputError("this step has no slider for that. “All controls” shows the rest")
        for name in free:
            point = moved_towards(point, coordinates, name, values[name])
        return point

    def _save(self, file_format: str) -> None:
        if file_format == "csv":
            self._save_table()
        else:
            self._save_figure(file_format)

    def _save_table(self) -> None:
        assert self.plot.picture is not None
        if table := self.plot.picture.table():
            self.visit.browser.save_text(f"{self.content.file_name()}.csv", table_csv(table))
        else:
            self.visit.browser.notify("This plot has no data yet.")

    def _save_figure(self, file_format: str) -> None:
        plot, browser = self.content.for_print(), self.visit.browser
        file = f"{plot.file_name()}.{file_format}"
        self.visit.figures.draw(
            plot.sheet().plain(), file_format, partial(browser.save_bytes, file)
        )


def _point_shares(picture: Picture) -> list[float]:
    """The current point's position as a fraction of each axis, or 0.5 if it is off the plot."""
    columns = picture.layers["point"].columns if "point" in picture.layers else {"x": [], "y": []}
    return [
        (values[-1] - axis.low) / (axis.high - axis.low)
        if len(values) and axis.holds(values[-1])
        else 0.5
        for axis, values in ((picture.x, columns["x"]), (picture.y, columns["y"]))
    ]
