"""Read the rows below the header into columns, a block at a time and within the limits."""

import re
from array import array
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from esn2core.errors import InputError
from esn2core.samples.cells import Cell, Kind, Row, counted, is_blank, kind_of, quoted, text_of
from esn2core.samples.columns import ColumnCells
from esn2core.samples.layout import Separation

MAX_ROWS = 1_000_000
_MAX_COLUMNS = 16_384  # as in Excel
_MAX_CELLS = 25_000_000  # short rows under a wide header cost far more memory than bytes
_BLOCK_CELLS = 500_000
_FIRST_ROWS = 5
_SUMMARY_ROWS = 8
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|mean|average|median):?", re.I)
# These count only next to a _SUMMARY row, because Max may be a person and SD a state.
_BESIDE_SUMMARY = re.compile(r"(sd|std?\.? ?(dev)?|variance|min(imum)?|max(imum)?|count|n):?", re.I)
_BLANK = "Dropped {} left blank"
_MISALIGNED = "Dropped {} with too many or too few cells"
_SHORT = "Treated the last cells as missing in {} that ended early"


class Body(NamedTuple):
    columns: list[ColumnCells]
    lines: Sequence[int]  # the line number of each row
    first_rows: list[tuple[str, ...]]  # as text
    notes: list[str]
    misaligned: int  # how many rows were dropped for having too many or too few cells


def check_shape(rows: int, columns: int) -> None:
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, _MAX_COLUMNS, "columns"),
        (rows * columns, _MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The table has more than the limit of {limit:,} {noun}. Save only the rows and "
                "columns that you need, with one observation in each row."
            )


def read_body(
    rows: Iterable[Row], names: list[str], separation: Separation, missing: list[Cell]
) -> Body:
    width = len(names)
    columns = [ColumnCells(missing) for _ in names]
    lines, gap = array("i"), array("i")
    lines_by_note: dict[str, array[int]] = defaultdict(lambda: array("i"))
    block: list[Cell] = []
    first_rows, notes = [], []
    after_gap = False  # true from a blank row until the next number
    previous: Sequence[Cell] = names
    named = next((j for j, name in enumerate(names) if name), 0)
    held_back = _SUMMARY_ROWS * width  # the last rows may turn out to be totals
    block_size = max(_BLOCK_CELLS, 64 * width) + held_back

    def store(size: int) -> None:
        check_shape(len(lines), width)
        block_lines = lines[len(lines) - len(block) // width :]
        for j, column in enumerate(columns):
            column.extend(block[j:size:width], block_lines)
        del block[:size]

    for line, cells in rows:
        if not (cells and cells[0] and cells[0] != " ") and is_blank(cells):
            gap.append(line)
            after_gap = bool(lines)
            continue
        if after_gap:
            after_gap = not any(kind_of(cell) >= Kind.PLAIN for cell in cells)
        first = cells[named] if named < len(cells) else None
        if (after_gap and _is_header(cells, names)) or (
            first == names[named] and _follows_a_title(cells, names, previous)
        ):
            notes.append(
                f"Stopped at line {line}, which looks like the header of another table. "
                f"To read that one, set header to {line}."
            )
            if block and _is_title(block[-width:]):
                del block[-width:], lines[-1]
            for found in lines_by_note.values():
                del found[bisect(found, lines[-1] if lines else 0) :]
            break
        previous = cells
        if gap:  # blank rows count only inside the table
            lines_by_note[_BLANK].extend(gap)
            del gap[:]
        if len(cells) != width:
            if _is_misaligned(cells, width, separation):
                lines_by_note[_MISALIGNED].append(line)
                continue
            if len(cells) < width and separation is Separation.DELIMITED:
                lines_by_note[_SHORT].append(line)
            cells = [*cells[:width], *[""] * (width - len(cells))]
        if len(lines) < _FIRST_ROWS:
            first_rows.append(tuple(map(text_of, cells)))
        block.extend(cells)
        lines.append(line)
        if len(block) >= block_size:
            store(len(block) - held_back)

    notes += [
        f"{note.format(counted(len(found), 'row'))} (first on line {found[0]})."
        for note, found in lines_by_note.items()
        if found
    ]
    if len(lines_by_note[_MISALIGNED]) > len(lines):
        raise InputError(
            f"The table has {counted(width, 'column')}, but most rows have more or fewer cells "
            f"(first on line {lines_by_note[_MISALIGNED][0]}). Set delimiter, or set header to the "
            "line of the column names."
        )
    for label in _summary_labels(block, width):
        notes.append(f"Dropped line {lines.pop()} as a summary row ({quoted(label)}).")
        del block[-width:]
    if not lines:
        raise InputError("The file has no rows of data below its header.")
    if block:
        store(len(block))
    return Body(columns, lines, first_rows[: len(lines)], notes, len(lines_by_note[_MISALIGNED]))


def _is_header(cells: Sequence[Cell], names: list[str]) -> bool:
    """Whether a row without numbers has a name for each column, and so starts another table."""
    words = {text_of(cell) for cell in cells if kind_of(cell) is Kind.TEXT}
    named = set(filter(None, names))
    return len(words) >= max(len(named), 2) or words == named != set()


def _follows_a_title(cells: Sequence[Cell], names: list[str], previous: Sequence[Cell]) -> bool:
    """Whether this row repeats the header below a title, and so starts another table.

    A repeated header without a title only shows that two files were concatenated.
    """
    repeated = list(filter(None, map(text_of, cells))) == list(filter(None, names))
    return repeated and len(names) > 1 and _is_title(previous)


def _is_title(cells: Sequence[Cell]) -> bool:
    return [kind_of(cell) for cell in cells if text_of(cell)] == [Kind.TEXT]


def _summary_labels(block: list[Cell], width: int) -> list[str]:
    """The labels of the summary rows at the end of the table, such as Total, last row first."""
    labels = []
    for end in range(len(block), 0, -width)[:_SUMMARY_ROWS]:
        label = next(filter(None, map(text_of, block[end - width : end])), "")
        if not (_SUMMARY.fullmatch(label) or _BESIDE_SUMMARY.fullmatch(label)):
            break
        if block.count(label) > 1:  # a label that repeats is a level of a category
            break
        labels.append(label)
    return labels if any(map(_SUMMARY.fullmatch, labels)) else []


def _is_misaligned(cells: Sequence[Cell], width: int, separation: Separation) -> bool:
    """Whether a row with too many or too few cells may have its values in the wrong columns."""
    if separation is Separation.SHEET:
        return False
    if len(cells) < width:
        return separation is Separation.SPACED
    return not (is_blank(cells[width:]) or text_of(cells[width]).startswith("#"))
