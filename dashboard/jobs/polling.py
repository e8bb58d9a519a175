"""Polls one job from the visitor's page until the job ends."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import panel as pn

from dashboard.jobs.queue import QUEUE, Job

_POLL_MS = 200
# Each progress update redraws the page while other visitors wait, so the pause between updates
# grows with the time that the job has taken.
_PAUSE_SHARE, _LONGEST_PAUSE = 0.25, 2.0


@dataclass(frozen=True)
class Status:
    text: str
    progress: float = 0.0


class PolledJob:
    """Calls `on_poll` regularly on the page's thread, and once more when the job has finished."""

    def __init__(self, job: Job, label: str, on_poll: Callable[[Job], None]) -> None:
        self.job, self._label, self._on_poll = job, label, on_poll
        self._document = pn.state.curdoc
        self._started = self._due = time.monotonic()
        # background=True skips Panel's count of busy callbacks, which costs more than the polls.
        self._timer = pn.io.PeriodicCallback(callback=self._poll, period=_POLL_MS, background=True)
        self._timer.start()

    @property
    def status(self) -> Status:
        ahead = 0 if self.job.running else QUEUE.ahead_of(self.job)
        waiting = f"Waiting: the server is busy with {ahead} earlier jobs"
        return Status(waiting if ahead else self._label, round(self.job.progress, 2))

    def stop(self) -> None:
        """Cancel the job and stop polling."""
        self.job.cancel()
        self._timer.stop()

    async def _poll(self) -> None:
        """A coroutine, because Panel would run a plain function in its thread pool."""
        context: Any = self._document and self._document.session_context
        if context and context.session.connection_count == 0:
            self.job.cancel()
        if (now := time.monotonic()) >= self._due or self.job.finished.is_set():
            self._due = now + min(_PAUSE_SHARE * (now - self._started), _LONGEST_PAUSE)
            self._on_poll(self.job)
