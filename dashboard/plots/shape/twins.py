"""Two densities on one plot, and the far twin: the ESN at another τ with the same moments."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.notation import from_log, in_symbols
from dashboard.plots.density import contour_keys, contour_table, contours, filled_contours, outlines
from dashboard.plots.window import Framing
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Key, Picture, areas, lines
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.exploration.shape_map import far_twin, observations_to_tell_apart


class Twin(NamedTuple):
    point: Point
    exact: bool  # False if its τ cannot give the full skewness, so it has as much as possible
    observations: float


@lru_cache(maxsize=64)
def far_twin_of(point: Point, tau: float) -> Twin:
    move = far_twin(point, tau)
    try:
        twin = Point.computed(move.dp).checked()
    except InputError as error:
        raise InputError(
            f"This twin is outside the supported range: {in_symbols(str(error))}. Try a nearer τ."
        ) from None
    return Twin(twin, move.exact, observations_to_tell_apart(point.distribution, twin.distribution))


def observations_text(observations: float) -> str:
    """The number of observations, to the two digits that are accurate."""
    if math.isnan(observations):
        return "too many to compute"
    if observations < 100:
        return str(math.ceil(observations))
    return from_log(math.log(observations), 2)


def two_densities(
    point: Point,
    other: Point,
    column: str,
    words: tuple[str, str],
    framing: Framing,
    appearance: Appearance,
) -> Picture:
    """`words` are the legend's name for `other`, and a remark. `column` names it in the table."""
    spreads = np.sqrt(point.distribution.cov().diagonal()).tolist()
    x, y, equal_units = framing.window(contours(point), spreads, contours(other)[0])
    colour = appearance["alpha"]
    layers = {
        "density": areas(filled_contours(point, appearance)),
        "twin": lines({**row, "stroke_width": 2.6} for row in outlines(other, colour, "dashed")),
    }
    legend = [*contour_keys(appearance), Key(words[0], colour, "dashed"), Key(words[1])]
    both = {"current": point, column: other}
    return Picture(
        appearance, x, y, layers, legend, table=lambda: contour_table(both), equal_units=equal_units
    )
