"""The line of numbers above the plots, and its sentence on the observations needed."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dashboard.cards.sample_size import assessment
from dashboard.components.html import coloured
from dashboard.components.layout import Part, box, markup
from dashboard.notation import (
    compact,
    e_notation,
    fixed,
    for_variables,
    from_log,
    significant,
    symbols_in,
)
from dashboard.plots.curves import exact_log_det
from dashboard.state.known import Names, Target, kept_places, known_in
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError, log_information_diagonal, zeta
from esn2core.parameters import Coordinates


def _determinant(point: Point, coordinates: Coordinates, known: Names, variables: int) -> str:
    dp = point.shape.dp(variables)
    try:
        log_det = exact_log_det(dp, coordinates, known)
    except InputError:  # the sentence says why
        return "not computed"
    if log_det < math.inf:
        shown = from_log(log_det, 5)
    else:
        diagonal = log_information_diagonal(dp, known=known, coordinates=coordinates)
        place = kept_places(known, variables)[diagonal.argmax()]
        shown = f"infinite at {list(symbols_in(coordinates, variables).values())[place]} = 0"
    return f'<data value="{e_notation(log_det)}">{shown}</data>'


class _Statistic(NamedTuple):
    name: str  # shown where there is room
    symbol: str
    width: float  # in em
    text: Callable[[Point, Coordinates, Names, int], str]


_STATISTICS = {
    "det": _Statistic("", "det I", 7.2, _determinant),
    "xi": _Statistic("location ", "ξ", 6.6, lambda at, _, __, k: ", ".join(map(compact, at[:k]))),
    "Omega": _Statistic(
        "scale ", "Ω", 8.8, lambda at, _, __, k: ", ".join(map(compact, at[2 : 2 * k + 1]))
    ),
    "alpha_star": _Statistic(
        "total slant ", "α*", 3.2, lambda at, *_: significant(at.distribution.alpha_star)
    ),
    "delta": _Statistic(
        "", "δ", 6.9, lambda at, _, __, k: ", ".join(fixed(v, 3) for v in at.distribution.delta[:k])
    ),
    "share": _Statistic(
        "selected share ", "Φ(τ)", 6.4, lambda at, *_: from_log(float(zeta(0, at.tau)))
    ),
}
READOUTS = (*_STATISTICS, "difficulty")
_IN_DIRECT = ("det", "alpha_star", "delta", "share", "difficulty")
_IN_OTHERS = ("det", "xi", "Omega", "alpha_star", "difficulty")


def readout(
    point: Point,
    coordinates: Coordinates = "direct",
    only: Sequence[str] | None = None,
    known: Names = (),
    target: Target | None = None,
) -> str:
    """HTML for the usual items in these coordinates, or for `only` the named `READOUTS`.

    The target says how many variables there are. For one, `point` is as `Point.shown` gives it.
    """
    target = target or Target.chosen("tau", 0.5, coordinates, known)
    variables = target.variables
    known = known_in(known, coordinates, variables)
    names = only or (_IN_DIRECT if coordinates == "direct" else _IN_OTHERS)
    items = "".join(
        f"<div><dt>{name and f'<i>{name}</i>'}{coloured(for_variables(symbol, variables))}</dt>"
        f'<dd style="--w:{width}">{text(point, coordinates, known, variables)}</dd></div>'
        for name, symbol, width, text in (_STATISTICS[key] for key in names if key in _STATISTICS)
    )
    parts = [f"<dl>{items}</dl>"] if items else []
    if "difficulty" in names:
        sentence, alert = assessment(point.shape, coordinates, known, target)
        css, style = "alert" if alert else "", f"--length:{len(sentence)}"
        parts.append(f'<p class="{css}" style="{style}">{coloured(sentence)}</p>')
    return f'<div class="readout">{"".join(parts)}</div>'


class Readout(Part):
    def __init__(self, state: State, only: Callable[[], Sequence[str]] | None = None) -> None:
        super().__init__()
        self._state, self._only = state, only
        self._shown: object = None
        self._text = markup(css=f"readout-room {'few' if only else 'all'}", sheet="readout.css")
        self.layout = box("controls", self._text)

    def refresh(self) -> None:
        state = self._state
        point, coordinates = state.shown_point, state.coordinates
        only = self._only() if self._only else None
        point = point if only or coordinates != "direct" else point.shape
        showing = point, coordinates, only, state.known, state.chosen_target
        if showing != self._shown:
            self._shown = showing
            self._text.object = readout(*showing)
