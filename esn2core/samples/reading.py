"""The two ways in: from a path, and from the bytes of an upload."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from numbers import Real
from pathlib import Path

import numpy as np

from esn2core.errors import InputError
from esn2core.samples.body import is_blank, read_body
from esn2core.samples.cells import Cell, Row
from esn2core.samples.columns import build_columns
from esn2core.samples.decoding import decode
from esn2core.samples.delimited import DELIMITERS, Text
from esn2core.samples.layout import HEAD_ROWS, Ragged, find_layout
from esn2core.samples.limits import MAX_BYTES, check_bytes, check_shape
from esn2core.samples.table import ColumnChoice, Sample, Table
from esn2core.samples.wording import quoted
from esn2core.samples.workbook import ZIP_SIGNATURE, read_sheet

MissingCodes = float | str | Iterable[float | str] | None

_HEAD_CELLS = 100_000


def read_sample(
    path: str | os.PathLike[str],
    columns: ColumnChoice = None,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | int | None = None,
    missing: MissingCodes = None,
) -> Sample:
    """Read one or two numeric columns from CSV, TSV, space-separated text or xlsx.

    `columns` are names or positions from 0; by default, the first two numeric columns that are
    not a row index. The options are those of `read_table`. Every failure is an InputError.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the path of a file, not a {type(path).__name__}.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises on a file named ~x)
    try:
        if file.is_dir():
            raise InputError(f"'{file}' is a directory, not a file.")
        check_bytes(file.stat().st_size)
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)  # a pipe has no size to check
    except FileNotFoundError:
        raise InputError(f"The file '{file}' does not exist.") from None
    except OSError as error:
        raise InputError(f"The file '{file}' cannot be read: {error.strerror}.") from None
    table = read_table(
        content,
        file.name,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        header=header,
        sheet=sheet,
        missing=missing,
    )
    return table.sample(columns)


def read_table(
    content: bytes,
    name: str,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | int | None = None,
    missing: MissingCodes = None,
) -> Table:
    """Parse a file's bytes. The content decides the format; `name` is only for messages.

    Each option is worked out from the file unless it is given:

    - `decimal`: "." or ",".
    - `delimiter`: one character, or "tab", "semicolon", "comma", "pipe" or "space". Text only.
    - `encoding`: such as "cp1252". Text only.
    - `header`: the line of the column names, from 1 as in the messages; 0 if there is none.
    - `sheet`: a name or a position from 0. Workbooks only.

    `missing` is one or several numbers or texts that stand for a missing value, such as -999.
    """
    if not isinstance(content, bytes | bytearray):
        raise InputError(f"content must be bytes, not a {type(content).__name__}.")
    _check_options(decimal, encoding, header)
    delimiter = _delimiter_character(delimiter)
    codes = _missing_codes(missing)
    check_bytes(len(content))
    if not content:
        raise InputError(f"The file {quoted(name)} is empty.")

    text = None
    if content.startswith(ZIP_SIGNATURE):
        rows, notes = read_sheet(content, sheet)
        ragged, delimiter = Ragged.SHEET, None
    else:
        decoded, notes = decode(content, encoding)
        text = Text(decoded)
        del decoded
        delimiter = delimiter or _delimiter_character(text.declared_delimiter)
        if delimiter is None:
            delimiter, doubts = text.find_delimiter(decimal, header or 0)
            notes += doubts
        rows = text.rows(delimiter)
        ragged = Ragged.SPACED if delimiter == " " else Ragged.DELIMITED

    head = _take_head(rows, header or 0)
    filled = [row for row in head if not is_blank(row[1])]
    layout = find_layout(filled, text.comments if text else [], ragged, header)
    if text:
        text.check_length(layout.first_line, len(layout.names))
    below = chain((row for row in head if row[0] >= layout.first_line), rows)
    body = read_body(below, layout.names, ragged, codes)
    columns, renamed = build_columns(
        layout.names, body.columns, body.lines, decimal=decimal, delimiter=delimiter
    )
    notes += [*layout.notes, *(text.notes(layout.header_line) if text else []), *renamed]
    table = Table(columns, body.lines, (*notes, *body.notes), body.first_rows)
    if not table.numeric_columns:
        example = next((column.first_text for column in columns if column.first_text), "")
        raise InputError(
            f"Found no numeric column in {quoted(name)}: each is empty or mostly text"
            f"{', such as ' if example else ''}{example}. "
            "If the columns were not told apart, set delimiter."
        )
    return table


def _check_options(decimal: str | None, encoding: str | None, header: int | None) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}.")
    if not isinstance(encoding, str | None):
        raise InputError(f"encoding must be a name such as utf-8 or cp1252, not {encoding!r}.")
    if header is not None and (not isinstance(header, int | np.integer) or header < 0):
        raise InputError(
            f"header must be the line of the column names, from 1, or 0 for none, not {header!r}."
        )


def _missing_codes(missing: object) -> list[Cell]:
    several = isinstance(missing, Iterable) and not isinstance(missing, str | bytes)
    codes = list(missing) if several else [missing]  # type: ignore[call-overload]
    if any(isinstance(code, bool) or not isinstance(code, str | Real | None) for code in codes):
        raise InputError(f"missing must be one or several numbers or texts, not {missing!r}.")
    return [code if isinstance(code, str) else float(code) for code in codes if code is not None]


def _delimiter_character(delimiter: str | None) -> str | None:
    if delimiter is None:
        return None
    if isinstance(delimiter, str):
        character = {**DELIMITERS, "\\t": "\t"}.get(delimiter, delimiter)
        if len(character) == 1 and character not in '"\r\n':
            return character
    raise InputError(
        f"delimiter must be one character or one of {', '.join(DELIMITERS)}, not {delimiter!r}."
    )


def _take_head(rows: Iterator[Row], first_line: int) -> list[Row]:
    """Enough rows, from this line on, to find the layout."""
    head: list[Row] = []
    filled = cells = 0
    for row in rows:
        if row[0] < first_line:
            continue
        check_shape(0, len(row[1]))
        blank = is_blank(row[1])
        head.append((row[0], ()) if blank else row)
        filled += not blank
        cells += 0 if blank else len(row[1])
        if filled >= HEAD_ROWS or (cells > _HEAD_CELLS and filled > 10):
            break
    return head
