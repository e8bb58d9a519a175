"""A plot or a table, which reads a state and the visitor's data."""

from copy import copy
from dataclasses import replace
from typing import ClassVar, Self

from dashboard.contents.clicks import Axes
from dashboard.contents.held import point_words
from dashboard.exports.tables import tables_csv, tables_latex
from dashboard.notation import for_variables, in_symbols
from dashboard.plots.window import Framing
from dashboard.printing.sheet import Sheet
from dashboard.rendering.picture import Key, Picture
from dashboard.state.data.store import DataStore
from dashboard.state.data.work import Task
from dashboard.state.links import write_link
from dashboard.state.options import NEEDS_TWO, State
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import InputError

IGNORES_KNOWN = "This ignores which parameters are known."


class Content:
    key: ClassVar[str]  # names it in lessons, file names and CSS
    title: ClassVar[str]
    about: ClassVar[str]  # what it shows, in words that a lesson or a written file can use
    more: ClassVar[str] = ""  # for the other views, which have every control and every idea
    shows_data: ClassVar[bool] = False  # whether it reads the visitor's data set
    wide: ClassVar[bool] = False  # whether a lesson should stack it rather than halve its width
    result_of: ClassVar[Task | None] = None  # the background task whose result it shows
    has_button: ClassVar[bool] = False  # whether a lesson gives it a button to start that task
    sheets: ClassVar[tuple[str, ...]] = ()  # the style sheets that a table needs beyond text.css
    whole: ClassVar[bool] = False  # whether the Data tab makes its card as tall as its text
    click_help: ClassVar[str] = ""  # what a click does on the served page, if anything
    one_variable: ClassVar[bool] = False  # whether it works when the sliders have one variable

    def __init__(self, state: State, store: DataStore) -> None:
        self.state, self.store = state, store
        self.framing = Framing()  # remembers the axes' ranges from one picture to the next
        self.on_page = False  # True in a card, and False in print and in recordings

    @property
    def link_name(self) -> str:
        """Its card's name in a link, which is unique within its view."""
        return self.key

    @property
    def needs_two_variables(self) -> bool:
        """Whether it cannot be shown now, because the sliders have one variable."""
        return self.state.variables == 1 and not self.one_variable

    def check_variables(self) -> None:
        if self.needs_two_variables:
            raise InputError(NEEDS_TWO)

    def heading(self) -> str:
        """The title in this state."""
        return self.title

    def description(self) -> str:
        """`about` in this state."""
        return self.about

    def sentence(self) -> str:
        """A sentence to show between the title and the contents."""
        return ""

    def continued(self) -> Self:
        """A copy that starts with the current axes, and can change them independently."""
        other = copy(self)
        other.framing = replace(self.framing)
        return other

    def explanation(self, error: InputError) -> str:
        """What to show in place of the contents."""
        # A message about data may quote the user's own names, which must stay as they are.
        if self.shows_data:
            return str(error)
        return for_variables(in_symbols(str(error)), self.state.variables)

    def file_name(self) -> str:
        return f"esn2-{self.key}"

    def held(self) -> str:
        """The parameter values in words, for print, which has no sliders."""
        state = self.state
        return f"At {point_words(state.shown_point, state.coordinates, state.variables)}."

    def inputs(self) -> object:
        """Everything that it depends on, except the appearance and a plot's zoom."""
        raise NotImplementedError

    def drawn(self) -> Picture | str:
        """A plot's picture or a table's HTML. An InputError says why there is none."""
        raise NotImplementedError


class Table(Content):
    digits: int | None = None  # in a saved table, in place of the page's

    def contents(self) -> str:
        raise NotImplementedError

    def drawn(self) -> str:
        self.check_variables()
        return self.contents()

    def saved(self, kind: str, digits: int | None = None) -> str:
        """The text of a "csv" or a "tex" file."""
        provenance = self.result_of and self.store.provenance(self.result_of)
        if provenance and provenance.stale:
            raise InputError("these results are out of date")
        table = copy(self)
        table.digits = digits or (12 if kind == "csv" else None)
        html = table.drawn()
        return tables_csv(html) if kind == "csv" else tables_latex(html, self.held())


class Plot(Content):
    ignores_known: ClassVar[bool] = False  # True adds `IGNORES_KNOWN` to the legend when needed
    draggable: ClassVar[bool] = False  # a drag moves the point, as a click does

    def picture(self) -> Picture:
        raise NotImplementedError

    def drawn(self) -> Picture:
        self.check_variables()
        picture = self.picture()
        if self.ignores_known and self.state.known:
            return replace(picture, legend=[*picture.legend, Key(IGNORES_KNOWN)])
        return picture

    def panels(self) -> list[tuple[str, Picture]]:
        """The pictures of the whole figure, each with its title."""
        return [("", self.picture())]

    def point_at(self, x: float, y: float, axes: Axes) -> Point:
        """Where a click moves the sliders, for a plot with `click_help`."""
        raise NotImplementedError

    def for_print(self) -> Self:
        """A fresh copy, which does not depend on the screen or on earlier moves."""
        return type(self)(self.state, self.store)

    def zoom_axes(self) -> tuple[str | None, str | None]:
        """The quantities along x and y, as `state.zoom` names them. None does not zoom."""
        return None, None

    def zoom_ranges(self) -> tuple[Range | None, Range | None]:
        """The ranges of x and y that `picture` must use, where the visitor has chosen one."""
        x, y = (self.state.zoom.get(name or "") for name in self.zoom_axes())
        return x, y

    def marked(self) -> str:
        """In print, the text that replaces "current" in the label for a point off the plot."""
        return ""

    def link(self) -> str:
        """The plot's link. It is empty for an out-of-date result, which no link reproduces."""
        provenance = self.result_of and self.store.provenance(self.result_of)
        return "" if provenance and provenance.stale else write_link(self.state)

    def sheet(self) -> Sheet:
        """The figure for print."""
        state, marked = self.state, self.marked()
        panels = [(title, _for_print(picture, marked)) for title, picture in self.panels()]
        notes = [self.held()]
        pin = state.shown_pin
        if pin and any(key.label.startswith("pinned") for key in panels[0][1].legend):
            notes.append(f"Pinned: {point_words(pin, state.coordinates, state.variables)}.")
        if self.ignores_known and state.known:
            notes.append("The choice of known parameters does not apply here.")
        return Sheet(self.key, self.heading(), panels, " ".join(notes).strip(), self.link())


def _for_print(picture: Picture, marked: str) -> Picture:
    """The picture with values in place of any words that refer to the sliders."""
    legend = [
        replace(key, label=key.printed or key.label) for key in picture.legend if key.printed != ""
    ]
    layers = dict(picture.layers)
    if marked and (pointer := layers.get("pointer")):
        texts = [text.replace("current", marked) for text in pointer.columns["text"]]
        layers["pointer"] = replace(pointer, columns={**pointer.columns, "text": texts})
    return replace(picture, legend=legend, layers=layers)
