"""Containers and text panes in the page's style."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import panel as pn
from panel.viewable import Viewer

from dashboard.components.assets import styled_by
from dashboard.rendering.assets import asset


def box(css: str, *children: Any, sheet: str = "") -> pn.Column:
    """A container that `layout.css` arranges by its classes."""
    return pn.Column(*children, **styled_by("layout.css", css, sheet))


def markup(html: str = "", css: str = "", sheet: str = "") -> pn.pane.HTML:
    """A pane of the project's own HTML. Users' text must be escaped before it gets here."""
    return pn.pane.HTML(html, disable_math=True, **styled_by("text.css", css, sheet))


def add_sheets(item: Any, *sheets: str) -> None:
    item.stylesheets = [*item.stylesheets, *map(asset, sheets)]


def set_class(layout: pn.Column, old: str | None, new: str | None) -> None:
    """Replace the container's CSS class `old` with `new`. Either may be None."""
    if old != new:
        layout.css_classes = [css for css in (*layout.css_classes, new) if css and css != old]


def toggle_class(layout: pn.Column, css: str, on: bool) -> None:
    set_class(layout, css if css in layout.css_classes else None, css if on else None)


class Part(Viewer):
    """A piece of the page that is updated only while it is visible."""

    layout: pn.Column

    def refresh(self) -> None:
        raise NotImplementedError

    def showing(self) -> Sequence["Part"]:
        """The visible parts inside this one."""
        return ()

    def __panel__(self) -> pn.Column:
        return self.layout


class Group(Part):
    """Parts and fixed items in one container."""

    def __init__(self, css: str, *items: Any) -> None:
        super().__init__()
        self._parts = [item for item in items if isinstance(item, Part)]
        self.layout = box(css, *(i.layout if isinstance(i, Part) else i for i in items))

    def refresh(self) -> None:
        for part in self._parts:
            part.refresh()

    def showing(self) -> Sequence[Part]:
        return self._parts


class Switcher(Part):
    """Shows the chosen parts, in order. Each is built when it is first chosen."""

    def __init__(
        self,
        css: str,
        builders: Mapping[str, Callable[[], Part]],
        chosen: Callable[[], Sequence[str]],
    ) -> None:
        super().__init__()
        self._builders, self._chosen = builders, chosen
        self._built: dict[str, Part] = {}
        self._showing: Sequence[str] = ()
        self.layout = box(f"{css} empty")

    @classmethod
    def when(cls, wanted: Callable[[], bool], build: Callable[[], Part]) -> "Switcher":
        """One line of controls, or nothing."""
        return cls("controls", {"part": build}, lambda: ["part"] if wanted() else [])

    def showing(self) -> Sequence[Part]:
        return [self._built[name] for name in self._showing]

    def refresh(self) -> None:
        chosen = self._chosen()
        new = {name: self._builders[name]() for name in chosen if name not in self._built}
        self._built |= new
        for name in chosen:
            self._built[name].refresh()
        if list(chosen) == list(self._showing):
            return
        self._showing = chosen
        for name, part in self._built.items():
            # Use a class, because a style sheet's `display: grid` would override `visible`.
            toggle_class(part.layout, "hidden", name not in chosen)
        toggle_class(self.layout, "empty", not chosen)
        for place, name in enumerate(chosen):
            self._built[name].layout.styles = {"order": str(place)}
        if new:
            self.layout.extend([part.layout for part in new.values()])
