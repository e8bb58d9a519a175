"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
import math
import re
from collections.abc import Iterable
from itertools import chain
from typing import Any

from dashboard.notation import exact
from dashboard.rendering.picture import Columns

_NEGATIVE = re.compile(r"-(inf|\d+(\.\d+)?(e[+-]?\d+)?)", re.ASCII)


def table_csv(table: Columns) -> str:
    return rows_csv(chain([table], zip(*table.values(), strict=True)))


def rows_csv(rows: Iterable[Iterable[Any]]) -> str:
    """CSV, escaped so that a spreadsheet never takes a cell for a formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_cell, row) for row in rows)
    text = buffer.getvalue()
    # Excel needs a byte-order mark to recognise UTF-8.
    return text if text.isascii() else "\ufeff" + text


def _is_risky(text: str) -> bool:
    if _NEGATIVE.fullmatch(text):  # a negative number, which the matrix passes as text
        return False
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return "'" + value if _is_risky(value) else value
    return "" if value is None or math.isnan(value) else exact(value)
