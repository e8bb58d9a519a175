"""`esn2 course`."""

import argparse
import math
import sys
from pathlib import Path
from typing import Any

from dashboard.commands.outputs import checked_folder, expanded
from dashboard.commands.progress import progress_bar
from dashboard.recording.limits import MAX_MEGABYTES


def add_to(commands: Any) -> None:
    course = commands.add_parser("course", help="write the lessons as pages that need no server")
    course.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")
    course.add_argument(
        "--lessons",
        type=Path,
        metavar="FOLDER",
        help="your own lessons, to follow the built-in ones",
    )
    add_size_limit(course)
    course.set_defaults(run=_course)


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


def _course(options: argparse.Namespace) -> None:
    from dashboard.lessons.reading import load_lessons
    from dashboard.recording.course import Course, course_files
    from esn2core import InputError

    lessons, problems = load_lessons(options.lessons and expanded(options.lessons))
    if problems:
        raise InputError(" ".join(problems))
    folder = checked_folder("The course", options.folder, course_files(lessons))
    print(f"Checking {len(lessons)} lessons…", file=sys.stderr)
    course = Course(lessons, folder, options.max_mb)
    for note in course.notes():
        print(note, file=sys.stderr)
    with progress_bar("Recording", course.frame_count, "frames") as advance:
        contents = course.write(advance)
    print(contents)
