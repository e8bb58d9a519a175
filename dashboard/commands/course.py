"""`esn2 course` and `esn2 handout`."""

import argparse
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.commands.outputs import checked_folder, checked_output, expanded
from dashboard.commands.progress import progress_bar
from dashboard.recording.limits import MAX_MEGABYTES

if TYPE_CHECKING:
    from dashboard.lessons.steps import Lesson


def add_to(commands: Any) -> None:
    course = commands.add_parser("course", help="write the lessons as pages that need no server")
    course.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    add_size_limit(course)
    course.set_defaults(run=_course)
    handout = commands.add_parser("handout", help="write the lessons as one page to print")
    handout.add_argument("out", type=Path, metavar="OUT", help="a file ending in .html")
    handout.set_defaults(run=_handout)
    for parser in (course, handout):
        add_lesson_options(parser)
        parser.add_argument(
            "--no-answers", action="store_true", help="leave out every reveal and accepted range"
        )


def add_lesson_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lessons",
        type=Path,
        metavar="FOLDER",
        help="your own lessons, to follow the built-in ones",
    )
    parser.add_argument(
        "--only",
        nargs="*",
        metavar="NAME",
        help="take only these lessons, in this order; with no name, only your own",
    )
    parser.add_argument("--title", default="", metavar="TEXT", help="the course's title")


def add_size_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-mb",
        type=_megabytes,
        default=MAX_MEGABYTES,
        metavar="MB",
        help=f"refuse to start if a file would be larger than this (default: {MAX_MEGABYTES:g})",
    )


def _megabytes(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number above 0")


def _chosen(options: argparse.Namespace) -> "dict[str, Lesson]":
    """The lessons to write, after their warnings have been printed."""
    from dashboard.lessons.reading import load_lessons
    from esn2core import InputError

    lessons, problems = load_lessons(options.lessons and expanded(options.lessons), options.only)
    if problems:
        raise InputError(" ".join(problems))
    for warning in (warning for lesson in lessons.values() for warning in lesson.warnings):
        print(warning, file=sys.stderr)
    if options.no_answers:
        return {name: lesson.without_answers() for name, lesson in lessons.items()}
    return lessons


def _course(options: argparse.Namespace) -> None:
    from dashboard.recording.course import TITLE, Course, course_files

    lessons = _chosen(options)
    folder = checked_folder("The course", options.folder, course_files(lessons))
    print(f"Checking {len(lessons)} lesson{'s' * (len(lessons) > 1)}…", file=sys.stderr)
    course = Course(lessons, folder, options.max_mb, options.title or TITLE)
    for note in course.notes():
        print(note, file=sys.stderr)
    with progress_bar("Recording", course.frame_count, "frames") as advance:
        contents = course.write(advance)
    print(contents)


def _handout(options: argparse.Namespace) -> None:
    out = checked_output("The handout", options.out, ("html", "htm"))
    from dashboard.recording.course import TITLE
    from dashboard.recording.handout import handout
    from dashboard.writing import write_file

    lessons = _chosen(options)
    steps = sum(len(lesson.steps) for lesson in lessons.values())
    with progress_bar("Drawing", steps, "steps") as advance:
        title = options.title or TITLE
        page = handout(lessons, title, answers=not options.no_answers, advance=advance)
    write_file(out, page)
    print(out)
