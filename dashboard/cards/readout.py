"""The line of numbers above the plots, and its sentence on how singular the point is."""

from html import escape

import numpy as np

from dashboard.components.html import coloured
from dashboard.components.layout import Part, box, markup
from dashboard.notation import LN10, count, e_notation, fixed, from_log, scientific, significant
from dashboard.plots.curves import exact_log_det, log_scale_factor
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import log_standard_errors, zeta
from esn2core.page import log_size_for
from esn2core.page.atlas import log_canonical_det, maximum

NEAR_SINGULAR = 5  # decades below the maximum of D
_TARGET_SE = 0.5


def observations_needed(point: Point, target_se: float) -> str:
    """To estimate τ with this standard error."""
    return count(float(log_size_for(log_standard_errors(point)[-1], target_se)))


def assessment(point: Point) -> tuple[str, bool]:
    """A sentence about the point, and whether it is a warning."""
    alpha_star, peak = point.distribution.alpha_star, maximum()
    if not alpha_star:
        return "Singular: at α = 0 the rank is 5. τ has no effect, and α mimics ξ.", True
    needed = observations_needed(point, _TARGET_SE)
    cost = f"Estimating τ to ±{_TARGET_SE} takes about {needed} observations."
    log_d = exact_log_det(point.shape) - log_scale_factor(*point[2:5])
    if log_d > peak.log_det - NEAR_SINGULAR * LN10:
        return f"Regular. {cost}", False
    # Blame the parameter whose best value would help more.
    mended = log_canonical_det([peak.alpha_star, alpha_star], [point.tau, peak.tau])
    if np.argmax(mended) == 0:
        cause = "α* is small" if alpha_star < peak.alpha_star else "α* is very large"
    else:
        cause = "τ is far below 0" if point.tau < 0 else "τ selects almost nothing out"
    return f"Close to singular: {cause}. {cost}", True


def readout(point: Point) -> str:
    dist, log_det = point.distribution, exact_log_det(point.shape)
    figures = (  # name, text, width
        ("det I", f'<data value="{e_notation(log_det)}">{scientific(log_det)}</data>', 7.6),
        ("total slant α*", significant(dist.alpha_star), 6.2),
        ("δ", ", ".join(fixed(value, 3) for value in dist.delta), 7),
        ("selected share Φ(τ)", escape(from_log(float(zeta(0, point.tau)))), 6.8),
    )
    items = "".join(
        f'<div><dt>{coloured(name)}</dt><dd style="width:{width}em">{text}</dd></div>'
        for name, text, width in figures
    )
    sentence, alert = assessment(point)
    return (
        f'<div class="readout"><dl>{items}</dl>'
        f'<p class="{"alert" if alert else ""}">{coloured(sentence)}</p></div>'
    )


class Readout(Part):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: Point | None = None
        self._text = markup(css="readout-room")
        self.layout = box("controls", self._text)

    def refresh(self) -> None:
        shape = self._state.point.shape
        if shape != self._shown:
            self._shown = shape
            self._text.object = readout(shape)
