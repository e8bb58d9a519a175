"""The fit, the profile of tau and the comparison of models from one search."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from esn2core.fitting import report
from esn2core.fitting.comparison import Comparison, comparison_from
from esn2core.fitting.estimate import Fit, checked_tau, estimates_text, fit_from
from esn2core.fitting.profile import Profile, profile_from
from esn2core.fitting.progress import Meter, Progress
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten

_LEVEL = 0.95
_FULL_NAMES = {"normal": "normal", "SN": "skew-normal", "ESN": "extended skew-normal"}


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The result of `analyse`."""

    fit: Fit
    profile: Profile
    comparison: Comparison

    @property
    def verdict(self) -> str:
        """The fit's verdict, the interval of tau and the model with the lowest AIC."""
        best = _FULL_NAMES[min(self.comparison.rows, key=lambda row: row.aic).name]
        return (
            f"{self.fit.verdict} {self.profile.note} "
            f"Of the three models, the {best} has the lowest AIC."
        )

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        return {
            "format_version": report.FORMAT_VERSION,
            "fit": self.fit.to_dict(),
            "profile": self.profile.to_dict(),
            "comparison": self.comparison.to_dict(),
            "verdict": self.verdict,
        }

    def __repr__(self) -> str:
        parts = (estimates_text(self.fit), str(self.comparison), report.paragraph(self.verdict))
        return "\n\n".join(parts)


def analyse(
    y: ArrayLike,
    tau: float | None = None,
    *,
    penalised: bool = False,
    progress: Progress | None = None,
) -> Analysis:
    """`fit`, `profile_tau` and `compare_models` together, for less work than the three apart.

    `tau` applies to the fit alone; `penalised` to the fit and the profile.
    """
    meter, tau, sample = Meter(progress), checked_tau(tau), whiten(y)
    profiling, fitting, comparing = meter.split(20, 1, 5 if penalised else 1)
    search = Search(sample, penalised=penalised)
    profile = profile_from(search, _LEVEL, profiling)
    result = fit_from(search, tau, fitting)
    plain = Search(sample, penalised=False) if penalised else search
    analysis = Analysis(result, profile, comparison_from(plain, comparing))
    meter.finish()
    return analysis
