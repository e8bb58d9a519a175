"""The global search: scan a grid, maximise on binned rows, then refine on all the rows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.progress import Meter
from esn2core.fitting.request import checked_penalised
from esn2core.fitting.search.cuts import tilted_cuts
from esn2core.fitting.search.newton import maximise, tie_tolerance, try_limits
from esn2core.fitting.search.objective import Candidate, Objective, penalty
from esn2core.fitting.search.rows import WeightedRows, directions
from esn2core.fitting.search.scan import Grid, Scan
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import TAU_MAX

SCANNED_TAUS = (-TAU_MAX, -5.0, -2.0, -1.0, 0.0, 0.75, 1.5, 2.25, 3.0, 3.75, 4.5)
_ALWAYS_SCANNED = 7
_STARTS_AT_ONE_TAU = 8
_STARTS_WITH_FREE_TAU = 14
_MOST_REFINED = 4


class Search:
    """The maxima of one sample's likelihood. Each is cached, since several results need it."""

    def __init__(self, sample: Whitened, *, penalised: bool, side: float | None = None) -> None:
        """For one column, `side` fixes the angle of the skewing direction at 0 or pi."""
        self.sample, self.side = sample, side
        self.exact = Objective(
            WeightedRows.of_rows(sample.x, sample.z), checked_penalised(penalised)
        )
        self.binned = Objective(self.exact.rows.binned(), self.exact.penalised)
        self._grid = Grid(self.binned, side)
        unbinned = self.binned.rows is self.exact.rows
        self._may_hide_a_cut = (
            unbinned and sample.k == 2 and sample.n_covariates > 0 and not self.exact.penalised
        )
        self._scans: dict[float, Scan] = {}
        self._local_maxima: dict[float, list[Candidate]] = {}
        self._best: dict[float | None, Candidate] = {}

    def best(self, tau: float | None, meter: Meter) -> Candidate:
        """The highest point at this tau, or over all tau for None."""
        if tau not in self._best:
            searching, refining = meter.split(3, 1)
            searching.begin()
            maxima = (
                self._maxima_with_free_tau(searching)
                if tau is None
                else self.local_maxima([tau])[0]
            )
            maximum = self.refine(maxima, refining, free_tau=tau is None)
            if self._may_hide_a_cut:
                cuts = maximise(self.exact, tilted_cuts(self.exact, maximum), free_tau=tau is None)
                maximum = max([maximum, *cuts], key=lambda point: point.loglik_ratio)
            self._best[tau] = try_limits(self.exact, maximum, free_tau=tau is None)
        return self._best[tau]

    def maximum(self, tau: float | None, meter: Meter) -> Candidate:
        """Like `best`, but a free tau is also compared with the best fit at tau's lower limit."""
        if tau is None:
            main, lower_limit = meter.split(4, 1)
            self.best(None, main)
            self.offer(self.best(-TAU_MAX, lower_limit))
        return self.best(tau, meter if tau is not None else meter.end_only())

    def offer(self, point: Candidate) -> None:
        """Replace any cached maximum that this point, found at a fixed tau, beats."""
        margin = 2 * tie_tolerance(self.exact)
        for tau in (point.tau, None):
            if tau in self._best and point.loglik_ratio > self._best[tau].loglik_ratio + margin:
                [maximum] = maximise(self.exact, [point], free_tau=tau is None)
                self._best[tau] = try_limits(self.exact, maximum, free_tau=tau is None)

    def local_maxima(self, taus: Sequence[float]) -> list[list[Candidate]]:
        """The local maxima on the binned rows at each tau, highest first."""
        new = sorted(set(taus) - set(self._local_maxima))
        starts = [
            start
            for scan in self._scan(new, Meter())
            for start in scan.peaks[:_STARTS_AT_ONE_TAU] + scan.runners_up[:_STARTS_AT_ONE_TAU]
        ]
        found = maximise(self.binned, starts, free_tau=False)
        self._local_maxima |= {
            tau: distinct(point for point in found if point.tau == tau) for tau in new
        }
        return [self._local_maxima[tau] for tau in taus]

    def refine(self, maxima: list[Candidate], meter: Meter, *, free_tau: bool) -> Candidate:
        """Maximise on all the rows from each of the maxima that might win, and return the best."""
        if self.binned.rows is self.exact.rows:
            return maxima[0]
        best = replace(maxima[0], loglik_ratio=-math.inf)
        for maximum in meter.over(maxima[:_MOST_REFINED]):
            if maximum.loglik_ratio + 1 + 0.1 * abs(maximum.loglik_ratio) > best.loglik_ratio:
                [refined] = maximise(self.exact, [maximum], free_tau=free_tau)
                best = max(best, refined, key=lambda point: point.loglik_ratio)
        return best

    def upper_bound(self, tau: float) -> float:
        """A bound on the log-likelihood ratio: the density is at most a normal one / Phi(tau)."""
        return -self.sample.n * float(log_ndtr(tau))

    def unpenalised_ratio(self, point: Candidate) -> float:
        """The point's log-likelihood ratio without the penalty."""
        return point.loglik_ratio + self.exact.penalised * penalty(point.alpha_star)

    def dp(self, point: Candidate) -> FloatArray:
        """The parameters of the distribution of y when the covariates are at their means."""
        if point.alpha_star == 0:
            return self.sample.normal_dp(point.tau)
        location, scale = self.exact.location_and_scale(point)
        return self.sample.dp(point.angle, location, scale, point.alpha_star, point.tau)

    def tilt(self, point: Candidate) -> FloatArray:
        """The point's tilt in each whitened column, (n_covariates, k)."""
        return np.outer(
            point.tilt_of(self.sample.n_covariates), directions(point.angle, self.sample.k)
        )

    def _scan(self, taus: Sequence[float], meter: Meter) -> list[Scan]:
        for tau in taus:
            if self.upper_bound(tau) <= tie_tolerance(self.exact):
                self._scans[tau] = Scan([Candidate.normal(tau)], [])
        if new := [tau for tau in taus if tau not in self._scans]:
            self._scans.update(zip(new, self._grid.scan(new, meter), strict=True))
        return [self._scans[tau] for tau in taus]

    def _maxima_with_free_tau(self, meter: Meter) -> list[Candidate]:
        scanning, maximising, checking = meter.split(1, 1, 1)
        scans = self._scan(SCANNED_TAUS[:_ALWAYS_SCANNED], scanning)
        highest = max(0.01, *(scan.peaks[0].loglik_ratio for scan in scans))
        further = pairwise(SCANNED_TAUS[_ALWAYS_SCANNED - 1 :])
        promising = [tau for below, tau in further if self.upper_bound(below) > highest]
        scans += self._scan(promising, scanning.end_only())
        # Start from the best grid point at every tau, since a narrow peak can lie between two
        # values of tau. Fill up with the highest of the other points.
        ranked = [entry for scan in scans for entry in enumerate(scan.peaks)]
        ranked.sort(key=lambda entry: (entry[0] > 0, -entry[1].loglik_ratio))
        starts = [peak for _, peak in ranked[:_STARTS_WITH_FREE_TAU]]
        maximising.begin()
        maxima = distinct(maximise(self.binned, starts, free_tau=True))
        # Competing local maxima are easiest to find at the best point's tau. A fit also needs the
        # maxima at the lower limit of tau, which cost least in the same batch.
        checking.begin()
        rivals = self.local_maxima([maxima[0].tau, -TAU_MAX])[0][:_MOST_REFINED]
        return distinct(maxima + maximise(self.binned, rivals, free_tau=True))


def distinct(points: Iterable[Candidate]) -> list[Candidate]:
    """One point for each local maximum, highest first."""
    kept: list[Candidate] = []
    for point in sorted(points, key=lambda point: -point.loglik_ratio):
        if not any(same_maximum(point, other) for other in kept):
            kept.append(point)
    return kept


def same_maximum(one: Candidate, other: Candidate) -> bool:
    turn = abs(math.remainder(one.angle - other.angle, math.tau))
    return turn < 0.01 and abs(one.loglik_ratio - other.loglik_ratio) < 1e-4
