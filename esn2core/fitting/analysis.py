"""The fit, the profile of tau, the tests and the summary, from one search."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from esn2core.arrays import column_names
from esn2core.errors import InputError
from esn2core.fitting.comparison import Comparison, comparison_from
from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.estimate import Fit, checked_tau, estimates_text, fit_from
from esn2core.fitting.evidence.gather import Choice, Evidence, gather
from esn2core.fitting.evidence.summary import Interval, Summary, summary_of
from esn2core.fitting.frontiers.estimate import SIDES
from esn2core.fitting.frontiers.result import Side
from esn2core.fitting.profile import Profile, profile_from
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import Whitened, whiten
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.findings import Findings, findings_from, printed
from esn2core.fitting.wording.names import Names
from esn2core.fitting.wording.sentences import FULL_NAMES
from esn2core.likelihood import NanPolicy
from esn2core.samples import Sample
from esn2core.stored import Stored

_LEVEL = 0.95
_NO_EVIDENCE = (
    "This result holds no tests, summary or check of fit, as it was saved by an earlier version "
    "or built from its parts. AIC often favours a skewed model wrongly: run analyse on the data "
    "again for a verdict to rely on."
)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Stored):
    """The result of `analyse`.

    A result pickled by version 0.1 has only `fit`, `profile`, `comparison` and its verdict of the
    time, and one of 0.2 lacks `tau_interval`. What it cannot know is None.

    Attributes
    ----------
    fit, profile, comparison : Fit, Profile, Comparison
        The results of `fit`, `profile_tau` and `compare_models`, from one search.
    columns : tuple of str
        The names used.
    """

    fit: Fit
    profile: Profile
    comparison: Comparison
    # An old pickle finds these defaults on the class.
    columns: tuple[str, ...] | None = None
    _evidence: Evidence | None = None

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
        """The 95% interval of tau, whose open ends are infinite.

        It holds 0 exactly when `choice` is not "ESN", and is the whole line for "normal".
        """
        return self._evidence.tau_interval if self._evidence else None

    @property
    def p_fit(self) -> float | None:
        """The p-value of the ESN against any other law."""
        return self._evidence.misfit.p_value if self._evidence else None

    @property
    def choice(self) -> Choice | None:
        """The simplest of "normal", "SN" and "ESN" that the tests leave at the 5% level."""
        return self._evidence.choice if self._evidence else None

    @property
    def summary(self) -> Summary | None:
        """The cumulant coordinates with 95% intervals, which assume the model.

        The mean and the covariance are the sample's, and the shape is the best ESN's. With
        covariates, the mean is the one where they are 0, by `slopes`.
        """
        return self._evidence.moments.summary() if self._evidence else None

    @property
    def slopes(self) -> Summary | None:
        """The slopes with 95% intervals: covariate by covariate, and within each by column."""
        return self._slope_summary(self._evidence.slopes) if self._evidence else None

    @property
    def least_squares(self) -> Summary | None:
        """The same by least squares."""
        return self._slope_summary(self._evidence.least_squares) if self._evidence else None

    @property
    def warnings(self) -> tuple[str, ...] | None:
        """Why the model does not suit the data; empty if nothing was found."""
        return findings_of(self).all_warnings if self._evidence else None

    @property
    def verdict(self) -> str:
        """The warnings, the model that the data support, its shape, and what is known of tau."""
        if self._evidence:
            findings = findings_of(self)
            return " ".join([*findings.all_warnings, *findings.sentences])
        best = FULL_NAMES[min(self.comparison.rows, key=lambda row: row.aic).name]
        return (
            f"{self.fit.verdict} {self.profile.note} "
            f"Of the three models, the {best} has the lowest AIC."
        )

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        warnings, taus = self.warnings, self.tau_interval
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
        }

    def _slope_summary(self, intervals: Sequence[Interval]) -> Summary:
        return summary_of(
            formatting.slope_labels(self.fit.slope_names, self.columns or ()), intervals
        )

    def __repr__(self) -> str:
        if self._evidence:
            return printed(findings_of(self), self.fit.n)
        notes = map(formatting.paragraph, (self.verdict, _NO_EVIDENCE))
        return "\n\n".join([estimates_text(self.fit), str(self.comparison), *notes])


def findings_of(analysis: Analysis, write: Callable[[str], str] = formatting.printable) -> Findings:
    """The analysis as sentences, tables and shapes to draw. Users' names pass through `write`."""
    if analysis._evidence is None or analysis.columns is None:
        raise InputError(_NO_EVIDENCE)
    names = Names.of(analysis.fit, analysis.columns, write)
    return findings_from(analysis._evidence, analysis.fit, analysis.comparison, names)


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

    Print the result for the verdict and its tables. It is deterministic.

    Parameters
    ----------
    y : array_like or Sample
        As in `fit`. A `Sample` brings its names, its covariates and the reader's warnings.
    tau : float, optional
        Holds tau in `Analysis.fit` alone. The tests and intervals always leave it free.
    penalised : bool, default False
        Applies to `Analysis.fit` and `Analysis.profile` alone.
    columns : str or sequence of str, optional
        Names for the text; by default a frame's own. If a frame has columns of these names, it
        selects them.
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
    meter, tau = Meter(progress), checked_tau(tau)
    y, names = _named(y, columns)
    sample = whiten(y, nan_policy, covariates)
    if names is None:
        names = ("y",) if sample.k == 1 else ("y1", "y2")
    if len(names) != sample.k:
        wanted = "1 name" if sample.k == 1 else "2 names"
        raise InputError(f"columns must hold {wanted}, one for each column of y, got {len(names)}")
    return _analysis(sample, names, meter, tau=tau, penalised=penalised)


def analyse_frontier(sample: Sample, side: Side, progress: Progress | None = None) -> Analysis:
    """`analyse` with the skewness held to a frontier's side, so that it agrees with `frontier`."""
    return _analysis(whiten(sample), sample.columns, Meter(progress), side=SIDES[side])


def _analysis(
    sample: Whitened,
    names: tuple[str, ...],
    meter: Meter,
    *,
    tau: float | None = None,
    penalised: bool = False,
    side: float | None = None,
) -> Analysis:
    profiling, fitting, comparing, testing = meter.split(20, 1, 5 if penalised else 1, 3)
    search = Search(sample, penalised=penalised, side=side)
    profile = profile_from(search, _LEVEL, profiling)
    result = fit_from(search, tau, fitting)
    plain = Search(sample, penalised=False, side=side) if penalised else search
    comparison = comparison_from(plain, comparing)
    analysis = Analysis(result, profile, comparison, names, gather(plain, testing))
    meter.finish()
    return analysis


def _named(y: Any, columns: str | Sequence[str] | None) -> tuple[Any, tuple[str, ...] | None]:
    own = column_names(y)
    if isinstance(y, Sample):
        return y, y.columns if columns is None else _named(y.values, columns)[1]
    if columns is None:
        return y, own
    several = isinstance(columns, Iterable) and not isinstance(columns, str)
    names = tuple(columns) if several else (columns,)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"columns must be names, as text, got {columns!r}")
    if own and hasattr(y, "columns") and not set(names).isdisjoint(own):
        # To take a frame's own names as mere labels could put them on the wrong columns.
        if unknown := [name for name in names if name not in own]:
            raise InputError(f"y has no column {unknown[0]!r}: it has {', '.join(map(repr, own))}")
        y = y[[y.columns[own.index(name)] for name in names]]
    return y, tuple(map(str, names))
