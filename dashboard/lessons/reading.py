"""Reads lessons from Markdown files. docs/lessons.md describes the format."""

import codecs
import logging
import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from dashboard.cards.readout import READOUTS
from dashboard.components.sliders import CONTROLS
from dashboard.lessons.quantities import QUANTITIES
from dashboard.lessons.typeset import typeset
from dashboard.state.data.selection import SELECTION_KEYS
from dashboard.state.links import OPTION_DEFAULTS, OPTION_KEYS, parse_query, read_link
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError

FOLDER_VARIABLE = "ESN2_LESSONS"
_BUILT_IN = Path(__file__).parent
_FIELDS = ("plots", "setup", "do", "predict", "reveal")
_FIELD = re.compile(rf"^({'|'.join(_FIELDS)}):", re.MULTILINE | re.IGNORECASE)
_LISTS = {"controls": (*CONTROLS, "options"), "readout": READOUTS}
_LIST = re.compile(rf"^({'|'.join(_LISTS)}):(.*)\n?", re.MULTILINE | re.IGNORECASE)
_WORDS = re.compile(r"\s*\w+(\s*,\s*\w+)*[\s,]*", re.ASCII)
_NUMBER = re.compile(r"\{\{\s*(\w+)\s*(?:@([^}]*))?\}\}")
NAVIGATION = {"view", "lesson", "step", "theme", "text"}
# Left as they were, these could hide or contradict what a step describes.
_RESET = {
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
    """Every text but the title is HTML."""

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

    @property
    def opening(self) -> dict[str, Any]:
        """All that setting it up puts in the state."""
        return {key: value for key, value in OPTION_DEFAULTS.items() if key in _RESET} | self.setup


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def load_lessons(plots: Collection[str]) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by their files' names, and a sentence for each file that has a fault."""
    folders = list(map(Path, filter(None, [os.getenv(FOLDER_VARIABLE)])))
    problems = [f"{FOLDER_VARIABLE} names no folder." for path in folders if not path.is_dir()]
    lessons = {}
    # A shorter number comes first, so that 9 precedes 10.
    built_in = sorted(_BUILT_IN.glob("*.md"), key=lambda path: (path.stem.find("-"), path.stem))
    for path in (*built_in, *(path for folder in folders for path in sorted(folder.glob("*.md")))):
        try:
            lessons[path.stem] = read_lesson(_text_of(path), frozenset(plots))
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
def read_lesson(markdown: str, plots: frozenset[str]) -> Lesson:
    markdown = markdown.replace("\N{NO-BREAK SPACE}", " ")  # pasted text would hide a heading
    head, *sections = re.split(r"^## +", markdown, flags=re.MULTILINE)
    title = re.match(r"\s*# +(.+)", head)
    if not title or not sections:
        raise InputError("a lesson needs a “# Title” line first, and at least one “## Step”")
    steps, opening = [], head[title.end() :]
    for section in sections:
        heading, _, body = section.partition("\n")
        try:
            steps.append(_read_step(heading.strip(), f"{opening}\n{body}", plots))
        except InputError as error:
            raise InputError(f"in the step “{heading.strip()}”, {error}") from None
        opening = ""
    return Lesson(title[1].strip(), tuple(steps))


def _read_step(title: str, body: str, known_plots: frozenset[str]) -> Step:
    body, lists = _take_lists(body)
    text, *pairs = _FIELD.split(body)
    fields = {
        name.lower(): value.strip() for name, value in zip(pairs[::2], pairs[1::2], strict=True)
    }
    plots = tuple(dict.fromkeys(fields.get("plots", "density").replace(",", " ").split()))
    if not 1 <= len(plots) <= 2 or not known_plots.issuperset(plots):
        raise InputError(f"Plots takes one or two of {', '.join(sorted(known_plots))}")
    if ("predict" in fields) != ("reveal" in fields):
        raise InputError("Predict and Reveal go together")
    setup = _query(fields.get("setup", ""))

    def number(match: re.Match[str]) -> str:
        if match[1] not in QUANTITIES:
            raise InputError(f"there is no number called {match[1]}")
        return QUANTITIES[match[1]](State(**_settings(setup | _query(match[2] or ""))))

    def html(markdown: str) -> str:
        return typeset(_NUMBER.sub(number, markdown))

    do, predict, reveal = (html(fields.get(name, "")) for name in _FIELDS[2:])
    settings = _settings(setup)
    return Step(title, html(text), plots, settings, do, predict, reveal, bool(setup), **lists)


def _take_lists(body: str) -> tuple[str, dict[str, tuple[str, ...]]]:
    """The body without its lines of Controls and Readout, and the names in those."""
    lists = {}

    def take(line: re.Match[str]) -> str:
        field, names = line[1].lower(), line[2].replace(",", " ").split()
        known = _LISTS[field]
        unknown = [name for name in names if name not in known and name.lower() != "none"]
        if not unknown and names:
            lists[field] = tuple(dict.fromkeys(name for name in names if name in known))
            return ""
        if _WORDS.fullmatch(line[2]):
            logging.getLogger(__name__).warning(
                "A lesson's line stays text, since %s has no %s: it takes none, or any of %s",
                field.title(),
                unknown[0],
                ", ".join(known),
            )
        return line[0]  # no fault, as a file written for 0.2 may start its prose with the word

    return _LIST.sub(take, body), lists


def _query(text: str) -> dict[str, str]:
    """A lesson may break its link keys over lines."""
    return parse_query("".join(text.split()))


def _settings(query: dict[str, str]) -> dict[str, Any]:
    values, problems = read_link(query)
    unknown = [f"{key}: no such key" for key in query if key not in (*OPTION_KEYS, *Point._fields)]
    if problems or unknown:
        raise InputError((problems + unknown)[0].rstrip("."))
    return {key: value for key, value in values.items() if key not in NAVIGATION}
