"""Repeated sampling: the spread of many estimates beside their asymptotic standard errors."""

from __future__ import annotations

import multiprocessing
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from esn2core import checks
from esn2core.arrays import BoolArray, FloatArray, as_floats, read_only
from esn2core.coordinates import to_coordinates
from esn2core.distribution import ESN
from esn2core.errors import InputError
from esn2core.fitting.coverage import SYSTEMS, Ratios, errors_at, likelihood_ratio, share_covered
from esn2core.fitting.diagnosis import limits_of
from esn2core.fitting.estimate import asymptotic_errors
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import fewest_rows, whiten
from esn2core.fitting.wording import formatting
from esn2core.parameters import Coordinates, dimension, parameter_names, unpack
from esn2core.stored import Stored

Map = Callable[..., Iterable[Any]]
_NORMAL_INTERQUARTILE_RANGE = 1.3489795003921634
LACKS_COVERAGE = (
    "This run was saved by an earlier version of esn2, so it lacks the Wald coverage and the "
    "likelihood ratios. Run it again to get them."
)


@dataclass(frozen=True, eq=False, repr=False)
class Experiment(Stored):
    """The result of `sampling_experiment`. Every summary counts every fit, at a limit or not.

    Attributes
    ----------
    dp, n, tau_known, penalised : ndarray, int, bool, bool
        The arguments of `sampling_experiment`.
    estimates : ndarray, shape (repetitions, p)
        Each fit's dp.
    at_limit, converged : ndarray of bool, shape (repetitions,)
        Whether each fit ran to a `Limit`, and whether it converged.
    promised : ndarray, shape (p,)
        The asymptotic standard errors, from the expected information at the true dp. They are NaN
        for a known tau, and inf at alpha = 0.
    likelihood_ratios : ndarray of shape (repetitions,), or None
        For each sample, 2 (maximum - `profile_loglik` at the true dp). This tests alpha, and tau
        unless it is known, so its nominal chi-squared law has k + 1 or k degrees of freedom. The
        maximum has no penalty even if the estimates do, and may lie at a limit. It is None in a
        pickle from a version that did not record it.
    """

    dp: FloatArray
    n: int
    tau_known: bool
    penalised: bool
    estimates: FloatArray
    at_limit: BoolArray
    converged: BoolArray
    promised: FloatArray
    likelihood_ratios: FloatArray | None = None
    # The standard errors at each estimate, in each of `SYSTEMS`: (repetitions, 3, p).
    _wald_errors: FloatArray | None = None

    @property
    def wald_coverage(self) -> FloatArray | None:
        """The share of the 95% Wald intervals that hold the true value, shape (p,).

        An interval is the estimate, penalised or not, plus or minus 1.96 standard errors from the
        expected information at that estimate. A fit at a limit uses the information at the limit.
        An infinite error gives the whole line, which covers. An error that cannot be computed
        counts as a miss. The share is NaN for a known tau. It is None in a pickle from a version
        that did not record the errors.
        """
        return None if self._wald_errors is None else spreads_in(self, "direct").wald_coverage

    @property
    def share_at_limit(self) -> float:
        """The share of the fits that ran to a limit."""
        return float(self.at_limit.mean())

    @property
    def spread(self) -> FloatArray:
        """The standard deviation of each parameter's estimates, shape (p,)."""
        return _spread(self.estimates - self.dp)

    @property
    def robust_spread(self) -> FloatArray:
        """The standard deviation of the normal with the same interquartile range, shape (p,)."""
        return _robust_spread(self.estimates)

    def __repr__(self) -> str:
        median = np.median(self.estimates, axis=0)
        values = np.array([self.dp, median, self.promised, self.spread, self.robust_spread]).T
        rows = [["", "true", "median", "promised", "spread", "robust spread"]]
        for name, row in zip(parameter_names(dimension(len(self.dp))), values, strict=True):
            rows.append([name, *(formatting.cell(value, 4) for value in row)])
        intervals = LACKS_COVERAGE
        if (coverage := self.wald_coverage) is not None:
            cells = ("" if np.isnan(share) else f"{share:.0%}" for share in coverage)
            for line, cell in zip(rows, ["Wald coverage", *cells], strict=True):
                line.append(cell)
            ratios = ratios_of(self)
            intervals = (
                f"{ratios.covered:.0%} of the likelihood ratios are under the nominal 95% point of "
                f"chi-squared({ratios.degrees}). {unusable_errors(spreads_in(self, 'direct'))}"
            )
        fits = "penalised fits" if self.penalised else "fits"
        known = ", tau known" if self.tau_known else ""
        return (
            f"{len(self.estimates)} {fits} to samples of {self.n} rows"
            f"{known}\n\n{formatting.table(rows)}\n\n"
            f"{self.share_at_limit:.0%} ran to a limit; {(~self.converged).sum()} did not converge."
            f"\n{formatting.paragraph(intervals.strip())}"
        )


