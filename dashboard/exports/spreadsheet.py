"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
import math
from typing import Any

from dashboard.notation import exact
from dashboard.rendering.picture import Columns


def table_csv(table: Columns) -> str:
    """Named columns as CSV. A spreadsheet never takes a cell of it for a formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow("'" + name if _is_risky(name) else name for name in table)
    writer.writerows(map(_cell, row) for row in zip(*table.values(), strict=True))
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel guesses wrongly


def _is_risky(text: str) -> bool:
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))


def _cell(value: Any) -> str:
    """Users' text reaches a table only as a column's name."""
    if value is None or isinstance(value, str):
        return value or ""
    return "" if math.isnan(value) else exact(value)
