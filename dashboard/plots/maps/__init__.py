"""Contour maps of a measure of the information over any two coordinates."""

from dashboard.plots.maps.drawing import HERE, map_picture
from dashboard.plots.maps.quantity import Quantity

__all__ = ["HERE", "Quantity", "map_picture"]
