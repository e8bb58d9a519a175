"""Find the header and the start of the data in the first rows of a file.

The header is looked for in the first HEAD_ROWS rows, and any titles or export details above it are
skipped. A first row of years is a header, and so is a row with all the names that the user asked
for. A row with ND or <0.5 in place of a number is data. Without a header, the names may come from a
comment.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from esn2core.errors import InputError
from esn2core.samples.cells import (
    Kind,
    Row,
    Unparsed,
    counted,
    folded,
    is_blank,
    kind_of,
    quoted,
    text_of,
    unparsed_kind,
)

HEAD_ROWS = 200
MIN_ROWS = 5
YEAR = re.compile(r"(19|20)\d\d")
_LABEL = re.compile(r"(?!(source|note|author|title|date|model|unit)s?:)[^\W\d][\w ]*:", re.I)
_NAMES_LABEL = re.compile(r"^(data|columns|fields|header|names|variables):\s+", re.I)
# Marks a comment as prose and not as column names: a word such as 'the', a full stop, a detail such
# as 'n = 40', or the capitals of a sentence, as in 'Weekly rain totals'.
_PROSE = re.compile(
    r".*(\s(the|of|by|from|with|for|and|in|on|at|is|are|was|were)\s|[:=]|[a-z]{4}\.$).*"
    r"|[A-Z][a-z]+(,? [a-z]+)*,? [a-z]{3,}(,? [a-z]+)*"
)
_UNIT = re.compile(
    r"|[\[(].*[\])]|.*[/°%].*|[kcmµμn]?[gmlsL]|min|h|in|ft|lbs?|years?|days?|units?|[-$€£]|EUR|USD"
)
_BOUND = re.compile(r"[<>≤≥]=? ?([-\d.,]+|(?i:lo[dq]))|ND|n\.d\.|BDL")
_NO_VALUE = re.compile(
    r"absent|broken|error|failed|invalid|lost|no (data|sample)|not .*|pending|refused|unknown|void",
    re.I,
)
_DIGITS = re.compile(r"\d+")


class Separation(Enum):
    """How the cells of a row are separated. It decides what a short or a long row means."""

    SHEET = auto()  # every cell has a fixed column, so a row's length does not matter
    DELIMITED = auto()  # a short row lacks its last cells, and a long row is misaligned
    SPACED = auto()  # both are misaligned, because any cell could be the missing one


class Layout(NamedTuple):
    names: list[str]  # one for each column, empty where the file gives none
    header_line: int | None
    first_line: int  # where the data start
    notes: list[str]


class Line:
    """One of the first rows of a file, with the kind of each cell."""

    def __init__(self, row: Row) -> None:
        self.number, self.cells = row[0], [text_of(cell) for cell in row[1]]
        self.kinds = [kind_of(cell) for cell in row[1]]
        self.pairs = list(zip(self.cells, self.kinds, strict=True))
        self.numbers = [cell for cell, kind in self.pairs if kind >= Kind.PLAIN]
        self.words = len({cell for cell, kind in self.pairs if kind is Kind.TEXT})
        # How many cells there are up to the last one that is not empty.
        self.extent = max((j + 1 for j, cell in enumerate(self.cells) if cell), default=0)
        self.has_label = self.kinds[0] is Kind.TEXT and self.cells[0].endswith(":")

    def count(self, columns: list[int]) -> tuple[int, int]:
        """How many numbers and how many texts the row has in these columns."""
        kinds = [self.kinds[j] for j in columns if j < len(self.kinds)]
        return sum(kind >= Kind.PLAIN for kind in kinds), kinds.count(Kind.TEXT)

    def __str__(self) -> str:
        return quoted(", ".join(self.cells[: min(self.extent, 30)]))


def head_of(rows: Iterable[Row], first_line: int) -> Iterator[Row]:
    """Enough rows, from `first_line` on, to find the layout. A blank row has no cells."""
    filled = size = 0
    for line, cells in rows:
        if line >= first_line:
            cells = () if is_blank(cells) else cells
            yield line, cells
            filled, size = filled + bool(cells), size + len(cells)
            if filled >= HEAD_ROWS or (size > 50_000 and filled > 10):
                return


def usual_width(data: list[Line]) -> int:
    """The commonest length of rows with numbers. A row of prose counts for little."""
    weights: dict[int, float] = defaultdict(float)
    for line in reversed(data):
        weights[len(line.cells)] += len(line.numbers) / (len(line.numbers) + line.words)
    return max(weights, key=weights.__getitem__)


def is_row_number(cells: Sequence[str]) -> bool:
    """Whether the cells count 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def find_layout(
    head: list[Row],
    comments: list[tuple[int, str]],
    separation: Separation,
    header: int | None,
    wanted: Sequence[str] = (),
) -> Layout:
    """Find the layout of a table from `head`, its first rows that are not blank.

    `wanted` names columns that the user asks for. A row that has them all is the header.
    """
    layout = _layout(head, comments, separation, header)
    width = len(layout.names)
    names = {folded(name) for name in wanted if not (name.isdecimal() and int(name[:9]) < width)}
    if header is not None or names <= set(map(folded, layout.names)):
        return layout
    # Stop at the first row of numbers. Otherwise a mistyped position could match a cell of the
    # data, and make that row the header.
    for line in map(Line, head):
        if names <= set(map(folded, line.cells)):
            return _layout(
                [row for row in head if row[0] >= line.number], comments, separation, line.number
            )
        if line.number >= layout.first_line and line.numbers:
            break
    return layout