@dataclass(frozen=True, eq=False)
class Spreads:
    """An experiment's results in one system of coordinates."""

    names: tuple[str, ...]
    true: FloatArray  # (p,)
    estimates: FloatArray  # (repetitions, p)
    promised: FloatArray  # (p,), NaN for the last coordinate if tau is known
    spread: FloatArray  # (p,), NaN until there are two fits
    robust_spread: FloatArray  # (p,), likewise
    wald_errors: FloatArray  # (repetitions, p), at each estimate; NaN if the experiment lacks them
    wald_coverage: FloatArray  # (p,), NaN wherever `promised` is, or if the experiment lacks it


def spreads_in(experiment: Experiment, coordinates: Coordinates) -> Spreads:
    dp, known = experiment.dp, experiment.tau_known
    true, estimates = (to_coordinates(x, coordinates) for x in (dp, experiment.estimates))
    errors, coverage = np.full(estimates.shape, np.nan), np.full(len(dp), np.nan)
    if experiment._wald_errors is not None:
        errors = experiment._wald_errors[:, SYSTEMS.index(coordinates)]
        coverage = share_covered(estimates - true, errors, known)
    return Spreads(
        names=parameter_names(dimension(len(dp)), coordinates),
        true=true,
        estimates=estimates,
        promised=errors_at(dp, experiment.n, known, coordinates),
        spread=_spread(estimates - true),
        robust_spread=_robust_spread(estimates),
        wald_errors=errors,
        wald_coverage=coverage,
    )


def unusable_errors(spreads: Spreads) -> str:
    """How the coverage counts the fits that have an infinite or missing error, if there are any."""
    errors = spreads.wald_errors[:, ~np.isnan(spreads.wald_coverage)]
    kinds = (
        (np.isinf(errors), "an infinite standard error, which counts as covering"),
        (np.isnan(errors), "no standard error, which counts as a miss"),
    )
    counts = ((int(found.any(axis=1).sum()), words) for found, words in kinds)
    return " ".join(
        f"{n} {'fit has' if n == 1 else 'fits have'} {words}." for n, words in counts if n
    )


def ratios_of(experiment: Experiment) -> Ratios:
    if experiment.likelihood_ratios is None:
        raise InputError(LACKS_COVERAGE)
    tested = dimension(len(experiment.dp)) + (not experiment.tau_known)
    return Ratios(experiment.likelihood_ratios, tested)


def sampling_experiment(
    dp: ArrayLike,
    n: int,
    repetitions: int,
    *,
    tau_known: bool = False,
    penalised: bool = False,
    random_state: int | np.random.Generator | None = None,
    workers: int | Map = 1,
    progress: Progress | None = None,
) -> Experiment:
    """Fit many simulated samples, to see how well the standard errors and intervals hold.

    Parameters
    ----------
    dp : array_like, shape (4,) or (8,)
        The true parameters.
    n, repetitions : int
        The rows in each sample, and the number of samples.
    tau_known : bool, default False
        Hold tau at its true value.
    penalised : bool, default False
        As in `fit`.
    random_state : int or numpy.random.Generator, optional
        A seed gives the same result for any `workers`.
    workers : int or callable, default 1
        A number of processes, -1 for all cores, or a function like `map` that returns results or
        futures in order. Processes are spawned, so a script needs its ``__main__`` guard.
    progress : callable, optional
        As in `fit`. It counts repetitions.

    Returns
    -------
    Experiment

    Examples
    --------
    >>> from esn2core import sampling_experiment
    >>> experiment = sampling_experiment([0, 1, 3, 0], 100, 10, random_state=0)
    >>> experiment.estimates.shape, experiment.share_at_limit
    ((10, 4), 0.4)
    >>> experiment.wald_coverage.shape, experiment.likelihood_ratios.shape
    ((4,), (10,))
    """
    tell = Meter(progress).callback or (lambda done, total: None)
    stages = growing_experiment(
        dp,
        n,
        repetitions,
        tau_known=tau_known,
        penalised=penalised,
        random_state=random_state,
        workers=workers,
    )
    with closing(stages):
        for experiment in stages:
            tell(len(experiment.estimates), int(repetitions))
    return experiment


