"""The search for the highest maximum: scan, climb on a summary, polish on every row."""

import math
from collections.abc import Iterable
from dataclasses import replace

from scipy.special import log_ndtr

from esn2core.arrays import FloatArray
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.climb import climb, gain_tolerance, settle
from esn2core.fitting.search.objective import Candidate, Objective, penalty
from esn2core.fitting.search.rows import WeightedRows
from esn2core.fitting.search.scan import Scan, scan, scan_angles
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import TAU_MAX

SCANNED_TAUS = (-TAU_MAX, -5.0, -2.0, -1.0, 0.0, 0.75, 1.5, 2.25, 3.0, 3.75, 4.5)
_STARTS_AT_ONE_TAU = 8
_STARTS_WITH_FREE_TAU = 14
_MOST_POLISHED = 4


class Search:
    """The maxima of one sample's likelihood. Each is found once, however many results need it."""

    def __init__(self, sample: Whitened, *, penalised: bool) -> None:
        self.sample = sample
        self.exact = Objective(WeightedRows.of_rows(sample.x), bool(penalised))
        self.rough = Objective(self.exact.rows.summary(), self.exact.penalised)
        self._angles = scan_angles(self.rough.rows)
        self._scans: dict[float, Scan] = {}
        self._tops: dict[float, list[Candidate]] = {}
        self._best: dict[float | None, Candidate] = {}

    def best(self, tau: float | None, meter: Meter) -> Candidate:
        """The highest point at this tau, or over all tau for None."""
        if tau not in self._best:
            searching, polishing = meter.split(3, 1)
            searching.begin()
            tops = self._free_tops(searching) if tau is None else self.tops(tau)
            top = self.polish(tops, polishing, free_tau=tau is None)
            self._best[tau] = settle(self.exact, top, free_tau=tau is None)
        return self._best[tau]

    def offer(self, point: Candidate) -> None:
        """Let a point found at a fixed tau correct the maxima that it beats."""
        for tau in (point.tau, None):
            if tau in self._best and point.gain > self._best[tau].gain + 2 * gain_tolerance(
                self.exact
            ):
                top = climb(self.exact, point, free_tau=tau is None)
                self._best[tau] = settle(self.exact, top, free_tau=tau is None)

    def tops(self, tau: float) -> list[Candidate]:
        """The summary's local maxima at this tau, highest first."""
        if tau not in self._tops:
            grid = self._scan(tau)
            starts = grid.peaks[:_STARTS_AT_ONE_TAU] + grid.shoulders[:_STARTS_AT_ONE_TAU]
            self._tops[tau] = distinct(climb(self.rough, s, free_tau=False) for s in starts)
        return self._tops[tau]

    def polish(self, tops: list[Candidate], meter: Meter, *, free_tau: bool) -> Candidate:
        """The best on every row, among the summary's tops that are close enough to win."""
        if self.rough.rows is self.exact.rows:
            return tops[0]
        best = replace(tops[0], gain=-math.inf)
        for top in meter.over(tops[:_MOST_POLISHED]):
            if top.gain + 1 + 0.1 * abs(top.gain) > best.gain:
                polished = climb(self.exact, top, free_tau=free_tau)
                best = max(best, polished, key=lambda point: point.gain)
        return best

    def ceiling(self, tau: float) -> float:
        """No gain at this tau is higher, as the density is at most a normal one over Phi(tau)."""
        return -self.sample.n * float(log_ndtr(tau))

    def plain_gain(self, point: Candidate) -> float:
        """The point's gain without the penalty."""
        return point.gain + self.exact.penalised * penalty(point.alpha_star)

    def dp(self, point: Candidate) -> FloatArray:
        if point.alpha_star == 0:
            return self.sample.normal_dp(point.tau)
        location, scale = self.exact.location_and_scale(point)
        return self.sample.dp(point.angle, location, scale, point.alpha_star, point.tau)

    def _scan(self, tau: float) -> Scan:
        if self.ceiling(tau) <= gain_tolerance(self.exact):
            return Scan([Candidate.normal(tau)], [])
        if tau not in self._scans:
            self._scans[tau] = scan(self.rough, self._angles, tau)
        return self._scans[tau]

    def _free_tops(self, meter: Meter) -> list[Candidate]:
        scanning, climbing = meter.split(2, 1)
        ranked: list[tuple[int, Candidate]] = []
        highest, previous_tau = 0.01, -TAU_MAX
        for tau in scanning.over(SCANNED_TAUS):
            if self.ceiling(previous_tau) > highest:
                peaks = self._scan(tau).peaks
                ranked += enumerate(peaks)
                highest, previous_tau = max(highest, peaks[0].gain), tau
        # The leader at each tau, since a narrow hill can lie between two; then the highest others.
        ranked.sort(key=lambda entry: (entry[0] > 0, -entry[1].gain))
        starts = [peak for _, peak in ranked[:_STARTS_WITH_FREE_TAU]]
        tops = distinct([climb(self.rough, s, free_tau=True) for s in climbing.over(starts)])
        # Hills that compete with the best are easiest to see at its own tau.
        rivals = self.tops(tops[0].tau)[:_MOST_POLISHED]
        return distinct(tops + [climb(self.rough, s, free_tau=True) for s in rivals])


def distinct(points: Iterable[Candidate]) -> list[Candidate]:
    """One point for each hill, highest first."""
    kept: list[Candidate] = []
    for point in sorted(points, key=lambda point: -point.gain):
        if not any(_same_hill(point, other) for other in kept):
            kept.append(point)
    return kept


def _same_hill(one: Candidate, other: Candidate) -> bool:
    turn = abs(math.remainder(one.angle - other.angle, math.tau))
    return turn < 0.01 and abs(one.gain - other.gain) < 1e-4
