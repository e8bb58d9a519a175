"""Turn parsed cells into named columns: settle the decimal mark, and spot text and row indices."""

import re
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.samples.categories import MOST_LEVELS, Category, are_dates, restate_their_codes
from esn2core.samples.cells import (
    Cell,
    Kind,
    Spelling,
    Unread,
    counted,
    listed,
    parse,
    quoted,
    text_of,
    unread_as,
)

_CERTAIN = {".": Kind.POINT, ",": Kind.COMMA}
_DOUBTFUL = {".": Kind.POINT_OR_THOUSANDS, ",": Kind.COMMA_OR_THOUSANDS}
_OTHER = {".": ",", ",": "."}
_IDENTIFIER = re.compile(r"(?i:(.*[ _.])?id|unnamed: \d+(\.\d+)?|row[ _.]?names?)|.*[a-z]I[Dd]")
_COUNTER = re.compile(r"index|idx|row|obs|case|no\.?|nr\.?|#|\.\.\.1", re.IGNORECASE)


@dataclass(eq=False)
class Column:
    name: str
    first_text: str  # such as "'abc' on line 3"
    is_index: bool
    values: FloatArray | None = None  # (n,), NaN where there is no number; None if not numeric
    text_rows: NDArray[np.int32] = field(default_factory=lambda: np.empty(0, np.int32))
    notes: list[str] = field(default_factory=list)
    problem: str = ""  # raised only if the column is chosen
    # The rows of each kind, and the first such cell.
    unread: dict[Unread, tuple[NDArray[np.int32], str]] = field(default_factory=dict)
    category: Category = field(default_factory=Category)
    labelled: bool = False  # its numbers are only the codes of labels, as in Stata
    dated: bool = False

    @property
    def is_text(self) -> bool:
        """Whether it is a category, as a covariate, without being declared one."""
        return self.values is None or self.labelled


