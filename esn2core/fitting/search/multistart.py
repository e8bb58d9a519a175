"""The search for the highest maximum: scan, climb on a summary, polish on every row."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.progress import Meter
from esn2core.fitting.request import checked_penalised
from esn2core.fitting.search.climb import climb, gain_tolerance, settle
from esn2core.fitting.search.cuts import tilted_cuts
from esn2core.fitting.search.objective import Candidate, Objective, penalty
from esn2core.fitting.search.rows import WeightedRows, directions
from esn2core.fitting.search.scan import Grid, Scan
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import TAU_MAX

SCANNED_TAUS = (-TAU_MAX, -5.0, -2.0, -1.0, 0.0, 0.75, 1.5, 2.25, 3.0, 3.75, 4.5)
_ALWAYS_SCANNED = 7
_STARTS_AT_ONE_TAU = 8
_STARTS_WITH_FREE_TAU = 14
_MOST_POLISHED = 4


class Search:
    """The maxima of one sample's likelihood. Each is found once, however many results need it."""

    def __init__(self, sample: Whitened, *, penalised: bool, side: float | None = None) -> None:
        """For one column, `side` holds the angle of the skewing direction at 0 or pi."""
        self.sample, self.side = sample, side
        self.exact = Objective(
            WeightedRows.of_rows(sample.x, sample.z), checked_penalised(penalised)
        )
        self.rough = Objective(self.exact.rows.summary(), self.exact.penalised)
        self._grid = Grid(self.rough, side)
        few = self.rough.rows is self.exact.rows
        self._may_hide_a_cut = few and sample.k == 2 and sample.q > 0 and not self.exact.penalised
        self._scans: dict[float, Scan] = {}
        self._tops: dict[float, list[Candidate]] = {}
        self._best: dict[float | None, Candidate] = {}

    def best(self, tau: float | None, meter: Meter) -> Candidate:
        """The highest point at this tau, or over all tau for None."""
        if tau not in self._best:
            searching, polishing = meter.split(3, 1)
            searching.begin()
            tops = self._free_tops(searching) if tau is None else self.tops([tau])[0]
            top = self.polish(tops, polishing, free_tau=tau is None)
            if self._may_hide_a_cut:
                cuts = climb(self.exact, tilted_cuts(self.exact, top), free_tau=tau is None)
                top = max([top, *cuts], key=lambda point: point.gain)
            self._best[tau] = settle(self.exact, top, free_tau=tau is None)
        return self._best[tau]

    def maximum(self, tau: float | None, meter: Meter) -> Candidate:
        """As `best`, but a free tau is also checked against the best at its lower limit."""
        if tau is None:
            main, lower_limit = meter.split(4, 1)
            self.best(None, main)
            self.offer(self.best(-TAU_MAX, lower_limit))
        return self.best(tau, meter if tau is not None else meter.end_only())

    def offer(self, point: Candidate) -> None:
        """Let a point found at a fixed tau correct the maxima that it beats."""
        for tau in (point.tau, None):
            if tau in self._best and point.gain > self._best[tau].gain + 2 * gain_tolerance(
                self.exact
            ):
                [top] = climb(self.exact, [point], free_tau=tau is None)
                self._best[tau] = settle(self.exact, top, free_tau=tau is None)

    def tops(self, taus: Sequence[float]) -> list[list[Candidate]]:
        """The summary's local maxima at each tau, highest first."""
        new = sorted(set(taus) - set(self._tops))
        starts = [
            start
            for scan in self._scan(new, Meter())
            for start in scan.peaks[:_STARTS_AT_ONE_TAU] + scan.shoulders[:_STARTS_AT_ONE_TAU]
        ]
        found = climb(self.rough, starts, free_tau=False)
        self._tops |= {tau: distinct(top for top in found if top.tau == tau) for tau in new}
        return [self._tops[tau] for tau in taus]

    def polish(self, tops: list[Candidate], meter: Meter, *, free_tau: bool) -> Candidate:
        """The best on every row, among the summary's tops that are close enough to win."""
        if self.rough.rows is self.exact.rows:
            return tops[0]
        best = replace(tops[0], gain=-math.inf)
        for top in meter.over(tops[:_MOST_POLISHED]):
            if top.gain + 1 + 0.1 * abs(top.gain) > best.gain:
                [polished] = climb(self.exact, [top], free_tau=free_tau)
                best = max(best, polished, key=lambda point: point.gain)
        return best

    def ceiling(self, tau: float) -> float:
        """No gain at this tau is higher, as the density is at most a normal one over Phi(tau)."""
        return -self.sample.n * float(log_ndtr(tau))

    def plain_gain(self, point: Candidate) -> float:
        """The point's gain without the penalty."""
        return point.gain + self.exact.penalised * penalty(point.alpha_star)

    def dp(self, point: Candidate) -> FloatArray:
        """The law of y where the covariates are at their means."""
        if point.alpha_star == 0:
            return self.sample.normal_dp(point.tau)
        location, scale = self.exact.location_and_scale(point)
        return self.sample.dp(point.angle, location, scale, point.alpha_star, point.tau)

    def tilt(self, point: Candidate) -> FloatArray:
        """The point's tilt in each whitened column, (q, k)."""
        return np.outer(point.tilt_of(self.sample.q), directions(point.angle, self.sample.k))

    def _scan(self, taus: Sequence[float], meter: Meter) -> list[Scan]:
        for tau in taus:
            if self.ceiling(tau) <= gain_tolerance(self.exact):
                self._scans[tau] = Scan([Candidate.normal(tau)], [])
        if new := [tau for tau in taus if tau not in self._scans]:
            self._scans.update(zip(new, self._grid.scan(new, meter), strict=True))
        return [self._scans[tau] for tau in taus]

    def _free_tops(self, meter: Meter) -> list[Candidate]:
        scanning, climbing, checking = meter.split(1, 1, 1)
        scans = self._scan(SCANNED_TAUS[:_ALWAYS_SCANNED], scanning)
        highest = max(0.01, *(scan.peaks[0].gain for scan in scans))
        further = pairwise(SCANNED_TAUS[_ALWAYS_SCANNED - 1 :])
        promising = [tau for below, tau in further if self.ceiling(below) > highest]
        scans += self._scan(promising, scanning.end_only())
        # The leader at each tau, since a narrow hill can lie between two; then the highest others.
        ranked = [entry for scan in scans for entry in enumerate(scan.peaks)]
        ranked.sort(key=lambda entry: (entry[0] > 0, -entry[1].gain))
        starts = [peak for _, peak in ranked[:_STARTS_WITH_FREE_TAU]]
        climbing.begin()
        tops = distinct(climb(self.rough, starts, free_tau=True))
        # Hills that compete with the best are easiest to see at its own tau. A fit needs the
        # tops at the lower limit too, and they cost least in the same batch.
        checking.begin()
        rivals = self.tops([tops[0].tau, -TAU_MAX])[0][:_MOST_POLISHED]
        return distinct(tops + climb(self.rough, rivals, free_tau=True))


def distinct(points: Iterable[Candidate]) -> list[Candidate]:
    """One point for each hill, highest first."""
    kept: list[Candidate] = []
    for point in sorted(points, key=lambda point: -point.gain):
        if not any(same_hill(point, other) for other in kept):
            kept.append(point)
    return kept


def same_hill(one: Candidate, other: Candidate) -> bool:
    turn = abs(math.remainder(one.angle - other.angle, math.tau))
    return turn < 0.01 and abs(one.gain - other.gain) < 1e-4
