"""Numbers as the cells of a report's tables, and inside its sentences."""

import math
from collections.abc import Iterable

from esn2core.fitting.evidence.estimates import Interval
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.blocks import Table
from esn2core.fitting.wording.text import Span, Text, number


def rounded(value: float, digits: int) -> Span:
    return number(f"{value:z.{digits}g}")


def rounded_to_error(value: float, error: float) -> Span:
    return number(formatting.rounded_to_error(value, error))


def p_text(p_value: float) -> str:
    return formatting.p_text(p_value).replace(" ", "\xa0")


def estimate_and_ends(interval: Interval, min_error: float = 0.0) -> tuple[Text, Text, Text]:
    """The estimate and both ends, rounded to two significant digits of the half-width."""
    estimate, low, high = interval
    if math.isinf(high):
        low_text = rounded_to_error(low, low) if low else "0"
        return rounded_to_error(estimate, estimate), low_text, "infinity"
    error = max((high - low) / 2, min_error)
    low_text = rounded_to_error(low, error) if low else "0"
    return rounded_to_error(estimate, error), low_text, rounded_to_error(high, error)


def interval_cells(interval: Interval, min_error: float = 0.0) -> tuple[Text, Text]:
    estimate, low, high = estimate_and_ends(interval, min_error)
    return estimate, (low, " to ", high)


def estimates_table(
    kind: str, rows: Iterable[tuple[Text, ...]], caption: Text = "", *, intervals: bool = True
) -> Table:
    """Each row has a label, an estimate and an interval."""
    width = 3 if intervals else 2
    header = ("", "estimate", "95% interval")
    return Table(kind, header[:width], [row[:width] for row in rows], caption)
