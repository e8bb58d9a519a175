"""det I along one coordinate, as a family of curves on a log or a linear scale."""

from dashboard.plots.curves.drawing import curves_picture, power_axis
from dashboard.plots.curves.grids import alpha1_grid, half_width_for, usual_range
from dashboard.plots.curves.traces import Curve, curve_table, exact_log_det, log_scale_factor

__all__ = [
    "Curve",
    "alpha1_grid",
    "curve_table",
    "curves_picture",
    "exact_log_det",
    "half_width_for",
    "log_scale_factor",
    "power_axis",
    "usual_range",
]