def growing_experiment(
    dp: ArrayLike,
    n: int,
    repetitions: int,
    *,
    tau_known: bool = False,
    penalised: bool = False,
    random_state: int | np.random.Generator | None = None,
    workers: int | Map = 1,
) -> Generator[Experiment, None, None]:
    """Yield the partial result of `sampling_experiment` before the first fit and after each fit."""
    dp = read_only(as_floats(dp, "dp"))
    k = unpack(dp).k
    if dp.ndim != 1 or k > 2:
        raise InputError(f"dp must be one vector of length 4 or 8, got shape {dp.shape}")
    n = checks.count(n, "n", least=fewest_rows(k), noun="a whole number")
    repetitions = checks.count(repetitions, "repetitions", least=2, noun="a whole number")
    promised = asymptotic_errors(dp, n, tau_known=tau_known)
    seeds = checks.seeds(random_state, repetitions)
    # One array for each value that `_repetition` returns.
    records = (
        np.empty((repetitions, len(dp))),
        np.empty(repetitions, dtype=bool),
        np.empty(repetitions, dtype=bool),
        np.empty(repetitions),
        np.empty((repetitions, len(SYSTEMS), len(dp))),
    )

    def stage(done: int) -> Experiment:
        views: list[Any] = [record[:done] for record in records]
        for view in views:
            view.flags.writeable = False
        fits, at_limit, converged, ratios, errors = views
        settings = dp, n, bool(tau_known), bool(penalised)
        return Experiment(*settings, fits, at_limit, converged, promised, ratios, errors)

    with mapper(workers, repetitions) as apply:
        yield stage(0)
        for i, outcome in enumerate(
            apply(partial(_repetition, dp, n, tau_known, penalised), seeds)
        ):
            for record, value in zip(records, outcome, strict=True):
                record[i] = value
            yield stage(i + 1)


def _spread(errors: FloatArray) -> FloatArray:
    if len(errors) < 2:
        return np.full(errors.shape[1], np.nan)
    spread: FloatArray = errors.std(axis=0, ddof=1)
    return spread


def _robust_spread(estimates: FloatArray) -> FloatArray:
    if len(estimates) < 2:
        return np.full(estimates.shape[1], np.nan)
    lower, upper = np.quantile(estimates, [0.25, 0.75], axis=0)
    spread: FloatArray = (upper - lower) / _NORMAL_INTERQUARTILE_RANGE
    return spread


def _repetition(
    dp: FloatArray, n: int, tau_known: bool, penalised: bool, seed: int
) -> tuple[FloatArray, bool, bool, float, list[FloatArray]]:
    search = Search(whiten(ESN.from_dp(dp).rvs(n, random_state=seed)), penalised=penalised)
    tau = float(dp[-1]) if tau_known else None
    maximum = search.best(tau, Meter())
    estimate, at_limit = search.dp(maximum), bool(limits_of(maximum, tau_fixed=tau_known))
    errors = [errors_at(estimate, n, tau_known, coordinates) for coordinates in SYSTEMS]
    return estimate, at_limit, maximum.converged, likelihood_ratio(search, dp, tau), errors


@contextmanager
def mapper(workers: int | Map, tasks: int) -> Iterator[Map]:
    """A function like `map`, for a list of this many tasks, that runs on the given workers."""
    if callable(workers):
        yield partial(_results, workers)
        return
    if not isinstance(workers, int | np.integer) or (workers < 1 and workers != -1):
        raise InputError(
            f"workers must be a positive whole number, -1 or a callable like map, got {workers!r}"
        )
    count = min((os.cpu_count() or 1) if workers == -1 else int(workers), tasks)
    if count == 1:
        yield map
        return
    # Forking a process that has threads, such as a server, can deadlock.
    pool = ProcessPoolExecutor(count, mp_context=multiprocessing.get_context("spawn"))
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def _results(apply: Map, function: Callable[..., Any], tasks: list[Any]) -> Iterator[Any]:
    """The results of a user's map, which may hand back futures."""
    count = 0
    for count, outcome in enumerate(apply(function, tasks), start=1):
        if count <= len(tasks):
            yield outcome.result() if hasattr(outcome, "result") else outcome
    if count != len(tasks):
        raise InputError(f"workers must return {len(tasks)} results, got {count}")
