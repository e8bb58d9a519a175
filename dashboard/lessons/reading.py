"""Finds the lessons of a course, among the built-in ones and in a teacher's folder."""

import codecs
import os
from collections.abc import Sequence
from pathlib import Path

from dashboard.lessons.document import read_lesson
from dashboard.lessons.steps import Lesson
from dashboard.notation import quoted
from esn2core import InputError

FOLDER_VARIABLE = "ESN2_LESSONS"
_BUILT_IN = Path(__file__).parent


def load_lessons(
    folder: Path | None = None, only: Sequence[str] | None = None
) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by their files' names, and a sentence for each file that has a fault.

    A teacher's lessons come from `folder`, or else from the one that the environment names.
    `only` names the lessons to take, in order. If it is empty, they are the teacher's own.
    """
    paths, problems = lesson_files(folder, only)
    lessons = {}
    for name, path in paths.items():
        try:
            lessons[name] = read_lesson(_text_of(path), path.name, tuple(paths))
        except UnicodeDecodeError:
            problems.append(f"{path.name}: save it as UTF-8.")
        except OSError as error:
            problems.append(f"{path.name}: {error.strerror}.")
        except InputError as error:
            problems.append(f"{error}.")
    return lessons, problems


def lesson_files(
    folder: Path | None, only: Sequence[str] | None
) -> tuple[dict[str, Path], list[str]]:
    """As `load_lessons`, without reading the files."""
    problems: list[str] = []
    own = {}
    if place := folder or os.getenv(FOLDER_VARIABLE):
        if Path(place).is_dir():
            own = _files_in(Path(place), problems)
        else:
            missing = f"{FOLDER_VARIABLE} names no folder."
            problems.append(f"There is no folder {folder}." if folder else missing)
    # A shorter number comes first, so that 9 precedes 10.
    built_in = sorted(_files_in(_BUILT_IN, problems).items(), key=lambda pair: pair[0].find("-"))
    paths = dict(built_in) | own
    if only is None:
        return paths, problems
    if not (only or own):
        problems.append(
            "No lesson is chosen. Name some, or give a folder with lessons of your own."
        )
    names = [name if name in paths else Path(name).stem for name in only or own]
    problems += [
        f"There is no lesson {quoted(name)}. The names are {', '.join(paths)}."
        for name in names
        if name not in paths
    ]
    return {name: paths[name] for name in names if name in paths}, problems


def _files_in(folder: Path, problems: list[str]) -> dict[str, Path]:
    """macOS leaves a `._` file beside each file on some disks."""
    files: dict[str, Path] = {}
    for path in sorted(folder.glob("*.[mM][dD]")):
        if path.stem in files:
            problems.append(f"{path.name} and {files[path.stem].name} have one name. Rename one.")
        elif not path.name.startswith("._"):
            files[path.stem] = path
    return files


def _text_of(path: Path) -> str:
    """Windows writes UTF-16 for "Unicode", and for PowerShell's `>`."""
    is_wide = path.read_bytes().startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return path.read_text(encoding="utf-16" if is_wide else "utf-8-sig")
