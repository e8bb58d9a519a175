"""The result of fitting a data set, with all that its cards need."""

from dataclasses import dataclass
from functools import cached_property

from dashboard.jobs.tasks import Checks
from dashboard.notation import brief
from dashboard.state.data.dataset import Dataset
from dashboard.state.point import Point
from esn2core import ESN, Analysis, Frontier
from esn2core.fitting.analysis import analysis_of
from esn2core.fitting.frontiers.result import frontier_of
from esn2core.fitting.report.sections import Report, report_of
from esn2core.fitting.result import Result

_FITS = {"normal": "normal fit", "SN": "skew-normal fit", "ESN": "ESN fit"}


@dataclass(frozen=True, eq=False)
class BestFit:
    data: Dataset
    result: Result
    checks: Checks

    def plain(self) -> tuple[Result, Checks]:
        """The fields other than `data`, to send to a worker."""
        return self.result, self.checks

    @cached_property
    def report(self) -> Report:
        return report_of(self.result)

    @cached_property
    def analysis(self) -> Analysis:
        return analysis_of(self.result)

    @cached_property
    def frontier(self) -> Frontier | None:
        return frontier_of(self.result) if self.result.request.side else None

    @cached_property
    def residuals(self) -> Dataset:
        """The rows that `law` describes: the residuals, or the data if there are no covariates."""
        if self.checks.residuals is None:
            return self.data
        method = "the fit" if self.result.shown.slopes.size else "least squares"
        return self.data.with_residuals(self.checks.residuals, method)

    @property
    def law(self) -> ESN:
        """The fitted distribution of the residuals, or of the data if there are no covariates."""
        return self.checks.law

    @property
    def label(self) -> str:
        """Which fit the plots draw."""
        request, fit = self.result.request, self.result.shown
        if self.frontier:
            return f"{self.frontier.law} frontier"
        model = _FITS["ESN" if request.names_a_model else self.result.evidence.choice]
        held = [] if request.tau is None else [f"τ held at {brief(request.tau)}"]
        return ", ".join([model, *held, *["α kept finite"] * fit.penalised])

    @property
    def estimate(self) -> Point:
        """`law` as a point for the sliders. The data must have two columns."""
        return Point(*self.law.dp.tolist())
