"""Animates the sliders: over a whole track, or to the values that a lesson names."""

import math
from collections.abc import Iterator, Mapping, Sequence

from dashboard.state.moves import (
    attainable,
    bounded_names,
    is_shown,
    moved_towards,
    symbol_of,
    system_with,
    value_of,
)
from dashboard.state.options import State
from dashboard.state.spans import span_for
from esn2core import InputError

_GLIDE_FRAMES = 14


class Motion:
    """An animation, in which each frame gives some coordinates their next values."""

    def __init__(self, state: State, frames: Iterator[Mapping[str, float]]) -> None:
        self._state, self._frames = state, frames
        self._last = self._now
        self.refusal: InputError | None = None

    @property
    def _now(self) -> object:
        state = self._state
        place = state.view == "paper", state.lesson, state.step
        return state.point, state.coordinates, state.variables, place

    @property
    def undisturbed(self) -> bool:
        return self._now == self._last

    def advance(self) -> bool:
        """Show the next frame. False if none is left, it is refused, or the state was changed."""
        state, frame = self._state, next(self._frames, None)
        if frame is None or not self.undisturbed:
            return False
        point = state.shown_point
        try:
            for name, value in frame.items():
                system = system_with(name, state.coordinates)
                if not is_shown(name, state.variables):
                    raise InputError(f"{symbol_of(system, name)} needs two variables")
                point = moved_towards(point, system, name, value)
        except InputError as error:
            self.refusal = error
            return False
        state.shown_point = point
        self._last = self._now
        return True


def round_trip(start: float, stops: Sequence[float]) -> Iterator[float]:
    """From `start` down to the first stop, up to the last, and back to `start`."""
    yield from (stop for stop in reversed(stops) if stop < start)
    yield from stops[1:]
    yield from (stop for stop in reversed(stops[:-1]) if stop > start)
    yield start


def sweep(state: State, name: str) -> Motion:
    """One round trip over a slider's attainable values."""
    at = state.shown_point, state.coordinates
    start, span = value_of(*at, name), span_for(*at, name, state.zoom)
    stops = [span.value_at(position) for position in range(span.steps + 1)]
    if name in bounded_names(state.coordinates):
        part = min(attainable(*at, name), key=lambda part: max(part.low - start, start - part.high))
        stops = sorted({min(max(stop, part.low), part.high) for stop in stops})
    return Motion(state, ({name: value} for value in round_trip(start, stops)))


def glide(state: State, targets: Mapping[str, float]) -> Motion:
    """Move all the named coordinates together, ending at exactly these values."""
    paths = [
        _eased(value_of(state.shown_point, system_with(name, state.coordinates), name), target)
        for name, target in targets.items()
    ]
    frames = (dict(zip(targets, values, strict=True)) for values in zip(*paths, strict=True))
    return Motion(state, frames)


def _eased(start: float, end: float) -> list[float]:
    """Values from start to end that change slowly at both ends, rounded to be easy to read."""
    decimals = 2 - math.floor(math.log10(abs(end - start) or 1))
    shares = (math.sin(math.pi / 2 * i / _GLIDE_FRAMES) ** 2 for i in range(1, _GLIDE_FRAMES))
    low, high = sorted((start, end))
    between = (round(start + share * (end - start), decimals) + 0.0 for share in shares)
    return [*(min(max(value, low), high) for value in between), end]
