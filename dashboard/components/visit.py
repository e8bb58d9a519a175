"""What belongs to one visitor, and is shared by that visitor's cards."""

from dataclasses import dataclass

from dashboard.components.browser import Browser
from dashboard.state.data.store import DataStore
from dashboard.state.figures import Figures
from dashboard.state.options import State


@dataclass(frozen=True)
class Visit:
    state: State
    browser: Browser
    store: DataStore
    figures: Figures

    @classmethod
    def of(cls, state: State, browser: Browser | None = None) -> "Visit":
        browser = browser or Browser()
        return cls(state, browser, DataStore(state), Figures(browser.notify))