def _layout(
    head: list[Row], comments: list[tuple[int, str]], separation: Separation, header: int | None
) -> Layout:
    lines = [Line(row) for row in head]
    data = [line for line in lines if line.numbers and line.number > (header or 0)]
    if not data:
        raise InputError(_no_numbers(lines, header))
    width = (
        max(len(line.cells) for line in data)
        if separation is Separation.SHEET
        else usual_width(data)
    )
    data = [line for line in data if separation is Separation.SHEET or len(line.cells) == width]
    numeric = [j for j in range(width) if _mostly_numbers(data, j)]
    notes: list[str] = []

    names, first_line = None, (header or 0) + 1
    if header is None:
        start = _first_data(lines, data, numeric)
        body = [line for line in data if line.number >= start.number]
        above = [line for line in lines if line.number < start.number]
        names = _best_header(above, body, numeric, separation)
        if not names and _numbers_are_names(start, body[1:], numeric):
            names = start
        names = names or _commented_header([c for c in comments if c[0] < start.number], width)
        if not names:
            _check_header_width(above, body, separation)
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
    elif header:
        names = next((_unlabelled(line, width) for line in lines if line.number == header), None)
        names = names or _split_comment(header, dict(comments).get(header, ""), width)
        if not names:
            raise InputError(f"header is set to {header}, but that line has no column names.")

    header_line = names.number if names else None
    skipped = [line for line in lines if line.number < (header_line or first_line)]
    if skipped and header is None:
        notes.append(
            f"Skipped {counted(len(skipped), 'line')} above the table, from line "
            f"{skipped[0].number} ({skipped[0]})."
        )
    cells = names.cells[: names.extent] if names else []
    body = [line for line in data if line.number >= first_line]
    if header_line in dict(comments):
        notes.append(f"Took the column names from the comment on line {header_line}.")
    elif names and _has_row_names(names, body, separation):
        cells = ["", *cells]
        notes.append(
            f"The header on line {names.number} is one name short, so the first column "
            "was taken as row names."
        )
    cells += [""] * (width - len(cells))
    return Layout(cells, header_line, first_line, notes)


def _no_numbers(lines: list[Line], header: int | None) -> str:
    if header:
        return f"header is set to {header}, but there are no numbers below that line."
    if len(lines) < 2:
        return "The file is empty, or has a header and no rows of data."
    return (
        f"Found no numeric column: for example, line {lines[-1].number} reads {lines[-1]}. "
        "If the columns were split wrongly, set delimiter. If the table starts further down, "
        "set header to the line of the column names."
    )


def _mostly_numbers(data: list[Line], column: int) -> bool:
    kinds = [line.kinds[column] for line in data if column < len(line.kinds)]
    return sum(kind >= Kind.PLAIN for kind in kinds) >= max(kinds.count(Kind.TEXT), 1)


