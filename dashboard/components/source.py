"""The Data tab's controls for choosing its data: a simulation, an upload or an example."""

from functools import partial
from typing import Any

from dashboard.components.browser import FilePicker
from dashboard.components.layout import Part, box
from dashboard.components.visit import Visit
from dashboard.components.widgets import button, option_entry, select, styled
from dashboard.rendering.private import Select, TextField
from dashboard.state.store import Status, default_columns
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
        state, store = self._state, self._store = visit.state, visit.store
        self._table: Table | None = None
        self._listed = ["", ""]

        notify = visit.browser.notify
        self._size = [
            option_entry(state, "n", notify, width=4.5),
            option_entry(state, "seed", notify, width=4),
        ]
        self._resample = button("Resample", self._draw_again)
        picker = FilePicker(
            store.admit,
            lambda name, content: store.receive(name, content, self._options()),
            lambda text: setattr(store, "status", Status(text)),
        )
        self._columns = [
            Select(label=label, options=[], **styled("select narrow")) for label in ("Y₁", "Y₂")
        ]
        for index, column in enumerate(self._columns):
            column.param.watch(partial(self._column_chosen, index), "value")

        self._reading: dict[str, Any] = {
            name: Select(label=name, options={_GUESSED: "", **choices}, **styled("select"))
            for name, choices in _CHOICES.items()
        } | {
            name: TextField(label=name, placeholder=_GUESSED, **styled("entry list"))
            for name in _TYPED
        }
        for widget in self._reading.values():
            widget.param.watch(lambda _: store.read(self._options()), "value")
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

    def _column_chosen(self, index: int, event: Any) -> None:
        if event.new != self._listed[index]:
            self._listed[index] = event.new
            self._store.choose_columns(tuple(self._listed))

    def refresh(self) -> None:
        store, repeating = self._store, self._state.data_part == "experiment"
        source = None if repeating else self._state.source
        self._source.visible = not repeating
        for entry in self._size:
            entry.visible = repeating or source == "simulate"
        self._resample.visible = source == "simulate"
        self._picker.visible = self.reading_row.visible = source == "upload"
        for column in self._columns:
            column.visible = source == "upload" and store.table is not None
        if store.table is not None and store.table is not self._table:
            self._table = store.table
            self._list_columns(store.table)

    def _list_columns(self, table: Table) -> None:
        self._listed = list(default_columns(table))
        for column, name in zip(self._columns, self._listed, strict=True):
            column.param.update(options=list(table.numeric_columns), value=name)
