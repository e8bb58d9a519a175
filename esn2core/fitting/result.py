"""Run one search for a request. `Analysis` and `Frontier` are views of the `Result`."""

import math
from dataclasses import dataclass, replace

from esn2core.arrays import column_names
from esn2core.errors import InputError
from esn2core.fitting.comparison import Comparison, comparison_from
from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.diagnosis import Limit
from esn2core.fitting.estimate import Fit, fit_at, fit_from
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.evidence.gather import Choice, Evidence, gather
from esn2core.fitting.evidence.prediction import Predictor
from esn2core.fitting.profile import Profile, profile_from
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.request import LAWS, Law, Request
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import whiten
from esn2core.likelihood import NanPolicy
from esn2core.samples import Sample

_LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class Result:
    request: Request
    columns: tuple[str, ...]
    fit: Fit  # as requested
    profile: Profile
    comparison: Comparison
    evidence: Evidence
    # The model that the tests chose, fitted to the residuals of least squares. A frontier has none.
    chosen: Fit | None = None
    predictor: Predictor | None = None

    @property
    def shown(self) -> Fit:
        """The fit that every table and plot describes."""
        return self.fit if self.request.names_a_model or self.chosen is None else self.chosen

    @property
    def shown_model(self) -> Choice:
        """The model of `shown` if the user named none. Version 0.2 saved only the ESN."""
        return self.evidence.choice if self.chosen else "ESN"

    @property
    def frontier_slopes(self) -> list[Interval]:
        """The maximum-likelihood slopes, as is usual for frontiers, with posterior intervals."""
        pairs = zip(self.fit.slopes[:, 0].tolist(), self.evidence.slopes, strict=True)
        return [Interval.containing(slope, *interval[1:]) for slope, interval in pairs]

    @property
    def plausible_laws(self) -> tuple[Law, ...]:
        """The distributions of inefficiency whose tau the data do not rule out."""
        low, high = self.evidence.tau_interval or (-math.inf, math.inf)
        return tuple(law for law, tau in LAWS.items() if tau is None or low <= tau <= high)


def result_for(
    y: Data,
    request: Request,
    progress: Progress | None = None,
    *,
    covariates: Covariates = None,
    columns: tuple[str, ...] | None = None,
    nan_policy: NanPolicy = "raise",
) -> Result:
    """The arguments are those of `analyse`, except that `columns` only names the columns of y."""
    meter, sample = Meter(progress), whiten(y, nan_policy, covariates)
    penalised, frontier = request.penalised, request if request.side else None
    if frontier and sample.k != 1:
        raise InputError(f"y must have 1 column for a frontier, got {sample.k}")
    if columns is None:
        names = y.columns if isinstance(y, Sample) else column_names(y)
        columns = names or (("y",) if sample.k == 1 else ("y1", "y2"))
    if len(columns) != sample.k:
        wanted = "1 name" if sample.k == 1 else "2 names"
        raise InputError(
            f"columns must hold {wanted}, one for each column of y, got {len(columns)}"
        )
    shares = meter.split(20, 5 if penalised else 1, 1, 3, 0 if frontier else 3)
    profiling, comparing, fitting, testing, choosing = shares
    search = Search(sample, penalised=penalised, side=request.angle)
    profile = profile_from(search, _LEVEL, profiling)
    unpenalised = Search(sample, penalised=False) if penalised else search
    comparison = comparison_from(unpenalised, comparing)
    # Fit last, since the searches above may find a higher maximum.
    fit = fit_from(search, request.tau, fitting)
    evidence = gather(unpenalised, testing, frontier)
    result = Result(request, columns, fit, profile, comparison, evidence)
    if not frontier:
        chosen, predictor = _chosen_model(unpenalised, evidence.choice, choosing)
        result = replace(result, chosen=replace(chosen, residuals=None), predictor=predictor)
    meter.finish()
    return result


def _chosen_model(unpenalised: Search, choice: Choice, meter: Meter) -> tuple[Fit, Predictor]:
    """The fit of the model that the tests chose, and a predictor.

    The predictor always uses the penalty, because a cut gives almost no probability to a new row
    just beyond it.
    """
    sample = unpenalised.sample
    search = Search(sample.residuals(), penalised=False) if sample.n_covariates else unpenalised
    if choice == "normal":
        normal = fit_at(search, Candidate.normal(0.0), tau_fixed=True)
        return normal, Predictor.of(sample, normal.dp)
    tau, (first, second) = 0.0 if choice == "SN" else None, meter.split(1, 1)
    likeliest = fit_from(search, tau, first)
    finite = fit_from(Search(search.sample, penalised=True), tau, second)
    # If the tests chose the skew-normal, they found no evidence of a cut.
    by_chance = choice == "SN" and Limit.ALPHA_STAR_UPPER in likeliest.limits
    return finite if by_chance else likeliest, Predictor.of(sample, finite.dp)
