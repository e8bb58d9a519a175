"""What the dashboard asks of the core beyond its public names. None of it is public.

The modules here compute what only plots need. This one hands on the few internals that the
page shares with the core.
"""

from esn2core.arrays import BoolArray, FloatArray, as_floats, column_names
from esn2core.examples import EXAMPLES
from esn2core.fitting.analysis import findings_of
from esn2core.fitting.experiment import Spreads, growing_experiment, spreads_in
from esn2core.fitting.goodness import GoodnessOfFit, goodness_of_fit
from esn2core.fitting.progress import Progress
from esn2core.fitting.report import finite_or_none
from esn2core.fitting.sample_shape import SampleShape, sample_shape
from esn2core.fitting.wording.findings import Findings
from esn2core.information.domain import check_range
from esn2core.likelihood import as_sample
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX, Coordinates
from esn2core.precision import log_size_for
from esn2core.samples import MAX_BYTES, Table, read_table

__all__ = [
    "ALPHA_STAR_MAX",
    "EXAMPLES",
    "MAX_BYTES",
    "TAU_MAX",
    "BoolArray",
    "Coordinates",
    "Findings",
    "FloatArray",
    "GoodnessOfFit",
    "Progress",
    "SampleShape",
    "Spreads",
    "Table",
    "as_floats",
    "as_sample",
    "check_range",
    "column_names",
    "findings_of",
    "finite_or_none",
    "goodness_of_fit",
    "growing_experiment",
    "log_size_for",
    "read_table",
    "sample_shape",
    "spreads_in",
]
