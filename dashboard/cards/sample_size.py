"""The readout's sentence: how many observations a parameter needs."""

import math

from dashboard.notation import brief, count, for_variables, in_symbols
from dashboard.plots.curves import exact_log_det
from dashboard.state.known import Names, Target, check_some_unknown, known_words, places_of
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.exploration.sharp_cut import log_size_to_avoid_a_cut
from esn2core.information.domain import ALPHA_STAR_FLOOR_IF_KNOWN
from esn2core.parameters import Coordinates

_WARN_ABOVE = 1000  # observations
_AT_THE_NORMAL = {
    "direct": "τ cannot be estimated: the information is singular at α = 0, and α mimics ξ.",
    "centred": "τ cannot be estimated: with no skewness, the information is singular.",
    "cumulant": "τ cannot be estimated at α = 0, although these coordinates are not singular.",
}


def assessment(
    point: Point, coordinates: Coordinates, known: Names, target: Target
) -> tuple[str, bool]:
    """The sentence, and whether to show it as a warning.

    It gives the asymptotic sample size, as on the maps. If it takes more observations to keep α*
    finite, it gives that number too.
    """
    try:
        if target.variables == 1:  # values that suit two variables may not suit one
            check_some_unknown(known, 1)
            point.checked()
    except InputError as error:
        return for_variables(f"Not computed: {in_symbols(str(error))}.", 1), True
    sentence, warns = _assessment(point, coordinates, known, target)
    return for_variables(sentence, target.variables), warns


def _assessment(
    point: Point, coordinates: Coordinates, known: Names, target: Target
) -> tuple[str, bool]:
    dp = point.dp(target.variables)
    given = f"With {known_words(known, coordinates, target.variables)}, " if known else ""
    if len(known) > 2 and target.variables == 2:
        given = f"With {len(places_of(known))} parameters known, "
    alpha_star, symbol = point.distribution.alpha_star, target.symbol
    try:
        log_n_for_error = float(target.log_size(dp))
    except InputError:
        return f"{given}α* must be 0 or at least {brief(ALPHA_STAR_FLOOR_IF_KNOWN)}.", True
    if log_n_for_error == math.inf:
        if target.name == "tau" and not known:
            return _AT_THE_NORMAL[coordinates], True
        still = "still " if known else ""
        return f"{given}α = 0 is {still}singular, and {symbol} has no asymptotic error.", True
    if log_n_for_error == -math.inf:
        return f"{given}{symbol} = 0 has infinite information, so no standard error applies.", False

    log_n_for_cut = (
        log_size_to_avoid_a_cut(alpha_star, point.tau) if _a_cut_matters(target) else -math.inf
    )
    size, size_for_cut = count(log_n_for_error), count(log_n_for_cut)
    cost = (
        f"{symbol} needs {size} observation{'s' * (size != '1')} "
        f"for a standard error of {brief(target.error)}"
    )
    warns = max(log_n_for_error, log_n_for_cut) > math.log(_WARN_ABOVE)
    if not alpha_star:
        singular = exact_log_det(dp, coordinates, known) == -math.inf
        return f"{given}α = 0 is {'singular, but' if singular else 'not singular:'} {cost}.", warns
    if log_n_for_cut > log_n_for_error and size_for_cut != size:
        return f"{given}{cost}. With fewer than {size_for_cut}, fits often give α* = ∞.", warns
    return f"{given}{cost}.", warns


def _a_cut_matters(target: Target) -> bool:
    """Whether a fit can run to a cut (α* → ∞), and that would spoil the estimate of the target."""
    known = places_of(target.known)
    if target.coordinates != "direct":  # the moments of a fit at a cut are still well estimated
        return target.name == "tau"
    return not (known >= places_of(["alpha"]) or known >= places_of(["xi", "tau"]))
