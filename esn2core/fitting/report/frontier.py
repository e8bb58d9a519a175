"""The verdict on a frontier, and its estimates."""

from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.evidence.frontier import FrontierEstimates
from esn2core.fitting.report.cells import (
    estimate_and_ends,
    estimates_table,
    interval_cells,
    p_text,
    rounded_to_error,
)
from esn2core.fitting.report.names import Names
from esn2core.fitting.report.tables import least_squares_table
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.result import Result
from esn2core.fitting.wording.blocks import Block, note
from esn2core.fitting.wording.text import Text, joined, number

_UNDETERMINED = (
    "The frontier's height is undetermined, so no efficiencies are given. With a large μ the "
    "inefficiency is almost normal, and looks like noise around a frontier of another height. To "
    "estimate the height, assume half-normal or exponential inefficiency, or collect more rows."
)


def findings(result: Result, frontier: FrontierEstimates, withheld: Withheld) -> list[Text]:
    """Whether there is inefficiency, how much, and with which distribution."""
    sentences = [_evidence(result, frontier, withheld)]
    if withheld.height:
        return [*sentences, _UNDETERMINED]
    if withheld.intervals:
        sentences.append(
            "The model does not suit these data, so its estimates have no intervals and cannot be "
            "relied on."
        )
    else:
        lies = "lies" if frontier.mean.low else "may be anything"
        ends = joined(estimate_and_ends(frontier.mean)[1:], " and ")
        size = f"The mean inefficiency {lies} between ", ends, " (95% interval)."
        sentences += [size, _laws(result)]
    return [*sentences, _limits(result, frontier, withheld)]


def estimates(
    result: Result, frontier: FrontierEstimates, names: Names, withheld: Withheld
) -> list[Block]:
    def row(label: str, estimate: Text, interval: Text = "") -> tuple[Text, ...]:
        return label, "undetermined" if withheld.height else estimate, interval

    fit, scale = result.fit, result.fit.distribution.std() / 10
    loglik, normal_loglik = (number(f"{m.loglik:.3f}") for m in (fit, result.comparison.rows[0]))
    slopes = zip(names.slopes, result.frontier_slopes, strict=True)
    has_mu = frontier.law == "truncated-normal"
    rows = [
        *((label, *interval_cells(slope)) for label, slope in slopes),
        row("intercept", rounded_to_error(frontier.intercept, scale)),
        row("σᵤ", *interval_cells(frontier.sigma_u)),
        row("σᵥ", *interval_cells(frontier.sigma_v)),
        *([row("μ", rounded_to_error(frontier.mu, scale))] if has_mu else []),
        row("mean inefficiency", *interval_cells(frontier.mean)),
    ]
    caption = f"A {result.request.side} frontier with {frontier.law} inefficiency"
    blocks: list[Block] = [
        estimates_table("estimates", rows, caption, intervals=not withheld.intervals),
        *([least_squares_table(result.evidence, names)] if names.slopes else []),
        note("The log-likelihood is ", loglik, ", against ", normal_loglik, " for least squares."),
    ]
    if not withheld.efficiencies:
        each = frontier.efficiency
        advice = " Each is uncertain, so check the intervals before you rank the rows."
        blocks.append(
            note(
                f"The rows' efficiencies run from {each.min():.2f} to {each.max():.2f}, with a "
                f"mean of {each.mean():.2f}.",
                "" if withheld.intervals else advice,
            )
        )
    return blocks


def _evidence(result: Result, frontier: FrontierEstimates, withheld: Withheld) -> Text:
    tail, other = ("low", "high") if result.request.side == "production" else ("high", "low")
    p = p_text(result.evidence.p_normal)
    if result.evidence.choice != "normal":
        skewed = f"residuals are skewed towards {tail} values ({p})"
        if withheld.intervals:
            return f"The {skewed}, but inefficiency need not be the cause."
        return f"The data show inefficiency: the {skewed}."
    if frontier.wrong_skewness:
        return (
            f"The data do not show inefficiency ({p}): the residuals have the wrong skewness, "
            f"towards {other} values. There may still be inefficiency, since a true frontier "
            "often gives such a sample when the rows are few or the noise is large. If the "
            "skewness is strong, check the side (production or cost) and the covariates."
        )
    return (
        f"The data do not show inefficiency ({p}): noise alone often makes residuals this skewed "
        f"towards {tail} values. There may still be inefficiency that these data cannot detect."
    )


def _laws(result: Result) -> str:
    plausible = result.plausible_laws
    kept = [law for law in ("half-normal", "exponential") if law in plausible]
    if len(kept) == 2:
        return "The inefficiency could be half-normal, exponential or truncated-normal."
    rejected = " and ".join(law for law in ("half-normal", "exponential") if law not in kept)
    rest = f", but cannot tell {kept[0]} from truncated-normal" if kept else ""
    fits = result.request.law in plausible
    advice = "" if fits else " These estimates assume a distribution that is ruled out."
    return f"The data rule out {rejected} inefficiency{rest}.{advice}"


def _limits(result: Result, frontier: FrontierEstimates, withheld: Withheld) -> str:
    if frontier.law != result.request.law:
        return (
            "The likelihood keeps rising as μ falls, so the truncated normal is reported as its "
            "limit, the exponential."
        )
    if Limit.ALPHA_ZERO in result.fit.limits:
        return (
            "The likelihood is highest at σᵤ = 0, where the fit is least squares. So the estimated "
            "inefficiencies are averages over all the frontiers that the data allow."
        )
    if Limit.ALPHA_STAR_UPPER in result.fit.limits:
        advice = "" if withheld.intervals else ": trust the intervals, not the estimates"
        return (
            "The likelihood is highest with almost no noise, and a frontier that passes through "
            f"the outermost rows. That often happens by chance{advice}."
        )
    return ""
