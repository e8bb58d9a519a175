"""The queue of arriving pages. Building a page blocks its process, so slider replies go first."""

import asyncio
import time

_PAUSE = 0.003  # seconds; longer than a slider's debounce
_IDLE = 0.002  # the process is idle if it uses less CPU time than this during a pause
_MOST_PAUSES = 20  # so that busy sliders never shut out arrivals


class Arrivals:
    def __init__(self) -> None:
        self.waiting = 0
        self._lock = asyncio.Lock()

    async def turn(self) -> None:
        """Return after all earlier arrivals, at a moment when no other work is pending."""
        self.waiting += 1
        try:
            async with self._lock:
                await _until_idle()
        finally:
            self.waiting -= 1


async def _until_idle() -> None:
    """Wait until the process is idle.

    This measures CPU time, because a pause can also overrun through a coarse timer, as on Windows,
    or through other programs on the machine.
    """
    idle_pauses = 0
    for _ in range(_MOST_PAUSES):
        before = time.thread_time()
        await asyncio.sleep(_PAUSE)
        idle_pauses = idle_pauses + 1 if time.thread_time() - before < _IDLE else 0
        if idle_pauses == 2:
            return
