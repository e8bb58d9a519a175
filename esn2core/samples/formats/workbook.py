"""Read xlsx, xls and ods workbooks with calamine, in a process of its own.

Calamine lays out a sheet's whole rectangle and copies a shared text into each cell, so a few
kilobytes can ask for gigabytes, and it aborts when they are refused. This file is also the program
of that process. To start it without SciPy, it imports nothing of esn2core at the top.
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
_LAST_ROW = 2**20  # of any spreadsheet program
_TOO_LARGE = "The sheet needs more memory or time than the limit. Copy its table to a new file."
_DAMAGED = "The workbook is damaged, has a password or is far too large. Save the table as CSV."
_NOT_STARTED = "The reader of workbooks, python-calamine, could not start. Save the table as CSV."
# Replies follow this line. Whatever Python prints as it starts comes before.
_READY = b"esn2 workbook reader\n"
_MAIN_PART = re.compile(r"xl/workbook\d*\.(xml|bin)|content\.xml")
# Over 700 columns, or over 26 and 40,000 rows: within our size limit, a table and a stray cell.
_SPARSE = re.compile(rb'<dimension ref="\w+:([A-Z]{3}\d+|[A-Z]{2}([4-9]\d{4}|\d{6,}))"')
_UNCALCULATED = re.compile(
    rb'<c((?: [rs]="\w+")*)(?: t="n")?><f\b[^<>]*(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)


class Workbook:
    """The `names` of the sheets, whether each is `visible`, and `notes` on the whole."""

    def __init__(self, process: subprocess.Popen[bytes], content: bytes, max_bytes: int) -> None:
        self._process = process
        if not any(line.endswith(_READY) for line in process.stdout or ()):
            raise _refusal(_NOT_STARTED)
        paths = [path for path in sys.path if isinstance(path, str)]
        self.names, self.visible, self.notes = self._ask(paths, content, max_bytes)

    def rows(self, position: int) -> Iterator[tuple[int, list[str | float]]]:
        """The numbered rows of one sheet. A later call ends this one."""
        yield from self._ask(self.names[position])
        while batch := self._ask():
            yield from batch

    def _ask(self, *request: object) -> Any:
        try:
            _send(request, self._process.stdin)
            reply = pickle.load(self._process.stdout)  # type: ignore[arg-type]
        except (OSError, EOFError, pickle.UnpicklingError):
            self._process.communicate()
            # 1 is Python's own failure; an abort has other codes.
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
    """Answer with the sheets, then with batches of rows. An answer that is text is a refusal."""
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
    except BaseException as error:  # a panic of Rust's is no Exception
        large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        _send(_TOO_LARGE if large else _DAMAGED, replies)


def _unpacked(content: bytes, max_bytes: int) -> tuple[bytes, list[str]]:
    """The workbook without compression, and with the text of each formula that has no result."""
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
            # Calamine would leave these empty, and pandas saves the name '=x' as one.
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
    sheet = book.get_sheet_by_name(name)  # which leaves out an empty left margin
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
