"""What belongs to one visitor, and is shared by that visitor's cards."""

from dataclasses import dataclass

from dashboard.components.browser import Browser
from dashboard.desk import Desk
from dashboard.state import State


@dataclass(frozen=True)
class Visit:
    state: State
    browser: Browser
    desk: Desk

    @classmethod
    def of(cls, state: State, browser: Browser | None = None) -> "Visit":
        return cls(state, browser or Browser(), Desk(state))
