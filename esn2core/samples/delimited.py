"""Split delimited text into rows, and find the delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from esn2core.errors import InputError
from esn2core.samples.cells import Kind, Row, kind_of, text_of
from esn2core.samples.layout import HEAD_ROWS, is_row_number
from esn2core.samples.limits import (
    MAX_CELLS,
    MAX_ROW_CHARACTERS,
    MAX_ROWS,
    check_lines,
    check_shape,
)
from esn2core.samples.wording import counted, quoted

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
_ONE_COLUMN = "\0"  # decoding has removed it, so it splits nothing
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
# A cell may start with # too: '#N/A', '#12', '# of eggs'.
_COMMENT = re.compile(r"\s*(```|#+\s(?!of ))")
_WHOLE_OR_COMMA = re.compile(r"[-+]?\d+(,\d+([eE][-+]?\d+)?)?")


class Text:
    """Decoded text as a source of rows. It keeps count of what it passes over."""

    def __init__(self, text: str) -> None:
        # Spreadsheets save formatted but empty rows as bare separators, at times a million.
        end = text.find("\n", len(text.rstrip(",;\t \n")))
        text = text[: end + 1] if end >= 0 else text
        check_lines(text.count("\n"))
        hint = _EXCEL_HINT.match(text)
        self.declared_delimiter = hint[1] if hint else None
        # As UTF-8, since a StringIO takes four bytes for each character.
        self._content = (text[hint.end() - 1 :] if hint else text).encode("utf-8", "replace")
        self.comments: list[tuple[int, str]] = []  # the last few above the first numbers
        self._comment_count = 0

    def check_length(self, first_line: int, width: int) -> None:
        """Refuse too many rows or cells from this line on, without parsing them."""
        if self._content.count(b"\n") < min(MAX_ROWS, MAX_CELLS // width):
            return
        characters = np.frombuffer(b"\n" + self._content, np.uint8)
        initials = characters[1:][characters[:-1] == ord("\n")][first_line - 1 :]
        check_shape(int(np.count_nonzero((initials != ord("\n")) & (initials != ord("#")))), width)

    def notes(self, header_line: int | None) -> list[str]:
        count = self._comment_count - any(line == header_line for line, _ in self.comments)
        return [f"Skipped {counted(count, 'comment line')}."] if count else []

    def rows(self, delimiter: str) -> Iterator[Row]:
        """Every row but the comments. An empty line is a row of no cells."""
        self.comments, self._comment_count = [], 0
        record: list[str] = []  # the lines of the row being read
        start = seen = 0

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
                if size > MAX_ROW_CHARACTERS:
                    raise InputError(
                        f"The row on line {start} is longer than the limit of "
                        f"{MAX_ROW_CHARACTERS:,} characters. Save only the columns that you "
                        "need, with one observation in each row."
                    )
                record.append(line)
                yield _tidy_spaces(line) if delimiter == " " else line

        try:
            for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
                if len(record) > 1:
                    _check_quotes(record, start, delimiter)
                record.clear()
                seen += 1
                yield start, cells
        except csv.Error:
            raise InputError(
                f"Line {start} starts a cell that is too long to read: {quoted(record[0])}. "
                "Look for a quotation mark that is never closed, or set delimiter."
            ) from None

    def find_delimiter(self, decimal: str | None, first_line: int) -> tuple[str, list[str]]:
        """The delimiter that makes the best table of the first rows, and a note if in doubt."""
        heads: dict[str, list[Row]] = {}
        failures: dict[str, InputError] = {}
        for delimiter in (*DELIMITERS.values(), _ONE_COLUMN):
            rows = (row for row in self.rows(delimiter) if row[1] and row[0] >= first_line)
            heads[delimiter] = head = []
            size = 0
            try:
                for row in islice(rows, HEAD_ROWS):
                    head.append(row)
                    size += len(row[1])
                    if size > 20_000 and len(head) > 10:
                        break
            except InputError as error:
                failures[delimiter] = error
        best = max(heads, key=lambda delimiter: _merit(heads[delimiter]))
        merit = _merit(heads[best])
        if failures and not merit.most_rows_have_numbers:
            raise failures.get(best, next(iter(failures.values())))
        if best == " " and not (merit.only_numbers or merit.has_header):
            # Spaces find stray numbers in any text, as in '3 cm,7 kg'.
            best = next((d for d in "\t;,|" if _is_rectangle(heads[d])), best)
        if best in (",", _ONE_COLUMN):
            return self._comma_or_one_column(best, heads[_ONE_COLUMN], decimal)
        return best, []

    def _comma_or_one_column(
        self, best: str, head: list[Row], decimal: str | None
    ) -> tuple[str, list[str]]:
        """Lines such as 12,5 are two whole numbers, or one number with a decimal comma."""
        lines = [(line, text_of(cells[0])) for line, cells in head]
        numbers = [(line, text) for line, text in lines if _WHOLE_OR_COMMA.fullmatch(text)]
        split = [(line, text) for line, text in numbers if "," in text]
        if not split or len(numbers) < len(lines) / 2 or decimal == ".":
            return best, []
        above = [text for line, text in sorted(lines + self.comments) if line < numbers[0][0]]
        if above and "," in above[-1] and decimal is None:
            return best, []
        if decimal == "," or any(re.search(r",0\d|^-0,", text) for _, text in split):
            return _ONE_COLUMN, []
        if is_row_number([text.partition(",")[0] for _, text in numbers]):
            return best, []
        line, text = split[0]
        doubt = f"Line {line} has {quoted(text)}, which may be two numbers or one"
        if above or len(split) < len(numbers):
            raise InputError(
                f"{doubt}. Set delimiter to ',' for two columns, or decimal to ',' for one."
            )
        return ",", [f"{doubt}. It was read as two; set decimal to ',' for one."]


def _tidy_spaces(line: str) -> str:
    """Tabs count as spaces, and R's write.table escapes a quotation mark with a backslash."""
    return line.strip().replace("\t", " ").replace('\\"', '""') + "\n"


