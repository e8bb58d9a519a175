"""One visitor's jobs: what is running, and the notice shown beside it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import param

from dashboard.jobs.polling import PolledJob, Status
from dashboard.jobs.queue import QUEUE, Job
from esn2core import InputError

Task = Literal["read", "fit", "experiment", "report", "figure", "demo"]


@dataclass(frozen=True)
class Notice:
    """A message that stays until the visitor's next request, even if an earlier job ends."""

    text: str = ""
    problem: bool = False


class Work(param.Parameterized):
    """A visitor's jobs. Only one job of each task runs at a time."""

    running: Mapping[Task, Status] = param.Parameter({})  # type: ignore[assignment]
    notice: Notice = param.Parameter(Notice())  # type: ignore[assignment]

    def __init__(self) -> None:
        super().__init__()
        self._jobs: dict[Task, PolledJob] = {}

    def tell(self, text: str) -> None:
        self.notice = Notice(text)

    def refuse(self, problem: str) -> None:
        self.notice = Notice(problem, problem=True)

    def clear_notice(self) -> None:
        if self.notice.text:
            self.notice = Notice()

    def cancel(self, task: Task | None = None) -> None:
        """Cancel this task if it is running, and otherwise every task."""
        for name, polled in self._jobs.items():
            if name == task or task not in self._jobs:
                polled.job.cancel()

    def _start(
        self, task: Task, arguments: tuple[Any, ...], label: str, take: Callable[[Any], None]
    ) -> None:
        """Start a job. `take` is called with each partial result, and then with the final one."""
        self._stop(task)
        try:
            job = QUEUE.submit(task, *arguments)
        except InputError as error:
            self.refuse(str(error))
            return
        self._jobs[task] = PolledJob(job, label, partial(self._poll, task, take))
        self.param.update(notice=Notice(), running={**self.running, task: Status(label)})

    def _poll(self, task: Task, take: Callable[[Any], None], job: Job) -> None:
        finished = job.finished.is_set()
        with param.parameterized.batch_call_watchers(self):
            if finished and job.error is None:
                take(job.result)
            elif job.partial is not None:
                take(job.partial)
            if not finished:
                self.running = {**self.running, task: self._jobs[task].status}
                return
            self._stop(task)
            self._ended(task, job.error)

    def _ended(self, task: Task, error: str | None) -> None:
        if error:
            self.refuse(error)

    def _stop(self, task: Task) -> None:
        if polled := self._jobs.pop(task, None):
            polled.stop()
            self.running = {name: status for name, status in self.running.items() if name != task}
