"""The verdict on a frontier, and its estimates."""

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.evidence.frontier import FrontierEstimates
from esn2core.fitting.report.cells import (
    estimate_and_ends,
    estimates_table,
    interval_cells,
    p_text,
    resolved,
)
from esn2core.fitting.report.names import Names
from esn2core.fitting.report.tables import least_squares_table
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.result import Result
from esn2core.fitting.wording.blocks import Block, note
from esn2core.fitting.wording.text import Text, joined, number

_UNDETERMINED = (
    "The frontier's height is undetermined, so no efficiencies are given: with a large μ the "
    "inefficiency is all but normal, and cannot be told from noise about another frontier. To fix "
    "the height, assume half-normal or exponential inefficiency, or find more rows."
)


def findings(result: Result, found: FrontierEstimates, withheld: Withheld) -> list[Text]:
    """Whether there is inefficiency, how much, and of which law."""
    sentences = [_evidence(result, found, withheld)]
    if withheld.height:
        return [*sentences, _UNDETERMINED]
    if withheld.intervals:
        sentences.append(
            "The model does not suit these data, so its estimates have no intervals and cannot be "
            "relied on."
        )
    else:
        lies = "lies" if found.mean.low else "may be anything"
        ends = joined(estimate_and_ends(found.mean)[1:], " and ")
        size = f"The mean inefficiency {lies} between ", ends, " (95% interval)."
        sentences += [size, _laws(result)]
    return [*sentences, _limits(result, found, withheld)]


def estimates(
    result: Result, found: FrontierEstimates, names: Names, withheld: Withheld
) -> list[Block]:
    def row(label: str, estimate: Text, interval: Text = "") -> tuple[Text, ...]:
        return label, "undetermined" if withheld.height else estimate, interval

    fit, scale = result.fit, result.fit.distribution.std() / 10
    own, plain = (number(f"{each.loglik:.3f}") for each in (fit, result.comparison.rows[0]))
    slopes = zip(names.slopes, result.frontier_slopes, strict=True)
    rows = [
        *((label, *interval_cells(slope)) for label, slope in slopes),
        row("intercept", resolved(found.intercept, scale)),
        row("σᵤ", *interval_cells(found.sigma_u)),
        row("σᵥ", *interval_cells(found.sigma_v)),
        *([row("μ", resolved(found.mu, scale))] if found.law == "truncated-normal" else []),
        row("mean inefficiency", *interval_cells(found.mean)),
    ]
    caption = f"A {result.request.side} frontier with {found.law} inefficiency"
    blocks: list[Block] = [
        estimates_table("estimates", rows, caption, intervals=not withheld.intervals),
        *([least_squares_table(result.evidence, names)] if names.slopes else []),
        note("The log-likelihood is ", own, ", against ", plain, " for least squares."),
    ]
    if not withheld.efficiencies:
        each, unsure = found.efficiency, " Each is uncertain: see its interval before ranking them."
        blocks.append(
            note(
                f"The rows' efficiencies run from {each.min():.2f} to {each.max():.2f}, with a "
                f"mean of {each.mean():.2f}.",
                "" if withheld.intervals else unsure,
            )
        )
    return blocks


def _evidence(result: Result, found: FrontierEstimates, withheld: Withheld) -> Text:
    tail = "low" if result.request.side == "production" else "high"
    p = p_text(result.evidence.p_normal)
    if result.evidence.choice != "normal":
        skewed = f"residuals are skewed towards {tail} values ({p})"
        if withheld.intervals:
            return f"The {skewed}, but inefficiency need not be the cause."
        return f"The data show inefficiency: the {skewed}."
    if found.wrong_skewness:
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


def _laws(result: Result) -> str:
    plausible = result.plausible_laws
    left = [law for law in ("half-normal", "exponential") if law in plausible]
    if len(left) == 2:
        return "The data cannot tell the three laws apart."
    gone = " and the ".join(law for law in ("half-normal", "exponential") if law not in left)
    rest = f", but cannot tell the {left[0]} from a truncated normal" if left else ""
    fits = result.request.law in plausible
    advice = "" if fits else " These figures assume a law that does not fit."
    return f"The data rule out the {gone}{rest}.{advice}"


def _limits(result: Result, found: FrontierEstimates, withheld: Withheld) -> str:
    if found.law != result.request.law:
        return (
            "The truncated normal's likelihood keeps rising as μ falls, so it is reported as its "
            "limit, the exponential."
        )
    if Limit.ALPHA_ZERO in result.fit.limits:
        return (
            "The likelihood is highest at σᵤ = 0, which is least squares, so the mean "
            "inefficiency and the rows' are averaged over the frontiers that the data allow."
        )
    if Limit.ALPHA_STAR_UPPER in result.fit.limits:
        advice = "" if withheld.intervals else ": trust the intervals, not the estimates"
        return (
            "The likelihood is highest with next to no noise and the frontier on the outermost "
            f"rows, as it often is by chance{advice}."
        )
    return ""
