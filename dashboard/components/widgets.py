"""Panel's widgets in the page's style, bound to the state."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import panel as pn
import param

from dashboard.components.assets import styled_by
from dashboard.rendering.assets import asset
from dashboard.rendering.private import Button, Messenger, Radios, Select
from dashboard.state.links import read_value, write_value
from dashboard.state.options import State
from esn2core import InputError


def styled(css: str = "") -> dict[str, Any]:
    """Keywords that give a widget the appearance of `controls.css`."""
    return styled_by("controls.css", css) | {"width": None}


def button(label: str, action: Callable[[], object], css: str = "") -> Button:
    return Button(label=label, on_click=lambda _: action(), **styled(css))


def segments(parameter: Any, css: str = "") -> pn.widgets.RadioBoxGroup:
    """A selector as a row of radio buttons, which the arrow keys move through."""
    return Radios.from_param(parameter, **styled(f"segments {css}"))


def select(parameter: Any, css: str = "unlabelled") -> Select:
    return Select.from_param(parameter, description=None, **styled(f"select {css}"))


class Choice:
    """A menu whose options can change. `choose` is called only for the visitor's own choices."""

    def __init__(self, label: str, choose: Callable[[Any], None], css: str = "narrow") -> None:
        self._choose, self._showing = choose, False
        self.widget = Select(label=label, options={}, **styled(f"select {css}"))
        self.widget.param.watch(self._chosen, "value")

    def show(self, options: Mapping[str, Any], value: Any, *, visible: bool = True) -> None:
        self._showing = True
        try:
            changes = {"options": dict(options), "value": value} if visible else {}
            self.widget.param.update(changes, visible=visible)
        finally:
            self._showing = False

    def _chosen(self, event: Any) -> None:
        if not self._showing:
            self._choose(event.new)


class Checklist(Messenger):
    """A menu of names to tick. It sends `{"name": ..., "ticked": ...}`."""

    _esm = asset("dom.js", "checklist.js")

    title = param.String()
    names = param.List()
    ticked = param.List()

    def __init__(self, title: str, choose: Callable[[tuple[str, ...]], None]) -> None:
        super().__init__(title=title, **styled_by("menu.css"))
        self._choose = choose
        self.receive(self._received)

    def offer(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self.param.update(names=list(names), ticked=list(ticked), visible=bool(names))

    def _received(self, message: dict[str, Any]) -> None:
        others = [name for name in self.ticked if name != message["name"]]
        added = [message["name"]] if message["ticked"] and message["name"] in self.names else []
        self._choose((*others, *added))


class Entry(Messenger):
    """A text box. If `accept` refuses the text, the box reports why and restores its value."""

    _esm = asset("dom.js", "text-box.js", "entry.js")

    label = param.String()
    text = param.String()
    placeholder = param.String()

    def __init__(
        self,
        label: str,
        accept: Callable[[str], None],
        refuse: Callable[[str], None],
        css: str = "",
        width: float = 5.6,
    ) -> None:
        super().__init__(label=label, styles={"--width": f"{width}em"}, **styled(f"entry {css}"))
        self._accept, self._refuse = accept, refuse
        self.receive(lambda message: self.enter(message["typed"]))

    def enter(self, typed: str) -> None:
        try:
            if typed != self.text:
                self._accept(typed)
        except InputError as error:
            self._refuse(str(error))
        finally:
            self.send(answer=self.text)


def option_entry(
    state: State, key: str, notify: Callable[[str], None], css: str = "", width: float = 5.6
) -> Entry:
    """A text box for a number or a list in the state, validated as it would be in a link."""
    entry = Entry(
        str(state.param[key].label),
        lambda text: setattr(state, key, read_value(key, text)),
        lambda problem: notify(f"Not changed: {problem}."),
        css,
        width,
    )
    entry.text = write_value(getattr(state, key), ", ")
    state.param.watch(lambda event: setattr(entry, "text", write_value(event.new, ", ")), key)
    return entry
