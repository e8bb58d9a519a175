"""The Data tab's controls for choosing its data: a simulation, an upload or an example."""

from typing import Any

import panel as pn

from dashboard.components.browser import FilePicker
from dashboard.components.layout import Part, box
from dashboard.components.widgets import button, option_entry, select, styled
from dashboard.desk import Status
from dashboard.visit import Visit
from esn2core.page import Table

_GUESSED = "auto"
_CHOICES: dict[str, dict[str, str]] = {
    "decimal": {"point": ".", "comma": ","},
    "delimiter": {name: name for name in ("comma", "semicolon", "tab", "space", "pipe")},
}
_TYPED = ("encoding", "header", "sheet")


class SourceControls(Part):
    def __init__(self, visit: Visit) -> None:
        super().__init__()
        state, desk = self._state, self._desk = visit.state, visit.desk
        self._table: Table | None = None
        self._listing = False

        notify = visit.browser.notify
        self._size = [
            option_entry(state, "n", notify, width=4.5),
            option_entry(state, "seed", notify, width=4),
        ]
        self._resample = button("Resample", self._draw_again)
        picker = FilePicker(
            desk.admit,
            lambda name, content: desk.receive(name, content, self._options()),
            lambda text: setattr(desk, "status", Status(text)),
        )
        self._columns = [
            pn.widgets.Select(label=label, options=[], **styled("select narrow"))
            for label in ("Y₁", "Y₂")
        ]
        for column in self._columns:
            column.param.watch(self._columns_chosen, "value")

        self._reading: dict[str, Any] = {
            name: pn.widgets.Select(
                label=name, options={_GUESSED: "", **choices}, **styled("select")
            )
            for name, choices in _CHOICES.items()
        } | {
            name: pn.widgets.TextInput(label=name, placeholder=_GUESSED, **styled("entry list"))
            for name in _TYPED
        }
        for widget in self._reading.values():
            widget.param.watch(lambda _: desk.read(self._options()), "value")
        self._source = select(state.param.source)
        self._picker = picker
        self.reading_row = box("bar", *self._reading.values())
        self.layout = box("bar", self._source, *self._size, self._resample, picker, *self._columns)

    def _draw_again(self) -> None:
        seed = (self._state.seed + 1) % (self._state.param.seed.bounds[1] + 1)
        self._state.param.update(truth=self._state.point, seed=seed)

    def _options(self) -> dict[str, Any]:
        typed = {name: widget.value.strip() for name, widget in self._reading.items()}
        return {
            name: int(text) if name in ("header", "sheet") and text.isdecimal() else text
            for name, text in typed.items()
            if text
        }

    def _columns_chosen(self, _: Any) -> None:
        if not self._listing:
            self._desk.choose_columns(tuple(column.value for column in self._columns))

    def refresh(self) -> None:
        desk, repeating = self._desk, self._state.data_part == "experiment"
        source = None if repeating else self._state.source
        self._source.visible = not repeating
        for entry in self._size:
            entry.visible = repeating or source == "simulate"
        self._resample.visible = source == "simulate"
        self._picker.visible = self.reading_row.visible = source == "upload"
        for column in self._columns:
            column.visible = source == "upload" and desk.table is not None
        if desk.table is not None and desk.table is not self._table:
            self._table = desk.table
            self._list_columns(desk.table)

    def _list_columns(self, table: Table) -> None:
        chosen = table.default_columns if len(table.default_columns) == 2 else table.numeric_columns
        self._listing = True
        try:
            for column, name in zip(self._columns, chosen, strict=False):
                column.param.update(options=list(table.numeric_columns), value=name)
        finally:
            self._listing = False
