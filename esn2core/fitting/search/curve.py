"""The best log-likelihood at each tau, found by following local maxima from one tau to the next."""

import math
from itertools import pairwise

import numpy as np

from esn2core.fitting.progress import Meter
from esn2core.fitting.search.climb import at_tau, climb, gain_tolerance
from esn2core.fitting.search.multistart import SCANNED_TAUS, Search, distinct, same_hill
from esn2core.fitting.search.objective import Candidate
from esn2core.parameters import TAU_MAX

_BETWEEN_SCANS = (-20, -14, -10, -7, -4, -3, -2.5, -1.5, -0.5, 0.4, 1.1, 1.9, 2.6, 3.4, 6, 10)
_GRID = sorted({*SCANNED_TAUS, *map(float, _BETWEEN_SCANS), TAU_MAX})
_HILLS_FOLLOWED = 3
_POINTS_ACROSS_INTERVAL = 16


class ProfileCurve:
    """The profile as it is built, by following the highest few hills from one tau to the next."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.hills: dict[float, list[Candidate]] = {}
        self.gains: dict[float, float] = {}

    @property
    def top(self) -> Candidate:
        return self.search.best(None, Meter())

    def fall(self, tau: float) -> float:
        """How far the profile is under the top; a tie within rounding counts as 0."""
        if tau not in self.gains:
            self._add([tau], Meter())
        return max(self.top.gain - self.gains[tau], 0.0)

    def sweep(self, meter: Meter) -> None:
        taus = sorted({*_GRID, self.top.tau})
        scanning, following, polishing = meter.split(1, 2, 1)
        scanning.begin()
        self.hills = {tau: [] for tau in taus}
        scanned = [top for tops in self.search.tops(SCANNED_TAUS) for top in tops]
        new = self._keep(scanned) + self._follow([(self.top, self.top.tau)])
        # Each new hill is carried to the taus on either side, until none is new.
        following.begin()
        steps = [*pairwise(taus), *pairwise(reversed(taus))]
        for _ in taus:
            new = self._follow([(hill, to) for at, to in steps for hill in new if hill.tau == at])
        for tau in polishing.over(taus):
            self._polish(tau)

    def crossings(self, drop: float, meter: Meter) -> list[float]:
        """Every tau at which the profile passes the cutoff, ascending."""
        from scipy.optimize import brentq

        def excess(tau: float) -> float:  # the root of the fall is nearly linear in tau
            return math.sqrt(self.fall(tau)) - math.sqrt(drop)

        pairs = [
            (a, b) for a, b in pairwise(sorted(self.gains)) if (excess(a) > 0) != (excess(b) > 0)
        ]
        return [float(brentq(excess, a, b, xtol=1e-5, rtol=1e-5)) for a, b in meter.over(pairs)]

    def interval(self, crossings: list[float], drop: float) -> tuple[float, float]:
        return (
            -math.inf if self.fall(-TAU_MAX) <= drop else crossings[0],
            math.inf if self.fall(TAU_MAX) <= drop else crossings[-1],
        )

    def fill(self, interval: tuple[float, float], meter: Meter) -> None:
        """Add points over the interval and a little beyond."""
        low, high = np.arcsinh(np.clip(interval, -TAU_MAX, TAU_MAX))
        margin = (high - low) / 4
        taus = np.sinh(np.linspace(low - margin, high + margin, _POINTS_ACROSS_INTERVAL))
        self._add(taus[np.abs(taus) < TAU_MAX].tolist(), meter)

    def _add(self, taus: list[float], meter: Meter) -> None:
        """Extend the profile to these taus, from the hills on either side of each."""
        taus = [tau for tau in taus if tau not in self.gains]
        moves = []
        for tau in taus:
            below = max(known for known in self.hills if known < tau)
            above = min(known for known in self.hills if known > tau)
            moves += [(hill, tau) for hill in self.hills[below] + self.hills[above]]
        self.hills |= {tau: [] for tau in taus}
        self._follow(moves)
        for tau in meter.over(taus):
            self._polish(tau)

    def _follow(self, moves: list[tuple[Candidate, float]]) -> list[Candidate]:
        """Climb each hill again at another tau; return the tops that are new."""
        rough = self.search.rough
        starts = [
            at_tau(hill, tau)
            for hill, tau in moves
            if hill.alpha_star > 0 and self.search.ceiling(tau) > gain_tolerance(rough)
        ]
        return self._keep(climb(rough, starts, free_tau=False))

    def _keep(self, tops: list[Candidate]) -> list[Candidate]:
        """Keep the highest few hills at each tau; return those that are new."""
        new = []
        for tau in sorted({top.tau for top in tops}):
            known = self.hills[tau]
            found = distinct(top for top in tops if top.tau == tau)
            found = [top for top in found if not any(same_hill(top, hill) for hill in known)]
            self.hills[tau] = distinct(known + found)[:_HILLS_FOLLOWED]
            new += [top for top in found if top in self.hills[tau]]
        return new

    def _polish(self, tau: float) -> None:
        hills = self.hills[tau] or [Candidate.normal(tau)]
        best = self.search.polish(hills, Meter(), free_tau=False)
        self.search.offer(best)
        self.gains[tau] = max(best.gain, 0.0)  # alpha = 0 is open to every tau
        self.gains[self.top.tau] = self.top.gain
