"""What the plots of the Singularity tab share."""

from dataclasses import replace

from dashboard.contents.content import Plot, Table
from dashboard.rendering.picture import Key, Picture
from dashboard.state.known import Names, known_in

SHEET = "singularity.css"
IN_DIRECT = "In direct coordinates."
ZOOM_NAMES = {"alpha": "log_alpha_star", "tau": "tau"}


class FillingTable(Table):
    """Its font scales with the card, so that the table fills the card."""

    sheets = (SHEET,)


class DirectPlot(Plot):
    """A plot that is always in direct coordinates, and says so if others are selected."""

    @property
    def known(self) -> Names:
        """The direct parameters whose rows are ticked as known."""
        return known_in(self.state.known, "direct")

    def direct_picture(self) -> Picture:
        raise NotImplementedError

    def inputs(self) -> object:
        return self.state.coordinates == "direct", self.known

    def picture(self) -> Picture:
        picture = self.direct_picture()
        if self.state.coordinates == "direct":
            return picture
        return replace(picture, legend=[Key(IN_DIRECT), *picture.legend])
