"""The best fit of a data set, with all that its cards need."""

from dataclasses import dataclass
from functools import cached_property

from dashboard.state.data.dataset import Dataset, label_of
from dashboard.state.point import Point
from esn2core import ESN, Analysis, Frontier
from esn2core.exploration.regression import LeastSquares
from esn2core.fitting.analysis import findings_of
from esn2core.fitting.estimate import residual_law
from esn2core.fitting.goodness import GoodnessOfFit
from esn2core.fitting.sample_shape import SampleShape
from esn2core.fitting.wording.findings import Findings


@dataclass(frozen=True, eq=False)
class BestFit:
    data: Dataset
    analysis: Analysis
    goodness: GoodnessOfFit
    shape: SampleShape
    least_squares: LeastSquares
    frontier: Frontier | None = None

    @cached_property
    def marks(self) -> dict[str, str]:
        """A stand-in for each of the user's names, so that a column tau is not typeset as τ."""
        names = (*self.data.columns, *self.data.covariates, *self.analysis.fit.slope_names)
        return {name: f"⟦{place}⟧" for place, name in enumerate(dict.fromkeys(names))}

    @cached_property
    def labels(self) -> dict[str, str]:
        """What to show for each of `marks`."""
        return {mark: label_of(name) for name, mark in self.marks.items()}

    @cached_property
    def findings(self) -> Findings:
        """With `marks` for the names."""
        return findings_of(self.analysis, self.marks.__getitem__)

    @cached_property
    def residuals(self) -> Dataset:
        """The rows that `law` describes. Data without covariates are taken as they are."""
        values = self.analysis.fit.residuals
        assert values is not None
        return self.data.with_residuals(values, "the fit") if self.data.covariates else self.data

    @cached_property
    def law(self) -> ESN:
        fit = self.analysis.fit
        return residual_law(fit) if self.data.covariates else fit.distribution

    @property
    def name(self) -> str:
        """For the analysis's fit in a legend. A frontier may hold the τ that it leaves free."""
        return "best ESN" if self.frontier else "fit"

    @property
    def estimate(self) -> Point:
        """`law` for the sliders, if it has two columns."""
        return Point(*(self.law if self.data.covariates else self.analysis.fit).dp.tolist())
