"""Find, in the first rows of a file, the header and the start of the data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from esn2core.errors import InputError
from esn2core.samples.cells import Kind, Row, kind_of, text_of
from esn2core.samples.wording import counted, quoted

HEAD_ROWS = 200
_UNIT = re.compile(
    r"|[\[(].*[\])]|.*[/°%].*|[kcmµμn]?[gmlsL]|min|h|in|ft|lbs?|years?|days?|units?|[-$€£]|EUR|USD"
)


class Ragged(Enum):
    """What a row of another length means."""

    SHEET = auto()  # nothing: every cell has its place
    DELIMITED = auto()  # a short row lacks its last cells; a long one has slipped
    SPACED = auto()  # there is no telling which cell is missing


@dataclass(frozen=True)
class Layout:
    names: list[str]  # one for each column, empty where the file gives none
    header_line: int | None
    first_line: int  # of the data
    notes: list[str]


@dataclass(frozen=True)
class _Line:
    number: int
    cells: list[str]
    kinds: list[Kind]

    @property
    def extent(self) -> int:
        """The length without empty cells at the end."""
        return max((j + 1 for j, cell in enumerate(self.cells) if cell), default=0)

    @property
    def words(self) -> int:
        pairs = zip(self.cells, self.kinds, strict=True)
        return len({cell for cell, kind in pairs if kind is Kind.TEXT})

    def count(self, columns: list[int]) -> tuple[int, int]:
        """How many numbers and how many texts it has in these columns."""
        kinds = [self.kinds[j] for j in columns if j < len(self.kinds)]
        return sum(kind >= Kind.PLAIN for kind in kinds), kinds.count(Kind.TEXT)

    def __str__(self) -> str:
        return quoted(", ".join(self.cells[: min(self.extent, 30)]))


def is_row_number(cells: Sequence[str]) -> bool:
    """Whether the cells count 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def find_layout(
    head: list[Row], comments: list[tuple[int, str]], ragged: Ragged, header: int | None
) -> Layout:
    """The layout of a table whose first rows that are not blank are `head`."""
    lines = [
        _Line(number, [text_of(cell) for cell in cells], [kind_of(cell) for cell in cells])
        for number, cells in head
    ]
    data = [line for line in lines if max(line.kinds) >= Kind.PLAIN and line.number > (header or 0)]
    if not data:
        raise InputError(_no_numbers(lines, header))
    width = Counter(len(line.cells) for line in reversed(data)).most_common(1)[0][0]
    if ragged is Ragged.SHEET:
        width = max(len(line.cells) for line in data)
    else:
        data = [line for line in data if len(line.cells) == width]
    numeric = [j for j in range(width) if _mostly_numbers(data, j)]
    notes: list[str] = []

    names: _Line | None = None
    if header is None:
        start = _first_data(lines, data, numeric)
        body = [line for line in data if line.number >= start.number]
        above = [line for line in lines if line.number < start.number]
        names = _best_header(above, body, numeric, ragged)
        if not names and _numbers_are_names(start, body[1:], numeric):
            names = start
        names = names or _commented_header(comments, start.number, width)
        if not names:
            _check_no_misfit(above, body, ragged)
            notes.append(
                f"Found no header, so the columns are named V1, V2 and so on. If line "
                f"{start.number} holds the names, set header to {start.number}."
            )
        elif names.count(numeric)[0] and len(names.cells) >= width:
            notes.append(
                f"Took line {names.number} ({names}) as the column names, though it has numbers. "
                "If it is data, set header to 0."
            )
        first_line = names.number + 1 if names else _start_unheaded(above, start, numeric)
    else:
        first_line = header + 1
        if header:
            names = next((line for line in lines if line.number == header), None)
            names = names or _commented_header([c for c in comments if c[0] == header], None, width)
            if not names:
                raise InputError(f"header is {header}, but that line has no names for the columns.")

    skipped = [line for line in lines if line.number < first_line and line is not names]
    if skipped and header is None:
        notes.append(
            f"Skipped {counted(len(skipped), 'line')} above the table, from line "
            f"{skipped[0].number} ({skipped[0]})."
        )
    cells = names.cells[: names.extent] if names else []
    body = [line for line in data if line.number >= first_line]
    if names and names not in lines:
        notes.append(f"Took the column names from the comment on line {names.number}.")
    elif names and _has_row_names(names, body, ragged):
        cells = ["", *cells]
        notes.append(
            f"The header on line {names.number} is one name short, so the first column "
            "was taken as row names."
        )
    cells += [""] * (width - len(cells))
    return Layout(cells, names.number if names else None, first_line, notes)


def _no_numbers(lines: list[_Line], header: int | None) -> str:
    if header:
        return f"There are no numbers below line {header}, which header names. Check header."
    if not lines:
        return "The file is empty: it has no rows of data."
    if len(lines) == 1:
        return f"The file has no rows of data, only line {lines[0].number} ({lines[0]})."
    return (
        f"Found no numeric column: line {lines[-1].number}, for one, reads {lines[-1]}. "
        "If the columns were not told apart, set delimiter; if the table starts further down, "
        "set header to the line of its names."
    )


def _mostly_numbers(data: list[_Line], column: int) -> bool:
    kinds = [line.kinds[column] for line in data if column < len(line.kinds)]
    return sum(kind >= Kind.PLAIN for kind in kinds) >= max(kinds.count(Kind.TEXT), 1)


