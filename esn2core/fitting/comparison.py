"""The normal, skew-normal and extended skew-normal models side by side."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from scipy.special import chdtrc

from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.diagnosis import Limit, is_near_normal
from esn2core.fitting.estimate import Fit, fit_from
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten
from esn2core.fitting.wording import formatting
from esn2core.likelihood import NanPolicy
from esn2core.stored import Stored


@dataclass(frozen=True)
class ModelRow(Stored):
    """One model of a `Comparison`.

    Attributes
    ----------
    name : str
        "normal", "SN" or "ESN".
    parameters : int
        The number of parameters, including slopes.
    loglik, aic : float
        At the model's maximum.
    p_value : float or None
        From the usual likelihood-ratio test of tau = 0. Only the ESN's row can have a p-value,
        and only if neither fit is at a limit and the skew-normal is clearly not normal.
    note : str
        What the p-value is, or why there is none.
    """

    name: str
    parameters: int
    loglik: float
    aic: float
    p_value: float | None
    note: str


@dataclass(frozen=True, repr=False)
class Comparison(Stored):
    """The result of `compare_models`.

    Attributes
    ----------
    rows : tuple of ModelRow
        Named "normal", "SN" and "ESN", in that order.
    """

    rows: tuple[ModelRow, ...]

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        return {"format_version": formatting.FORMAT_VERSION, "rows": list(map(asdict, self.rows))}

    def __repr__(self) -> str:
        cells = [["model", "parameters", "log-likelihood", "AIC", "p-value"]]
        cells += [
            [
                r.name,
                str(r.parameters),
                f"{r.loglik:.3f}",
                f"{r.aic:.3f}",
                formatting.cell(r.p_value, 3),
            ]
            for r in self.rows
        ]
        notes = "\n".join(formatting.paragraph(f"{row.name}: {row.note}") for row in self.rows[1:])
        advice = formatting.paragraph(
            "AIC favours a skewed model on most normal samples; analyse gives calibrated tests."
        )
        title = "Models compared by maximum likelihood"
        return f"{title}\n\n{formatting.table(cells)}\n\n{notes}\n{advice}"


def compare_models(
    y: Data,
    *,
    covariates: Covariates = None,
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> Comparison:
    """Fit the normal, the skew-normal and the ESN, each without a penalty.

    AIC favours a skewed model on most normal samples, so choose among them with `analyse`.

    Parameters
    ----------
    y, covariates, nan_policy, progress
        As in `fit`.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> from esn2core import compare_models, load_example
    >>> rows = compare_models(load_example("engel_curve")).rows
    >>> [(row.name, round(row.loglik, 1)) for row in rows]
    [('normal', 135.0), ('SN', 140.6), ('ESN', 140.8)]
    """
    meter, sample = Meter(progress), whiten(y, nan_policy, covariates)
    result = comparison_from(Search(sample, penalised=False), meter)
    meter.finish()
    return result


def comparison_from(search: Search, meter: Meter) -> Comparison:
    free, fixed = meter.split(4, 1)
    fit_from(search, None, free)
    search.offer(search.best(0.0, fixed))
    sn, esn = (fit_from(search, tau, fixed.end_only()) for tau in (0.0, None))
    normal, count = search.sample.normal_loglik, len(esn.dp) + esn.slopes.size - 1 - esn.k
    singular = (
        "No p-value against the normal: the information is singular at alpha = 0, so the "
        "chi-squared test does not apply."
    )
    return Comparison(
        (
            ModelRow("normal", count, normal, 2 * (count - normal), None, "The baseline."),
            ModelRow("SN", count + sn.k, sn.loglik, sn.aic, None, singular),
            ModelRow("ESN", count + esn.k + 1, esn.loglik, esn.aic, *_test_of_tau(normal, sn, esn)),
        )
    )


def _test_of_tau(normal_loglik: float, sn: Fit, esn: Fit) -> tuple[float | None, str]:
    """The likelihood-ratio test of tau = 0, if its regularity conditions hold."""
    refusal = "No p-value against the SN:"
    if Limit.ALPHA_ZERO in sn.limits or is_near_normal(sn.loglik - normal_loglik, sn.k):
        return None, f"{refusal} its fit does not rule out alpha = 0, where tau has no effect."
    for name, result in (("ESN", esn), ("SN", sn)):
        if not result.converged:
            return None, f"{refusal} the {name} fit did not converge."
        if result.limits:
            reached = " and ".join(limit.description for limit in result.limits)
            return None, (
                f"{refusal} the {name} fit ends with {reached}, so the chi-squared test does "
                "not apply."
            )
    statistic = 2 * max(esn.loglik - sn.loglik, 0.0)
    return float(chdtrc(1, statistic)), (
        "The p-value is the likelihood-ratio test of tau = 0, on 1 degree of freedom."
    )
