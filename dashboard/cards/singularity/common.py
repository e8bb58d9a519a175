"""What the cards of the Singularity tab share."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from dashboard.cards.card import PlotCard, TextCard
from dashboard.cards.explore import snapped
from dashboard.components.visit import Visit
from dashboard.components.widgets import button, option_entry
from dashboard.rendering.picture import Axis
from dashboard.state.point import Point
from esn2core.exploration.slices import with_alpha_star

SHEET = "singularity.css"
CLICK_TO_MOVE = " Click to move the sliders there."
_LARGEST_LOG_SLANT = 2.995  # rounding must not take α* past 1000


def snapped_on(axis: Axis, value: float) -> float:
    return snapped(value, min(axis.high - axis.low, 20))


def stretched(point: Point, axis: Axis, log_alpha_star: float) -> Point:
    """The point with α rescaled to this α*, rounded to the digits that the axis resolves."""
    digits = 3 + max(0, math.ceil(-math.log10(axis.high - axis.low)))
    alpha_star = float(f"{10 ** min(log_alpha_star, _LARGEST_LOG_SLANT):.{digits}g}")
    alpha1, alpha2 = (
        float(f"{alpha:.{digits + 2}g}") for alpha in with_alpha_star(point, alpha_star)[5:7]
    )
    return point.moved(alpha1=alpha1, alpha2=alpha2)


def moved_along(point: Point, along: str, axis: Axis, value: float) -> Point:
    """The point after a click on an axis of τ or of log10 α*."""
    if along == "tau":
        return point.moved(tau=snapped_on(axis, value))
    return stretched(point, axis, value)


def axes_of(card: PlotCard) -> tuple[Axis, Axis]:
    """The axes that are on the screen."""
    picture = card.plot.picture or card.picture()
    return picture.x, picture.y


def stepped_entry(
    visit: Visit, key: str, steps: Mapping[str, Callable[[Any], Any]], width: float
) -> list[Any]:
    """An entry for a number of the state, and buttons that change it within its bounds."""
    state = visit.state

    def take(step: Callable[[Any], Any]) -> None:
        low, high = state.param[key].bounds
        setattr(state, key, min(max(round(step(getattr(state, key)), 6), low), high))

    buttons = [button(label, partial(take, step)) for label, step in steps.items()]
    return [option_entry(state, key, visit.browser.notify, width=width), *buttons]


class TableCard(TextCard):
    """Its font scales with the card, so that the table fills the card."""

    sheets = (SHEET,)
