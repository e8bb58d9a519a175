"""Keeps a plot right on the user's axes, whose layout and saving are up to the user."""

from typing import Any

from matplotlib.transforms import Bbox

from dashboard.printing.lettering import EMBEDDED_FONTS
from dashboard.printing.private import local_settings


class UsersAxes:
    """Takes over `draw` and `get_tightbbox` of one Axes, which Matplotlib calls later."""

    def __init__(self, ax: Any) -> None:
        self._ax = ax
        self._raised_to: tuple[float, ...] | None = None
        ax.draw, ax.get_tightbbox = self.draw, self.get_tightbbox

    def raise_bottom(self, share: float) -> None:
        """Make room under the axes, as a fraction of a figure that has no layout engine."""
        ax = self._ax
        left, bottom, width, height = ax.get_position(original=True).bounds
        rise = min(share, 0.6 * height)
        ax.set_position((left, bottom + rise, width, height - rise))
        ax.set_in_layout(True)  # a later `tight_layout` may still move it
        self._raised_to = ax.get_position(original=True).bounds

    def draw(self, renderer: Any) -> None:
        with local_settings(EMBEDDED_FONTS):
            type(self._ax).draw(self._ax, renderer)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Bbox | None:
        ax, cell = self._ax, self._ax.get_subplotspec()
        with local_settings(EMBEDDED_FONTS):
            box: Bbox | None = type(ax).get_tightbbox(ax, *arguments, **options)
        place = ax.get_position(original=True)
        if box and cell and options.get("for_layout_only") and place.bounds == self._raised_to:
            # `tight_layout` puts raised axes back in their cell, so it must measure them there.
            rise = (place.y0 - cell.get_position(ax.figure).y0) * ax.figure.bbox.height
            return Bbox.from_extents(box.x0, box.y0 - rise, box.x1, box.y1)
        return box
