"""The Learn tab: one step of a lesson, beside the live plots that it is about."""

from functools import partial
from html import escape
from typing import Any

from dashboard.cards.readout import Readout
from dashboard.cards.registry import CARDS
from dashboard.components import html
from dashboard.components.assets import asset
from dashboard.components.layout import Group, Switcher, box, markup
from dashboard.components.visit import Visit
from dashboard.components.widgets import button, styled
from dashboard.lessons.catalogue import Catalogue
from dashboard.lessons.reading import Step
from dashboard.rendering.private import Select


class LearnView(Group):
    def __init__(self, visit: Visit, catalogue: Catalogue) -> None:
        self._catalogue, self._lessons, self._places = (
            catalogue,
            catalogue.lessons,
            catalogue.places,
        )
        state = self._state = visit.state
        self._shown: tuple[str, int] | None = None

        titles = {
            f"{i}. {lesson.title}": name
            for i, (name, lesson) in enumerate(self._lessons.items(), 1)
        }
        self._choice = Select(label="Lesson", options=titles, **styled("select unlabelled bar"))
        self._choice.param.watch(self._lesson_chosen, "value")
        self._text = markup(css="body", sheet="lesson.css")
        self._back = button("Back", partial(self._turn, -1), "push")
        self._next = button("Next", partial(self._turn, 1), "primary")
        setup = button("Set it up", lambda: state.param.update(self._step.opening))
        page = box(
            "card reading", self._choice, box("bar", setup, self._back, self._next), self._text
        )
        builders = {key: partial(card, visit) for key, card in CARDS.items()}
        plots = Switcher("grid single", builders, lambda: self._step.plots)
        both = Group("grid lesson", page, plots)
        both.layout.stylesheets = [asset("layout.css", "lesson.css")]
        super().__init__("stack fill", Readout(state), both)

    @property
    def _step(self) -> Step:
        return self._catalogue.step(self._state)

    def _lesson_chosen(self, event: Any) -> None:
        if event.new != self._state.lesson:
            self._state.param.update(lesson=event.new, step=1)

    def _turn(self, by: int) -> None:
        index = self._places.index((self._state.lesson, self._state.step)) + by
        if 0 <= index < len(self._places):
            lesson, step = self._places[index]
            self._state.param.update(lesson=lesson, step=step)

    def refresh(self) -> None:
        place = (self._state.lesson, self._state.step)
        if place != self._shown:
            self._shown = place
            self._choice.value = place[0]
            self._back.disabled, self._next.disabled = (place == self._places[i] for i in (0, -1))
            problems = self._catalogue.problems_at(place)
            warnings = "".join(html.message(text, "warning") for text in problems)
            self._text.object = html.scrolling(warnings + self._step_html(), "Lesson text", "prose")
        super().refresh()

    def _step_html(self) -> str:
        step, total = self._step, len(self._lessons[self._state.lesson].steps)
        parts = [
            f'<p class="place muted">Step {self._state.step} of {total}</p>',
            f"<h2>{escape(step.title)}</h2>",
            step.text,
        ]
        if step.predict:
            parts.append(f'<div class="task question"><h3>Predict</h3>{step.predict}</div>')
        if step.do:
            parts.append(f'<div class="task"><h3>Try it</h3>{step.do}</div>')
        if step.reveal:
            parts.append(f"<details><summary>Reveal the answer</summary>{step.reveal}</details>")
        return "".join(parts)
