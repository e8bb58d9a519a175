"""The line of numbers above the plots, and its sentence on how singular the point is."""

import math
from functools import lru_cache

import numpy as np

from dashboard.components.html import coloured
from dashboard.components.layout import Part, box, markup
from dashboard.notation import (
    LN10,
    SYMBOLS_IN,
    compact,
    count,
    e_notation,
    fixed,
    from_log,
    significant,
)
from dashboard.plots.curves import exact_log_det, log_scale_factor
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import log_information_diagonal, log_standard_errors, zeta
from esn2core.page import Coordinates, log_size_for
from esn2core.page.atlas import log_canonical_det, maximum

NEAR_SINGULAR = 5  # decades below the maximum of D
TAU_NEAR_SINGULAR = 1e6  # observations needed, in centred coordinates
_TARGET_SE = 0.5
_AT_THE_NORMAL = {
    "direct": "Singular: at α = 0 the rank is 5. τ has no effect, and α mimics ξ.",
    "centred": "Singular in τ alone: with no skewness, τ has no effect.",
    "cumulant": "Regular, even at the normal, where direct coordinates are singular.",
}


@lru_cache(maxsize=256)
def _log_tau_error(shape: Point) -> float:
    return float(log_standard_errors(shape)[-1])


def _log_needed(point: Point, target_se: float) -> float:
    return float(log_size_for(_log_tau_error(point.shape), target_se))


def observations_needed(point: Point, target_se: float) -> str:
    """To estimate τ with this standard error."""
    return count(_log_needed(point, target_se))


def assessment(point: Point, coordinates: Coordinates = "direct") -> tuple[str, bool]:
    """A sentence about the point, and whether it is a warning."""
    if not (point.alpha1 or point.alpha2):
        return _AT_THE_NORMAL[coordinates], coordinates != "cumulant"
    needed = observations_needed(point, _TARGET_SE)
    cost = f"τ to ±{_TARGET_SE} (one standard error) takes n ≈ {needed}."
    if coordinates == "cumulant":
        return f"Regular, as at every point. Still, {cost}", False
    fault = _direct_fault(point) if coordinates == "direct" else _centred_fault(point)
    return f"{fault or 'Regular'}. {cost}", bool(fault)


def _direct_fault(point: Point) -> str:
    alpha_star, peak = point.distribution.alpha_star, maximum()
    log_d = exact_log_det(point.shape) - log_scale_factor(*point[2:5])
    if log_d > peak.log_det - NEAR_SINGULAR * LN10:
        return ""
    # Blame the parameter whose best value would help more.
    mended = log_canonical_det([peak.alpha_star, alpha_star], [point.tau, peak.tau])
    if np.argmax(mended) == 0:
        cause = "α* is small" if alpha_star < peak.alpha_star else "α* is very large"
    else:
        cause = "τ is far below 0" if point.tau < 0 else "τ selects almost nothing out"
    return f"Close to singular: {cause}"


def _centred_fault(point: Point) -> str:
    if exact_log_det(point.shape, "centred") == math.inf:
        place = int(log_information_diagonal(point, coordinates="centred").argmax())
        return f"{list(SYMBOLS_IN['centred'].values())[place]} = 0 has infinite information"
    hard = _log_needed(point, _TARGET_SE) > math.log(TAU_NEAR_SINGULAR)
    return "Close to singular in τ alone" if hard else ""


def _figures(point: Point, coordinates: Coordinates) -> list[tuple[str, str, str, float]]:
    """After det I: each figure's name where there is room, its symbol, its text and its width."""
    dist = point.distribution
    slant = ("total slant ", "α*", significant(dist.alpha_star), 3.2)
    if coordinates == "direct":
        return [
            slant,
            ("", "δ", ", ".join(fixed(value, 3) for value in dist.delta), 6.9),
            ("selected share ", "Φ(τ)", from_log(float(zeta(0, point.tau))), 6.4),
        ]
    return [
        ("location ", "ξ", ", ".join(map(compact, point[:2])), 6.6),
        ("scale ", "Ω", ", ".join(map(compact, point[2:5])), 8.8),
        slant,
    ]


def readout(point: Point, coordinates: Coordinates = "direct") -> str:
    log_det = exact_log_det(point.shape, coordinates)
    shown = "infinite" if log_det == math.inf else from_log(log_det, 5)
    determinant = ("", "det I", f'<data value="{e_notation(log_det)}">{shown}</data>', 7.2)
    items = "".join(
        f'<div><dt>{name and f"<i>{name}</i>"}{coloured(symbol)}</dt><dd style="--w:{width}">'
        f"{text}</dd></div>"
        for name, symbol, text, width in (determinant, *_figures(point, coordinates))
    )
    sentence, alert = assessment(point, coordinates)
    return (
        f'<div class="readout"><dl>{items}</dl>'
        f'<p class="{"alert" if alert else ""}">{coloured(sentence)}</p></div>'
    )


class Readout(Part):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: object = None
        self._text = markup(css="readout-room", sheet="readout.css")
        self.layout = box("controls", self._text)

    def refresh(self) -> None:
        point, coordinates = self._state.point, self._state.coordinates
        showing = (point.shape if coordinates == "direct" else point), coordinates
        if showing != self._shown:
            self._shown = showing
            self._text.object = readout(*showing)