def _first_data(lines: list[Line], data: list[Line], numeric: list[int]) -> Line:
    """The first row that is clearly data. Details such as 'Samples, 12' may stand above it."""
    usual = Counter(line.count(numeric)[0] for line in data).most_common(1)[0][0]
    plain = [line for line in data if line.count(numeric)[0] >= min(usual, 2)]
    plain = [line for line in plain if not (line.count(numeric)[1] or line.has_label)] or data
    # A row of names after a blank line ends a preamble, if most rows of numbers lie below it. The
    # small tables of the preamble are then skipped.
    for i, (before, line) in enumerate(pairwise(lines), 1):
        line = _unlabelled(line, len(data[-1].cells))
        if line.number == before.number + 1 or line.count(numeric) != (0, len(numeric)):
            continue
        above = [other for other in plain if other.number < line.number]
        details = all(other.words and other.extent <= 2 for other in above)
        small = details or (len(above) < MIN_ROWS and line.words > 1)
        repeated = any(other.cells == line.cells for other in lines[:i])
        if small and not repeated and len(above) < len(plain) / 2 and line.words >= data[-1].extent:
            plain = plain[len(above) :]
    return plain[0]


def _unlabelled(line: Line, width: int) -> Line:
    """Remove the label from a line such as 'Data:  y  x', if one name per column remains."""
    label, names = line.cells[:-width], line.cells[-width:]
    names = [_NAMES_LABEL.sub("", names[0]), *names[1:]]
    return Line((line.number, names)) if not label or _LABEL.fullmatch(" ".join(label)) else line


def _start_unheaded(above: list[Line], start: Line, numeric: list[int]) -> int:
    """The first line of a table that has no header.

    Rows with missing cells just above the first complete row are data too.
    """
    for line in reversed(above):
        if len(line.cells) != len(start.cells) or (line.words and not line.count(numeric)[0]):
            break
        start = line
    return start.number


def _best_header(
    above: list[Line], body: list[Line], numeric: list[int], separation: Separation
) -> Line | None:
    """Among the rows that could name the columns, the row with the most distinct words."""
    extent = max(line.extent for line in body)

    def fits(line: Line) -> bool:
        if not line.words or (line.has_label and line.extent <= 2):
            return False
        if max(line.kinds) > Kind.PLAIN and line.words <= line.count(numeric)[0]:
            return False
        if _has_row_names(line, body, separation):
            return True
        if separation is Separation.SPACED:
            return len(line.cells) == len(body[0].cells)
        long_enough = separation is Separation.SHEET or len(line.cells) >= extent
        return long_enough and line.count(numeric)[1] >= 1 and (line.extent > 1 or extent == 1)

    above = [line for line in above if line.words]
    # In a preamble, a phrase may by chance have one word per column.
    if separation is Separation.SPACED:
        gaps = [i for i, (a, b) in enumerate(pairwise(above), 1) if b.number > a.number + 1]
        above = above[max(gaps, default=0) :]
    # Remove a label only if it is the only line above the data or announces names, as 'Columns:'
    # does. Otherwise 'Site: North field' would name two columns.
    if above and (len(above) == 1 or _NAMES_LABEL.match(" ".join(above[-1].cells))):
        above[-1] = _unlabelled(above[-1], len(body[0].cells))
    candidates: list[Line] = []
    for line in filter(fits, above):
        if not _is_data(line, body, numeric, below_names=bool(candidates)):
            candidates.append(line)
    if not candidates:
        return None
    most = max(min(line.words, extent) for line in candidates)
    *rivals, best = (line for line in candidates if min(line.words, extent) == most)
    for line in reversed(rivals):
        # Between two adjacent rows, prefer the upper one if the table is wide or the lower row
        # holds units. Above a narrow table, the upper row may be a title.
        wide = extent > 2 and separation is not Separation.SPACED
        if line.number == best.number - 1 and (wide or all(map(_UNIT.fullmatch, best.cells))):
            best = line
    return best


def _is_data(line: Line, body: list[Line], numeric: list[int], *, below_names: bool) -> bool:
    """Whether a row above the first numbers is data with words for numbers, as in 'site 1, ND'."""
    words = [line.cells[j] for j in numeric if j < len(line.cells) and line.kinds[j] is Kind.TEXT]
    if not words or len(line.cells) > max(len(other.cells) for other in body):
        return False
    if all(map(_BOUND.fullmatch, words)):
        return True
    if not below_names:
        return False
    labels = [j for j, kind in enumerate(line.kinds) if j not in numeric and kind is Kind.TEXT]
    rows = [_DIGITS.sub("9", "\0".join(other.cells)).split("\0") for other in (line, *body)]
    labelled = any(rows[0][j] == row[j] for row in rows[1:] for j in labels if j < len(row))
    limits = (Unparsed.BELOW, Unparsed.ABOVE)
    return labelled or all(
        unparsed_kind(word) in limits or _NO_VALUE.fullmatch(word) for word in words
    )