def _first_data(lines: list[_Line], data: list[_Line], numeric: list[int]) -> _Line:
    """The first row that is plainly data. Details such as 'Samples, 12' may stand above it."""
    # A row of names after a blank line, with the bulk of the numbers below it, starts the table.
    for before, line in pairwise(lines[:30]):
        if line.number > before.number + 1 and line.count(numeric) == (0, len(numeric)):
            above = [other for other in data if other.number < line.number]
            details = all(other.words and other.extent <= 2 for other in above)
            if details and len(above) < len(data) / 2 and line.words >= data[-1].extent:
                data = data[len(above) :]
    usual = Counter(line.count(numeric)[0] for line in data).most_common(1)[0][0]
    for line in data:
        numbers, texts = line.count(numeric)
        if numbers >= min(usual, 2) and not texts and not line.cells[0].endswith(":"):
            return line
    return data[0]


def _start_unheaded(above: list[_Line], start: _Line, numeric: list[int]) -> int:
    """Without a header, rows with gaps just above the first full one are data too."""
    for line in reversed(above):
        if len(line.cells) != len(start.cells) or (line.words and not line.count(numeric)[0]):
            break
        start = line
    return start.number


def _best_header(
    above: list[_Line], body: list[_Line], numeric: list[int], ragged: Ragged
) -> _Line | None:
    """The row with the most distinct words, of those that could name the columns."""
    extent = max(line.extent for line in body)

    def fits(line: _Line) -> bool:
        if not line.words or (line.cells[0].endswith(":") and line.extent <= 2):
            return False
        pairs = zip(line.cells, line.kinds, strict=True)
        if any(kind > Kind.PLAIN for _, kind in pairs) and line.words <= line.count(numeric)[0]:
            return False
        if _has_row_names(line, body, ragged):
            return True
        if ragged is Ragged.SPACED:
            return len(line.cells) == len(body[0].cells)
        reaches = ragged is Ragged.SHEET or len(line.cells) >= extent
        return reaches and line.count(numeric)[1] >= 1 and (line.extent > 1 or extent == 1)

    candidates = list(filter(fits, above))
    if not candidates:
        return None
    most = max(min(line.words, extent) for line in candidates)
    *rivals, best = (line for line in candidates if min(line.words, extent) == most)
    for line in reversed(rivals):
        # A title can be as wide as a narrow table. Above a wide one, the upper row has the names.
        wide = extent > 2 and ragged is not Ragged.SPACED
        if line.number == best.number - 1 and (wide or all(map(_UNIT.fullmatch, best.cells))):
            best = line
    return best


def _has_row_names(names: _Line, body: list[_Line], ragged: Ragged) -> bool:
    """R's write.table gives the row names no name of their own."""
    if ragged is Ragged.SHEET:
        return False
    if not body or not len(names.cells) == names.extent == max(line.extent for line in body) - 1:
        return False
    labels = [line.cells[0] for line in body]
    if len(names.cells) == 1 and not is_row_number(labels):  # more likely a title
        return all(line.kinds[0] is Kind.TEXT for line in body)
    shuffled = labels[0].isdigit() and labels != sorted(labels, key=lambda s: (len(s), s))
    if shuffled and ragged is Ragged.DELIMITED and body[0].kinds[-1] is Kind.TEXT:
        return False  # as likely data, with a last column of unnamed remarks
    distinct = len(set(labels)) == len(labels)
    return distinct and all(line.kinds[0] is Kind.TEXT or line.cells[0].isdigit() for line in body)


def _numbers_are_names(line: _Line, below: list[_Line], numeric: list[int]) -> bool:
    """Years, or the 0, 1, 2 that pandas gives columns without names."""
    if not below:
        return False
    cells = [line.cells[j] for j in numeric if j < len(line.cells) and line.cells[j]]
    others = [row.cells[j] for row in below for j in numeric if j < len(row.cells)]
    if cells[:1] == ["0"] and is_row_number(cells):
        indexed = not line.cells[0] and all(row.cells[0] for row in below)
        counter = is_row_number([row.cells[0] for row in (line, *below)])
        return indexed or (not counter and not any(map(str.isdigit, others)))
    year = re.compile(r"(19|20)\d\d")
    years = len(set(cells)) > 1 and all(map(year.fullmatch, cells))
    return years and not any(re.fullmatch(r"[12]\d{3}", cell) for cell in others)


def _commented_header(
    comments: list[tuple[int, str]], before: int | None, width: int
) -> _Line | None:
    """NumPy's savetxt writes the header as a comment, with whatever separator it was given."""
    for number, text in reversed(comments):
        if before is not None and number >= before:
            continue
        for separator in ("\t", ";", ",", None):
            cells = [cell.strip(' "') for cell in text.strip().lstrip("#").split(separator)]
            kinds = [kind_of(cell) for cell in cells]
            if len(cells) == width and max(kinds) is Kind.TEXT and not cells[0].endswith(":"):
                return _Line(number, cells, kinds)
    return None


def _check_no_misfit(above: list[_Line], body: list[_Line], ragged: Ragged) -> None:
    """Too few names just above the data: 'x,y' over '1,5,2,5' hides decimal commas."""
    if ragged is not Ragged.DELIMITED or not above:
        return
    line, first = above[-1], body[0]
    if line.words == len(line.cells) > 1 and line.number == first.number - 1:
        raise InputError(
            f"Line {line.number} has {counted(line.words, 'name')} ({line}), but line "
            f"{first.number} has {counted(first.extent, 'cell')} ({first}). If the numbers have "
            f"decimal commas, save the file with semicolons. Otherwise set header to "
            f"{line.number} to name the first columns, or to 0 for no names."
        )
