"""Matrices over the parameters as heatmaps, with their blocks marked."""

from dashboard.plots.matrix.cells import heatmap
from dashboard.plots.matrix.colours import ColourScale
from dashboard.plots.matrix.entries import Entries, information_entries
from dashboard.plots.matrix.information import information_picture

__all__ = [
    "ColourScale",
    "Entries",
    "heatmap",
    "information_entries",
    "information_picture",
]