def _has_row_names(names: Line, body: list[Line], separation: Separation) -> bool:
    """Whether the first column holds row names and has no name, as R's write.table leaves it."""
    if separation is Separation.SHEET or not body:
        return False
    if not len(names.cells) == names.extent == max(line.extent for line in body) - 1:
        return False
    labels = [line.cells[0] for line in body]
    if len(names.cells) == 1 and not is_row_number(labels):  # more likely a title
        return all(line.kinds[0] is Kind.TEXT for line in body)
    shuffled = labels[0].isdigit() and labels != sorted(labels, key=lambda s: (len(s), s))
    if shuffled and separation is Separation.DELIMITED and body[0].kinds[-1] is Kind.TEXT:
        return False  # the first column may be data, and the last one remarks without a name
    distinct = len(set(labels)) == len(labels)
    return distinct and all(line.kinds[0] is Kind.TEXT or line.cells[0].isdigit() for line in body)


def _numbers_are_names(line: Line, below: list[Line], numeric: list[int]) -> bool:
    """Whether a row of numbers is a header: years, or pandas' default names 0, 1, 2."""
    cells = [line.cells[j] for j in numeric if j < len(line.cells) and line.cells[j]]
    others = [row.cells[j] for row in below for j in numeric if j < len(row.cells)]
    if below and cells[:1] == ["0"] and is_row_number(cells):
        indexed = not line.cells[0] and all(row.cells[0] for row in below)
        counter = is_row_number([row.cells[0] for row in (line, *below)])
        return indexed or (not counter and not any(map(str.isdigit, others)))
    if not (below and cells) or not all(map(str.isdigit, cells)):
        return False
    # Years mixed with other whole numbers are names only above decimals.
    if not all(map(YEAR.fullmatch, cells)):
        years = [j for j in numeric if j < len(line.cells) and YEAR.fullmatch(line.cells[j])]
        under = [row.cells[j] for row in below for j in years if j < len(row.cells)]
        whole = sum(map(str.isdigit, under)) > len(under) / 2
        return len(years) > 1 and not (whole or any(re.match(r"[12]\d{3}", cell) for cell in under))
    steps = {int(b) - int(a) for a, b in pairwise(cells)}
    series = len(cells) > 2 and steps in ({1}, {-1}) and not all(map(YEAR.fullmatch, others))
    alone = len(set(cells)) > 1 and not any(re.fullmatch(r"[12]\d{3}", cell) for cell in others)
    return series or alone or "\\time" in line.cells[0].lower()  # Eurostat's corner cell


def _commented_header(comments: list[tuple[int, str]], width: int) -> Line | None:
    """The last comment that is not prose, if it has a name for each column, as savetxt writes."""
    units = None
    for number, comment in reversed(comments):
        text = _NAMES_LABEL.sub("", comment.lstrip("# \t").strip())
        if _PROSE.fullmatch(text[:300]) or not any(map(str.isalpha, text)):
            continue
        names = _split_comment(number, text, width)
        if units or not (names and all(map(_UNIT.fullmatch, names.cells))):
            return names or units
        units = names
    return units


def _split_comment(number: int, text: str, width: int) -> Line | None:
    for separator in ("\t", ";", ",", r"\s\s+", r"\s+(?![\s(\[])"):
        cells = re.split(separator, text.strip().lstrip("#").strip())
        line = _unlabelled(Line((number, [cell.strip(' "') for cell in cells])), width)
        if len(line.cells) == width and line.words and not line.numbers:
            return line
    return None


def _check_header_width(above: list[Line], body: list[Line], separation: Separation) -> None:
    """Refuse a header with too few names, because 'x,y' above '1,5,2,5' suggests decimal commas."""
    if separation is not Separation.DELIMITED or not above:
        return
    line, first = above[-1], body[0]
    if line.words == len(line.cells) > 1 and line.number == first.number - 1:
        raise InputError(
            f"Line {line.number} has {counted(line.words, 'name')} ({line}), but line "
            f"{first.number} has {counted(first.extent, 'cell')} ({first}). If the numbers have "
            f"decimal commas, save the file with semicolons. Otherwise set header to "
            f"{line.number} to name the first columns, or to 0 for no names."
        )
