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


def _has_no_wrong_skewness(best: BestFit) -> bool:
    """The shape map ignores the sign of the skewness, so a wrong skewness would look right."""
    return best.frontier is None or not best.frontier.wrong_skewness


class Verdict(FitText):
    key = "verdict"
    has_button = True
    title = TITLES[key]
    about = (
        "Any warnings come first. Two tests at the 5% level compare the normal, the skew-normal "
        "and the extended skew-normal, and the verdict names the simplest model that is not "
        "rejected. It mentions τ only if the data say something about it."
    )
    more = "For a frontier, the verdict says whether the data show inefficiency, and how much."

    def contents(self) -> str:
        notes = html.remarks(best_fit_of(self).data.notes)
        return f'<div class="beside">{super().contents()}</div>{notes}'


class Summary(FitText):
    key = "summary"
    title = TITLES[key]
    about = (
        "The fit in terms of familiar statistics. Unlike the direct parameters, these have "
        "intervals even when the fit ends at a limit of the family. The skewness and kurtosis "
        "have no intervals if the model does not suit the data."
    )


class Fitted(FitPlot):
    key = "fitted"
    wide = True
    title = "The data and their fit"
    about = (
        "The density of the fitted model, over the data. If it is skewed, the dashed line is a "
        "normal with the same means and covariance."
    )
    more = "The model is the one that the verdict chose, unless you asked for another fit."

    def heading(self) -> str:
        data = self.store.data_if_any
        return "The residuals and their fit" if data and data.covariates else self.title

    def picture(self) -> Picture:
        store, appearance = self.store, self.state.appearance
        if best := store.current_fit:
            return fitted_picture(best, appearance)
        return data_picture(store.residuals, appearance)


class FitShape(FitPlot):
    key = "fit-shape"
    title = "The fit on the shape map"
    about = (
        "Every ESN lies in the shaded leaf, whose tip at (0, 0) is the normal. Its lower edge is a "
        "cut normal, and its upper edge a normal plus an exponential. The diamond is the sample's "
        "own skewness and kurtosis, and the cloud shows how they vary when its rows are "
        "resampled. A fit tends to end on an edge if the cloud is wider than the leaf, or lies "
        "outside it."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return _has_no_wrong_skewness(best)

    def zoom_axes(self) -> tuple[str, str]:
        return "sample_skewness", "sample_kurtosis"

    def picture(self) -> Picture:
        return fit_shape_picture(best_fit_of(self), self.state.appearance, self.zoom_ranges())


class Goodness(FitPlot):
    key = "goodness"
    title = "Goodness of fit"
    about = (
        "For each column, a Q–Q plot shows the sorted values against the fitted quantiles, in "
        "standard deviations from the mean. If the model is right, all of a column's points stay "
        "inside the envelope in about 95% of samples. For both columns together, the plot shows "
        "the share of the rows inside each fitted contour. A run of points outside the envelope "
        "is a sign of misfit."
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
        "The estimates of ξ, Ω, α and τ in the model that the verdict chose, or in a fit with τ "
        "held or α kept finite. The search covers α* ≤ 1000 and |τ| ≤ 30. Standard errors are left "
        "out where they would mislead."
    )
    absent = "Direct parameters are not shown for a frontier, or for a fit that ends at a limit."


class Limit(FitText):
    key = "limit"
    title = TITLES[key]
    about = (
        "At a limit of its parameters the ESN becomes a simpler distribution. These numbers "
        "describe that distribution, in the units of the data."
    )
    absent = "This is shown only for a fit that ends at a limit, and not for a frontier."


class Profile(FitPlot):
    key = "profile"
    has_button = True
    title = "Profile likelihood of τ"
    about = (
        "The highest log-likelihood for each fixed τ, minus the overall maximum. The band is the "
        "verdict's 95% interval, unless that would mislead. It comes from the posterior and not "
        "from this curve, so the curve may have different heights at its two ends. If the "
        "band runs to the edge of the plot, the data cannot bound τ on that side."
    )

    @classmethod
    def suits(cls, best: BestFit) -> bool:
        return _has_no_wrong_skewness(best)

    def picture(self) -> Picture:
        return profile_picture(best_fit_of(self), self.state.appearance)

    def held(self) -> str:
        banded = any(key.shape == "area" for key in self.picture().legend)
        return "The band is not a likelihood interval. " * banded + super().held()


class Models(FitText):
    key = "models"
    title = TITLES[key]
    about = (
        "The maximum log-likelihood of each model. A skewed model usually fits a little better by "
        "chance alone. The p-values allow for that, and the verdict is based on them."
    )
