"""The best log-likelihood at each tau, found by following local maxima from one tau to the next."""

import math
from itertools import pairwise

import numpy as np

from esn2core.fitting.progress import Meter
from esn2core.fitting.search.multistart import SCANNED_TAUS, Search, distinct, same_maximum
from esn2core.fitting.search.newton import at_tau, maximise, tie_tolerance
from esn2core.fitting.search.objective import Candidate
from esn2core.parameters import TAU_MAX

_BETWEEN_SCANS = (-20, -14, -10, -7, -4, -3, -2.5, -1.5, -0.5, 0.4, 1.1, 1.9, 2.6, 3.4, 6, 10)
_GRID = sorted({*SCANNED_TAUS, *map(float, _BETWEEN_SCANS), TAU_MAX})
_MAXIMA_FOLLOWED = 3
_POINTS_ACROSS_INTERVAL = 16


class ProfileCurve:
    """The profile under construction. It keeps the highest few local maxima at each tau."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.local_maxima: dict[float, list[Candidate]] = {}
        self.loglik_ratios: dict[float, float] = {}

    @property
    def maximum(self) -> Candidate:
        return self.search.best(None, Meter())

    def drop_at(self, tau: float) -> float:
        """How far the profile at tau is below its maximum. A tie within rounding counts as 0."""
        if tau not in self.loglik_ratios:
            self._add([tau], Meter())
        return max(self.maximum.loglik_ratio - self.loglik_ratios[tau], 0.0)

    def sweep(self, meter: Meter) -> None:
        taus = sorted({*_GRID, self.maximum.tau})
        scanning, following, refining = meter.split(1, 2, 1)
        scanning.begin()
        self.local_maxima = {tau: [] for tau in taus}
        scanned = [point for maxima in self.search.local_maxima(SCANNED_TAUS) for point in maxima]
        new = self._keep(scanned) + self._follow([(self.maximum, self.maximum.tau)])
        # Restart each new local maximum at the neighbouring taus, until no new one appears.
        following.begin()
        steps = [*pairwise(taus), *pairwise(reversed(taus))]
        for _ in taus:
            new = self._follow(
                [(point, to) for at, to in steps for point in new if point.tau == at]
            )
        for tau in refining.over(taus):
            self._refine(tau)

    def crossings(self, drop: float, meter: Meter) -> list[float]:
        """Every tau at which the profile passes the cutoff, ascending."""
        from scipy.optimize import brentq

        def excess(tau: float) -> float:  # the square root of the drop is nearly linear in tau
            return math.sqrt(self.drop_at(tau)) - math.sqrt(drop)

        pairs = [
            (a, b)
            for a, b in pairwise(sorted(self.loglik_ratios))
            if (excess(a) > 0) != (excess(b) > 0)
        ]
        return [float(brentq(excess, a, b, xtol=1e-5, rtol=1e-5)) for a, b in meter.over(pairs)]

    def interval(self, crossings: list[float], drop: float) -> tuple[float, float]:
        return (
            -math.inf if self.drop_at(-TAU_MAX) <= drop else crossings[0],
            math.inf if self.drop_at(TAU_MAX) <= drop else crossings[-1],
        )

    def fill(self, interval: tuple[float, float], meter: Meter) -> None:
        """Add points over the interval and a little beyond."""
        low, high = np.arcsinh(np.clip(interval, -TAU_MAX, TAU_MAX))
        margin = (high - low) / 4
        taus = np.sinh(np.linspace(low - margin, high + margin, _POINTS_ACROSS_INTERVAL))
        self._add(taus[np.abs(taus) < TAU_MAX].tolist(), meter)

    def _add(self, taus: list[float], meter: Meter) -> None:
        """Extend the profile to these taus, from the local maxima on either side of each."""
        taus = [tau for tau in taus if tau not in self.loglik_ratios]
        moves = []
        for tau in taus:
            below = max(known for known in self.local_maxima if known < tau)
            above = min(known for known in self.local_maxima if known > tau)
            moves += [(point, tau) for point in self.local_maxima[below] + self.local_maxima[above]]
        self.local_maxima |= {tau: [] for tau in taus}
        self._follow(moves)
        for tau in meter.over(taus):
            self._refine(tau)

    def _follow(self, moves: list[tuple[Candidate, float]]) -> list[Candidate]:
        """Restart each local maximum at another tau, and return the maxima that are new."""
        binned = self.search.binned
        starts = [
            at_tau(maximum, tau)
            for maximum, tau in moves
            if maximum.alpha_star > 0 and self.search.upper_bound(tau) > tie_tolerance(binned)
        ]
        return self._keep(maximise(binned, starts, free_tau=False))

    def _keep(self, maxima: list[Candidate]) -> list[Candidate]:
        """Keep the highest few local maxima at each tau, and return those that are new."""
        new = []
        for tau in sorted({maximum.tau for maximum in maxima}):
            known = self.local_maxima[tau]
            found = distinct(maximum for maximum in maxima if maximum.tau == tau)
            found = [point for point in found if not any(same_maximum(point, old) for old in known)]
            self.local_maxima[tau] = distinct(known + found)[:_MAXIMA_FOLLOWED]
            new += [maximum for maximum in found if maximum in self.local_maxima[tau]]
        return new

    def _refine(self, tau: float) -> None:
        starts = self.local_maxima[tau] or [Candidate.normal(tau)]
        best = self.search.refine(starts, Meter(), free_tau=False)
        self.search.offer(best)
        # alpha = 0 gives a ratio of 0 at every tau.
        self.loglik_ratios[tau] = max(best.loglik_ratio, 0.0)
        self.loglik_ratios[self.maximum.tau] = self.maximum.loglik_ratio
