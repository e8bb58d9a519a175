"""The verdict on a frontier: whether there is inefficiency, how much, and of which law."""

import math

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.frontiers.result import Frontier, Law, interval_text
from esn2core.fitting.wording import formatting


def verdict_of(result: Frontier, asked: Law, *, shown: bool) -> str:
    """`shown` is whether the test finds inefficiency."""
    sentences = [
        *result.warnings,
        "" if result.fit.converged else "The search did not converge, so take this as rough.",
        _evidence(result, shown=shown),
        _size(result),
        _laws(result, asked) if shown else "Nor can the data tell the three laws apart.",
        _limits(result, asked),
    ]
    return " ".join(filter(None, sentences))


def _evidence(result: Frontier, *, shown: bool) -> str:
    tail, p = (
        "low" if result.side == "production" else "high",
        formatting.p_text(result.p_inefficiency),
    )
    if shown:
        return f"The data show inefficiency: the residuals are skewed towards {tail} values ({p})."
    if result.wrong_skewness:
        return (
            f"The data do not show inefficiency ({p}): the residuals have the wrong skewness, away "
            f"from {tail} values. That does not mean that there is none, since a true frontier "
            "often gives such a sample when the rows are few or the noise is large. If the "
            "skewness is strong, check the side and the covariates."
        )
    return (
        f"The data do not show inefficiency ({p}): the residuals lean towards {tail} values no "
        "more than noise alone often makes them. That does not mean that there is none."
    )


def _size(result: Frontier) -> str:
    _, low, high = result.mean_inefficiency
    if math.isinf(high):
        return (
            "The frontier's height is undetermined, so the mean inefficiency has no upper bound: "
            "with a large mu the inefficiency is all but normal, and cannot be told from noise "
            "about another frontier. The half-normal or the exponential would assume that away."
        )
    ends = interval_text(*result.mean_inefficiency)[1].replace(" to ", " and ")
    lies = "lies" if low else "may be anything"
    return f"The mean inefficiency {lies} between {ends} (95% interval)."


def _laws(result: Frontier, asked: Law) -> str:
    left = [law for law in ("half-normal", "exponential") if law in result.plausible_laws]
    if len(left) == 2:
        return "The data cannot tell the three laws apart."
    gone = " and the ".join(law for law in ("half-normal", "exponential") if law not in left)
    rest = f", but cannot tell the {left[0]} from a truncated normal" if left else ""
    advice = (
        "" if asked in result.plausible_laws else " These figures assume a law that does not fit."
    )
    return f"The data rule out the {gone}{rest}.{advice}"


def _limits(result: Frontier, asked: Law) -> str:
    if result.law != asked:
        return (
            "The truncated normal's likelihood keeps rising as mu falls, so it is reported as its "
            "limit, the exponential."
        )
    if Limit.ALPHA_ZERO in result.fit.limits:
        return (
            "The likelihood is highest at sigma_u = 0, which is least squares, so the mean "
            "inefficiency and the rows' are averaged over the frontiers that the data allow."
        )
    if Limit.ALPHA_STAR_UPPER in result.fit.limits:
        return (
            "The likelihood is highest with next to no noise and the frontier on the outermost "
            "rows, as it often is by chance: trust the intervals, not the estimates."
        )
    return ""
