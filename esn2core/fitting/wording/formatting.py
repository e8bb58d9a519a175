"""Formatting that all results share: JSON values, numbers as text, and printed tables."""

import math
import textwrap
from collections.abc import Sequence

from esn2core.arrays import FloatArray
from esn2core.parameters import unpack

FORMAT_VERSION = 1
_WIDTH = 79


def finite_or_none(value: float) -> float | None:
    """JSON has no NaN or infinity."""
    return float(value) if math.isfinite(value) else None


def cell(value: float | None, digits: int = 6) -> str:
    return "-" if value is None or math.isnan(value) else f"{value:.{digits}g}"


def rounded_to_error(value: float, error: float) -> str:
    """The value, rounded at the second significant digit of its error."""
    # A double holds no more than 17 digits.
    place = _exponent(max(error, 1e-15 * abs(value))) - 1
    if abs(value) < 1e15 and -12 <= place <= 6:
        return f"{round(float(value), -place):z.{max(-place, 0)}f}"
    return f"{value:z.{max(_exponent(value) - place, 0)}e}" if value else "0"


def interval_cells(estimate: float, low: float, high: float) -> tuple[str, ...]:
    return tuple(rounded_to_error(value, (high - low) / 2) for value in (estimate, low, high))


def dp_cells(dp: FloatArray, n: int) -> list[str]:
    """Six digits for each parameter, and more for a location that is much larger than its error."""
    point = unpack(dp)
    locations = [
        rounded_to_error(xi, error) if abs(xi) > 1e4 * error else cell(xi)
        for xi, error in zip(point.xi, point.omega / math.sqrt(n), strict=True)
    ]
    return [*locations, *map(cell, dp[point.k :])]


def p_cell(p_value: float) -> str:
    if p_value < 0.001:
        return "< 0.001"
    # A significant result must not be rounded up to 0.050.
    return "0.049" if 0.049 < p_value < 0.05 else f"{p_value:.{3 if p_value < 0.1 else 2}f}"


def p_text(p_value: float) -> str:
    text = p_cell(p_value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def printable(name: str) -> str:
    """A name on one line, with no control characters for a terminal to act on."""
    return "".join(character if character.isprintable() else " " for character in name)


def slope_labels(slopes: Sequence[str], columns: Sequence[str]) -> list[str]:
    """A label for each slope and column, ordered by slope and then by column."""
    if len(columns) == 1:
        return list(slopes)
    return [f"{name}, for {column}" for name in slopes for column in columns]


def table(rows: Sequence[Sequence[str]]) -> str:
    """Columns of text, the first aligned left and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in rows
    )


def paragraph(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False)


def _exponent(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value else 0
