"""The whole page for one visitor."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn

from dashboard.cards.enlarging import Enlarger, cards_in
from dashboard.components.browser import Browser
from dashboard.components.layout import Group, Part, Switcher, box, markup
from dashboard.components.sliders import Sliders
from dashboard.components.visit import Visit
from dashboard.components.widgets import segments
from dashboard.exports.matrix import EXPORTS
from dashboard.lessons.catalogue import Catalogue
from dashboard.notation import in_symbols
from dashboard.rendering.appearance import Appearance
from dashboard.state.links import OPTION_DEFAULTS, parse_query, read_link, write_link
from dashboard.state.options import State
from dashboard.state.saved import LARGEST_JSON, read_json
from dashboard.views import demo
from dashboard.views.data import DataView
from dashboard.views.defaults import Defaults
from dashboard.views.explore import ExploreView, Introduction
from dashboard.views.learn import LearnView
from dashboard.views.paper import FIGURE_EXPORTS, FigureList, PaperView
from dashboard.views.singularity import SingularityView
from esn2core import InputError

_SIDEBARS = {"explore": ["sliders", "introduction"], "paper": ["figures"]}
_KEPT_ON_BACK = ("theme", "text")


class App(Group):
    """Give a `height`, in pixels, to embed the app in another page such as a notebook."""

    def __init__(
        self,
        query: Mapping[str, str],
        height: int | None = None,
        lessons: Path | None = None,
        only: Sequence[str] | None = None,
        title: str = "",
    ) -> None:
        values, problems = read_link(query)
        state = self.state = State(**values)
        browser = self._browser = Browser(
            owns_page=height is None,
            opening_notice=_fallback_notice(problems),
            largest_load=LARGEST_JSON,
        )
        browser.receive(self._received)
        visit = self.visit = Visit.of(state, browser)
        self._height = {"--app-height": f"{height}px"} if height else {}
        self._appearance: Appearance | None = None
        catalogue = self._catalogue = Catalogue(lessons, only, title)
        self._defaults = Defaults(state, visit.store, catalogue, query)

        header = box(
            "header",
            markup('<h1 class="brand">esn2</h1>', "brand-room"),
            segments(state.param.view, "tabs main-tabs"),
            segments(state.param.theme, "push"),
            segments(state.param.text),
            browser,
        )
        sidebar = Switcher(
            "sidebar",
            {
                "sliders": partial(Sliders, state),
                "introduction": partial(Introduction, state),
                "figures": partial(FigureList, state),
            },
            self._sidebar,
        )
        builders: dict[str, Callable[[], Part]] = {
            "explore": partial(ExploreView, visit),
            "singularity": partial(SingularityView, visit),
            "paper": partial(PaperView, visit),
            "data": partial(DataView, visit),
            "learn": partial(LearnView, visit, catalogue),
        }
        main = self._main = Switcher("main", builders, lambda: [state.view])
        self._enlarger = Enlarger(main)
        super().__init__("app", header, sidebar, main)
        for source in (state, visit.store):
            source.param.watch(self._changed, list(source.param))
        self._changed()

    def _sidebar(self) -> list[str]:
        state = self.state
        if state.view == "learn" and self._catalogue.controls(state) is not None:
            return []
        if state.view == "data" and state.data_part == "fit":
            return []
        return _SIDEBARS.get(state.view, ["sliders"])

    def _changed(self, *events: Any) -> None:
        changed = {event.name for event in events}
        if self.state.enlarge and changed & {"view", "figure"} and "enlarge" not in changed:
            self.state.enlarge = ()  # which calls this again
        elif missing := self._defaults.missing_values():
            self.state.param.update(missing)  # which calls this again
        else:
            self.refresh()

    def refresh(self) -> None:
        """Update everything that is visible, in one message to the browser."""
        with pn.io.hold():
            if self.state.appearance != self._appearance:
                self._appearance = self.state.appearance
                self.layout.styles = self._appearance.css_variables() | self._height
            super().refresh()
            self._enlarger.refresh(self.state.enlarge)
            self._browser.query = write_link(self.state)
            learning = self.state.view == "learn"
            self._browser.place = self._catalogue.step(self.state).title if learning else ""
            self._browser.own_query = self._defaults.own_query
            self._browser.exports = self._exports

    @property
    def _exports(self) -> list[list[str]]:
        """The Export menu. The Paper view has no sliders, so it offers its figure instead."""
        if self.state.view == "paper":
            return [[key, export.label] for key, export in FIGURE_EXPORTS.items()]
        return [*([key, export.label] for key, export in EXPORTS.items()), ["demo", demo.LABEL]]

    def _export(self, message: dict[str, Any]) -> None:
        if "demo" in message:
            demo.save_demo(self.visit, message["demo"]["plots"], message["demo"]["vary"])
        elif message["export"] == "demo":
            demo.offer_demo(self.visit, cards_in(self._main))
        else:
            export = (EXPORTS | FIGURE_EXPORTS)[message["export"]]
            file = export.file.format(figure=self.state.figure)
            self._browser.save_text(file, export.write(self.state))

    def _received(self, message: dict[str, Any]) -> None:
        if "dragging" in message:
            self._browser.dragging = bool(message["dragging"])
            self.refresh()
            return
        if "own" in message:
            self._defaults.recall(message["own"])
            self.refresh()
            return
        if "link" in message:
            self._browser.send(query=write_link(self.state))
            return
        if "export" in message or "demo" in message:
            try:
                self._export(message)
            except InputError as error:
                self._browser.notify(f"Not saved: {in_symbols(str(error)).rstrip('.')}.")
            return
        if "returned" in message:
            values, _ = read_link(parse_query(message["returned"]))
            self._restore(values | {key: getattr(self.state, key) for key in _KEPT_ON_BACK})
            self._browser.returns = message["count"]
            return
        try:
            values, problems = read_json(message["load"])
        except InputError as error:
            self._browser.notify(f"Not loaded: {error}.")
            return
        self._restore(values)
        self._browser.notify(_fallback_notice(problems) or "Loaded.", 12 if problems else 3)

    def _restore(self, values: dict[str, Any]) -> None:
        self._defaults.expect(OPTION_DEFAULTS | values)
        self.state.param.update(OPTION_DEFAULTS | values)
        self.state.enlarge = values.get("enlarge", ())  # a change of view may have cleared it


def _fallback_notice(problems: list[str]) -> str:
    heading = "These settings could not be used, so their defaults apply:"
    return "\n".join([heading, *problems]) if problems else ""
