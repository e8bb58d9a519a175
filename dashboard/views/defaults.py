"""What the open view needs in the state before it can be drawn. Drawing itself only reads."""

from typing import Any

from dashboard.cards.registry import CARDS
from dashboard.lessons.catalogue import Catalogue
from dashboard.state.options import State


def missing_values(state: State, catalogue: Catalogue) -> dict[str, Any]:
    """The next values to put in the state, or none once it is complete."""
    if state.view == "learn" and (state.lesson, state.step) not in catalogue.places:
        lesson, step = catalogue.fallback(state.lesson, state.step)
        return {"lesson": lesson, "step": step}
    if state.source == "simulate" and state.truth is None and _shows_data(state, catalogue):
        return {"truth": state.point}  # from now on the sample stays while the sliders move
    return {}


def _shows_data(state: State, catalogue: Catalogue) -> bool:
    if state.view == "learn":
        return any(CARDS[key].shows_data for key in catalogue.step(state).plots)
    return bool(state.view == "data" and state.data_part != "experiment")
