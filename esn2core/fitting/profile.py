"""The profile likelihood of tau, and the interval that it gives."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from esn2core.arrays import FloatArray, as_floats, read_only
from esn2core.errors import InputError
from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.diagnosis import allowed_drop, slant_may_be_chance
from esn2core.fitting.estimate import Fit, fit_from, free_top
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.climb import at_tau, climb, gain_tolerance
from esn2core.fitting.search.multistart import SCANNED_TAUS, Search, distinct, same_hill
from esn2core.fitting.search.objective import Candidate, penalty
from esn2core.fitting.search.whitening import whiten
from esn2core.fitting.wording import formatting
from esn2core.likelihood import NanPolicy
from esn2core.parameters import TAU_MAX
from esn2core.stored import Stored

_BETWEEN_SCANS = (-20, -14, -10, -7, -4, -3, -2.5, -1.5, -0.5, 0.4, 1.1, 1.9, 2.6, 3.4, 6, 10)
_GRID = sorted({*SCANNED_TAUS, *map(float, _BETWEEN_SCANS), TAU_MAX})
_HILLS_FOLLOWED = 3
_POINTS_ACROSS_INTERVAL = 16


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Stored):
    """The result of `profile_tau`.

    Attributes
    ----------
    tau, loglik : ndarray, shape (m,)
        The best log-likelihood, less any penalty, at ascending values of tau from -30 to 30.
    interval : tuple of float
        The lowest and highest tau that reach `cutoff`; -inf or inf if -30 or 30 does.
    level, cutoff : float
        The level asked for, and the log-likelihood at the interval's ends.
    connected : bool
        False if the profile dips under `cutoff` between those ends.
    penalised : bool
        As asked.
    note : str
        The interval in words, or that it is no evidence because the data may be normal.
    """

    tau: FloatArray
    loglik: FloatArray
    interval: tuple[float, float]
    level: float
    cutoff: float
    connected: bool
    penalised: bool
    note: str

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values; an open end of the interval is None."""
        return {
            "format_version": formatting.FORMAT_VERSION,
            "tau": self.tau.tolist(),
            "loglik": self.loglik.tolist(),
            "interval": [formatting.finite_or_none(end) for end in self.interval],
            "level": self.level,
            "cutoff": self.cutoff,
            "connected": self.connected,
            "penalised": self.penalised,
            "note": self.note,
        }

    def __repr__(self) -> str:
        kind = "penalised likelihood" if self.penalised else "likelihood"
        return f"Profile {kind} of tau\n{formatting.paragraph(self.note)}"


def profile_tau(
    y: Data,
    *,
    covariates: Covariates = None,
    level: float = 0.95,
    penalised: bool = False,
    nan_policy: NanPolicy = "raise",
    progress: Progress | None = None,
) -> Profile:
    """The best log-likelihood at each tau.

    It is a picture of what the data say. For an interval that keeps its level, see
    `Analysis.tau_interval`.

    Parameters
    ----------
    y, covariates, penalised, nan_policy, progress
        As in `fit`.
    level : float, default 0.95
        The cut-off lies half of this chi-squared quantile below the top.

    Returns
    -------
    Profile

    Examples
    --------
    >>> from esn2core import load_example, profile_tau
    >>> profile = profile_tau(load_example("engel_curve"))
    >>> print(profile.tau[profile.loglik.argmax()].round(2), round(profile.interval[0], 1))
    0.52 -2.3
    """
    meter, checked = Meter(progress), as_floats(level, "level")
    if checked.ndim or not 0 < checked < 1:
        raise InputError(f"level must be one number between 0 and 1, got {level!r}")
    search = Search(whiten(y, nan_policy, covariates), penalised=penalised)
    result = profile_from(search, float(checked), meter)
    meter.finish()
    return result


def profile_from(search: Search, level: float, meter: Meter) -> Profile:
    fitting, sweeping, crossing, filling = meter.split(2, 5, 1, 2)
    free_top(search, fitting)
    curve, drop = _Curve(search), allowed_drop(level)
    curve.sweep(sweeping)
    ends = curve.crossings(drop, crossing)
    curve.fill(curve.interval(ends, drop), filling)
    ends = curve.crossings(drop, filling.end_only())
    interval = curve.interval(ends, drop)

    result, top = fit_from(search, None, filling.end_only()), curve.top
    peak = result.loglik - result.penalised * penalty(top.alpha_star)
    connected = len(ends) == sum(map(math.isfinite, interval))
    by_chance = slant_may_be_chance(search.sample, search.plain_gain(top))
    taus = sorted(curve.gains)
    return Profile(
        tau=read_only(taus),
        loglik=read_only([peak - curve.fall(tau) for tau in taus]),
        interval=interval,
        level=level,
        cutoff=peak - drop,
        connected=connected,
        penalised=result.penalised,
        note=_note(interval, level, result, connected=connected, by_chance=by_chance),
    )


class _Curve:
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


def _note(
    interval: tuple[float, float], level: float, result: Fit, *, connected: bool, by_chance: bool
) -> str:
    low, high = interval
    kind = "penalised likelihood" if result.penalised else "likelihood"
    name = f"The {100 * level:g}% {kind} interval of tau"
    if math.isinf(low) and math.isinf(high):
        sentences = [f"{name} is open at both ends: the data set no bound on it."]
    elif by_chance:
        sentences = [
            f"{name} is no evidence about tau: the data may be normal, and then tau has no "
            "effect, though its profile often has a peak."
        ]
    elif math.isinf(low):
        sentences = [f"{name} is open below: the data say only that tau is under {high:.4g}."]
    elif math.isinf(high):
        sentences = [f"{name} is open above: the data say only that tau is over {low:.4g}."]
    else:
        sentences = [f"{name} runs from {low:.4g} to {high:.4g}."]
    if not connected:
        sentences.append("The plausible values are not one interval: some in between fit worse.")
    if result.limits and not by_chance:
        sentences.append("The fit is at a limit, so the level is only a rough guide.")
    return " ".join(sentences)
