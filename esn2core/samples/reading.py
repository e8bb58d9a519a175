"""Read a table from a path, or from the bytes of an upload."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, nullcontext
from itertools import chain, islice
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from esn2core.errors import InputError
from esn2core.samples.body import check_shape, read_body
from esn2core.samples.cells import Cell, Kind, Row, kind_of, listed, quoted
from esn2core.samples.columns import build_columns
from esn2core.samples.formats.archives import unpacked
from esn2core.samples.formats.delimited import DELIMITERS, Text
from esn2core.samples.formats.stata import STATA_SIGNATURE, read_stata
from esn2core.samples.formats.workbook import SIGNATURES, Workbook, open_workbook
from esn2core.samples.layout import HEAD_ROWS, MIN_ROWS, Separation, find_layout, head_of
from esn2core.samples.table import ColumnChoice, Sample, Table, find

MissingCodes = float | str | Iterable[float | str] | None

MAX_BYTES = 50 * 2**20


def read_sample(
    path: str | os.PathLike[str],
    columns: ColumnChoice = None,
    *,
    covariates: ColumnChoice = None,
    categorical: ColumnChoice = None,
    log: ColumnChoice = None,
    counts: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | int | None = None,
    missing: MissingCodes = None,
) -> Sample:
    r"""Read one or two numeric columns, and any covariates, from a file.

    The file may be delimited or fixed-width text, a workbook or a Stata file, and may be
    compressed with gzip or zip. The format is detected from the content. So are `decimal`,
    `delimiter`, `encoding`, `header` and `sheet`: set them only when a message asks you to.

    Parameters
    ----------
    path : str or path-like
        "-" is standard input.
    columns : str, int or a sequence of them, optional
        By default, the first two numeric columns that are not a row index. An int is a position
        among all the columns of the file, counted from 0. A string is a name, and case is ignored
        if there is no exact match. A string of digits that matches no name is a position.
    covariates : str, int or a sequence of them, optional
        The explanatory columns. Each holds numbers, or text with up to 100 levels.
    categorical : str, int or a sequence of them, optional
        The covariates to take as categories, whatever they hold. Every cell that is not empty is
        then a level, even a number or NA.
    log : str, int or a sequence of them, optional
        The columns and covariates to take in natural logarithms.
    counts : str or int, optional
        The column of a frequency table that says how many times each row occurs.
    decimal : {".", ","}, optional
        The decimal mark.
    delimiter : str, optional
        One character, or "tab", "semicolon", "comma", "pipe" or "space".
    encoding : str, optional
        A Python codec, such as "cp1250", for text and for files from Stata 13 or earlier.
    header : int, optional
        The line of the column names, from 1; 0 if there is none.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0.
    missing : number, str or a sequence of them, optional
        Codes for a missing value, such as -999. A number matches however it is written, so -999
        also matches -999.0. Text must match exactly.

    Returns
    -------
    Sample

    Raises
    ------
    InputError
        If the file cannot be used. The message gives the cause, and the line if there is one.

    Examples
    --------
    >>> from pathlib import Path
    >>> from esn2core import read_sample
    >>> _ = Path("wings.csv").write_text("id;wing\n1;7,5\n2;8,1\n3;-9\n4;7,9\n5;8,4\n6;7,2\n")
    >>> read_sample("wings.csv", missing=-9).values.ravel()
    array([7.5, 8.1, 7.9, 8.4, 7.2])
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the path of a file, not a {type(path).__name__}.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser fails on ~x)
    if os.fspath(path) == "-" and (sys.stdin is None or sys.stdin.closed):
        raise InputError("Standard input is closed. Give the name of a file, or pipe one in.")
    try:
        if os.fspath(path) != "-" and file.is_dir():
            raise InputError(f"'{file}' is a directory, not a file.")
        with nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else file.open("rb") as stream:
            # One byte over the limit shows that it is too large.
            content = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"The file '{file}' does not exist.") from None
    except OSError as error:
        raise InputError(f"The file '{file}' cannot be read: {error.strerror}.") from None
    choices = [
        c if isinstance(c, str) or not isinstance(c, Iterable) else list(c)
        for c in (columns, covariates)
    ]
    asked = chain(*(c if isinstance(c, list) else [c] for c in (*choices, counts)))
    options = (decimal, delimiter, encoding, header, sheet, missing)
    table = read_table(content, file.name, *options, [key for key in asked if isinstance(key, str)])
    return table.sample(choices[0], choices[1], log, counts, categorical)


