"""Turn parsed cells into named columns: settle the decimal mark, and spot text and row indices."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.samples.cells import Cell, Kind, Spelling, parse, text_of
from esn2core.samples.wording import counted, quoted

_CERTAIN = {".": Kind.POINT, ",": Kind.COMMA}
_DOUBTFUL = {".": Kind.POINT_OR_THOUSANDS, ",": Kind.COMMA_OR_THOUSANDS}
_OTHER = {".": ",", ",": "."}
_IDENTIFIER = re.compile(r"(?i:(.*[ _.])?id|unnamed: \d+(\.\d+)?|row[ _.]?names?)|.*[a-z]I[Dd]")
_COUNTER = re.compile(r"index|idx|row|obs|case|no\.?|nr\.?|#|\.\.\.1", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: FloatArray | None = None  # (n,), NaN where there is no number; None if not numeric
    text_rows: NDArray[np.int32] = field(default_factory=lambda: np.empty(0, np.int32))
    first_text: str = ""  # such as "'abc' on line 3"
    is_index: bool = False
    notes: tuple[str, ...] = ()
    problem: str = ""  # raised only if the column is chosen


class ColumnCells:
    """The cells of one column, gathered in blocks."""

    def __init__(self, missing: list[Cell]) -> None:
        self.missing = missing
        self._blocks: list[tuple[FloatArray | None, NDArray[np.uint8]]] = []
        self._length = 0
        self.spellings: set[Spelling] = set()
        self.first: dict[int, tuple[int, str]] = {}  # by kind, the first row and its text

    def extend(self, cells: Sequence[Cell]) -> None:
        if codes := set(map(text_of, self.missing)):
            cells = ["" if text_of(cell) in codes else cell for cell in cells]
        values, kinds, spellings = parse(cells)
        present = np.flatnonzero(np.bincount(kinds)).tolist()
        for kind in set(present) - set(self.first):
            row = int(np.argmax(kinds == kind))
            self.first[kind] = self._length + row, quoted(text_of(cells[row]))
        self._blocks.append((values if present[-1] >= Kind.PLAIN else None, kinds))
        self._length += len(cells)
        self.spellings |= spellings

    @property
    def is_numeric(self) -> bool:
        """Numbers are at least half of the cells that are not missing."""
        kinds = np.concatenate([kinds for _, kinds in self._blocks])
        return bool(np.sum(kinds >= Kind.PLAIN) >= max(int(np.sum(kinds == Kind.TEXT)), 1))

    @property
    def marks(self) -> set[str]:
        """The decimal marks for which some cell is proof."""
        return {mark for mark, kind in _CERTAIN.items() if kind in self.first}

    def take(self) -> tuple[FloatArray, NDArray[np.uint8]]:
        """The values (n,) and kinds (n,). The blocks are let go."""
        blocks, self._blocks = self._blocks, []
        values = [np.full(len(kinds), np.nan) if part is None else part for part, kinds in blocks]
        return np.concatenate(values), np.concatenate([kinds for _, kinds in blocks])

    def example(self, lines: NDArray[np.int32], *kinds: Kind) -> str:
        found = [self.first[kind] for kind in kinds if kind in self.first]
        return f"{min(found)[1]} on line {lines[min(found)[0]]}" if found else ""


def build_columns(
    names: list[str],
    gathered: list[ColumnCells],
    lines: NDArray[np.int32],
    *,
    decimal: str | None,
    delimiter: str | None,
) -> tuple[tuple[Column, ...], list[str]]:
    """The columns, and a note if a name had to change."""
    unique, notes = _unique_names(names)
    numeric = [cells.is_numeric for cells in gathered]
    file_marks = {
        mark for cells, used in zip(gathered, numeric, strict=True) if used for mark in cells.marks
    }
    # Empty columns may stand to the left of the table.
    leading = next((j for j, cells in enumerate(gathered) if max(cells.first) > Kind.MISSING), 0)
    columns = []
    for j, (name, cells) in enumerate(zip(unique, gathered, strict=True)):
        unnamed = j == leading and not names[j] and any(names)
        if not numeric[j]:
            columns.append(
                Column(name, first_text=cells.example(lines, Kind.TEXT), is_index=unnamed)
            )
            continue
        values, kinds = cells.take()
        try:
            _check_symbols(name, cells)
            mark = decimal or _find_mark(name, cells, lines, file_marks, delimiter)
        except InputError as error:
            columns.append(Column(name, values, problem=str(error)))
            continue
        grouped, foreign = _DOUBTFUL[_OTHER[mark]], _CERTAIN[_OTHER[mark]]
        values[kinds == grouped] = np.rint(values[kinds == grouped] * 1000)
        text_rows = np.flatnonzero((kinds == Kind.TEXT) | (kinds == foreign)).astype(np.int32)
        values[text_rows] = np.nan
        if cells.missing:
            values[np.isin(values, parse(cells.missing)[0])] = np.nan
        guesses = [] if decimal else _mark_notes(name, cells, lines, mark, file_marks, delimiter)
        columns.append(
            Column(
                name,
                values,
                text_rows,
                cells.example(lines, Kind.TEXT, foreign),
                unnamed or _is_index(name, values),
                (*guesses, *_spelling_notes(name, cells)),
            )
        )
    return tuple(columns), notes


def _unique_names(names: list[str]) -> tuple[list[str], list[str]]:
    given, taken = set(names), set[str]()
    copies: Counter[str] = Counter()
    unique, renamed = [], []
    for position, original in enumerate(names, 1):
        name = stem = original or f"V{position}"
        while name in taken or (name != original and name in given):
            copies[stem] += 1
            name = f"{stem} ({copies[stem] + 1})"
        taken.add(name)
        unique.append(name)
        if original and name != original:
            renamed.append(name)
    if not renamed:
        return unique, []
    return unique, [
        f"Numbered {counted(len(renamed), 'repeated column name')}, as in {quoted(renamed[0])}."
    ]


def _find_mark(
    name: str,
    cells: ColumnCells,
    lines: NDArray[np.int32],
    file_marks: set[str],
    delimiter: str | None,
) -> str:
    """The column's decimal mark, by its own cells or else by those of the other columns."""
    if len(cells.marks) == 2:
        raise InputError(
            f"Column {quoted(name)} mixes decimal marks: {cells.example(lines, Kind.POINT)} and "
            f"{cells.example(lines, Kind.COMMA)}. Correct the file, or set decimal to '.' or ',' "
            "to drop the rows that use the other."
        )
    marks = cells.marks or file_marks
    if len(marks) == 1:
        return next(iter(marks))
    # Where semicolons separate, 987 beside 1.234 may well be a thousands point.
    suspect_point = "," in marks or (delimiter == ";" and Kind.PLAIN in cells.first)
    doubt = cells.example(lines, _DOUBTFUL[","], *([_DOUBTFUL["."]] if suspect_point else []))
    if doubt:
        raise InputError(
            f"Column {quoted(name)} is ambiguous: the mark in {doubt} may set off decimals or "
            "thousands. Set decimal to ',' or '.', whichever the file uses for decimals."
        )
    return "."