def _is_comment(line: str, delimiter: str) -> bool:
    if _COMMENT.match(line):
        return True
    if not line.lstrip().startswith("#") or line.startswith(("# of ", "#" + delimiter)):
        return False
    first, *others = (kind_of(cell.strip('"\n')) for cell in line.split(delimiter, 20))
    return first is not Kind.MISSING and (delimiter == " " or max(others, default=0) < Kind.PLAIN)


def _check_quotes(record: list[str], start: int, delimiter: str) -> None:
    """A quoted cell may hold line breaks, but one that holds whole rows is a stray quote."""

    def is_row(line: str) -> bool:
        cells = line.split(delimiter)
        alike = len(cells) == record[0].count(delimiter) + 1
        return alike and any(kind_of(cell) >= Kind.PLAIN for cell in cells)

    unclosed = sum(line.count('"') for line in record) % 2
    if unclosed or (is_row(record[0]) and all(map(is_row, record[1:3]))):
        raise InputError(
            f"Line {start} opens a quotation mark that is not closed on that row: "
            f"{quoted(record[0])}. Close it or remove it."
        )


def _is_rectangle(head: list[Row]) -> bool:
    widths = {len(cells) for _, cells in head}
    return len(widths) == 1 and widths != {1}


class _Merit(NamedTuple):
    """How good a table one delimiter makes. Larger is better, and earlier fields count first."""

    most_rows_have_numbers: bool = False
    only_numbers: bool = False
    several_columns: bool = False
    has_header: bool = False
    clean_rows: float = 0.0


def _merit(head: list[Row]) -> _Merit:
    rows = [(len(cells), [kind_of(cell) for cell in cells[:200]]) for _, cells in head]
    numeric = [(width, kinds) for width, kinds in rows if max(kinds) >= Kind.PLAIN]
    if not numeric:
        return _Merit()
    width, count = Counter(width for width, _ in numeric).most_common(1)[0]
    body = [kind for length, kinds in numeric if length == width for kind in kinds]
    clean = 1 - body.count(Kind.TEXT) / len(body)
    names = [length for length, kinds in rows if max(kinds) is Kind.TEXT]
    # R's header is one name short, but so is that of columns lined up with double tabs.
    gaps = all(Kind.MISSING in kinds for _, kinds in numeric)
    headed = width in names or (width > 2 and width - 1 in names and not gaps)
    common = count > len(rows) / 3
    return _Merit(
        most_rows_have_numbers=common,
        only_numbers=common and clean == 1,
        several_columns=common and width > 1,
        has_header=headed,
        clean_rows=clean * count,
    )
