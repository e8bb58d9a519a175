"""Read the rows below the header into columns, a block at a time to bound the memory."""

import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from esn2core.errors import InputError
from esn2core.samples.cells import Cell, Kind, Row, kind_of, text_of
from esn2core.samples.columns import ColumnCells
from esn2core.samples.layout import Ragged
from esn2core.samples.limits import check_shape
from esn2core.samples.wording import counted, quoted

_BLOCK_CELLS = 500_000
_FIRST_ROWS = 5
_SUMMARY_ROWS = 8
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|mean|average|median):?", re.I)
# Alone, Max may be a person and SD a state.
_BESIDE_SUMMARY = re.compile(r"(sd|std?\.? ?(dev)?|variance|min(imum)?|max(imum)?|count|n):?", re.I)


@dataclass
class _Tally:
    """How many rows met with something, and the first of them."""

    count: int = 0
    first: int = 0

    def add(self, line: int) -> None:
        self.first = self.first or line
        self.count += 1

    def note(self, template: str) -> list[str]:
        rows = counted(self.count, "row")
        return [f"{template.format(rows)} (first on line {self.first})."] if self.count else []


@dataclass(frozen=True)
class Body:
    columns: list[ColumnCells]
    lines: NDArray[np.int32]  # (n,): where each row stands in the file
    notes: list[str]
    first_rows: tuple[tuple[str, ...], ...]


def is_blank(cells: Sequence[Cell]) -> bool:
    return not any(map(text_of, cells))


def read_body(rows: Iterable[Row], names: list[str], ragged: Ragged, missing: list[Cell]) -> Body:
    width = len(names)
    columns = [ColumnCells(missing) for _ in range(width)]
    lines = array("i")
    block: list[Cell] = []
    first_rows = []
    blank, short, misfit = _Tally(), _Tally(), _Tally()
    inner_blanks = next_table = 0
    after_gap = False  # no number yet since a blank row
    held_back = _SUMMARY_ROWS * width  # the last rows may turn out to be totals
    block_size = max(_BLOCK_CELLS, 64 * width) + held_back

    def store(size: int) -> None:
        check_shape(len(lines), width)
        for j, column in enumerate(columns):
            column.extend(block[j:size:width])
        del block[:size]

    for line, cells in rows:
        if not (cells and cells[0] and cells[0] != " ") and is_blank(cells):
            blank.add(line)
            after_gap = bool(lines)
            continue
        if after_gap:
            after_gap = not any(kind_of(cell) >= Kind.PLAIN for cell in cells)
            if after_gap and _is_new_header(cells, names):
                next_table = line
                break
        inner_blanks = blank.count
        if len(cells) != width:
            if _has_slipped(cells, width, ragged):
                misfit.add(line)
                continue
            if len(cells) < width and ragged is Ragged.DELIMITED:
                short.add(line)
            cells = [*cells[:width], *[""] * (width - len(cells))]
        if len(lines) < _FIRST_ROWS:
            first_rows.append(tuple(map(text_of, cells)))
        block.extend(cells)
        lines.append(line)
        if len(block) >= block_size:
            store(len(block) - held_back)

    if misfit.count > len(lines):
        raise InputError(
            f"Most rows, from line {misfit.first} on, do not have the table's "
            f"{counted(width, 'cell')}. Set delimiter, or set header to the line of the names."
        )
    blank.count = inner_blanks
    notes = [
        *blank.note("Dropped {} left blank"),
        *misfit.note("Dropped {} with too many or too few cells"),
        *short.note("Took the last cells as missing in {} that ended early"),
    ]
    if next_table:
        notes.append(
            f"Stopped at line {next_table}, which looks like the header of another table. "
            f"To read that one, set header to {next_table}."
        )
    for label in _summary_labels(block, width):
        notes.append(f"Dropped line {lines.pop()} as a summary row ({quoted(label)}).")
        del block[-width:]
    if not lines:
        raise InputError("The file has no rows of data below its header.")
    if block:
        store(len(block))
    return Body(columns, np.array(lines, np.int32), notes, tuple(first_rows[: len(lines)]))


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
