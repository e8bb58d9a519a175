"""Centred and cumulant coordinates: the conversions, and the shapes that the family can take."""

from esn2core.coordinates.conversion import from_coordinates, to_coordinates

__all__ = ["from_coordinates", "to_coordinates"]
