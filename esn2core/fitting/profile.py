"""The profile likelihood of tau, and the interval that it gives."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from esn2core.arrays import FloatArray, as_floats, read_only
from esn2core.errors import InputError
from esn2core.fitting.covariates import Covariates, Data
from esn2core.fitting.diagnosis import allowed_drop, slant_may_be_chance
from esn2core.fitting.estimate import Fit, fit_from
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.curve import ProfileCurve
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.objective import penalty
from esn2core.fitting.search.whitening import whiten
from esn2core.fitting.wording import formatting
from esn2core.likelihood import NanPolicy
from esn2core.stored import Stored


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Stored):
    """The result of `profile_tau`.

    Attributes
    ----------
    tau, loglik : ndarray, shape (m,)
        Ascending values of tau from -30 to 30, and the best log-likelihood at each, minus any
        penalty.
    interval : tuple of float
        The lowest and highest tau whose log-likelihood is at least `cutoff`. An end is infinite
        if the interval extends to -30 or 30.
    level, cutoff : float
        The level asked for, and the log-likelihood at the interval's ends.
    connected : bool
        False if the profile dips under `cutoff` between those ends.
    penalised : bool
        Whether the penalty was used.
    note : str
        The interval in words, or a warning that it means nothing because the data may be normal.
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
    """The profile log-likelihood of tau: the best log-likelihood at each value.

    Use it to see what the data say about tau. Its interval may not have the stated coverage, so
    report `Analysis.tau_interval` instead.

    Parameters
    ----------
    y, covariates, penalised, nan_policy, progress
        As in `fit`.
    level : float, default 0.95
        The interval's level. The cut-off is below the maximum by half of this quantile of the
        chi-squared distribution with 1 degree of freedom.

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
    search.maximum(None, fitting)
    curve, drop = ProfileCurve(search), allowed_drop(level)
    curve.sweep(sweeping)
    ends = curve.crossings(drop, crossing)
    curve.fill(curve.interval(ends, drop), filling)
    ends = curve.crossings(drop, filling.end_only())
    interval = curve.interval(ends, drop)

    result, maximum = fit_from(search, None, filling.end_only()), curve.maximum
    peak = result.loglik - result.penalised * penalty(maximum.alpha_star)
    connected = len(ends) == sum(map(math.isfinite, interval))
    by_chance = slant_may_be_chance(search.sample, search.unpenalised_ratio(maximum))
    taus = sorted(curve.loglik_ratios)
    return Profile(
        tau=read_only(taus),
        loglik=read_only([peak - curve.drop_at(tau) for tau in taus]),
        interval=interval,
        level=level,
        cutoff=peak - drop,
        connected=connected,
        penalised=result.penalised,
        note=_note(interval, level, result, connected=connected, by_chance=by_chance),
    )


def _note(
    interval: tuple[float, float], level: float, result: Fit, *, connected: bool, by_chance: bool
) -> str:
    low, high = interval
    kind = "penalised likelihood" if result.penalised else "likelihood"
    name = f"The {100 * level:g}% {kind} interval of tau"
    if math.isinf(low) and math.isinf(high):
        sentences = [f"{name} is open at both ends: the data do not bound tau."]
    elif by_chance:
        sentences = [
            f"{name} is no evidence about tau: the data may be normal. In that case tau has no "
            "effect, although its profile often has a peak."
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
        sentences.append("The fit is at a limit, so the confidence level is only a rough guide.")
    return " ".join(sentences)
