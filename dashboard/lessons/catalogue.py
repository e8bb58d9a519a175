"""The lessons that one visitor can open, and their steps in order."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from dashboard.lessons.document import read_lesson
from dashboard.lessons.reading import load_lessons
from dashboard.lessons.steps import Lesson, Step
from dashboard.notation import quoted
from dashboard.state.options import State

Place = tuple[str, int]  # a lesson's name, and a step from 1
ONLY_VARIABLE, TITLE_VARIABLE = "ESN2_ONLY", "ESN2_TITLE"
_NO_LESSON = "# No lesson\n## No lesson could be read\nControls: none\nReadout: none"


class Catalogue:
    """Reads the files when first asked, so each new visitor sees a teacher's edits."""

    def __init__(
        self, folder: Path | None = None, only: Sequence[str] | None = None, title: str = ""
    ) -> None:
        """The environment supplies whatever is not given. See `load_lessons`."""
        if only is None and ONLY_VARIABLE in os.environ:
            only = [name.strip() for name in os.environ[ONLY_VARIABLE].split(",") if name.strip()]
        self._folder, self._only = folder, only
        self.title = title or os.getenv(TITLE_VARIABLE, "")
        self._fallbacks: dict[Place, list[str]] = {}

    @cached_property
    def _loaded(self) -> tuple[dict[str, Lesson], list[str]]:
        lessons, problems = load_lessons(self._folder, self._only)
        return lessons or {"none": read_lesson(_NO_LESSON)}, problems

    @property
    def lessons(self) -> dict[str, Lesson]:
        return self._loaded[0]

    @cached_property
    def places(self) -> list[Place]:
        return [
            (name, number)
            for name, lesson in self.lessons.items()
            for number in range(1, len(lesson.steps) + 1)
        ]

    def step(self, state: State) -> Step:
        return self.lessons[state.lesson].steps[int(state.step) - 1]

    def controls(self, state: State) -> tuple[str, ...] | None:
        """The only controls to show now, or None for all."""
        return self.step(state).controls if state.controls == "step" else None

    def readout(self, state: State) -> tuple[str, ...] | None:
        return self.step(state).readout if state.controls == "step" else None

    def fallback(self, lesson: str, step: int) -> Place:
        """The place to show where a link names a lesson or a step that this server lacks."""
        problems = []
        if lesson not in self.lessons:
            if lesson:
                problems.append(f"There is no lesson {quoted(lesson)} here.")
            lesson = self.places[0][0]
        if (lesson, step) not in self.places:
            problems.append(f"This lesson has no step {step}.")
            step = 1
        self._fallbacks[lesson, step] = problems
        return lesson, step

    def problems_at(self, place: Place) -> list[str]:
        """Why a link fell back to here, said once; the faulty files; and this step's warnings."""
        step = self.lessons[place[0]].steps[place[1] - 1]
        return [*self._fallbacks.pop(place, []), *self._loaded[1], *step.warnings]
