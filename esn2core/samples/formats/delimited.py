"""Split delimited text into rows, and find the delimiter."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from esn2core.errors import InputError
from esn2core.samples.cells import AS_TEXT, Kind, Row, counted, kind_of, quoted
from esn2core.samples.formats.decoding import decode
from esn2core.samples.formats.spaced import FixedWidths
from esn2core.samples.layout import HEAD_ROWS, YEAR, Line, head_of, is_row_number, usual_width

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
_MAX_LINES = 3_000_000  # blank lines and comments included
_MAX_ROW_CHARACTERS = 1_000_000
_HEAD_BYTES = 200_000
_ONE_COLUMN = "\0"  # a delimiter that splits nothing, because decoding removes every NUL
_EXCEL_HINT = re.compile(r'"?sep=([^"\n])"?[,;\t]*\n', re.IGNORECASE)
# Not every line that starts with # is a comment: '#N/A', '#12' and '# of eggs' are cells.
_COMMENT = re.compile(r"\s*(```|#+\s(?!of ))")
# In quotation marks these words are text. Without them they stand for a missing value.
_QUOTED_WORD = re.compile(r'"(?<!"")((?i:nan?|null|missing))"(?!")')
_WHOLE_OR_COMMA = re.compile(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?")


class Text:
    """A text file as a source of rows. It counts the comment lines that it skips."""

    def __init__(self, content: bytes, encoding: str | None) -> None:
        text, self.notes = decode(content, encoding)
        # Spreadsheets save formatted but empty rows as bare separators, sometimes a million.
        end = text.find("\n", len(text.rstrip(",;\t \n")))
        text = text[: end + 1] if end >= 0 else text
        if text.count("\n") > _MAX_LINES:
            raise InputError(f"The file has more than the limit of {_MAX_LINES:,} lines.")
        text = _QUOTED_WORD.sub(rf'"\1{AS_TEXT}"', text)
        hint = _EXCEL_HINT.match(text)
        self._declared = hint[1] if hint else None
        # As UTF-8, since a StringIO takes four bytes for each character.
        self._content = (text[hint.end() - 1 :] if hint else text).encode("utf-8", "replace")
        # The comments near the top, which may name the columns.
        self.comments: list[tuple[int, str]] = []
        self._comment_count = 0

    def count_rows(self, first_line: int) -> int:
        """About how many rows there are from this line on, without parsing them."""
        characters = np.frombuffer(b"\n" + self._content, np.uint8)
        initials = characters[1:][characters[:-1] == ord("\n")][first_line - 1 :]
        return int(np.count_nonzero((initials != ord("\n")) & (initials != ord("#"))))

    def comment_notes(self, header_line: int | None) -> list[str]:
        count = self._comment_count - any(line == header_line for line, _ in self.comments)
        return [f"Skipped {counted(count, 'comment line')}."] if count else []

    def rows(self, delimiter: str) -> Iterator[Row]:
        """Every row but the comments. An empty line is a row of no cells."""
        self.comments, self._comment_count = [], 0
        record: list[str] = []  # the lines of the row being read
        start = seen = 0
        head = self._content[:_HEAD_BYTES].decode(errors="replace").split("\n")[:HEAD_ROWS]
        widths = FixedWidths.of(head if delimiter == " " else [])

        def lines() -> Iterator[str]:
            nonlocal start
            stream = io.TextIOWrapper(io.BytesIO(self._content), "utf-8", newline="\n")
            size = 0
            for number, line in enumerate(stream, 1):
                if not record:
                    start, size = number, 0
                    if ("#" in line or "`" in line) and _is_comment(line, delimiter):
                        self._comment_count += 1
                        if seen < HEAD_ROWS and not line.lstrip().startswith("`"):
                            self.comments = [*self.comments[-HEAD_ROWS:], (number, line)]
                        continue
                size += len(line)
                if size > _MAX_ROW_CHARACTERS:
                    raise InputError(
                        f"The row on line {start} exceeds the limit of {_MAX_ROW_CHARACTERS:,} "
                        "characters. Save fewer columns, with one observation in each row."
                    )
                record.append(line)
                yield widths.tidied(line) if delimiter == " " else line

        try:
            for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
                if len(record) > 1:
                    _check_quotes(record, cells, start, delimiter)
                record.clear()
                seen += 1
                yield start, cells
        except csv.Error:
            raise InputError(
                f"Line {start} starts a cell that is too long to read: {quoted(record[0])}. "
                "Look for a quotation mark that is never closed, or set delimiter."
            ) from None

    def find_delimiter(self, decimal: str | None, first_line: int) -> str:
        """The delimiter that makes the best table of the first rows, with a note if in doubt."""
        if self._declared:
            return self._declared
        heads: dict[str, list[Line]] = {}
        failures: dict[str, InputError] = {}
        for delimiter in (*DELIMITERS.values(), _ONE_COLUMN):
            rows = (Line(row) for row in head_of(self.rows(delimiter), first_line) if row[1])
            try:
                heads.setdefault(delimiter, []).extend(rows)
            except InputError as error:
                failures[delimiter] = error
        qualities = {delimiter: _quality(head) for delimiter, head in heads.items()}
        best = max(qualities, key=lambda delimiter: qualities[delimiter][:-1])
        if failures and not qualities[best].consistent:
            raise failures.get(best, next(iter(failures.values())))
        if best == " " and not (qualities[best].only_numbers or qualities[best].has_header):
            # Splitting at spaces finds stray numbers in any text, as in '3 cm,7 kg'.
            best = next((d for d in "\t;,|" if _splits_fully(heads[d])), best)
        self.notes += [
            f"Split the rows at {best!r}. If that is wrong, set delimiter to '{name}'."
            for name, other in DELIMITERS.items()
            if _is_plausible_too(qualities[other], qualities[best])
        ]
        if best in (",", _ONE_COLUMN):
            return self._comma_or_one_column(best, heads[_ONE_COLUMN], decimal)
        return best

    def _comma_or_one_column(self, best: str, head: list[Line], decimal: str | None) -> str:
        """Decide whether lines such as 12,5 are two whole numbers, or one with a decimal comma."""
        lines = [(line.number, line.cells[0]) for line in head]
        numbers = [(line, text) for line, text in lines if _WHOLE_OR_COMMA.fullmatch(text)]
        split = [(line, text) for line, text in numbers if "," in text]
        if not split or len(numbers) < len(lines) / 2 or decimal == ".":
            return best
        above = [text for line, text in sorted(lines + self.comments) if line < numbers[0][0]]
        if above and "," in above[-1] and decimal is None:
            return best
        if decimal == "," or any(re.search(r",0\d|^-0,", text) for _, text in split):
            return _ONE_COLUMN
        if is_row_number([text.partition(",")[0] for _, text in numbers]):
            return best
        line, text = split[0]
        doubt = f"Line {line} has {quoted(text)}, which may be two numbers or one"
        if above or len(split) < len(numbers):
            raise InputError(
                f"{doubt}. Set delimiter to ',' for two columns, or decimal to ',' for one."
            )
        self.notes.append(f"{doubt}. It was read as two. If it is one, set decimal to ','.")
        return ","


def _is_comment(line: str, delimiter: str) -> bool:
    if _COMMENT.match(line):
        return True
    if not line.lstrip().startswith("#") or line.startswith(("# of ", "#" + delimiter)):
        return False
    first, *others = (kind_of(cell.strip('"\n')) for cell in line.split(delimiter, 20))
    return first is not Kind.MISSING and (delimiter == " " or max(others, default=0) < Kind.PLAIN)


def _check_quotes(record: list[str], cells: list[str], start: int, delimiter: str) -> None:
    """Refuse a stray quotation mark. A quoted cell may hold line breaks, but not whole rows."""

    def has_number(line: str) -> bool:
        return any(kind_of(cell) >= Kind.PLAIN for cell in line.split(delimiter))

    def is_row(line: str) -> bool:
        return line.count(delimiter) == record[0].count(delimiter) and has_number(line)

    # The lines of a valid row can resemble rows too, but its numbers lie outside the marks.
    enclosed = (line for cell in cells if "\n" in cell for line in cell.split("\n"))
    encloses_numbers = any(delimiter in line and has_number(line) for line in enclosed)
    unclosed = sum(line.count('"') for line in record) % 2
    if unclosed or (encloses_numbers and all(map(is_row, record[:3]))):
        raise InputError(
            f"Line {start} opens a quotation mark that is not closed on that row: "
            f"{quoted(record[0])}. Close it or remove it."
        )


def _splits_fully(head: list[Line]) -> bool:
    """Whether a delimiter separates all the columns.

    Every row must have the same number of cells, at least two, and no text cell in the last row may
    start with two numbers.
    """
    if len({len(line.cells) for line in head}) != 1 or len(head[0].cells) == 1:
        return False
    parts = [cell.split() for cell in head[-1].cells if kind_of(cell) is Kind.TEXT]
    return not any(sum(kind_of(word) >= Kind.PLAIN for word in part[:2]) > 1 for part in parts)


class _Quality(NamedTuple):
    """How good a table one delimiter makes. Larger is better, and earlier fields count first."""

    consistent: bool = False  # many rows have numbers, and the same number of cells
    only_numbers: bool = False  # apart from a few stray words
    several_columns: bool = False
    no_tab_left: bool = False  # a cell may contain commas, but hardly ever tabs
    has_header: bool = False
    size: int = 0  # how many numbers
    numbers: frozenset[str] = frozenset()  # not ranked


def _quality(head: list[Line]) -> _Quality:
    if not (data := [line for line in head if line.numbers]):
        return _Quality()
    width = usual_width(data)
    rows = [line for line in head if len(line.cells) == width and set(line.kinds) != {Kind.TEXT}]
    cells = [pair for line in rows for pair in line.pairs]
    numbers = [cell.split()[0] for cell, kind in cells if kind >= Kind.PLAIN]
    if len(rows) <= len(head) / 3:
        return _Quality(size=len(numbers))
    # Column names may be years. But below the first line, a single year is more likely the end of a
    # date, as in 1 Jan 2022.
    headers = (line for line in head if line is head[0] or len(line.numbers) != 1)
    names = {len(x.cells) for x in headers if x.words and all(map(YEAR.fullmatch, x.numbers))}
    # R's header is one name short. A header above columns aligned with double tabs looks the same,
    # but then every row of data has an empty cell.
    gaps = all(Kind.MISSING in line.kinds for line in data)
    words = [line.words > 0 for line in head[head.index(rows[0]) :] if len(line.cells) == width]
    return _Quality(
        consistent=True,
        only_numbers=sum(words) <= len(words) / 5,
        several_columns=width > 1,
        no_tab_left=sum("\t" in cell for cell, _ in cells) < len(rows) / 2,
        has_header=width in names or (width > 2 and width - 1 in names and not gaps),
        size=len(numbers),
        numbers=frozenset(numbers),
    )


def _is_plausible_too(other: _Quality, best: _Quality) -> bool:
    """Whether another delimiter deserves a note.

    It must give an equally regular table with at least half as many numbers, some of them
    different.
    """
    orderly = other.several_columns and other.has_header >= best.has_header
    rival = best.several_columns and other.only_numbers >= best.only_numbers
    return orderly and rival and other.size >= best.size / 2 and not other.numbers <= best.numbers
