"""The best fit of a data set, in the order of reading."""

from typing import Any

from dashboard.cards.data import findings
from dashboard.cards.data.common import FitPlot, FitText, best_fit_of, fit_inputs
from dashboard.components.widgets import segments
from dashboard.plots.data.fitted import data_picture, fitted_picture
from dashboard.plots.data.goodness import coverage_picture, quantile_picture
from dashboard.plots.data.profile import profile_picture
from dashboard.plots.data.shape import fit_shape_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.results import BestFit


def _leans_like_its_frontier(best: BestFit) -> bool:
    """The shape map has no side, so it would pass the wrong skewness off as the right one."""
    return best.frontier is None or not best.frontier.wrong_skewness


class VerdictCard(FitText):
    key = "verdict"
    title = "The verdict"
    about = (
        "Warnings come first, and then any slopes beside those of least squares. Then the simplest "
        "of the normal, the skew-normal and the extended skew-normal that two tests leave at the "
        "5% level, and its shape. τ is mentioned only if the data say something about it. For a "
        "frontier: whether the data show inefficiency, how much, and of which law."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return True

    def contents(self) -> str:
        return findings.verdict_html(best_fit_of(self))


class SummaryCard(FitText):
    key = "summary"
    title = "Summary, with 95% intervals"
    about = (
        "The fit in the terms that describe any data. Unlike the direct parameters, these have "
        "intervals also where the fit ends at a limit of the family. The skewness and kurtosis "
        "have none if the model does not suit the data."
    )

    def contents(self) -> str:
        best = best_fit_of(self)
        self.caption.about = f"{self.about} {findings.plain_text(best, best.findings.rows_note)}"
        return findings.summary_html(best)


class FittedCard(FitPlot):
    key = "fitted"
    wide = True
    title = "The data under the fit"
    about = (
        "The density of the fitted extended skew-normal. The dashed line is that of a normal with "
        "the same means and covariance: the two differ only in shape."
    )

    def picture(self) -> Picture:
        store, appearance = self.visit.store, self.state.appearance
        self.caption.title = "The residuals under the fit" if store.data.covariates else self.title
        if best := store.current_fit:
            return fitted_picture(best, appearance)
        return data_picture(store.residuals, appearance)


class FitShapeCard(FitPlot):
    key = "fit-shape"
    title = "The fit on the shape map"
    about = (
        "Every ESN lies in the blue leaf, whose tip at (0, 0) is the normal. Its lower edge is a "
        "cut normal, and its upper edge a normal plus an exponential. The diamond is the sample's "
        "own skewness and kurtosis, and the cloud shows how they vary when its rows are "
        "resampled. Fits end on an edge when the cloud is wide beside the leaf, or outside it."
    )
    zoomable = True

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return _leans_like_its_frontier(best)

    def zoom_axes(self) -> tuple[str, str]:
        return "sample_skewness", "sample_kurtosis"

    def picture(self) -> Picture:
        return fit_shape_picture(best_fit_of(self), self.state.appearance, self.zoom_ranges())


class GoodnessCard(FitPlot):
    key = "goodness"
    title = "Goodness of fit"
    about = (
        "Each column's ordered values against the quantiles of its fitted marginal, in standard "
        "deviations from the mean. If the model is right, all of a column's points keep to its "
        "envelope in about 95% of samples. A run outside it is a shape that the model misses."
    )

    def options(self) -> list[Any]:
        self._check = segments(self.state.param.goodness)
        return [self._check]

    def inputs(self) -> object:
        return fit_inputs(self), self.state.goodness

    def picture(self) -> Picture:
        best = best_fit_of(self)
        self._check.visible = self.caption.has_options = best.goodness.joint is not None
        joint = self.state.goodness == "joint" and best.goodness.joint
        return (coverage_picture if joint else quantile_picture)(best, self.state.appearance)


class DirectCard(FitText):
    key = "direct"
    title = "Direct parameters"
    about = (
        "The sliders' parameters: first in the model that the verdict chose, and beside it in the "
        "best ESN or the fit that you asked for. They are searched over α* ≤ 1000 and |τ| ≤ 30, "
        "and near a limit can lie far from the data. Standard errors are given only where they "
        "mean something."
    )

    def contents(self) -> str:
        return findings.direct_html(best_fit_of(self))


class LimitCard(FitText):
    key = "limit"
    title = "The fit in its limit's own terms"
    about = (
        "At a limit of its parameters the ESN becomes a simpler law, which these numbers describe "
        "in the data's units."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return best.frontier is None and best.findings.limit is not None

    def contents(self) -> str:
        return findings.limit_html(best_fit_of(self))


class ProfileCard(FitPlot):
    key = "profile"
    title = "Profile likelihood of τ"
    about = (
        "The best log-likelihood for each fixed τ, less the best of all. The band is the verdict's "
        "95% interval. It comes from the likelihood averaged over the other parameters, so its "
        "ends need not lie at one height of this curve. Where it reaches the edge, the data "
        "cannot bound τ on that side. No interval is drawn where it would mislead."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return _leans_like_its_frontier(best)

    def picture(self) -> Picture:
        return profile_picture(best_fit_of(self), self.state.appearance)


class ModelsCard(FitText):
    key = "models"
    title = "The three models"
    about = (
        "Each model's greatest log-likelihood. The verdict rests on the p-values, which allow for "
        "the gain that a skewed model makes by chance."
    )

    def contents(self) -> str:
        return findings.models_html(best_fit_of(self))
