"""The figures that one visitor is saving, for print or as interactive files."""

from collections import deque
from collections.abc import Callable
from typing import Any

from dashboard.state.data.work import Task, Work
from esn2core import InputError

_MOST_WAITING = 8
# The message shown during each task, and the message shown after it.
_WORDS = {
    "figure": ("Drawing the figure", "The figure is ready."),
    "demo": ("Recording the interactive file", "The interactive file is ready."),
}


class Figures(Work):
    """A queue of files that workers make one at a time.

    Its messages are shown as notifications for the whole page, and not in the Data view.
    """

    def __init__(self, notify: Callable[[str, int], None]) -> None:
        super().__init__()
        self._notify = notify
        self._waiting: deque[tuple[Task, tuple[Any, ...], Callable[[Any], None]]] = deque()
        self.param.watch(self._tell_progress, "running")

    def draw(self, sheet: Any, file_format: str, deliver: Callable[[bytes], None]) -> None:
        """Queue a figure for print. `sheet` is the result of `Sheet.plain`."""
        self._add("figure", (sheet, file_format), deliver)

    def record(self, arguments: tuple[Any, ...], deliver: Callable[[str], None]) -> None:
        """Queue an interactive file. `arguments` are passed to `recording.demo.task`."""
        self._add("demo", arguments, deliver)

    def refuse(self, problem: str) -> None:
        self._waiting.clear()
        self._notify(f"Not saved. {problem}", 12)

    def _add(self, task: Task, arguments: tuple[Any, ...], deliver: Callable[[Any], None]) -> None:
        if len(self._waiting) >= _MOST_WAITING:
            raise InputError("earlier figures are still waiting to be drawn")
        self._waiting.append((task, arguments, deliver))
        self._start_next()

    def _start_next(self) -> None:
        if self._waiting and not self.running:
            task, arguments, deliver = self._waiting.popleft()
            self._start(task, arguments, _WORDS[task][0], deliver)

    def _tell_progress(self, event: Any) -> None:
        for task, status in self.running.items():
            if status != event.old.get(task):
                share = f" {status.progress:.0%}" if status.progress else ""
                self._notify(f"{status.text}…{share}", 60)

    def _ended(self, task: Task, error: str | None) -> None:
        super()._ended(task, error)
        if not error and not self._waiting:
            self._notify(_WORDS[task][1], 3)
        self._start_next()
