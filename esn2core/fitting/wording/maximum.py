"""The sentences of a `Fit`. They describe the maximum, and claim nothing about the data."""

from esn2core.fitting.diagnosis import Limit, limits_of
from esn2core.fitting.search.objective import Candidate

NOT_CONVERGED = "The search did not converge, so these results are only approximate."


def described(
    maximum: Candidate, k: int, *, tau_fixed: bool, penalised: bool, converged: bool
) -> str:
    sentences = [_shape(maximum, k, tau_fixed=tau_fixed)]
    if not converged:
        sentences.insert(0, NOT_CONVERGED)
    if tau_fixed:
        sentences.append(f"Here tau was held at {maximum.tau:g}, not estimated.")
    if penalised:
        also = "" if tau_fixed else ", which also keeps tau away from very low values"
        sentences.append(f"The penalty pulls alpha towards 0{also}.")
    sentences.append("This describes only the maximum: use analyse to see what the data support.")
    return " ".join(sentences)


def objection_to_errors(
    limits: tuple[Limit, ...], *, converged: bool, near_normal: bool, open_below: bool
) -> str | None:
    """Why standard errors would mislead, or None.

    `open_below` says that the lower limit of tau fits almost as well as the estimate.
    """
    if not converged:
        return "the search did not converge"
    if Limit.ALPHA_ZERO in limits:
        return "the information is singular at alpha = 0"
    if limits:
        reached = " and ".join(limit.description for limit in limits)
        return f"the fit ends with {reached}, not on a peak whose curvature could be measured"
    if near_normal:
        return "the data do not rule out alpha = 0, where the information is singular"
    if open_below:
        return (
            "the likelihood is nearly flat all the way to the lower limit of tau, so its "
            "curvature at the peak would mislead; hold tau fixed to get standard errors"
        )
    return None


def _shape(maximum: Candidate, k: int, *, tau_fixed: bool) -> str:
    limits = limits_of(maximum, tau_fixed=tau_fixed)
    edge = "along a straight line" if k == 2 else "at one end"
    if Limit.ALPHA_ZERO in limits:
        return "No slant improves on alpha = 0, so the fit is a plain normal distribution."
    if {Limit.ALPHA_STAR_UPPER, Limit.TAU_LOWER} <= set(limits):
        return (
            "The likelihood keeps rising as alpha* grows and tau falls, so the fit stops at "
            f"both limits: a distribution with an exponential tail, cut off sharply {edge}."
        )
    if Limit.ALPHA_STAR_UPPER in limits:
        return (
            "The likelihood keeps rising as alpha* grows, so the fit stops at its limit: "
            f"a normal distribution cut off sharply {edge}."
        )
    if Limit.TAU_LOWER in limits:
        return (
            "The likelihood keeps rising as tau falls, so the fit stops at its limit: "
            "in effect a normal variable plus an exponential one."
        )
    if limits:
        return "The fit stops at the upper limit of tau, where the model is in effect normal."
    name = "skew-normals" if tau_fixed and maximum.tau == 0 else "extended skew-normals"
    tau = "" if tau_fixed else f" and tau = {maximum.tau:.3g}"
    return f"Among {name}, the best fit has alpha* = {maximum.alpha_star:.3g}{tau}."
