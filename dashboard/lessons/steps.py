"""A lesson and its steps, as they are once a file has been read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dashboard.lessons.answers import Answer
from dashboard.state.data.selection import SELECTION_KEYS
from dashboard.state.links import OPTION_DEFAULTS

NAVIGATION = {"view", "lesson", "step", "theme", "text"}
# Left as they were, these could hide or contradict what a step describes.
_RESET = {
    *("variables", "coordinates", "known", "target", "zoom", "enlarge", "truth", "pin", "frontier"),
    *SELECTION_KEYS,
}


class Passage(NamedTuple):
    """A title, or one of a step's texts."""

    html: str = ""
    words: str = ""  # as plain text, without any code
    values: tuple[str, ...] = ()  # what its clickable values set
    views: tuple[str, ...] = ()  # its links to views of the served page


@dataclass(frozen=True)
class Step:
    plots: tuple[str, ...]
    controls: tuple[str, ...] | None = None  # None shows them all
    readout: tuple[str, ...] | None = None
    heading: Passage = Passage()  # noqa: RUF009 (it is immutable)
    passages: Mapping[str, Passage] = field(default_factory=dict)  # text, predict, do and reveal
    setup: dict[str, Any] = field(default_factory=dict)
    has_setup: bool = False
    answer: Answer | None = None
    place: str = ""  # its file and line
    warnings: tuple[str, ...] = ()  # plain sentences for the teacher

    def passage(self, name: str) -> Passage:
        return self.passages.get(name, Passage())

    @property
    def title(self) -> str:
        return self.heading.words

    @property
    def text(self) -> str:
        return self.passage("text").html

    @property
    def predict(self) -> str:
        return self.passage("predict").html

    @property
    def do(self) -> str:
        return self.passage("do").html

    @property
    def reveal(self) -> str:
        return self.passage("reveal").html

    @property
    def opening(self) -> dict[str, Any]:
        """All that setting it up puts in the state."""
        return {key: value for key, value in OPTION_DEFAULTS.items() if key in _RESET} | self.setup


@dataclass(frozen=True)
class Lesson:
    heading: Passage
    steps: tuple[Step, ...]

    @property
    def title(self) -> str:
        return self.heading.words

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be a slip in the file, which opens all the same."""
        return tuple(warning for step in self.steps for warning in step.warnings)

    def openings(self) -> list[dict[str, Any]]:
        """Each step's state, for a student who comes straight from the step before."""
        states: list[dict[str, Any]] = [{}]
        for step in self.steps:
            states.append(states[-1] | step.opening if step.has_setup else states[-1])
        return states[1:]

    def without_answers(self) -> "Lesson":
        steps = (
            replace(step, passages={**step.passages, "reveal": Passage()}, answer=None)
            for step in self.steps
        )
        return replace(self, steps=tuple(steps))
