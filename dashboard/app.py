"""The whole page for one visitor."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import panel as pn

from dashboard.components.assets import asset
from dashboard.components.browser import Browser
from dashboard.components.layout import Deck, Group, box, markup
from dashboard.components.sliders import Sliders
from dashboard.components.widgets import segments
from dashboard.exports import EXPORTS, LARGEST_JSON, read_json
from dashboard.links import OPTION_DEFAULTS, read_link, write_link
from dashboard.look import Look
from dashboard.state import State
from dashboard.views.data import DataView
from dashboard.views.explore import ExploreView
from dashboard.views.learn import LearnView
from dashboard.views.paper import FigureList, PaperView
from dashboard.views.singularity import SingularityView
from dashboard.visit import Visit
from esn2core import InputError

TITLE = "esn2: the extended skew-normal and its information"
_VIEWS = {
    "explore": ExploreView,
    "singularity": SingularityView,
    "paper": PaperView,
    "data": DataView,
    "learn": LearnView,
}


class App(Group):
    """With a `height` in pixels it sits inside another page, such as a notebook."""

    def __init__(self, query: Mapping[str, str], height: int | None = None) -> None:
        values, problems = read_link(query)
        state = self.state = State(**values)
        browser = self._browser = Browser(
            owns_page=height is None,
            opening_notice=_fallback_notice(problems),
            exports=[[key, export.label] for key, export in EXPORTS.items()],
            largest_load=LARGEST_JSON,
        )
        browser.receive(self._received)
        visit = self.visit = Visit.of(state, browser)
        self._height = {"--app-height": f"{height}px"} if height else {}
        self._look: Look | None = None
        self._refreshing = False

        header = box(
            "header",
            markup('<h1 class="brand">esn2</h1>'),
            segments(state.param.view, "tabs main-tabs"),
            segments(state.param.theme, "push"),
            segments(state.param.text),
            browser,
        )
        sidebar = Deck(
            "sidebar",
            {"sliders": lambda: Sliders(state), "figures": lambda: FigureList(state)},
            lambda: ["figures" if state.view == "paper" else "sliders"],
        )
        builders = {name: partial(view, visit) for name, view in _VIEWS.items()}
        super().__init__("app", header, sidebar, Deck("main", builders, lambda: [state.view]))
        self.refresh()
        for source in (state, visit.desk):
            source.param.watch(lambda *_: self.refresh(), list(source.param))

    def refresh(self) -> None:
        """Bring whatever shows up to date, in one message to the browser."""
        if self._refreshing:  # a part is filling in a default
            return
        self._refreshing = True
        try:
            with pn.io.hold():
                if self.state.look != self._look:
                    self._look = self.state.look
                    self.layout.styles = self._look.css_variables() | self._height
                super().refresh()
                self._browser.query = write_link(self.state)
        finally:
            self._refreshing = False

    def _received(self, message: dict[str, str]) -> None:
        if "export" in message:
            export = EXPORTS[message["export"]]
            self._browser.save_text(export.file, export.write(self.state))
            return
        try:
            values, problems = read_json(message["load"])
        except InputError as error:
            self._browser.notify(f"Not loaded: {error}.")
            return
        self.state.param.update(OPTION_DEFAULTS | values)
        self._browser.notify(_fallback_notice(problems) or "Loaded.", 12 if problems else 3)


def _fallback_notice(problems: list[str]) -> str:
    heading = "These settings could not be used, and have their defaults:"
    return "\n".join([heading, *problems]) if problems else ""


def serve_page() -> None:
    """Fill the current session's document with the page that its address asks for."""
    document: Any = pn.state.curdoc
    config: Any = pn.config
    config.theme = "default"  # or Panel would act on the link's `theme` too
    arguments = pn.state.session_args or {}
    app = App({key: values[-1].decode(errors="replace") for key, values in arguments.items()})
    document.template = asset("page.html")
    document.template_variables["live_script"] = asset("live.js")
    document.config.update(reconnect_session=False, notify_connection_status=False)
    desk = app.visit.desk
    document.on_session_destroyed(lambda _: desk.close())
    app.layout.server_doc(document, title=TITLE, location=False)
