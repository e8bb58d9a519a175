"""Progress of nested work, reported as one rising percentage."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeVar

from esn2core.errors import InputError

Progress = Callable[[int, int], object]
_Item = TypeVar("_Item")
_TOTAL = 100


@dataclass(frozen=True)
class Meter:
    """The stretch of a progress bar that belongs to one piece of work."""

    callback: Progress | None = None
    start: float = 0.0
    end: float = 1.0

    def __post_init__(self) -> None:
        if self.callback is not None and not callable(self.callback):
            raise InputError(
                f"progress must be a function of (done, total) or None, got {self.callback!r}"
            )

    def split(self, *shares: float) -> list["Meter"]:
        unit = (self.end - self.start) / (sum(shares) or 1)
        marks = [self.start + unit * mark for mark in accumulate(shares, initial=0.0)]
        return [Meter(self.callback, start, end) for start, end in pairwise(marks)]

    def end_only(self) -> "Meter":
        """A meter for extra work, which keeps the bar at the end of this meter's stretch."""
        return Meter(self.callback, self.end, self.end)

    def over(self, items: Sequence[_Item]) -> Iterator[_Item]:
        """Yield the items, reporting before each."""
        for item, part in zip(items, self.split(*[1] * len(items)), strict=True):
            part.begin()
            yield item

    def begin(self) -> None:
        if self.callback is not None:
            self.callback(min(int(self.start * _TOTAL + 1e-9), _TOTAL - 1), _TOTAL)

    def finish(self) -> None:
        """Report that the whole of the work is done."""
        if self.callback is not None:
            self.callback(_TOTAL, _TOTAL)
