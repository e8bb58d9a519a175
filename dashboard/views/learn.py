"""The Learn tab: one step of a lesson, beside the live plots and the controls that it uses."""

from functools import partial
from html import escape
from typing import Any
from urllib.parse import urlencode

import param

from dashboard.cards.card import new_card
from dashboard.cards.enlarging import cards_in
from dashboard.cards.readout import Readout
from dashboard.components import html
from dashboard.components.assets import styled_by
from dashboard.components.layout import Group, Switcher, box, markup, toggle_class
from dashboard.components.sliders import CONTROLS, Sliders
from dashboard.components.sliders.sweep import Motion, glide
from dashboard.components.visit import Visit
from dashboard.components.widgets import button, styled
from dashboard.contents.registry import IN_LESSONS
from dashboard.lessons.catalogue import Catalogue
from dashboard.lessons.page import side_by_side, step_html
from dashboard.lessons.steps import Step
from dashboard.lessons.values import read_values
from dashboard.rendering.assets import asset, math_font
from dashboard.rendering.private import Messenger, Select
from dashboard.state.moves import is_shown


class StepText(Messenger):
    """A step's text. It sends the clicked `values`, then asks for each animation frame."""

    _esm = asset("dom.js", "sweep.js", "answer.js", "progress.js", "values.js", "lesson.js")

    font = param.String(doc="The formulas' @font-face rule, which a shadow root cannot hold.")
    html = param.String(doc="Trusted HTML, which is not escaped.")
    course = param.String(doc="With `place`, the name under which the browser keeps the answers.")
    place = param.String(doc="The step's link keys.")
    is_first = param.Boolean()
    turns = param.Integer(doc="How often Back or Next was pressed, which moves the focus.")


class LearnView(Group):
    def __init__(self, visit: Visit, catalogue: Catalogue) -> None:
        self._catalogue, self._notify = catalogue, visit.browser.notify
        state = self._state = visit.state
        self._shown: tuple[str, int] | None = None
        self._glide: Motion | None = None
        self._targets: dict[str, float] = {}

        titles = {
            f"{i}. {lesson.title}": name
            for i, (name, lesson) in enumerate(catalogue.lessons.items(), 1)
        }
        self._choice = Select(label="Lesson", options=titles, **styled("select unlabelled bar"))
        course = [markup(f"<b>{escape(catalogue.title)}</b>", "bar")] if catalogue.title else []
        self._choice.param.watch(self._lesson_chosen, "value")
        self._text = StepText(
            font=math_font(),
            course=catalogue.title,
            **styled_by("text.css", "body", "lesson.css", "prose.css"),
        )
        self._text.receive(self._received)
        self._back = button("Back", partial(self._turn, -1), "push")
        self._next = button("Next", partial(self._turn, 1), "primary")
        self._more = button("", self._toggle_controls)
        setup = button("Reset step", lambda: state.param.update(self._step.opening))
        bar = box("bar tight", setup, self._more, self._back, self._next)
        page = box("card reading", *course, self._choice, bar, self._text, sheet="lesson.css")

        builders = {key: partial(new_card, key, visit, in_lesson=True) for key in IN_LESSONS}
        self._plots = Switcher("grid single plots", builders, lambda: self._step.plots)
        step_readout = partial(Readout, state, lambda: catalogue.readout(state) or ())
        stage = Group(
            "stack fill stage",
            Switcher.when(lambda: bool(catalogue.readout(state)), step_readout),
            self._plots,
            Switcher.when(lambda: bool(self._sliders()), partial(Sliders, state, self._sliders)),
        )
        self._last_next = button("Next step", partial(self._turn, 1), "primary push")
        both = Group("grid lesson", page, stage, box("bar on-phone", self._last_next))
        for part in (self._plots, stage, both):
            part.layout.stylesheets = [asset("layout.css", "lesson.css")]
        readout = Switcher.when(lambda: catalogue.readout(state) is None, partial(Readout, state))
        super().__init__("stack fill", readout, both)

    @property
    def _step(self) -> Step:
        return self._catalogue.step(self._state)

    def _sliders(self) -> list[str]:
        names, variables = self._catalogue.controls(self._state) or (), self._state.variables
        return [name for name in names if name in CONTROLS and is_shown(name, variables)]

    def _toggle_controls(self) -> None:
        self._state.controls = "all" if self._state.controls == "step" else "step"

    def _lesson_chosen(self, event: Any) -> None:
        if event.new != self._state.lesson:
            self._state.param.update(lesson=event.new, step=1)

    def _turn(self, by: int) -> None:
        places = self._catalogue.places
        index = places.index((self._state.lesson, self._state.step)) + by
        if 0 <= index < len(places):
            lesson, step = places[index]
            self._state.param.update(lesson=lesson, step=step)
            self._text.turns += 1

    def _received(self, message: dict[str, Any]) -> None:
        if "values" in message:
            sliders, options = read_values(message["values"])
            # A second click must not leave the first one's slider half way.
            unfinished = self._targets if self._glide and self._glide.undisturbed else {}
            self._state.param.update(options)
            self._targets = unfinished | sliders
            if "lesson" in options:
                self._text.turns += 1
            self._glide = glide(self._state, self._targets)
        if self._glide is None:
            return
        if self._glide.advance():
            self._text.send(frame=True)
            return
        if self._glide.refusal:
            self._notify(f"Not moved further: {self._glide.refusal}.")
        self._glide = None

    def refresh(self) -> None:
        state, step, places = self._state, self._step, self._catalogue.places
        place = (state.lesson, state.step)
        if place != self._shown:
            self._shown = place
            self._choice.value = place[0]
            self._back.disabled, self._next.disabled = (place == places[i] for i in (0, -1))
            problems = self._catalogue.problems_at(place)
            warnings = "".join(html.message(text, "warning") for text in problems)
            total = len(self._catalogue.lessons[state.lesson].steps)
            self._last_next.disabled = self._next.disabled
            self._text.param.update(
                html=warnings + step_html(step, state.step, total),
                place=urlencode({"lesson": state.lesson, "step": state.step}),
                is_first=place == places[0],
            )
        self._more.param.update(
            label="All controls" if state.controls == "step" else "Fewer",
            visible=(step.controls, step.readout) != (None, None),
        )
        super().refresh()
        toggle_class(self._plots.layout, "two", len(step.plots) == 2)
        toggle_class(self._plots.layout, "pair", side_by_side(step))
        controls = self._catalogue.controls(state)
        for card in cards_in(self._plots):
            card.controls = controls
            card.caption.folded = controls is not None and "options" not in controls
