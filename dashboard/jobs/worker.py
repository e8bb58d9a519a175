"""The process that does one piece of long work, so that the server never waits for it.

It reads the server's `sys.path`, and then a task's name and arguments, from standard input, and
replies with (kind, value) pairs.
Both ways they are pickles of plain values and of the core's objects, never of the dashboard's.
"""

import contextlib
import os
import pickle
import pkgutil
import sys
import sysconfig
import threading
from pathlib import Path
from typing import Any

# Replies follow this line. Whatever Python prints as it starts comes before.
READY = b"esn2 worker\n"
# Named, not imported: only the tasks that draw should wait for the plotting libraries to load.
_TASKS = {
    "read": "dashboard.jobs.tasks:read",
    "fit": "dashboard.jobs.tasks:fit",
    "experiment": "dashboard.jobs.tasks:experiment",
    "report": "dashboard.report.document:task",
    "figure": "dashboard.printing.figure:task",
    "demo": "dashboard.recording.demo:task",
}


def main() -> None:
    if hasattr(os, "nice"):  # on Windows the server has done this
        os.nice(19)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    replies.write(READY)

    def reply(kind: str, value: Any) -> None:
        try:
            pickle.dump((kind, value), replies)
            replies.flush()
        except OSError:  # the server has gone; on Windows that is no BrokenPipeError
            os._exit(1)

    try:
        _use_path(pickle.load(sys.stdin.buffer))
        name, arguments = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):  # the server has gone
        return
    if name == "experiment":  # a busy machine would starve a task that somebody waits for
        _use_idle_time_only()
    _end_with_the_server()
    from esn2core import InputError

    try:
        reply("result", pkgutil.resolve_name(_TASKS[name])(reply, *arguments))
    except InputError as error:
        reply("refusal", str(error))


def _use_idle_time_only() -> None:
    """However nice, a task on Linux may finish its time slice while a slider waits."""
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def _use_path(servers: list[str]) -> None:
    """The standard library, then this very copy of esn2, then the rest of the server's path."""
    library = Path(sysconfig.get_path("stdlib"))
    standard = [
        path
        for path in sys.path
        if Path(path).is_relative_to(library.parent) and "-packages" not in path
    ]
    sys.path[:] = [*standard, str(Path(__file__).parents[2]), *servers]


def _end_with_the_server() -> None:
    """The server holds standard input open, and the system closes it however the server dies."""
    # On Windows, loading a library can hang while a thread reads descriptor 0, so read a copy.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    main()
