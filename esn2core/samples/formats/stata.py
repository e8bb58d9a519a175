"""Stata files, through pandas."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from esn2core.errors import InputError
from esn2core.samples.body import check_shape
from esn2core.samples.cells import Cell, Row

# Up to Stata 12, a version, a byte order and two constants.
STATA_SIGNATURE = re.compile(rb"<stata_dta>|[f-s][\x01\x02]\x01\x00")
_BLOCK_ROWS = 10_000


def stata_rows(content: bytes) -> Iterator[Row]:
    """The names as line 1, and the observations below. A labelled value is read as its label."""
    from pandas.io.stata import read_stata

    try:
        with warnings.catch_warnings(action="ignore"):
            frame = read_stata(io.BytesIO(content))
    except Exception as error:  # a damaged file fails in many ways
        cause = " ".join(str(error).split())[:100]
        raise InputError(
            f"The Stata file cannot be read ({cause}). In Stata, save it with export delimited."
        ) from None
    check_shape(*frame.shape)
    yield 1, list(frame.columns)
    for first in range(0, len(frame), _BLOCK_ROWS):
        block = frame.iloc[first : first + _BLOCK_ROWS]
        yield from enumerate(
            zip(*(_cells(part) for _, part in block.items()), strict=True), first + 2
        )


def _cells(column: Any) -> list[Cell]:
    # Through its shortest text, so that the single-precision 174.9 does not become 174.899994.
    values = column.to_numpy().astype(str).astype(float) if column.dtype == "float32" else column
    return [
        "" if absent else float(value) if isinstance(value, int | float) else str(value)
        for value, absent in zip(values.tolist(), column.isna(), strict=True)
    ]