class ColumnCells:
    """The cells of one column, gathered in blocks. Those written as a `missing` code are empty."""

    def __init__(self, missing: list[Cell]) -> None:
        self._missing = missing
        self._blocks: list[tuple[FloatArray | None, NDArray[np.uint8]]] = []
        self._first: dict[int, tuple[int, str]] = {}  # by kind, the first line and its text
        self.counts = np.zeros(len(Kind), int)
        self.spellings: set[Spelling] = set()  # of the numbers
        self._unread: dict[Unread, tuple[array[int], str]] = {}
        self._levels: dict[Cell, int] | None = {}  # None once there are too many
        self._level_blocks: list[NDArray[np.int8]] = []

    def extend(self, cells: Sequence[Cell], lines: Sequence[int]) -> None:
        if codes := set(map(text_of, self._missing)):
            cells = ["" if text_of(cell) in codes else cell for cell in cells]
        values, kinds, spellings = parse(cells)
        self.counts += np.bincount(kinds, minlength=len(Kind))
        for kind in set(np.flatnonzero(self.counts).tolist()) - set(self._first):
            row = int(np.argmax(kinds == kind))
            self._first[kind] = lines[row], text_of(cells[row])
        self._blocks.append((values if kinds.max() >= Kind.PLAIN else None, kinds))
        self.spellings |= {spelling for spelling in spellings if spelling.kind >= Kind.PLAIN}
        self._extend_levels(cells)
        if self.spellings:  # a column without any number is just text
            self._note_unread(cells, lines, np.flatnonzero(kinds == Kind.TEXT).tolist())

    def _note_unread(self, cells: Sequence[Cell], lines: Sequence[int], rows: list[int]) -> None:
        kinds = {cell: unread_as(cell) for cell in {cells[row] for row in rows}}
        start = int(self.counts.sum()) - len(cells)
        for row in rows:
            if kind := kinds[cells[row]]:
                if kind not in self._unread:
                    first = f"{quoted(text_of(cells[row]))} on line {lines[row]}"
                    self._unread[kind] = array("i"), first
                self._unread[kind][0].append(start + row)

    def _extend_levels(self, cells: Sequence[Cell]) -> None:
        if (levels := self._levels) is None:
            return
        for cell in dict.fromkeys(cells):
            if levels.setdefault(cell, len(levels)) == MOST_LEVELS:
                self._levels, self._level_blocks = None, []
                return
        self._level_blocks.append(np.fromiter(map(levels.__getitem__, cells), np.int8, len(cells)))

    def take_category(self) -> Category:
        if not self._levels:
            return Category()
        return Category.of_cells(list(self._levels), np.concatenate(self._level_blocks))

    @property
    def is_numeric(self) -> bool:
        """Numbers are at least half of the cells that are not missing."""
        return bool(self.counts[Kind.PLAIN :].sum() >= max(self.counts[Kind.TEXT], 1))

    @property
    def marks(self) -> set[str]:
        """The decimal marks for which some cell is proof."""
        return {mark for mark, kind in _CERTAIN.items() if self.counts[kind]}

    def example(self, *kinds: Kind) -> str:
        found = [self._first[kind] for kind in kinds if kind in self._first]
        return f"{quoted(min(found)[1])} on line {min(found)[0]}" if found else ""

    @property
    def starts_with_a_date(self) -> bool:
        return Kind.TEXT in self._first and are_dates([self._first[Kind.TEXT][1]])

    def fill(self, column: Column, mark: str) -> None:
        """Give the column its values under this decimal mark. The blocks are let go."""
        blocks, self._blocks = self._blocks, []
        parts = [np.full(len(kinds), np.nan) if part is None else part for part, kinds in blocks]
        values, kinds = np.concatenate(parts), np.concatenate([kinds for _, kinds in blocks])
        grouped = kinds == _DOUBTFUL[_OTHER[mark]]
        values[grouped] = np.rint(values[grouped] * 1000)
        other = _CERTAIN[_OTHER[mark]]
        text = (kinds == Kind.TEXT) | (kinds == other)
        values[text] = np.nan
        if self._missing:  # the same number in another spelling, as -99.0 for -99
            codes, code_kinds, _ = parse(self._missing)
            values[np.isin(values, codes[code_kinds != _DOUBTFUL[_OTHER[mark]]])] = np.nan
        column.values, column.text_rows = values, np.flatnonzero(text).astype(np.int32)
        column.first_text = self.example(Kind.TEXT, other)
        unread = {kind: (list(rows), first) for kind, (rows, first) in self._unread.items()}
        if self.counts[other]:
            rows = [*unread.get(Unread.NUMBER, ([], ""))[0], *np.flatnonzero(kinds == other)]
            unread[Unread.NUMBER] = rows, self.example(other)
        column.unread = {
            k: (np.array(rows, np.int32), first) for k, (rows, first) in unread.items()
        }


def build_columns(
    names: list[str],
    gathered: list[ColumnCells],
    decimal: str | None,
    delimiter: str | None,
    labels: Sequence[Mapping[float, str]] = (),
) -> tuple[tuple[Column, ...], list[str]]:
    """The columns, and a note if a name had to change. `labels` are Stata's, for each column."""
    unique, notes = _unique_names(names)
    file_marks = {mark for cells in gathered if cells.is_numeric for mark in cells.marks}
    # Empty columns may stand to the left of the table.
    leading = next((j for j, cells in enumerate(gathered) if cells.counts[Kind.TEXT :].any()), 0)
    columns = []
    for j, (name, cells) in enumerate(zip(unique, gathered, strict=True)):
        unnamed = j == leading and not names[j] and any(names)
        columns.append(column := Column(name, cells.example(Kind.TEXT), unnamed))
        column.category = cells.take_category()
        if not cells.is_numeric:
            column.dated = cells.starts_with_a_date
            continue
        mark = decimal
        try:
            column.notes += _spelling_notes(quoted(name), cells.spellings, delimiter)
            mark = mark or _find_mark(quoted(name), cells, file_marks, delimiter, column.notes)
        except InputError as error:
            column.problem = str(error)
        cells.fill(column, mark or ".")
        assert column.values is not None
        column.is_index |= not column.problem and _is_index(name, column.values)
        if labels and labels[j]:
            _apply_labels(column, labels[j])
    return tuple(columns), notes


