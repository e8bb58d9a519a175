"""`analyse`, and the `Analysis` that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, column_names
from esn2core.distribution import ESN
from esn2core.errors import InputError
from esn2core.fitting.comparison import Comparison
from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.estimate import Fit, estimates_text
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.evidence.gather import Choice, Evidence
from esn2core.fitting.evidence.prediction import Predictor
from esn2core.fitting.profile import Profile
from esn2core.fitting.progress import Progress
from esn2core.fitting.report.sections import Report, report_of
from esn2core.fitting.report.verdict import FULL_NAMES
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.request import Request
from esn2core.fitting.result import Result, result_for
from esn2core.fitting.summary import Summary, summary_of
from esn2core.fitting.wording import formatting
from esn2core.likelihood import NanPolicy
from esn2core.parameters import parameter_names
from esn2core.samples import Sample
from esn2core.stored import Stored

_NO_EVIDENCE = (
    "This result holds no tests or summary, as it was saved by an earlier version or was not made "
    "by analyse. AIC often favours a skewed model wrongly: run analyse on the data again for a "
    "reliable verdict."
)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Stored):
    """The result of `analyse`.

    The printed result describes `chosen`, and leaves out numbers that would mislead. The attributes
    still hold them, and `withheld` names those attributes.

    Older pickles still open, with None for the attributes that they lack. A pickle of version 0.1
    has only `fit`, `profile`, `comparison` and that version's verdict. A pickle of version 0.2
    lacks `tau_interval`. A pickle from before version 0.4 can predict only through its `fit`.

    Attributes
    ----------
    fit, profile, comparison : Fit, Profile, Comparison
        The results of `fit`, `profile_tau` and `compare_models`, from one search.
    columns : tuple of str
        The names of the columns of y.
    """

    fit: Fit
    profile: Profile
    comparison: Comparison
    # An old pickle lacks these fields, and so takes the defaults.
    columns: tuple[str, ...] | None = None
    _evidence: Evidence | None = None
    _chosen: Fit | None = None
    _predictor: Predictor | None = None

    @property
    def p_normal(self) -> float | None:
        """The p-value of the normal model against a skewed one."""
        return self._evidence.p_normal if self._evidence else None

    @property
    def p_skew_normal(self) -> float | None:
        """The p-value of tau = 0 against a free tau."""
        return self._evidence.p_skew_normal if self._evidence else None

    @property
    def tau_interval(self) -> tuple[float, float] | None:
        """The 95% interval of tau. An end is infinite if the data give no bound on that side.

        It excludes 0 if and only if `choice` is "ESN". If `choice` is "normal" it is (-inf, inf).
        """
        return self._evidence.tau_interval if self._evidence else None

    @property
    def p_fit(self) -> float | None:
        """The p-value of the goodness-of-fit test of the ESN."""
        return self._evidence.misfit.p_value if self._evidence else None

    @property
    def choice(self) -> Choice | None:
        """The simplest of "normal", "SN" and "ESN" that the tests do not reject at the 5% level."""
        return self._evidence.choice if self._evidence else None

    @property
    def chosen(self) -> Fit:
        """The fit that the report prints: the model of `choice`, unless you asked for another.

        With covariates, that model is fitted to the residuals of least squares and has no slopes.
        A skew-normal is penalised if its alpha would be infinite. If you held tau or asked for the
        penalty, or if the pickle is from before version 0.3, this is `fit`.
        """
        return result_of(self).shown if self._evidence else self.fit

    @property
    def withheld(self) -> tuple[str, ...] | None:
        """The attributes whose numbers the report leaves out, and which should not be quoted.

        "summary" and "slopes" mean that the model does not suit the data. That affects their
        intervals which assume it, and any standard errors of `chosen`. "chosen" means that this fit
        is at a limit, where its `dp` only shows where the search stopped. "tau_interval" means that
        the model does not suit the data, or that they may be normal.
        """
        if not self._evidence:
            return None
        withheld = Withheld.of(result_of(self))
        reasons = {
            "summary": withheld.intervals,
            "slopes": withheld.intervals and bool(self.fit.slope_names),
            "chosen": withheld.direct,
            "tau_interval": withheld.tau,
        }
        return tuple(name for name, holds in reasons.items() if holds)

    @property
    def summary(self) -> Summary | None:
        """The cumulant coordinates with 95% intervals, which assume the model.

        The mean and the covariance are those of the sample. The skewness and the kurtosis are those
        of the best ESN. With covariates, the mean is the intercept that goes with `slopes`.
        """
        if not self._evidence:
            return None
        names = parameter_names(self.fit.k, "cumulant")
        return summary_of(names, self._evidence.moments.cumulant_coordinates())

    @property
    def slopes(self) -> Summary | None:
        """The ESN's slopes with 95% intervals, ordered by covariate and then by column.

        They assume that the errors have the same distribution in every row, and are biased if the
        spread changes. Report `least_squares` unless you know that the spread is constant.
        """
        return self._slope_summary(self._evidence.slopes) if self._evidence else None

    @property
    def least_squares(self) -> Summary | None:
        """The slopes by least squares, with 95% intervals that allow for a changing spread."""
        return self._slope_summary(self._evidence.least_squares) if self._evidence else None

    @property
    def warnings(self) -> tuple[str, ...] | None:
        """Why the model does not suit the data; empty if nothing was found."""
        return self._report().warnings if self._evidence else None

    @property
    def verdict(self) -> str:
        """The warnings, the model that the data support, its shape, and what is known of tau."""
        if self._evidence:
            return self._report().verdict
        best = FULL_NAMES[min(self.comparison.rows, key=lambda row: row.aic).name]
        return (
            f"{self.fit.verdict} {self.profile.note} "
            f"Of the three models, the {best} has the lowest AIC."
        )

    def predict(self, covariates: Covariates = None) -> FloatArray:
        """The mean of y at each row of new covariates, by least squares, shape (m, k)."""
        return self._checked_predictor().line.heights(self.fit._coding.design(covariates))

    def predict_quantiles(self, q: ArrayLike, covariates: Covariates = None) -> FloatArray:
        """Each column's quantiles under `predict_distribution`, at the probabilities q.

        The result has the shape of q, followed by (m, k) for m new rows and k columns.
        """
        return self._checked_predictor().quantiles(q, self.fit._coding.design(covariates))

    def predict_distribution(self, covariates: Covariates = None) -> tuple[ESN, ...]:
        """The distribution of a new y at each row of new covariates.

        It is the model of `choice`, with alpha kept finite, centred on the line of least squares.
        It allows for the uncertainty of that line, and assumes the same spread in every row.
        """
        return self._checked_predictor().distributions(self.fit._coding.design(covariates))

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        warnings, taus, withheld = self.warnings, self.tau_interval, self.withheld
        return {
            "format_version": formatting.FORMAT_VERSION,
            "fit": self.fit.to_dict(),
            "profile": self.profile.to_dict(),
            "comparison": self.comparison.to_dict(),
            "verdict": self.verdict,
            "columns": None if self.columns is None else list(self.columns),
            "warnings": None if warnings is None else list(warnings),
            "choice": self.choice,
            "p_normal": self.p_normal,
            "p_skew_normal": self.p_skew_normal,
            "p_fit": self.p_fit,
            "tau_interval": None if taus is None else list(map(formatting.finite_or_none, taus)),
            "summary": self.summary and self.summary.to_dict(),
            "slopes": self.slopes and self.slopes.to_dict(),
            "least_squares": self.least_squares and self.least_squares.to_dict(),
            "chosen": self.chosen.to_dict(),
            "withheld": None if withheld is None else list(withheld),
        }

    def _slope_summary(self, intervals: Sequence[Interval]) -> Summary:
        return summary_of(
            formatting.slope_labels(self.fit.slope_names, self.columns or ()), intervals
        )

    def _checked_predictor(self) -> Predictor:
        if self._predictor is None:
            raise InputError(
                "this result was saved by an earlier version or was not made by analyse, so only "
                "its fit can predict: run analyse on the data again"
            )
        return self._predictor

    def _report(self) -> Report:
        return report_of(result_of(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        evidence = state.get("_evidence")
        if isinstance(evidence, dict) and "simpler" in evidence:  # version 0.3 kept _chosen there
            state = state | {"_chosen": evidence["simpler"]}
        super().__setstate__(state)

    def _repr_html_(self) -> str | None:
        return self._report().as_html() if self._evidence else None

    def __repr__(self) -> str:
        if self._evidence:
            return self._report().as_text()
        notes = map(formatting.paragraph, (self.verdict, _NO_EVIDENCE))
        return "\n\n".join([estimates_text(self.fit), str(self.comparison), *notes])


def analysis_of(result: Result) -> Analysis:
    parts = result.fit, result.profile, result.comparison, result.columns, result.evidence
    return Analysis(*parts, result.chosen, result.predictor)


def result_of(analysis: Analysis) -> Result:
    """The inverse of `analysis_of`. The request is recovered from the fit."""
    fit, columns, evidence = analysis.fit, analysis.columns, analysis._evidence
    if evidence is None or columns is None:
        raise InputError(_NO_EVIDENCE)
    request = Request(float(fit.dp[-1]) if fit.tau_fixed else None, fit.penalised)
    parts = fit, analysis.profile, analysis.comparison, evidence
    return Result(request, columns, *parts, analysis._chosen, analysis._predictor)


def analyse(
    y: Data,
    tau: float | None = None,
    *,
    covariates: Covariates = None,
    penalised: bool = False,
    columns: str | Sequence[str] | None = None,
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> Analysis:
    """Say which model the data support, whether it fits them, and how precise it is.

    Print the result for the verdict and its tables. The same data always give the same result.

    Parameters
    ----------
    y : array_like or Sample
        As in `fit`. A `Sample` brings its names, its covariates and the reader's warnings.
    tau : float, optional
        Holds tau at this value in `Analysis.fit` only. The tests, intervals and predictions leave
        tau free.
    penalised : bool, default False
        Keeps alpha finite with a penalty, in `Analysis.fit` and `Analysis.profile` only.
    columns : str or sequence of str, optional
        The names to print for the columns of y. If y is a data frame, they default to its column
        names, and giving some of those names selects those columns.
    covariates, nan_policy, progress
        As in `fit`.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> from esn2core import analyse, load_example
    >>> result = analyse(load_example("nhanes"))
    >>> result.choice, result.warnings
    ('ESN', ())
    >>> low, high = result.tau_interval
    >>> low < high < 0
    True
    """
    request, (y, names) = Request.of_fit(tau, penalised), _named(y, columns)
    return analysis_of(
        result_for(
            y, request, progress, covariates=covariates, columns=names, nan_policy=nan_policy
        )
    )


def _named(y: Any, columns: str | Sequence[str] | None) -> tuple[Any, tuple[str, ...] | None]:
    if columns is None:
        return y, None
    present = None if isinstance(y, Sample) else column_names(y)
    several = isinstance(columns, Iterable) and not isinstance(columns, str)
    names = tuple(columns) if several else (columns,)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"columns must be names, as text, got {columns!r}")
    if present and hasattr(y, "columns") and not set(names).isdisjoint(present):
        # Select by name, since relabelling in order could put these names on the wrong columns.
        if unknown := [name for name in names if name not in present]:
            listed = ", ".join(map(repr, present))
            raise InputError(f"y has no column {unknown[0]!r}: it has {listed}")
        y = y[[y.columns[present.index(name)] for name in names]]
    return y, tuple(map(str, names))
