"""The readout's sentence: the fewest observations that a parameter needs, and why."""

import math

from dashboard.notation import brief, count
from dashboard.plots.curves import exact_log_det
from dashboard.state.known import Names, Target, known_words, places_of
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.exploration.sharp_cut import log_size_to_avoid_a_cut
from esn2core.information.domain import ALPHA_STAR_FLOOR_IF_KNOWN
from esn2core.parameters import Coordinates

HARD = 1000  # observations, above which the sentence warns
_AT_THE_NORMAL = {
    "direct": "τ cannot be estimated: α = 0 is singular. Nor can α be told from ξ there.",
    "centred": "τ cannot be estimated: with no skewness, the information is singular.",
    "cumulant": "τ cannot be estimated: α = 0 is singular for it, although det I stays above 0.",
}


def assessment(
    point: Point, coordinates: Coordinates, known: Names, target: Target
) -> tuple[str, bool]:
    """The larger of two lower bounds, in a sentence that names its reason, and whether it warns."""
    given = f"With {known_words(known, coordinates)}, " if known else ""
    if len(known) > 2:
        given = f"With {len(places_of(known))} parameters known, "
    alpha_star, symbol = point.distribution.alpha_star, target.symbol
    try:
        needed = float(target.log_size(point))
    except InputError:
        return f"{given}α* must be 0 or at least {brief(ALPHA_STAR_FLOOR_IF_KNOWN)}.", True
    if needed == math.inf:
        if target.name == "tau" and not known:
            return _AT_THE_NORMAL[coordinates], True
        return (
            f"{given}α = 0 is {'still ' * bool(known)}singular: {symbol} has no standard error.",
            True,
        )
    if needed == -math.inf:
        return f"{given}{symbol} = 0 has infinite information, so no usual error applies.", False

    edge = log_size_to_avoid_a_cut(alpha_star, point.tau) if _a_cut_matters(target) else -math.inf
    size = count(max(needed, edge))
    cost = (
        f"{symbol} needs at least {size} observation{'s' * (size != '1')} "
        f"for an error of {brief(target.error)}"
    )
    warns = max(needed, edge) > math.log(HARD)
    if not alpha_star:
        singular = exact_log_det(point, coordinates, known) == -math.inf
        return f"{given}α = 0 is {'singular, but' if singular else 'not singular:'} {cost}.", warns
    reason = "fits often run to a sharp cut" if edge > needed else "the information is too small"
    return f"{given}{cost}. With fewer, {reason}.", warns


def _a_cut_matters(target: Target) -> bool:
    """Whether a fit is free to put a sharp edge at the outermost rows, and the target suffers."""
    known = places_of(target.known)
    if target.coordinates != "direct":  # the moments of a fit at a cut are still well estimated
        return target.name == "tau"
    return not (known >= places_of(["alpha"]) or known >= places_of(["xi", "tau"]))
