"""The frame around a plot or a table, which redraws only when its inputs change."""

import logging
from dataclasses import replace
from typing import Any, ClassVar

from dashboard.components import html
from dashboard.components.caption import Caption
from dashboard.components.layout import Part, box, markup, toggle_class
from dashboard.components.visit import Visit
from dashboard.exports.spreadsheet import table_csv
from dashboard.notation import in_symbols
from dashboard.plots.window import Framing
from dashboard.rendering.live import LivePlot
from dashboard.rendering.picture import Key, Picture, Ticks, blank
from dashboard.state.data.work import Task
from dashboard.state.links import read_value, write_link
from dashboard.state.point import Point
from dashboard.state.zoom import NARROWEST, Range, allowed
from esn2core import InputError

_LOG = logging.getLogger(__name__)
IGNORES_KNOWN = "This ignores the parameters ticked as known."
_FORMATS = [("svg", "Drawing (SVG)"), ("png", "Image (PNG)"), ("csv", "Data (CSV)")]


class Card(Part):
    key: ClassVar[str]  # names it in lessons, file names and CSS
    title: ClassVar[str]
    about: ClassVar[str]
    shows_data: ClassVar[bool] = False  # whether it reads the visitor's data set
    wide: ClassVar[bool] = False  # whether a lesson should stack it rather than halve its width
    result_of: ClassVar[Task | None] = None  # the work whose result it shows

    def __init__(self, visit: Visit, body: list[Any], css: str, formats: list[Any]) -> None:
        super().__init__()
        self.visit, self.state = visit, visit.state
        self.covered = False  # by an enlarged card
        self._drawn: object = None
        options = self.options()
        self.caption = Caption(
            card=self.link_name,
            title=self.title,
            about=self.about,
            formats=formats,
            may_have_options=bool(options),
        )
        self.caption.receive(self._received)
        head = [self.caption, box("options", *options)] if options else [self.caption]
        self.layout = box(f"card captioned card-{self.key} {css}", *head, *body)

    @property
    def link_name(self) -> str:
        """Differs from that of every other card in its view."""
        return self.key

    def options(self) -> list[Any]:
        return []

    def inputs(self) -> object:
        """Everything that the contents depend on."""
        raise NotImplementedError

    def redraw(self) -> None:
        raise NotImplementedError

    def _all_inputs(self) -> object:
        return self.inputs(), self.state.appearance

    def refresh(self) -> None:
        if self.result_of:
            provenance = self.visit.store.provenance(self.result_of)
            toggle_class(self.layout, "stale", bool(provenance and provenance.stale))
        inputs = self._all_inputs()
        if inputs != self._drawn and not self.covered:
            self._drawn = inputs
            self.redraw()

    def _received(self, message: dict[str, Any]) -> None:
        if "enlarge" in message:
            self.state.enlarge = read_value("enlarge", ",".join(message["enlarge"]))

    def _explain(self, error: Exception) -> str:
        """What to show in place of the contents."""
        if isinstance(error, InputError):
            # A message about data may quote the user's own names, which must stay as they are.
            return str(error) if self.shows_data else in_symbols(str(error))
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
    draggable: ClassVar[bool] = False  # a drag moves the point, as a click does
    ignores_known: ClassVar[bool] = False  # whether it must say that the toggles do not apply
    zoomable: ClassVar[bool] = False

    def __init__(self, visit: Visit, css: str = "") -> None:
        self.plot = LivePlot(self._clicked if self.clickable else None)
        super().__init__(visit, [self.plot.pane], f"plotted {css}", _FORMATS)
        self.caption.draggable = self.draggable
        self._framing = Framing()
        self._was_read = False

    @property
    def framing(self) -> Framing:
        """Keeps a density's window from one picture to the next."""
        self._framing.dragging = self.visit.browser.dragging
        self._framing.proportions = self.plot.proportions
        return self._framing

    def picture(self) -> Picture:
        """An InputError's message is shown in place of the plot."""
        raise NotImplementedError

    def point_at(self, x: float, y: float) -> Point:
        """Where a click moves the sliders."""
        raise NotImplementedError

    def zoom_axes(self) -> tuple[str | None, str | None]:
        """The quantities along x and y, as `state.zoom` names them. None does not zoom."""
        return None, None

    def zoom_ranges(self) -> tuple[Range | None, Range | None]:
        """The ranges of x and y that `picture` must use, where the visitor has chosen one."""
        x, y = (self.state.zoom.get(name or "") for name in self.zoom_axes())
        return x, y

    def _all_inputs(self) -> object:
        return (
            super()._all_inputs(),
            self.zoom_ranges(),
            self.ignores_known and bool(self.state.known),
        )

    def refresh(self) -> None:
        if self._framing.dragging and not self.visit.browser.dragging:
            self._drawn = None  # the window may have waited for the release
        super().refresh()

    def redraw(self) -> None:
        previous = self.plot.picture
        try:
            picture = self.picture()
        except Exception as error:
            picture = blank(self._explain(error), self.state.appearance)
        if self.ignores_known and self.state.known:
            picture = replace(picture, legend=[*picture.legend, Key(IGNORES_KNOWN)])
        self.plot.show(picture)
        self.caption.readable = bool(picture.reading)
        if self._was_read:  # the pointer may rest on the plot while a key moves a slider
            self._was_read = False
            self.caption.send(redrawn=True)
        if previous is None or picture.legend != previous.legend:
            self.caption.legend = html.legend(picture.legend)
        if self.zoomable:
            self.caption.zoomable = any(self.zoom_axes())
            self.caption.zoomed = any(self.zoom_ranges())

    def _received(self, message: dict[str, Any]) -> None:
        if "save" in message:
            self._save(message["save"])
        elif "hover" in message:
            self._was_read = True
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
        """A drag, a reset, a `step` about the point, or a `scale` and `shift` of the view."""
        picture = self.plot.picture
        assert picture is not None
        if message.get("reset"):
            own = self.zoom_axes()
            self.state.zoom = {k: ends for k, ends in self.state.zoom.items() if k not in own}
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
        """The new view starts at `shifts` and is `scale` wide, in shares of the present one."""
        moves = zip(self.zoom_axes(), (picture.x, picture.y), shifts, strict=True)
        zoom = dict(self.state.zoom)
        for name, axis, shift in moves:
            if name is None or (scale, shift) == (1, 0):
                continue
            # At the narrowest range, stop about the same fixed point rather than drift.
            reached = max(scale, NARROWEST / (axis.high - axis.low)) if scale < 1 else scale
            start = shift if reached == scale else shift * (1 - reached) / (1 - scale)
            zoom[name] = allowed(name, axis.at(start), axis.at(start + reached))
        self.state.zoom = zoom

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
            return
        try:
            table = self.plot.picture.table()
        except InputError as error:
            browser.notify(f"Not saved: {error}.")
            return
        if table:
            browser.save_text(f"{name}.csv", table_csv(table))
        else:
            browser.notify("This plot has no data yet.")


def _point_shares(picture: Picture) -> list[float]:
    """How far along each axis the current point is, or the middle if it is out of sight."""
    columns = picture.layers["point"].columns if "point" in picture.layers else {"x": [], "y": []}
    return [
        (values[-1] - axis.low) / (axis.high - axis.low)
        if len(values) and axis.holds(values[-1])
        else 0.5
        for axis, values in ((picture.x, columns["x"]), (picture.y, columns["y"]))
    ]
