"""Many samples of simulated farms, for the lesson on frontiers."""

from dashboard.contents.content import Plot
from dashboard.plots.data.farms import farm_shape_picture, skewness_picture
from dashboard.rendering.picture import Picture


class FarmSkewness(Plot):
    key = "farm-skewness"
    one_variable = True
    title = "The skewness of many samples"
    about = (
        "Each sample is of n simulated farms under one true production frontier. Its residuals "
        "from least squares should be skewed towards low output. Left of 0 the skewness is wrong."
    )

    def inputs(self) -> object:
        return self.state.n

    def held(self) -> str:
        return ""  # the legend already gives n, and nothing else varies

    def picture(self) -> Picture:
        return skewness_picture(self.state.n, self.state.appearance)


class FarmShape(Plot):
    key = "farm-shape"
    one_variable = True
    title = "Samples of farms on the shape map"
    about = (
        "The skewness and kurtosis of the residuals in many samples of n simulated farms. Every "
        "production frontier lies in the shaded leaf, and many samples do not."
    )

    def inputs(self) -> object:
        return self.state.n, self.state.seed

    def held(self) -> str:
        return f"This sample is from seed {self.state.seed}."

    def picture(self) -> Picture:
        return farm_shape_picture(self.state.n, self.state.seed, self.state.appearance)
