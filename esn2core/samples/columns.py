"""Turn parsed cells into named columns: choose the decimal mark, and find text and row indices."""

import re
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.samples.categories import MAX_LEVELS, Category, are_dates, labels_restate_codes
from esn2core.samples.cells import (
    Cell,
    Kind,
    Spelling,
    Unparsed,
    counted,
    listed,
    parse,
    quoted,
    text_of,
    unparsed_kind,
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
    problem: str = ""  # an error message, raised only if the column is chosen
    # For each kind of unparsed cell, its rows and a description of the first such cell.
    unparsed: dict[Unparsed, tuple[NDArray[np.int32], str]] = field(default_factory=dict)
    category: Category = field(default_factory=Category)
    labelled: bool = False  # its numbers are only the codes of labels, as in Stata
    dated: bool = False  # whether it is a text column that starts with a date

    @property
    def is_text(self) -> bool:
        """Whether, as a covariate, it is categorical even if the user does not declare it so."""
        return self.values is None or self.labelled


class ColumnCells:
    """The cells of one column, gathered in blocks. A cell with a `missing` code counts as empty."""

    def __init__(self, missing: list[Cell]) -> None:
        self._missing = missing
        self._blocks: list[tuple[FloatArray | None, NDArray[np.uint8]]] = []
        self._first: dict[int, tuple[int, str]] = {}  # by kind, the first line and its text
        self.counts = np.zeros(len(Kind), int)
        self.spellings: set[Spelling] = set()  # of the numbers
        self._unparsed: dict[Unparsed, tuple[array[int], str]] = {}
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
            self._note_unparsed(cells, lines, np.flatnonzero(kinds == Kind.TEXT).tolist())

    def _note_unparsed(self, cells: Sequence[Cell], lines: Sequence[int], rows: list[int]) -> None:
        kinds = {cell: unparsed_kind(cell) for cell in {cells[row] for row in rows}}
        start = int(self.counts.sum()) - len(cells)
        for row in rows:
            if kind := kinds[cells[row]]:
                if kind not in self._unparsed:
                    first = f"{quoted(text_of(cells[row]))} on line {lines[row]}"
                    self._unparsed[kind] = array("i"), first
                self._unparsed[kind][0].append(start + row)

    def _extend_levels(self, cells: Sequence[Cell]) -> None:
        if (levels := self._levels) is None:
            return
        for cell in dict.fromkeys(cells):
            if levels.setdefault(cell, len(levels)) == MAX_LEVELS:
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
        """The decimal marks that some cell uses unambiguously."""
        return {mark for mark, kind in _CERTAIN.items() if self.counts[kind]}

    def example(self, *kinds: Kind) -> str:
        found = [self._first[kind] for kind in kinds if kind in self._first]
        return f"{quoted(min(found)[1])} on line {min(found)[0]}" if found else ""

    @property
    def starts_with_a_date(self) -> bool:
        return Kind.TEXT in self._first and are_dates([self._first[Kind.TEXT][1]])

    def fill(self, column: Column, mark: str) -> None:
        """Set the column's values, using this decimal mark, and free the blocks."""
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
        unparsed = {kind: (list(rows), first) for kind, (rows, first) in self._unparsed.items()}
        if self.counts[other]:
            rows = [*unparsed.get(Unparsed.NUMBER, ([], ""))[0], *np.flatnonzero(kinds == other)]
            unparsed[Unparsed.NUMBER] = rows, self.example(other)
        column.unparsed = {
            k: (np.array(rows, np.int32), first) for k, (rows, first) in unparsed.items()
        }


def build_columns(
    names: list[str],
    gathered: list[ColumnCells],
    decimal: str | None,
    delimiter: str | None,
    labels: Sequence[Mapping[float, str]] = (),
) -> tuple[tuple[Column, ...], list[str]]:
    """Return the columns, and a note if any was renamed. `labels` holds Stata's value labels."""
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
    """The decimal mark that this column's cells show, or else that the other columns show.

    Any guess is explained in a sentence that is added to `notes`.
    """
    if len(cells.marks) == 2:
        raise InputError(
            f"Column {name} mixes decimal marks: {cells.example(Kind.POINT)} and "
            f"{cells.example(Kind.COMMA)}. Correct the file, or set decimal to '.' or ',' "
            "to drop the rows that use the other."
        )
    marks = cells.marks or file_marks
    # Files with semicolons often use decimal commas, so 1.234 next to 987 may mean 1234.
    suspect_point = "," in marks or (delimiter == ";" and cells.counts[Kind.PLAIN])
    doubt = cells.example(_DOUBTFUL[","], *([_DOUBTFUL["."]] if suspect_point else []))
    if doubt and len(marks) != 1:
        raise InputError(
            f"Column {name} is ambiguous: {doubt} may have a decimal mark or a thousands "
            "separator. Set decimal to ',' or '.', whichever the file uses for decimals."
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
            "If it separates thousands, set decimal to ','."
        )
    return mark


def _spelling_notes(name: str, spellings: set[Spelling], delimiter: str | None) -> list[str]:
    flags = sorted({spelling.flag for spelling in spellings})
    # If every number is followed by letters, they are probably units. The exception is a
    # tab-separated file, the form in which Eurostat writes its flags.
    are_units = all(flags) and delimiter != "\t"
    signs = sorted({spelling.flag if are_units else spelling.symbol for spelling in spellings})
    if len(signs) > 1:
        units = " and ".join(f"with {sign}" if sign else "without a symbol" for sign in signs)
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
    """Make the column categorical if all its codes have labels that say more than the numbers."""
    assert column.values is not None
    codes = np.unique(column.values[~np.isnan(column.values)]).tolist()
    used = {code: labels[code] for code in codes if code in labels}
    if labels_restate_codes(used):
        return
    column.category = Category.of_codes(column.values, used)
    column.labelled = len(used) == len(codes)
    if not column.labelled:
        shown = ", ".join(f"{text_of(c)} is {quoted(text)}" for c, text in [*used.items()][:6])
        column.notes.append(
            f"In column {quoted(column.name)}, only some numbers have labels: {shown}"
            f"{', and more' * (len(used) > 6)}. All were read as numbers. If a code means that "
            "the answer was refused or is unknown, list it in the option missing."
        )


def _is_index(name: str, values: FloatArray) -> bool:
    """Whether the column is a row index: whole numbers that count rows or identify them.

    Consecutive numbers qualify if they start at 0 or 1 or fill at least ten rows, so consecutive
    years do too. Any whole numbers qualify under a name such as id, and increasing ones under a
    name such as index.
    """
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
