"""All the lessons as a static site: a contents page, and one file for each lesson."""

from collections.abc import Callable, Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dashboard.lessons.page import step_html, with_addresses
from dashboard.lessons.steps import Lesson
from dashboard.recording.frames import record, trial
from dashboard.recording.page import check_size, described, page_html
from dashboard.recording.plan import Plan
from dashboard.rendering.standalone import PAPER, check_own_page, kind_of
from dashboard.writing import write_file
from esn2core import InputError

CONTENTS_FILE = "index.html"
_THEMES = ("light", "dark")
TITLE = "The extended skew-normal and its information"
_INTRODUCTION = "The pictures were computed beforehand, so these pages need no connection."


def course_files(lessons: Mapping[str, Lesson]) -> list[str]:
    return [CONTENTS_FILE, *(f"{name}.html" for name in lessons)]


class Course:
    """Making one checks all that can be checked before the recording starts."""

    def __init__(
        self, lessons: Mapping[str, Lesson], folder: Path, megabytes: float, title: str = TITLE
    ) -> None:
        self._lessons, self._folder, self._title = lessons, folder, title
        self._check_files()
        self._plans = {name: list(_plans(lesson)) for name, lesson in lessons.items()}
        for name, plans in self._plans.items():
            size = sum(trial(plan, _THEMES).size for plan in plans)
            advice = "Divide the lesson, give its steps fewer sliders, or raise --max-mb."
            check_size(size, megabytes, f"{name}.html", advice)

    @property
    def frame_count(self) -> int:
        return sum(plan.frame_count for plans in self._plans.values() for plan in plans)

    def notes(self) -> Iterator[str]:
        """What the teacher should know: omissions, and outdated files."""
        for plan in (plan for plans in self._plans.values() for plan in plans):
            yield from (f"{plan.step.place}: the step leaves out {p}." for p in plan.left_out)
        for path in sorted(self._folder.glob("*.html")):
            if path.stem not in self._lessons and kind_of(path) == "lesson":
                yield (
                    f"{path.name} is from an earlier course, and may hold answers. Nothing links "
                    "to it, so delete it before you publish the folder."
                )

    def write(self, advance: Callable[[], object]) -> Path:
        """Returns the contents page. Nothing is written until all is recorded."""
        pages = {f"{name}.html": self._lesson_page(name, advance) for name in self._lessons}
        pages[CONTENTS_FILE] = page_html(self._title, "contents", _THEMES, self._contents())
        self._folder.mkdir(parents=True, exist_ok=True)
        for file, page in pages.items():
            write_file(self._folder / file, page)
        return self._folder / CONTENTS_FILE

    def _check_files(self) -> None:
        # Windows and macOS ignore the case of a file's name.
        taken = {CONTENTS_FILE: "the contents page"}
        for name in self._lessons:
            if other := taken.get(file := f"{name}.html".casefold()):
                raise InputError(f"{name}.md would have the same file as {other}. Rename it.")
            taken[file] = f"{name}.md"
        for file in course_files(self._lessons):
            check_own_page(self._folder / file, ("contents", "lesson"), "an esn2 course")

    def _lesson_page(self, name: str, advance: Callable[[], object]) -> str:
        names, plans = list(self._lessons), self._plans[name]
        place = names.index(name)
        steps = []
        for number, plan in enumerate(plans, 1):
            text = with_addresses(step_html(plan.step, number, len(plans)), _address)
            steps.append(described(plan, record(plan, _THEMES, advance), text))
        before, after = names[:place][-1:], names[place + 1 :][:1]
        title = f"{place + 1}. {self._lessons[name].title}"
        contents = {
            "title": title,
            "file": _address(name).partition("#")[0],
            "steps": steps,
            "contents": CONTENTS_FILE,
            "before": [_address(each, len(self._plans[each])) for each in before],
            "after": [_address(each) for each in after],
        }
        return page_html(title, "lesson", _THEMES, contents)

    def _contents(self) -> dict[str, Any]:
        items = []
        for name, lesson in self._lessons.items():
            steps = "".join(
                f'<li><a href="{_address(name, number)}">{step.heading.html}</a></li>'
                for number, step in enumerate(lesson.steps, 1)
            )
            title = f'<h3><a href="{_address(name)}">{lesson.heading.html}</a></h3>'
            items.append(f"<li>{title}<ol>{steps}</ol></li>")
        text = (
            f"<h2>{escape(self._title)}</h2><p>{_INTRODUCTION}</p>"
            f'<ol class="lessons">{"".join(items)}</ol>'
            f'<p class="small muted">Made with esn2, after {PAPER}.</p>'
        )
        return {"text": text}


def _plans(lesson: Lesson) -> Iterator[Plan]:
    for step, opening in zip(lesson.steps, lesson.openings(), strict=True):
        try:
            yield Plan(step, opening)
        except InputError as error:
            raise InputError(f"{step.place}: the step cannot be recorded: {error}.") from None


def _address(name: str, step: int = 1) -> str:
    return f"{quote(name, safe='', errors='surrogateescape')}.html#step={step}"
