"""Read xlsx, xls and ods workbooks with calamine, in a separate process.

Calamine allocates the whole rectangle around a sheet's cells, at 32 bytes a cell for xlsx and twice
that for xls and ods, whose sheets it loads all at once. It also copies a shared text into each
cell. A file of a few kilobytes can therefore need gigabytes, and calamine aborts if it cannot get
them. The separate process turns that crash into an error message. Memory and time are limited only
on Linux. Elsewhere only calamine's own limit of 100,000,000 cells applies to the rectangle.

This file is also the script that the process runs. It imports nothing from esn2core at the top, so
that the process starts without SciPy.
"""

import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAX_MEMORY = 2**30
_MAX_SECONDS = 120
_MAX_CHARACTERS = 100_000_000
_LAST_ROW = 2**20  # no spreadsheet program has more rows
_TOO_LARGE = "The sheet needs more memory or time than the limit. Copy its table to a new file."
_DAMAGED = "The workbook is damaged, has a password or is far too large. Save the table as CSV."
_NOT_STARTED = "The reader of workbooks, python-calamine, could not start. Save the table as CSV."
# Replies follow this line. Whatever Python prints as it starts comes before.
_READY = b"esn2 workbook reader\n"
_MAIN_PART = re.compile(r"xl/workbook\d*\.(xml|bin)|content\.xml")
# Matches a sheet of over 700 columns, or of over 26 columns and 40,000 rows. Within our limit on
# file size, that is probably a small table and a distant stray cell, so openpyxl reads it.
_SPARSE = re.compile(rb'<dimension ref="\w+:([A-Z]{3}\d+|[A-Z]{2}([4-9]\d{4}|\d{6,}))"')
_UNCALCULATED = re.compile(
    rb'<c((?: [rs]="\w+")*)(?: t="n")?><f\b[^<>]*(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)


class Workbook:
    """An open workbook: the `names` of its sheets, whether each is `visible`, and any `notes`."""

    def __init__(self, process: subprocess.Popen[bytes], content: bytes, max_bytes: int) -> None:
        self._process = process
        if not any(line.endswith(_READY) for line in process.stdout or ()):
            raise _refusal(_NOT_STARTED)
        paths = [path for path in sys.path if isinstance(path, str)]
        self.names, self.visible, self.notes = self._ask(paths, content, max_bytes)

    def rows(self, position: int) -> Iterator[tuple[int, list[str | float]]]:
        """The numbered rows of one sheet. Calling it again invalidates the earlier iterator."""
        yield from self._ask(self.names[position])
        while batch := self._ask():
            yield from batch

    def _ask(self, *request: object) -> Any:
        try:
            _send(request, self._process.stdin)
            reply = pickle.load(self._process.stdout)  # type: ignore[arg-type]
        except (OSError, EOFError, pickle.UnpicklingError):
            self._process.communicate()
            # Status 1 means a Python exception. An abort for lack of memory gives another status.
            reply = _NOT_STARTED if self._process.returncode == 1 else _TOO_LARGE
        if isinstance(reply, str):
            raise _refusal(reply)
        return reply


@contextmanager
def open_workbook(content: bytes, max_bytes: int) -> Iterator[Workbook]:
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    try:
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:
        raise _refusal(_NOT_STARTED) from None
    with process:
        try:
            yield Workbook(process, content, max_bytes)
        finally:
            process.kill()


def _refusal(message: str) -> Exception:
    from esn2core.errors import InputError

    return InputError(message)


def _send(message: object, stream: Any) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _serve() -> None:
    """Reply with the list of sheets, and then with batches of rows. A text reply is an error."""
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    replies.write(_READY)
    replies.flush()
    sys.path[:], *request = pickle.load(requests)
    # openpyxl would load NumPy if it could, whose BLAS takes memory for every core.
    sys.modules["numpy"] = None  # type: ignore[assignment]
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform == "linux":
        import resource

        limits = {resource.RLIMIT_AS: _MAX_MEMORY, resource.RLIMIT_CPU: _MAX_SECONDS}
        for kind, limit in (*limits.items(), (resource.RLIMIT_CORE, 0)):
            with suppress(ValueError):  # a lower limit is in force
                resource.setrlimit(kind, (limit, limit))
    try:
        content, notes = _unpacked(*request)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        visible = [sheet.visible == SheetVisibleEnum.Visible for sheet in sheets]
        _send(([sheet.name for sheet in sheets], visible, notes), replies)
        while True:
            if request := pickle.load(requests):
                rows = _rows(_values(book, content, *request))
            _send(list(islice(rows, 200)), replies)
    except SystemExit as refusal:
        _send(refusal.code, replies)
    except BaseException as error:  # a Rust panic is not an Exception
        large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        _send(_TOO_LARGE if large else _DAMAGED, replies)


def _unpacked(content: bytes, max_bytes: int) -> tuple[bytes, list[str]]:
    """The workbook uncompressed, with each formula that has no saved result turned into text."""
    if not content.startswith(b"PK"):
        return content, []
    unpacked, formulas = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(unpacked, "w") as copy:
        if sum(entry.file_size for entry in source.infolist()) > max_bytes:
            sys.exit(f"The unpacked workbook is larger than the limit of {max_bytes >> 20} MB.")
        if not any(map(_MAIN_PART.fullmatch, source.namelist())):
            sys.exit("The file is a document, not a workbook. Save the table as CSV or xlsx.")
        for entry in source.infolist():
            part = source.open(entry).read(entry.file_size)
            # Calamine would leave these empty, and pandas saves a name like '=x' as a formula.
            part, count = _UNCALCULATED.subn(rb'<c\1 t="str"><v>=\2</v></c>', part)
            formulas += count
            copy.writestr(entry.filename, part)
    note = "The workbook has formulas without saved results. To use them, open and save it again."
    return unpacked.getvalue(), [note] if formulas else []


def _values(book: Any, content: bytes, name: str) -> Iterator[list[Any]]:
    if _SPARSE.search(content):  # openpyxl is slow, but needs no rectangle
        from openpyxl import load_workbook

        sheet = load_workbook(io.BytesIO(content), read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        return (["" if v is None else v for v in row] for row in sheet.values)
    sheet = book.get_sheet_by_name(name)  # calamine omits empty columns on the left
    return ([""] * sheet.start[1] + row for row in (sheet.iter_rows() if sheet.start else []))


def _rows(rows: Iterator[list[Any]]) -> Iterator[tuple[int, list[str | float]]]:
    characters = 0
    for line, values in enumerate(rows, 1):
        while values and values[-1] == "":
            values.pop()
        cells = [float(v) if type(v) in (int, float) else str(v) for v in values]
        characters += sum(len(cell) or 1 for cell in cells if isinstance(cell, str))
        if characters > _MAX_CHARACTERS or line > _LAST_ROW:
            sys.exit(_TOO_LARGE)
        yield line, cells


if __name__ == "__main__":
    _serve()
