"""The Data view's controls for choosing its data: a simulation, an upload or an example."""

import re
from collections.abc import Mapping
from functools import partial
from html import escape
from typing import Any

from dashboard.components import html
from dashboard.components.browser import FilePicker
from dashboard.components.columns import ColumnPickers
from dashboard.components.layout import box, markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import Choice, Entry, button, option_entry
from dashboard.state.data.dataset import label_of
from dashboard.state.data.selection import SELECTION_KEYS
from dashboard.state.data.upload import Preview, option_text

_GUESSED = "auto"
_CHOICES: dict[str, dict[str, str]] = {
    "decimal": {"point": ".", "comma": ","},
    "delimiter": {name: name for name in ("comma", "semicolon", "tab", "space", "pipe")},
}
_TYPED = {"encoding": _GUESSED, "header": _GUESSED, "sheet": _GUESSED, "missing": "-999; n.d."}
_NO_ROWS = html.paragraph("Once a file is read, its first rows show here.", "small muted")


def missing_codes(text: str) -> list[str]:
    """Split the typed codes at semicolons, and at commas or spaces between numbers.

    -99,9 stays whole, as one number with a decimal comma.
    """
    codes = re.split(r";|,\s|,(?=[-+−])|(?<=\d)\s+(?=[-+−]?\d)", text)
    return [code.strip() for code in codes if code.strip()]


def preview_html(preview: Preview, chosen: tuple[str, ...]) -> str:
    def cell(tag: str, name: str, text: str) -> str:
        css = "chosen" if name in chosen else "" if name in preview.numeric else "muted"
        kind = "" if tag == "td" or name in preview.numeric else " <small>(text)</small>"
        return f'<{tag} class="{css}"><bdi>{escape(label_of(text))}</bdi>{kind}</{tag}>'

    head = "".join(cell("th", name, name) for name in preview.names)
    body = "".join(
        f"<tr>{''.join(map(partial(cell, 'td'), preview.names, row))}</tr>" for row in preview.rows
    )
    title = f"The first rows of {preview.file}, as read"
    if preview.width > len(preview.names):
        title += f" ({len(preview.names)} of {preview.width:,} columns)"
    table = f"<caption>{escape(title)}</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody>"
    return html.scrolling(f"<table>{table}</table>", "The first rows")


class SourceControls:
    """The controls. `widgets` go in a bar, and the panel `reading` goes below that bar."""

    def __init__(self, visit: Visit) -> None:
        state, store = self._state, self._store = visit.state, visit.store
        self._previewed: object = ()
        self._early_options: dict[str, Any] = {}  # those that were set before the first file

        notify = visit.browser.notify
        self._size = [
            option_entry(state, "n", notify, width=4.5),
            option_entry(state, "seed", notify, width=4),
        ]
        self._resample = button("Resample", self._draw_again)
        picker = FilePicker(store.admit, self._receive, store.tell)
        self._columns = ColumnPickers(store)

        self._menus = {name: Choice(name, partial(self._set_option, name), "") for name in _CHOICES}
        self._boxes = {
            name: Entry(name, partial(self._set_option, name), notify, "list", width=6.8)
            for name in _TYPED
        }
        for name, hint in _TYPED.items():
            self._boxes[name].placeholder = hint
        self._source = Choice("Data", self._source_chosen, "unlabelled medium")
        self._picker = picker
        self._preview = markup(css="preview", sheet="data.css")
        menus = (menu.widget for menu in self._menus.values())
        entries = (*menus, *self._boxes.values(), self._columns.counts.widget)
        options = box("reading-options", *entries, sheet="data.css")
        self.reading = box("bar reading", options, self._preview, sheet="data.css")
        self._open = True
        self._toggle = button("", lambda: self.show_reading(not self._open))
        store.param.watch(self._refused_changed, "refused")
        self.widgets = [
            self._source.widget, *self._size, self._resample, picker, self._toggle,
            *self._columns.widgets,
        ]  # fmt: skip

    def show_reading(self, shown: bool) -> None:
        """Open or close the reader's options and the first rows."""
        self._open = shown
        self.refresh()

    def _refused_changed(self, event: Any) -> None:
        """A refusal may advise an option, which must not be set on the earlier file by mistake."""
        if event.new is not event.old:
            self.show_reading(event.new is None)

    def _source_chosen(self, source: str) -> None:
        """Change the source, and clear the column keys, since another example has other columns."""
        self._state.param.update(dict.fromkeys(SELECTION_KEYS, ""), source=source)

    def _receive(self, name: str, content: bytes) -> None:
        """Options that were set for an earlier file do not carry over."""
        self._open = True
        self._store.receive(name, content, {} if self._store.latest_file else self._early_options)

    def _draw_again(self) -> None:
        seed = (self._state.seed + 1) % (self._state.param.seed.bounds[1] + 1)
        # "The best fit" shows no sliders, so there the sample is drawn at its earlier point.
        stays = self._state.data_part == "fit" or self._state.source != "simulate"
        truth = self._state.truth if stays else self._state.point
        self._state.param.update(truth=truth, seed=seed)

    @property
    def _options(self) -> Mapping[str, Any]:
        return file.options if (file := self._store.latest_file) else self._early_options

    def _set_option(self, name: str, text: str) -> None:
        value: Any = text.strip()
        if name == "header" and value.isdecimal():
            value = int(value)
        elif name == "missing":
            value = missing_codes(value)
        options = {k: v for k, v in {**self._options, name: value}.items() if v not in ("", [])}
        if self._store.latest_file:
            self._store.read(options)
        else:
            self._early_options = options
            self.refresh()

    def refresh(self) -> None:
        store, repeating = self._store, self._state.data_part == "experiment"
        source = None if repeating else self._state.source
        self._source.show(self._state.param.source.get_range(), source, visible=not repeating)
        simulated = source in ("simulate", "farms")
        for entry in self._size:
            entry.visible = repeating or simulated
        self._resample.visible = simulated
        self._picker.visible = source == "upload"
        self._columns.refresh(visible=not repeating)

        file = store.latest_file
        if source == "upload":
            for name, menu in self._menus.items():
                menu.show({_GUESSED: "", **_CHOICES[name]}, self._options.get(name, ""))
            for name, entry in self._boxes.items():
                entry.text = option_text(self._options.get(name, ""))
        self._toggle.visible = source == "upload" and file is not None
        self._toggle.label = "Hide the file" if self._open else "Show the file"
        # A notebook's data come with no file to read.
        self.reading.visible = source == "upload" and (self._open if file else not store.upload)
        # While a file is read, the options are already its own, so the earlier rows must go.
        upload = None if "read" in store.running else store.uploaded_file
        shown = upload and upload.preview and (upload.preview, sum(upload.selection, ()))
        if shown != self._previewed:
            self._previewed = shown
            self._preview.object = preview_html(*shown) if shown else _NO_ROWS
