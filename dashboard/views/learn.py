"""The Learn tab: one step of a lesson, beside the live plots that it is about."""

from functools import partial
from html import escape
from typing import Any

import panel as pn

from dashboard.cards import data, explore, singularity
from dashboard.components import html
from dashboard.components.layout import Deck, Group, box, markup
from dashboard.components.widgets import button, styled
from dashboard.course.lesson import Step, load_lessons
from dashboard.notation import quoted
from dashboard.visit import Visit

CARDS: dict[str, Any] = {
    card.key: card
    for card in (
        explore.DensityCard,
        explore.SelectionCard,
        explore.AlphaCard,
        explore.TauCard,
        explore.MatrixCard,
        singularity.AtlasCard,
        singularity.SlantMapCard,
        singularity.SlantTauMapCard,
        singularity.SpectrumCard,
        singularity.LoadingsCard,
        singularity.TwinsCard,
        singularity.TwinTableCard,
        singularity.ErrorsCard,
        singularity.CorrelationsCard,
        singularity.VersusCard,
        data.ScatterCard,
        data.ScoreCard,
        data.LikelihoodCard,
        data.LessonProfileCard,
        data.ObservedCard,
        data.ExpectedCard,
    )
}


class LearnView(Group):
    def __init__(self, visit: Visit) -> None:
        state = self._state = visit.state
        self._lessons, self._problems = load_lessons(CARDS)
        self._places = [
            (name, number)
            for name, lesson in self._lessons.items()
            for number in range(1, len(lesson.steps) + 1)
        ]
        self._shown: tuple[str, int] | None = None

        titles = {
            f"{i}. {lesson.title}": name
            for i, (name, lesson) in enumerate(self._lessons.items(), 1)
        }
        self._choice = pn.widgets.Select(
            label="Lesson", options=titles, **styled("select unlabelled bar")
        )
        self._choice.param.watch(self._lesson_chosen, "value")
        self._text = markup(css="body")
        self._back = button("Back", partial(self._turn, -1), "push")
        self._next = button("Next", partial(self._turn, 1))
        setup = button("Set it up", lambda: state.param.update(self._step.setup), "primary")
        page = box(
            "card reading", self._choice, box("bar", setup, self._back, self._next), self._text
        )
        builders = {key: partial(card, visit) for key, card in CARDS.items()}
        plots = Deck("grid single low", builders, lambda: self._step.plots)
        super().__init__("stack fill", explore.Readout(state), Group("grid lesson", page, plots))

    @property
    def _step(self) -> Step:
        return self._lessons[self._state.lesson].steps[int(self._state.step) - 1]

    def _lesson_chosen(self, event: Any) -> None:
        if event.new != self._state.lesson:
            self._state.param.update(lesson=event.new, step=1)

    def _turn(self, by: int) -> None:
        index = self._places.index((self._state.lesson, self._state.step)) + by
        if 0 <= index < len(self._places):
            lesson, step = self._places[index]
            self._state.param.update(lesson=lesson, step=step)

    def _settle(self) -> list[str]:
        """Fall back where a link names a lesson or a step that this server lacks."""
        state, problems = self._state, []
        if state.lesson not in self._lessons:
            problems += [f"There is no lesson {quoted(state.lesson)} here."] * bool(state.lesson)
            state.lesson = self._places[0][0]
        if (state.lesson, state.step) not in self._places:
            problems.append(f"This lesson has no step {state.step}.")
            state.step = 1
        return problems

    def refresh(self) -> None:
        problems = self._settle()
        place = (self._state.lesson, self._state.step)
        if place != self._shown or problems:
            self._shown = place
            self._choice.value = place[0]
            self._back.disabled, self._next.disabled = (place == self._places[i] for i in (0, -1))
            warnings = "".join(html.message(text, "warning") for text in problems + self._problems)
            self._text.object = html.scrolling(warnings + self._step_html(), "Lesson text", "prose")
        super().refresh()

    def _step_html(self) -> str:
        step, total = self._step, len(self._lessons[self._state.lesson].steps)
        parts = [
            f'<p class="small muted">Step {self._state.step} of {total}</p>',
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
