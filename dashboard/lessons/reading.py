"""Reads lessons from Markdown files. docs/lessons.md describes the format."""

import codecs
import os
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from dashboard.contents.registry import IN_LESSONS
from dashboard.lessons.answers import Answer, read_answer
from dashboard.lessons.fields import read_fields
from dashboard.lessons.quantities import QUANTITIES, Number, needs_two_variables
from dashboard.lessons.typeset import has_image, typeset
from dashboard.state.data.selection import SELECTION_KEYS
from dashboard.state.links import OPTION_DEFAULTS, OPTION_KEYS, parse_query, read_link
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError

FOLDER_VARIABLE = "ESN2_LESSONS"
_BUILT_IN = Path(__file__).parent
_PROSE = ("text", "do", "predict", "reveal")
_NUMBER = re.compile(r"\{\{\s*(\w+)\s*(?:@([^}]*))?\}\}")
NAVIGATION = {"view", "lesson", "step", "theme", "text"}
# Left as they were, these could hide or contradict what a step describes.
_RESET = {
    "variables",
    "coordinates",
    "known",
    "target",
    "zoom",
    "enlarge",
    "truth",
    "pin",
    "frontier",
    *SELECTION_KEYS,
}


@dataclass(frozen=True)
class Step:
    """Every text but the title and the warnings is HTML."""

    title: str
    text: str
    plots: tuple[str, ...]
    setup: dict[str, Any]
    do: str
    predict: str
    reveal: str
    has_setup: bool
    controls: tuple[str, ...] | None = None  # None shows them all
    readout: tuple[str, ...] | None = None
    answer: Answer | None = None
    warnings: tuple[str, ...] = ()  # plain sentences for the teacher

    @property
    def opening(self) -> dict[str, Any]:
        """All that setting it up puts in the state."""
        return {key: value for key, value in OPTION_DEFAULTS.items() if key in _RESET} | self.setup


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be a slip in the file, which opens all the same."""
        return tuple(warning for step in self.steps for warning in step.warnings)


def load_lessons(folder: Path | None = None) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by their files' names, and a sentence for each file that has a fault.

    A teacher's lessons come from `folder`, or else from the one that the environment names.
    """
    folders = list(map(Path, filter(None, [folder or os.getenv(FOLDER_VARIABLE)])))
    missing = f"There is no folder {folder}." if folder else f"{FOLDER_VARIABLE} names no folder."
    problems = [missing for path in folders if not path.is_dir()]
    lessons = {}
    # A shorter number comes first, so that 9 precedes 10.
    built_in = sorted(_BUILT_IN.glob("*.md"), key=lambda path: (path.stem.find("-"), path.stem))
    for path in (*built_in, *(path for own in folders for path in sorted(own.glob("*.md")))):
        try:
            lessons[path.stem] = read_lesson(_text_of(path))
        except UnicodeDecodeError:
            problems.append(f"{path.name}: save it as UTF-8.")
        except (OSError, InputError) as error:
            problems.append(f"{path.name}: {getattr(error, 'strerror', error)}.")
    return lessons, problems


def _text_of(path: Path) -> str:
    """Windows writes UTF-16 for "Unicode", and for PowerShell's `>`."""
    is_wide = path.read_bytes().startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return path.read_text(encoding="utf-16" if is_wide else "utf-8-sig")


@lru_cache(maxsize=64)
def read_lesson(markdown: str) -> Lesson:
    markdown = markdown.replace("\N{NO-BREAK SPACE}", " ")  # pasted text would hide a heading
    head, *sections = re.split(r"^## +", markdown, flags=re.MULTILINE)
    title = re.match(r"\s*# +(.+)", head)
    if not title or not sections:
        raise InputError("a lesson needs a “# Title” line first, and at least one “## Step”")
    steps, opening = [], head[title.end() :]
    for section in sections:
        heading, _, body = section.partition("\n")
        try:
            steps.append(_read_step(heading.strip(), f"{opening}\n{body}"))
        except InputError as error:
            raise InputError(f"in the step “{heading.strip()}”, {error}") from None
        opening = ""
    return Lesson(title[1].strip(), tuple(steps))


def _read_step(title: str, body: str) -> Step:
    fields = read_fields(body)
    plots = tuple(dict.fromkeys(fields.texts.get("plots", "density").replace(",", " ").split()))
    if not 1 <= len(plots) <= 2 or not set(plots) <= set(IN_LESSONS):
        raise InputError(f"Plots takes one or two of {', '.join(sorted(IN_LESSONS))}")
    # A misspelt Predict or Reveal already has its warning.
    if ("predict" in fields.texts) != ("reveal" in fields.texts) and not fields.has_unknown_field:
        raise InputError("Predict and Reveal go together")
    setup = _query(fields.texts.get("setup", ""))
    settings = _settings(setup)

    def number(braced: str) -> Number:
        match = _NUMBER.fullmatch(braced)
        if not match or match[1] not in QUANTITIES:
            raise InputError(f"there is no number called {match[1] if match else braced}")
        state = State(**_settings(setup | _query(match[2] or "")))
        if state.variables == 1 and needs_two_variables(match[1]):
            raise InputError(f"the number {match[1]} needs two variables")
        return QUANTITIES[match[1]](state)

    try:
        answer = None if fields.answer is None else read_answer(fields.answer, number)
    except InputError as error:
        answer, fields = None, read_fields(body, with_answer=False)
        fields.warnings.append(f"the Answer cannot be read, so it is shown as text: {error}")
    prose = [fields.texts.get(name, "") for name in _PROSE]
    if any(map(has_image, prose)):
        fields.warnings.append(
            "an image appears as text or a link, since lessons cannot show images"
        )
    text, do, predict, reveal = (
        typeset(_NUMBER.sub(lambda match: number(match[0]).text, markdown)) for markdown in prose
    )
    warnings = tuple(
        f"In the step “{title}”, {warning}{'' if warning.endswith(('.', '?')) else '.'}"
        for warning in dict.fromkeys(fields.warnings)
    )
    return Step(
        title, text, plots, settings, do, predict, reveal, bool(setup),
        fields.lists.get("controls"), fields.lists.get("readout"), answer, warnings,
    )  # fmt: skip


def _query(text: str) -> dict[str, str]:
    """A lesson may break its link keys over lines."""
    return parse_query("".join(text.split()))


def _settings(query: dict[str, str]) -> dict[str, Any]:
    values, problems = read_link(query)
    unknown = [f"{key}: no such key" for key in query if key not in (*OPTION_KEYS, *Point._fields)]
    if problems or unknown:
        raise InputError((problems + unknown)[0].rstrip("."))
    return {key: value for key, value in values.items() if key not in NAVIGATION}
