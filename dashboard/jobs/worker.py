"""The process that runs one job, so that the server never waits for it.

From standard input it reads the server's `sys.path`, and then a task's name and arguments. It
replies with (kind, value) pairs. All these messages are pickles of plain values and of esn2core's
objects, and never of the dashboard's classes.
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
# Each task is imported only when it runs, so that a fit does not wait for the plotting libraries.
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
    # On a busy machine an idle-time task hardly runs, which only an experiment can afford.
    if name == "experiment":
        _use_idle_time_only()
    _end_with_the_server()
    from esn2core import InputError

    try:
        reply("result", pkgutil.resolve_name(_TASKS[name])(reply, *arguments))
    except InputError as error:
        reply("refusal", str(error))


def _use_idle_time_only() -> None:
    """Use Linux's idle scheduling. Even at nice 19, a task can make a slider wait a time slice."""
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def _use_path(server_path: list[str]) -> None:
    """Import from the standard library first, then this copy of esn2, then the server's path."""
    library = Path(sysconfig.get_path("stdlib"))
    standard = [
        path
        for path in sys.path
        if Path(path).is_relative_to(library.parent) and "-packages" not in path
    ]
    sys.path[:] = [*standard, str(Path(__file__).parents[2]), *server_path]


def _end_with_the_server() -> None:
    """Exit when standard input closes, which happens however the server ends."""
    # On Windows, loading a library can hang while a thread reads descriptor 0, so read a copy.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    main()
