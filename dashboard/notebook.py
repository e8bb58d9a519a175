"""The plots and the whole page inside Jupyter. These two functions are public."""

from collections.abc import Callable

import holoviews as hv
import numpy as np
import panel as pn
from numpy.typing import ArrayLike

from dashboard.app import App
from dashboard.cards.card import PlotCard
from dashboard.cards.registry import CARDS
from dashboard.components.visit import Visit
from dashboard.rendering.elements import to_holoviews
from dashboard.state.links import OPTION_KEYS, parse_query, read_value, write_value
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.page import as_floats

__all__ = ["app", "plot"]

PLOTS: dict[str, Callable[[Visit], PlotCard]] = {
    key: card for key, card in CARDS.items() if issubclass(card, PlotCard) and key != "profile"
}


def app(link: str = "", *, height: int = 860) -> pn.viewable.Viewable:
    """The whole dashboard, opened at a link or its query string. Call `panel.extension()` first."""
    return App(parse_query(link), height).layout


def plot(name: str, dp: ArrayLike | None = None, **options: object) -> hv.Overlay:
    """One of the page's plots as a HoloViews overlay. The options are link keys."""
    if name not in PLOTS:
        raise InputError(f"name must be one of {', '.join(PLOTS)}, got {name!r}")
    values = as_floats(Point() if dp is None else dp, "dp")
    if values.shape != (8,):
        raise InputError(f"dp must be one vector of length 8, got shape {values.shape}")
    state = State(point=Point(*values.tolist()).checked())
    for key, value in options.items():
        if key not in OPTION_KEYS:
            raise InputError(f"{key} is not a link key")
        text = write_value(tuple(value) if isinstance(value, list | np.ndarray) else value)
        try:
            setattr(state, key, read_value(key, text))
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    picture = PLOTS[name](Visit.of(state)).picture()
    return to_holoviews(picture).opts(responsive=False, width=640, height=420, backend="bokeh")
