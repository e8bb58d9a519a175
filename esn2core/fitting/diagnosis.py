"""Which limits a fit reached, and whether it is clearly better than the normal model."""

from enum import StrEnum

from scipy.special import chdtri

from esn2core.fitting.evidence.normality import p_normal
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

# Without covariates, a normal sample almost never has a log-likelihood ratio this large.
_BEYOND_CHANCE = 15.0


class Limit(StrEnum):
    """A bound of the parameters at which a fit can end. Its value is its name in lower case.

    Attributes
    ----------
    ALPHA_STAR_UPPER
        The fit is a normal cut off sharply along a line.
    TAU_LOWER
        The fit is in effect a normal plus an exponential. A fixed tau is never a limit.
    TAU_UPPER
        The fit is in effect a normal.
    ALPHA_ZERO
        The fit is a normal. A free tau has no effect, and is given as 0.
    """

    ALPHA_STAR_UPPER = "alpha_star_upper"
    TAU_LOWER = "tau_lower"
    TAU_UPPER = "tau_upper"
    ALPHA_ZERO = "alpha_zero"

    @property
    def description(self) -> str:
        return {
            Limit.ALPHA_STAR_UPPER: f"alpha* at its upper limit of {ALPHA_STAR_MAX:g}",
            Limit.TAU_LOWER: f"tau at its lower limit of {-TAU_MAX:g}",
            Limit.TAU_UPPER: f"tau at its upper limit of {TAU_MAX:g}",
            Limit.ALPHA_ZERO: "alpha at 0",
        }[self]


def limits_of(point: Candidate, *, tau_fixed: bool) -> tuple[Limit, ...]:
    reached = {
        Limit.ALPHA_STAR_UPPER: point.alpha_star == ALPHA_STAR_MAX,
        Limit.TAU_LOWER: not tau_fixed and point.tau == -TAU_MAX,
        Limit.TAU_UPPER: not tau_fixed and point.tau == TAU_MAX,
        Limit.ALPHA_ZERO: point.alpha_star == 0,
    }
    return tuple(limit for limit in Limit if reached[limit])


def allowed_drop(level: float = 0.95) -> float:
    """How far the log-likelihood falls at the ends of one parameter's likelihood interval."""
    return float(chdtri(1, 1 - level)) / 2


def is_near_normal(loglik_ratio: float, extra_parameters: int) -> bool:
    """Whether the normal model is within 1.92 of a fit's log-likelihood, or has the lower AIC."""
    return loglik_ratio <= max(allowed_drop(), extra_parameters)


def slant_may_be_chance(sample: Whitened, loglik_ratio: float) -> bool:
    """Whether a sample whose fit has this log-likelihood ratio may well be normal.

    AIC cannot tell: a cut just outside a normal sample usually raises the log-likelihood by more
    than AIC's penalty.
    """
    return loglik_ratio < _BEYOND_CHANCE * (1 + sample.n_covariates) and p_normal(sample.x) >= 0.05
