"""Play buttons that move α₁ or τ hands-free."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import panel as pn

from dashboard.components.widgets import button
from dashboard.notation import SYMBOLS
from dashboard.point import Point
from dashboard.state import State

_FRAME_MS = 70
_REACH = 100  # tenths


def round_trip(start: float) -> Iterator[float]:
    """Down to −10, up to 10 and back, in tenths, so that it lands on 0 and ends by itself."""
    first = min(max(round(10 * start), -_REACH), _REACH)
    legs = (range(first - 1, -_REACH, -1), range(-_REACH, _REACH), range(_REACH, first, -1))
    yield from (tenths / 10 for leg in legs for tenths in leg)
    yield start


class Sweep:
    """One sweep at a time. Moving the point by any other means stops it."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._buttons = {
            name: button("", partial(self._toggle, name)) for name in ("alpha1", "tau")
        }
        self._playing: str | None = None
        self._timer: Any = None
        self._last: Point | None = None
        self._stop()

    @property
    def buttons(self) -> list[pn.widgets.Button]:
        return list(self._buttons.values())

    def _toggle(self, name: str) -> None:
        was_playing = self._playing
        self._stop()
        if name != was_playing:
            self._playing, self._last = name, self._state.point
            self._buttons[name].label = f"Stop {SYMBOLS[name]}"
            advance = partial(self._advance, name, round_trip(getattr(self._last, name)))
            self._timer = pn.state.add_periodic_callback(advance, _FRAME_MS)

    def _advance(self, name: str, values: Iterator[float]) -> None:
        if self._state.point != self._last or self._state.view == "paper":
            return self._stop()
        try:
            self._last = self._state.point.moved(**{name: next(values)})
        except (StopIteration, ValueError):  # the end of the trip, or of the range
            return self._stop()
        self._state.point = self._last
        return None

    def _stop(self) -> None:
        if self._timer:
            self._timer.stop()
        self._playing = self._timer = None
        for name, widget in self._buttons.items():
            widget.label = f"Play {SYMBOLS[name]}"
