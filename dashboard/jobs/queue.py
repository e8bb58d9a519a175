"""A bounded queue of jobs. Each job runs in its own process, which is killed to cancel it."""

import contextlib
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from typing import Any

from dashboard.jobs import ONE_BLAS_THREAD, worker
from esn2core import InputError

_LOG = logging.getLogger(__name__)

# For each server process.
MAX_RUNNING = 3
MAX_WAITING = 20
MAX_SECONDS = 600
CANCELLED = "Cancelled."


class Job:
    """A job's status, which its thread writes and the page reads.

    A finished job has either a `result` or an `error`.
    """

    def __init__(self) -> None:
        self.running = False
        self.finished = threading.Event()
        self.progress = 0.0
        self.partial: Any = None  # the result so far, if the task reports one
        self.result: Any = None
        self.error: str | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def cancel(self, reason: str = CANCELLED) -> None:
        with self._lock:
            if not self.finished.is_set():
                self.error = reason
                self.finished.set()
            if self._process:
                self._process.kill()

    def run(self, task: str, arguments: tuple[Any, ...]) -> None:
        with self._lock:
            if self.finished.is_set():
                return
            process = self._process = subprocess.Popen(
                [sys.executable, "-P", worker.__file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_BLAS_THREAD,
                # Windows only. Elsewhere the worker lowers its own priority.
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
            )
            self.running = True
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), process:
            assert process.stdin
            assert process.stdout
            pickle.dump([path for path in sys.path if isinstance(path, str)], process.stdin)
            pickle.dump((task, arguments), process.stdin)
            process.stdin.flush()  # leave stdin open, because the worker exits when it closes
            any(line.endswith(worker.READY) for line in process.stdout)
            while (reply := pickle.load(process.stdout))[0] in ("progress", "partial"):
                setattr(self, *reply)
            with self._lock:
                if not self.finished.is_set():
                    self.result, self.error = (
                        (reply[1], None) if reply[0] == "result" else (None, reply[1])
                    )
                    self.finished.set()
        if not self.finished.is_set():
            _LOG.error("The worker for the task %r %s.", task, _ending(process.returncode))


def _ending(status: int) -> str:
    if status >= 0:
        return f"ended with status {status} and no result"
    memory = ", as the system does when memory runs out" * (-status == signal.SIGKILL)
    return f"was killed by signal {-status} ({signal.strsignal(-status)}){memory}"


class Queue:
    def __init__(
        self, running: int = MAX_RUNNING, waiting: int = MAX_WAITING, seconds: float = MAX_SECONDS
    ) -> None:
        self._slots = threading.Semaphore(running)
        self._capacity, self._seconds = running + waiting, seconds
        self._jobs: list[Job] = []

    def submit(self, task: str, *arguments: Any) -> Job:
        """Start or queue a task named in `worker.py`.

        The arguments must be plain values or esn2core's objects.
        """
        self._jobs = [job for job in self._jobs if not job.finished.is_set()]
        if len(self._jobs) >= self._capacity:
            raise InputError(
                f"The server already has {self._capacity} jobs running or waiting, which is its "
                "limit. Try again in a minute."
            )
        job = Job()
        self._jobs.append(job)
        threading.Thread(target=self._serve, args=(job, task, arguments), daemon=True).start()
        return job

    def ahead_of(self, job: Job) -> int:
        earlier = self._jobs[: self._jobs.index(job)] if job in self._jobs else []
        return sum(not other.finished.is_set() for other in earlier)

    def _serve(self, job: Job, task: str, arguments: tuple[Any, ...]) -> None:
        while not self._slots.acquire(timeout=0.5):
            if job.finished.is_set():
                return
        overdue = f"Stopped at the limit of {self._seconds:g} seconds. Try a smaller job."
        deadline = threading.Timer(self._seconds, job.cancel, [overdue])
        deadline.daemon = True
        deadline.start()
        try:
            job.run(task, arguments)
        finally:
            deadline.cancel()
            job.cancel("The work stopped unexpectedly. The server's log says why.")
            self._slots.release()


QUEUE = Queue()