def _mark_notes(
    name: str,
    cells: ColumnCells,
    lines: NDArray[np.int32],
    mark: str,
    file_marks: set[str],
    delimiter: str | None,
) -> list[str]:
    notes = []
    if mark == "," and cells.example(lines, Kind.COMMA, _DOUBTFUL[","]):
        notes.append("Read the comma as the decimal mark.")
    if grouped := cells.example(lines, _DOUBTFUL[_OTHER[mark]]):
        notes.append(
            f"In column {quoted(name)}, read {grouped} as thousands, because other numbers have "
            f"'{mark}' for their decimal mark."
        )
    doubt = cells.example(lines, _DOUBTFUL["."])
    if doubt and not file_marks and delimiter != ",":
        notes.append(
            f"In column {quoted(name)}, read the point in {doubt} as the decimal mark. "
            "If it sets off thousands, set decimal to ','."
        )
    return notes


def _symbols(cells: ColumnCells) -> list[str]:
    return sorted({spelling.symbol for spelling in cells.spellings if spelling.kind >= Kind.PLAIN})


def _check_symbols(name: str, cells: ColumnCells) -> None:
    if len(symbols := _symbols(cells)) > 1:
        units = " and ".join(f"with {symbol}" if symbol else "without a sign" for symbol in symbols)
        raise InputError(
            f"Column {quoted(name)} has numbers {units}, which may be in different units. "
            "Write them all alike."
        )


def _spelling_notes(name: str, cells: ColumnCells) -> list[str]:
    notes = []
    if symbol := _symbols(cells)[0]:
        notes.append(f"In column {quoted(name)}, ignored the {symbol} sign.")
    if any(spelling.negative for spelling in cells.spellings):
        notes.append(f"In column {quoted(name)}, read brackets or a trailing minus as negative.")
    return notes


def _is_index(name: str, values: FloatArray) -> bool:
    """Whole numbers that count the rows, or that the column's name calls identifiers."""
    rows = np.flatnonzero(np.isfinite(values))
    numbers = values[rows]
    if len(numbers) < 3 or np.any(numbers != np.rint(numbers)) or np.abs(numbers).max() > 1e18:
        return False
    steps = np.diff(numbers)
    counts = np.all((steps == 1) | (steps == np.diff(rows)))
    return bool(
        (counts and (numbers[0] in (0, 1) or len(numbers) >= 10))
        or _IDENTIFIER.fullmatch(name)
        or (_COUNTER.fullmatch(name) and np.all(steps > 0))
    )
