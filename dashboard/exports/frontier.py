"""The rows' efficiencies as CSV, the same from the page and from the command."""

import numpy as np
from numpy.typing import ArrayLike

from dashboard.exports.spreadsheet import table_csv
from esn2core import Frontier, Sample


def has_rows(result: Frontier) -> bool:
    """Whether the table would hold any number, since all of its columns may be withheld."""
    return not {"efficiency", "inefficiency"} <= set(result.withheld)


def efficiencies_csv(result: Frontier, sample: Sample) -> str:
    """The first column is each row's line in the user's file, or with no file its row number."""
    rows = np.arange(1, len(sample.values) + 1)
    table: dict[str, ArrayLike] = {"row": rows} if sample.lines is None else {"line": sample.lines}
    table |= dict(result.to_frame().items())
    return table_csv({name: np.asarray(column).tolist() for name, column in table.items()})
