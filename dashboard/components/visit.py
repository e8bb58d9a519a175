"""What belongs to one visitor, and is shared by that visitor's cards."""

from dataclasses import dataclass

from dashboard.components.browser import Browser
from dashboard.state.data.store import DataStore
from dashboard.state.options import State


@dataclass(frozen=True)
class Visit:
    state: State
    browser: Browser
    store: DataStore

    @classmethod
    def of(cls, state: State, browser: Browser | None = None) -> "Visit":
        return cls(state, browser or Browser(), DataStore(state))
