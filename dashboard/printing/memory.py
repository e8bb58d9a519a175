"""Refuses a bitmap that would not fit in memory."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from esn2core import InputError

_BYTES_A_PIXEL = 4
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@contextmanager
def room_for_bitmap(size: tuple[float, float], dpi: float) -> Iterator[None]:
    """Check before the block draws, since the system may end a process that takes too much."""
    needed = size[0] * size[1] * dpi**2 * _BYTES_A_PIXEL
    refusal = InputError(
        f"{size[0]:g} × {size[1]:g} inches at {dpi:g} dots per inch need {needed / 1e6:,.0f} MB "
        "of memory, which is more than is free. Choose a smaller size, or save as PDF or SVG"
    )
    if needed > _free_bytes():
        raise refusal
    try:
        yield
    except MemoryError:  # under a limit on this process alone, as `ulimit -v` sets
        raise refusal from None


def _free_bytes() -> int:
    free = [int(psutil.virtual_memory().available)]
    for file in _CONTAINER_LIMITS:  # in a container, psutil reports the whole machine
        with suppress(OSError, ValueError):
            free.append(int(Path(file).read_text("ascii")) - psutil.Process().memory_info().rss)
    return min(free)
