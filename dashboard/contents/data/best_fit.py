"""The best fit of a data set, in the order of reading."""

from dashboard.components import html
from dashboard.contents.data.common import FitPlot, FitText, best_fit_of, fit_inputs
from dashboard.plots.data.fitted import data_picture, fitted_picture
from dashboard.plots.data.goodness import coverage_picture, quantile_picture
from dashboard.plots.data.profile import profile_picture
from dashboard.plots.data.shape import fit_shape_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.results import BestFit
from esn2core.fitting.report.sections import TITLES


def _leans_like_its_frontier(best: BestFit) -> bool:
    """The shape map has no side, so it would pass the wrong skewness off as the right one."""
    return best.frontier is None or not best.frontier.wrong_skewness


class Verdict(FitText):
    key = "verdict"
    title = TITLES[key]
    about = (
        "Warnings come first. Any slopes follow, by least squares and then under the ESN. The "
        "verdict names the simplest of the normal, the skew-normal and the extended skew-normal "
        "that two tests leave at the 5% level, and it mentions τ only if the data say something "
        "about it. For a frontier it says whether the data show inefficiency, and how much."
    )

    def contents(self) -> str:
        notes = html.remarks(best_fit_of(self).data.notes)
        return f'<div class="beside">{super().contents()}</div>{notes}'


class Summary(FitText):
    key = "summary"
    title = TITLES[key]
    about = (
        "The fit in the terms that describe any data. Unlike the direct parameters, these have "
        "intervals also where the fit ends at a limit of the family. The skewness and kurtosis "
        "have none if the model does not suit the data."
    )


class Fitted(FitPlot):
    key = "fitted"
    wide = True
    title = "The data under the fit"
    about = (
        "The density of the model that the verdict chose, or of the fit that you asked for. If it "
        "is skewed, the dashed line is a normal with the same means and covariance."
    )

    def heading(self) -> str:
        data = self.store.data_if_any
        return "The residuals under the fit" if data and data.covariates else self.title

    def picture(self) -> Picture:
        store, appearance = self.store, self.state.appearance
        if best := store.current_fit:
            return fitted_picture(best, appearance)
        return data_picture(store.residuals, appearance)


class FitShape(FitPlot):
    key = "fit-shape"
    title = "The fit on the shape map"
    about = (
        "Every ESN lies in the blue leaf, whose tip at (0, 0) is the normal. Its lower edge is a "
        "cut normal, and its upper edge a normal plus an exponential. The diamond is the sample's "
        "own skewness and kurtosis, and the cloud shows how they vary when its rows are "
        "resampled. Fits end on an edge when the cloud is wide beside the leaf, or outside it."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return _leans_like_its_frontier(best)

    def zoom_axes(self) -> tuple[str, str]:
        return "sample_skewness", "sample_kurtosis"

    def picture(self) -> Picture:
        return fit_shape_picture(best_fit_of(self), self.state.appearance, self.zoom_ranges())


class Goodness(FitPlot):
    key = "goodness"
    title = "Goodness of fit"
    about = (
        "Each column's ordered values against the quantiles of its fitted marginal, in standard "
        "deviations from the mean. If the model is right, all of a column's points keep to its "
        "envelope in about 95% of samples. A run outside it is a shape that the model misses."
    )

    def inputs(self) -> object:
        return fit_inputs(self), self.state.goodness

    def picture(self) -> Picture:
        best = best_fit_of(self)
        joint = self.state.goodness == "joint" and best.checks.goodness.joint
        return (coverage_picture if joint else quantile_picture)(best, self.state.appearance)


class DirectParameters(FitText):
    key = "direct"
    title = TITLES[key]
    about = (
        "The sliders' parameters, in the model that the verdict chose or the fit that you asked "
        "for. They are searched over α* ≤ 1000 and |τ| ≤ 30. Standard errors are given only where "
        "they mean something."
    )
    absent = "Direct parameters are not shown for a frontier, or for a fit that ends at a limit."


class Limit(FitText):
    key = "limit"
    title = TITLES[key]
    about = (
        "At a limit of its parameters the ESN becomes a simpler law, which these numbers describe "
        "in the data's units."
    )
    absent = "This is shown only for a fit that ends at a limit, and not for a frontier."


class Profile(FitPlot):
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


class Models(FitText):
    key = "models"
    title = TITLES[key]
    about = (
        "Each model's greatest log-likelihood. The verdict rests on the p-values, which allow for "
        "the gain that a skewed model makes by chance."
    )