def _unique_names(names: list[str]) -> tuple[list[str], list[str]]:
    given, taken = set(names), set[str]()
    copies: Counter[str] = Counter()
    unique = []
    for position, original in enumerate(names, 1):
        name = stem = original or f"V{position}"
        while name in taken or (name != original and name in given):
            copies[stem] += 1
            name = f"{stem} ({copies[stem] + 1})"
        taken.add(name)
        unique.append(name)
    renamed = [new for new, old in zip(unique, names, strict=True) if old and new != old]
    count = counted(len(renamed), "repeated column name")
    return unique, [f"Numbered {count}, as in {quoted(name)}." for name in renamed[:1]]


def _find_mark(
    name: str, cells: ColumnCells, file_marks: set[str], delimiter: str | None, notes: list[str]
) -> str:
    """The decimal mark, by the column's own cells or else by the others'. Adds to `notes`."""
    if len(cells.marks) == 2:
        raise InputError(
            f"Column {name} mixes decimal marks: {cells.example(Kind.POINT)} and "
            f"{cells.example(Kind.COMMA)}. Correct the file, or set decimal to '.' or ',' "
            "to drop the rows that use the other."
        )
    marks = cells.marks or file_marks
    # Where semicolons separate, 987 beside 1.234 may well be a thousands point.
    suspect_point = "," in marks or (delimiter == ";" and cells.counts[Kind.PLAIN])
    doubt = cells.example(_DOUBTFUL[","], *([_DOUBTFUL["."]] if suspect_point else []))
    if doubt and len(marks) != 1:
        raise InputError(
            f"Column {name} is ambiguous: the mark in {doubt} may set off decimals or "
            "thousands. Set decimal to ',' or '.', whichever the file uses for decimals."
        )
    mark = "," if marks == {","} else "."
    if mark == "," and cells.example(Kind.COMMA, _DOUBTFUL[","]):
        notes.append("Read the comma as the decimal mark.")
    if grouped := cells.example(_DOUBTFUL[_OTHER[mark]]):
        notes.append(
            f"In column {name}, read {grouped} as thousands, because other numbers have "
            f"'{mark}' for their decimal mark."
        )
    if not file_marks and delimiter != "," and (doubt := cells.example(_DOUBTFUL["."])):
        notes.append(
            f"In column {name}, read the point in {doubt} as the decimal mark. "
            "If it sets off thousands, set decimal to ','."
        )
    return mark


def _spelling_notes(name: str, spellings: set[Spelling], delimiter: str | None) -> list[str]:
    flags = sorted({spelling.flag for spelling in spellings})
    # Letters after every number are more likely units, except in the form that Eurostat uses.
    are_units = all(flags) and delimiter != "\t"
    signs = sorted({spelling.flag if are_units else spelling.symbol for spelling in spellings})
    if len(signs) > 1:
        units = " and ".join(f"with {sign}" if sign else "without a sign" for sign in signs)
        raise InputError(
            f"Column {name} has numbers {units}, which may be in different units. "
            "Write them all alike."
        )
    notes = [f"In column {name}, ignored the {signs[0]} sign."] if signs[0] else []
    if any(flags) and not are_units:
        shown = listed([flag for flag in flags if flag])
        notes.append(f"In column {name}, ignored the flags after numbers ({shown}).")
    if any(spelling.negative for spelling in spellings):
        notes.append(f"In column {name}, read brackets or a trailing minus as negative.")
    return notes


def _apply_labels(column: Column, labels: Mapping[float, str]) -> None:
    """A column whose codes all have labels is a category, unless they only restate the numbers."""
    assert column.values is not None
    codes = np.unique(column.values[~np.isnan(column.values)]).tolist()
    used = {code: labels[code] for code in codes if code in labels}
    if restate_their_codes(used):
        return
    column.category = Category.of_codes(column.values, used)
    column.labelled = len(used) == len(codes)
    if not column.labelled:
        shown = ", ".join(f"{text_of(c)} is {quoted(text)}" for c, text in [*used.items()][:6])
        column.notes.append(
            f"In column {quoted(column.name)}, only some numbers have labels: {shown}"
            f"{', and more' * (len(used) > 6)}. All were read as numbers. If a code means that "
            "the answer was refused or is unknown, name it in missing."
        )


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
