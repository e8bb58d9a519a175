"""A table inside a gzip file or a zip archive."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from esn2core.errors import InputError
from esn2core.samples.cells import listed, quoted

# Office and OpenDocument files are zip archives too.
_DOCUMENT_PARTS = re.compile(r"\[Content_Types\]\.xml|mimetype|content\.xml|xl/workbook.*")
_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".dat", ".data", ".dta", ".xls", ".xlsx", ".xlsb", ".ods")
_FAILURES = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


def unpacked(content: bytes, max_bytes: int) -> tuple[bytes, list[str]]:
    """The table's own bytes, and notes. Anything that is no archive comes back as it is."""
    notes = []
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(max_bytes + 1)
        elif archive := _plain_archive(content):
            entry = _only_table(archive)
            content = archive.open(entry).read(max_bytes + 1)
            notes.append(f"Read {quoted(entry.filename)} from the archive.")
    except InputError:
        raise
    except _FAILURES:
        raise InputError("The archive is damaged or has a password. Unpack it first.") from None
    if len(content) > max_bytes:
        raise InputError(f"Unpacked, the file is larger than the limit of {max_bytes >> 20} MB.")
    return content, notes


def _plain_archive(content: bytes) -> zipfile.ZipFile | None:
    if not content.startswith(b"PK\x03\x04"):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _FAILURES:  # more likely a damaged workbook, whose reader says so
        return None
    return None if any(map(_DOCUMENT_PARTS.fullmatch, archive.namelist())) else archive


def _only_table(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    entries = [
        entry
        for entry in archive.infolist()
        if not (entry.is_dir() or re.search(r"(^|/)(__MACOSX/|\.[^./])", entry.filename))
    ]
    tables = [e for e in entries if PurePosixPath(e.filename.lower()).suffix in _TABLE_ENDINGS]
    if len(tables := tables or entries) != 1:
        found = listed([entry.filename for entry in tables]) or "nothing"
        raise InputError(
            f"The zip archive must hold one table, but holds {found}. Unpack it first."
        )
    # Python unpacks the other methods without regard to a limit.
    if tables[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("The zip archive is compressed by an unusual method. Unpack it first.")
    return tables[0]
