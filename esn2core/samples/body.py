"""Read the rows below the header into columns, a block at a time and within the limits."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence

from esn2core.errors import InputError
from esn2core.samples.cells import Cell, Kind, Row, counted, is_blank, kind_of, quoted, text_of
from esn2core.samples.columns import ColumnCells
from esn2core.samples.layout import Ragged

MAX_ROWS = 1_000_000
_MAX_COLUMNS = 16_384  # as in Excel
_MAX_CELLS = 25_000_000  # short rows under a wide header cost far more memory than bytes
_BLOCK_CELLS = 500_000
_FIRST_ROWS = 5
_SUMMARY_ROWS = 8
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|mean|average|median):?", re.I)
# Alone, Max may be a person and SD a state.
_BESIDE_SUMMARY = re.compile(r"(sd|std?\.? ?(dev)?|variance|min(imum)?|max(imum)?|count|n):?", re.I)
_BLANK = "Dropped {} left blank"
_SLIPPED = "Dropped {} with too many or too few cells"
_SHORT = "Took the last cells as missing in {} that ended early"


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
    rows: Iterable[Row], names: list[str], ragged: Ragged, missing: list[Cell]
) -> tuple[list[ColumnCells], Sequence[int], list[tuple[str, ...]], list[str]]:
    """The columns, the line of each row, the text of the first few rows, and notes."""
    width = len(names)
    columns = [ColumnCells(missing) for _ in names]
    lines, gap = array("i"), array("i")
    odd_lines: dict[str, array[int]] = defaultdict(lambda: array("i"))  # by their note
    block: list[Cell] = []
    first_rows, notes = [], []
    after_gap = False  # no number yet since a blank row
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
            if after_gap and _is_new_header(cells, names):
                notes.append(
                    f"Stopped at line {line}, which looks like the header of another table. "
                    f"To read that one, set header to {line}."
                )
                break
        if gap:  # blank rows count only inside the table
            odd_lines[_BLANK].extend(gap)
            del gap[:]
        if len(cells) != width:
            if _has_slipped(cells, width, ragged):
                odd_lines[_SLIPPED].append(line)
                continue
            if len(cells) < width and ragged is Ragged.DELIMITED:
                odd_lines[_SHORT].append(line)
            cells = [*cells[:width], *[""] * (width - len(cells))]
        if len(lines) < _FIRST_ROWS:
            first_rows.append(tuple(map(text_of, cells)))
        block.extend(cells)
        lines.append(line)
        if len(block) >= block_size:
            store(len(block) - held_back)

    for note, found in odd_lines.items():
        notes.append(f"{note.format(counted(len(found), 'row'))} (first on line {found[0]}).")
    if len(odd_lines[_SLIPPED]) > len(lines):
        raise InputError(
            f"Most rows, from line {odd_lines[_SLIPPED][0]} on, do not have the table's "
            f"{counted(width, 'cell')}. Set delimiter, or set header to the line of the names."
        )
    for label in _summary_labels(block, width):
        notes.append(f"Dropped line {lines.pop()} as a summary row ({quoted(label)}).")
        del block[-width:]
    if not lines:
        raise InputError("The file has no rows of data below its header.")
    if block:
        store(len(block))
    return columns, lines, first_rows[: len(lines)], notes


def _is_new_header(cells: Sequence[Cell], names: list[str]) -> bool:
    """Whether a row without numbers gives every named column another name."""
    words = {text_of(cell) for cell in cells if kind_of(cell) is Kind.TEXT}
    named = set(filter(None, names))
    return len(words) >= max(len(named), 2) and words != named


def _summary_labels(block: list[Cell], width: int) -> list[str]:
    """The labels of the totals and the like that end the table, last first."""
    labels = []
    for end in range(len(block), 0, -width)[:_SUMMARY_ROWS]:
        label = next(filter(None, map(text_of, block[end - width : end])), "")
        if not (_SUMMARY.fullmatch(label) or _BESIDE_SUMMARY.fullmatch(label)):
            break
        if block.count(label) > 1:  # a category
            break
        labels.append(label)
    return labels if any(map(_SUMMARY.fullmatch, labels)) else []


def _has_slipped(cells: Sequence[Cell], width: int, ragged: Ragged) -> bool:
    """Whether a row of another length may have its values in the wrong columns."""
    if ragged is Ragged.SHEET:
        return False
    if len(cells) < width:
        return ragged is Ragged.SPACED
    return not (is_blank(cells[width:]) or text_of(cells[width]).startswith("#"))
