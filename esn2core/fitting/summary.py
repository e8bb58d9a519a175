"""A table of named estimates with their 95% intervals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from esn2core.arrays import FloatArray, read_only
from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.wording import formatting
from esn2core.stored import Stored

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Stored):
    """Named estimates with their 95% intervals. It prints as a table.

    Attributes
    ----------
    names : tuple of str
        What is estimated.
    estimate, low, high : ndarray
        One entry for each name.
    """

    names: tuple[str, ...]
    estimate: FloatArray
    low: FloatArray
    high: FloatArray

    def to_dict(self) -> dict[str, Any]:
        """The result as strict JSON values."""
        return {
            "format_version": formatting.FORMAT_VERSION,
            "names": list(self.names),
            "estimate": self.estimate.tolist(),
            "low": self.low.tolist(),
            "high": self.high.tolist(),
        }

    def to_frame(self) -> pd.DataFrame:
        """A pandas table with the columns estimate, low and high, and the names as its index."""
        import pandas as pd

        columns = {"estimate": self.estimate, "low": self.low, "high": self.high}
        return pd.DataFrame(columns, index=pd.Index(self.names, name="name"))

    def __repr__(self) -> str:
        rows = zip(self.names, self.estimate, self.low, self.high, strict=True)
        cells = [[name, *formatting.interval_cells(*values)] for name, *values in rows]
        table = formatting.table([["", "estimate", "low", "high"], *cells])
        return f"Estimates with 95% intervals\n\n{table}"


def summary_of(names: Sequence[str], intervals: Sequence[Interval]) -> Summary:
    return Summary(tuple(names), *map(read_only, np.reshape(intervals, (-1, 3)).T))