def read_table(
    content: bytes,
    name: str,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    sheet: str | int | None = None,
    missing: MissingCodes = None,
    wanted: Sequence[str] = (),
) -> Table:
    """Parse a file's bytes. The content decides the format; `name` is only for messages.

    Each option is worked out from the file unless it is given:

    - `decimal`: "." or ",".
    - `delimiter`: one character, or "tab", "semicolon", "comma", "pipe" or "space". Text only.
    - `encoding`: such as "cp1252". Text and old Stata files only.
    - `header`: the line of the column names, from 1 as in the messages; 0 if there is none.
    - `sheet`: a name or a position from 0, as for `columns`. Workbooks only.

    `missing` is one or several numbers or texts that stand for a missing value, such as -999.
    `wanted` names the columns that the caller will ask for. This helps to find the header.
    """
    if not isinstance(content, bytes | bytearray):
        raise InputError(f"content must be bytes, not a {type(content).__name__}.")
    delimiter = {**DELIMITERS, "\\t": "\t"}.get(str(delimiter), delimiter)
    _check_options(decimal, delimiter, encoding, header)
    codes = _missing_codes(missing)
    if len(content) > MAX_BYTES:
        advice = "Save only the columns that you need, as CSV."
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. {advice}")

    content, unpacking = unpacked(content, MAX_BYTES)
    labels: list[dict[float, str]] = []
    with ExitStack() as stack:
        if STATA_SIGNATURE.match(content):
            (rows, labels, notes), header = read_stata(content, encoding, codes), 1
            text, separation, delimiter = None, Separation.SHEET, None
        elif content.startswith(SIGNATURES):
            book = stack.enter_context(open_workbook(content, MAX_BYTES))
            rows, notes = _sheet_rows(book, sheet)
            text, separation, delimiter = None, Separation.SHEET, None
        else:
            text = Text(content, encoding)
            delimiter = delimiter or text.find_delimiter(decimal, header or 0)
            rows, notes = text.rows(delimiter), text.notes
            separation = Separation.SPACED if delimiter == " " else Separation.DELIMITED
        head = list(head_of(rows, header or 0))
        filled = [row for row in head if row[1]]
        # Blank out codes such as n.d., so that a row of them is not taken as the header.
        filled[1:] = [(n, ["" if cell in codes else cell for cell in row]) for n, row in filled[1:]]
        layout = find_layout(filled, text.comments if text else [], separation, header, wanted)
        check_shape(text.count_rows(layout.first_line) if text else 0, len(layout.names))
        below = chain((row for row in head if row[0] >= layout.first_line), rows)
        body = read_body(below, layout.names, separation, codes)
    columns, renamed = build_columns(layout.names, body.columns, decimal, delimiter, labels)
    notes += [*layout.notes, *(text.comment_notes(layout.header_line) if text else []), *renamed]
    lines, remarks = np.array(body.lines, np.int32), (*unpacking, *notes, *body.notes)
    table = Table(columns, lines, remarks, tuple(body.first_rows), body.misaligned)
    if not table.numeric_columns:
        example = next((column.first_text for column in columns if column.first_text), "")
        raise InputError(
            f"Found no numeric column in {quoted(name)}: each is empty or mostly text"
            f"{', such as ' if example else ''}{example}. "
            "If the columns were split wrongly, set delimiter."
        )
    return table


def _check_options(decimal: object, delimiter: object, encoding: object, header: object) -> None:
    character = isinstance(delimiter, str) and len(delimiter) == 1 and delimiter not in '"\r\n'
    line = isinstance(header, int | np.integer) and header >= 0
    for name, value, valid, rule in (
        ("decimal", decimal, decimal in (".", ","), "'.' or ','"),
        ("delimiter", delimiter, character, f"one character or one of {', '.join(DELIMITERS)}"),
        ("encoding", encoding, isinstance(encoding, str), "a name such as utf-8 or cp1252"),
        ("header", header, line, "the line of the column names, from 1, or 0 for none"),
    ):
        if value is not None and not valid:
            raise InputError(f"{name} must be {rule}, not {value!r}.")


def _missing_codes(missing: Any) -> list[Cell]:
    several = isinstance(missing, Iterable) and not isinstance(missing, str | bytes)
    codes = list(missing) if several else [missing]
    if any(isinstance(code, bool) or not isinstance(code, str | Real | None) for code in codes):
        raise InputError(f"missing must be one or several numbers or texts, not {missing!r}.")
    return [code if isinstance(code, str) else float(code) for code in codes if code is not None]


def _sheet_rows(book: Workbook, sheet: str | int | None) -> tuple[Iterator[Row], list[str]]:
    """The rows of the sheet asked for, or else of the first visible sheet with a table."""
    names, notes = book.names, book.notes
    if not names:
        raise InputError("The workbook is empty: it has no worksheet.")
    if sheet is not None or len(names) == 1:
        offer = f"sheet must be one of {listed(names)}, or its position from 0."
        return book.rows(find(0 if sheet is None else sheet, names, "sheet", offer, notes)), notes
    counts = []
    for position, visible in enumerate(book.visible):
        head = islice(book.rows(position), HEAD_ROWS if visible else 0)
        counts.append(sum(any(kind_of(cell) >= Kind.PLAIN for cell in row) for _, row in head))
        if counts[-1] >= MIN_ROWS:  # a cover sheet may hold a year or a version
            break
    position = counts.index(max(counts))
    note = f"Read sheet {quoted(names[position])} of {listed(names)}. Set sheet to read another."
    return book.rows(position), [note, *notes]
