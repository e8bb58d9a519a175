"""Read the rows of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from esn2core.errors import InputError
from esn2core.samples.cells import Cell, Kind, Row, kind_of
from esn2core.samples.layout import HEAD_ROWS
from esn2core.samples.limits import check_bytes, check_cells, check_lines, check_shape
from esn2core.samples.wording import listed, quoted

ZIP_SIGNATURE = b"PK\x03\x04"
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")


def read_sheet(content: bytes, sheet: str | int | None) -> tuple[Iterator[Row], list[str]]:
    """The rows of the sheet asked for, or else of the first visible sheet with numbers."""
    uncalculated = _inspect(content)
    sheets = _load(content, formulas=False)
    names = [worksheet.title for worksheet in sheets]
    notes = []
    if sheet is None:
        position = _first_with_numbers(sheets)
        if len(names) > 1:
            notes.append(
                f"Read sheet {quoted(names[position])} of {listed(names)}. Set sheet for another."
            )
    elif sheet in names:
        position = names.index(sheet)
    elif str(sheet).isdecimal() and int(sheet) < len(names):
        position = int(sheet)
    else:
        raise InputError(
            f"sheet must be one of {listed(names)}, or its position from 0, not {sheet!r}."
        )
    rows = _rows(sheets[position])
    if uncalculated:
        rows = _with_formulas(rows, _rows(_load(content, formulas=True)[position]))
        notes.append(
            "The workbook has formulas without saved results. "
            "To use their values, open it in a spreadsheet program and save it again."
        )
    return rows, notes


@contextmanager
def _damage_reported() -> Iterator[None]:
    """A damaged workbook raises almost anything from inside zipfile, XML and openpyxl."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about parts that go unread
            yield
    except Exception as error:
        raise InputError(
            "The workbook is damaged or incomplete. Save it again as xlsx or CSV."
        ) from error


def _inspect(content: bytes) -> bool:
    """Refuse what is too large or no workbook. True if some formula has no saved result."""
    with _damage_reported():
        archive = zipfile.ZipFile(io.BytesIO(content))
    with archive:
        # zipfile never yields more than the size that an entry declares.
        check_bytes(sum(entry.file_size for entry in archive.infolist()), "The unpacked workbook")
        names = archive.namelist()
        if not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names):
            raise InputError(
                "The file is a zip archive or a document (such as .ods, .xlsb or .numbers), "
                "not an xlsx workbook. Unpack it, or save the table as CSV or xlsx."
            )
        uncalculated = False
        for name in names:
            if name.startswith("xl/worksheets/"):
                with _damage_reported():
                    markup = archive.read(name)
                check_shape(markup.count(b"</row>") - HEAD_ROWS)
                uncalculated |= bool(_UNCALCULATED.search(markup))
    return uncalculated


def _load(content: bytes, *, formulas: bool) -> list[Any]:
    import openpyxl

    with _damage_reported():
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=not formulas, keep_links=False
        )
    if not book.worksheets:
        raise InputError("The workbook is empty: it has no worksheet.")
    return list(book.worksheets)


def _first_with_numbers(sheets: list[Any]) -> int:
    """A cover sheet may hold a year or a version, so a table takes several rows of numbers."""
    counts = []
    for position, sheet in enumerate(sheets):
        head = islice(_rows(sheet), HEAD_ROWS if sheet.sheet_state == "visible" else 0)
        counts.append(sum(any(kind_of(cell) >= Kind.PLAIN for cell in row) for _, row in head))
        if counts[-1] >= 5:
            return position
    return counts.index(max(counts))


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare the wrong size
    source = enumerate(sheet.iter_rows(values_only=True), 1)
    cells = 0
    while True:
        with _damage_reported():
            batch = [(line, list(map(_cell, values))) for line, values in islice(source, 100)]
        if not batch:
            return
        cells += sum(len(row) for _, row in batch)
        check_cells(cells)
        check_lines(batch[-1][0])
        for line, row in batch:
            while row and row[-1] == "":
                row.pop()
            yield line, row


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value)


def _with_formulas(rows: Iterator[Row], formulas: Iterator[Row]) -> Iterator[Row]:
    """Show a formula that has no result as its text: pandas saves the name '=x' as one."""
    for (line, values), (_, sources) in zip(rows, formulas, strict=True):
        padded = [*values, *[""] * (len(sources) - len(values))]
        yield line, [old if new == "" else new for new, old in zip(padded, sources, strict=False)]
