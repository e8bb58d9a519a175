"""The figures that one visitor is saving."""

from collections import deque
from collections.abc import Callable
from typing import Any

from dashboard.state.data.work import Task, Work
from esn2core import InputError

_MOST_WAITING = 8


class Figures(Work):
    """A worker draws them in turn. Their messages are for the whole page, not for the Data view."""

    def __init__(self, notify: Callable[[str, int], None]) -> None:
        super().__init__()
        self._notify = notify
        self._waiting: deque[tuple[tuple[Any, str], Callable[[bytes], None]]] = deque()

    def draw(self, sheet: Any, file_format: str, deliver: Callable[[bytes], None]) -> None:
        """`sheet` is what `Sheet.plain` gives."""
        if len(self._waiting) >= _MOST_WAITING:
            raise InputError("earlier figures are still waiting to be drawn")
        self._waiting.append(((sheet, file_format), deliver))
        self._notify("Drawing the figure…", 60)
        self._start_next()

    def refuse(self, problem: str) -> None:
        self._waiting.clear()
        self._notify(f"Not saved. {problem}", 12)

    def _start_next(self) -> None:
        if self._waiting and not self.running:
            arguments, deliver = self._waiting.popleft()
            self._start("figure", arguments, "Drawing the figure", deliver)

    def _ended(self, task: Task, error: str | None) -> None:
        super()._ended(task, error)
        if not error and not self._waiting:
            self._notify("The figure is ready.", 3)
        self._start_next()
