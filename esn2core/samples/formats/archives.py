"""A table inside a gzip file or a zip archive."""

import gzip
import io
import re
import tarfile
import zipfile
import zlib
from contextlib import suppress
from itertools import islice
from pathlib import PurePosixPath

from esn2core.errors import InputError
from esn2core.samples.cells import listed, quoted

# Office and OpenDocument files are zip archives too.
_DOCUMENT_PARTS = re.compile(r"\[Content_Types\]\.xml|mimetype|content\.xml|xl/workbook.*")
_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".dat", ".data", ".dta", ".xls", ".xlsx", ".xlsb", ".ods")
_TEXT_ENDINGS = (".txt", ".asc", ".prn", "")
_ABOUT_DATA = re.compile(
    r"read_?me|licen[cs]e|code_?book|dictionary|meta_?data|citation|changelog|^notes$", re.I
)
_PROBE = 8192
# With other compression methods, zipfile may unpack far more than the size that was asked for.
_LIMITED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_FAILURES = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


def unpacked(content: bytes, max_bytes: int) -> tuple[bytes, list[str]]:
    """Return the bytes of the table, and notes. Content that is not an archive is unchanged."""
    notes = []
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(max_bytes + 1)
        elif archive := _plain_archive(content):
            entry, others = _only_table(archive)
            content = archive.open(entry).read(max_bytes + 1)
            passed = f", and skipped {listed(others)}" if others else ""
            notes.append(f"Read {quoted(entry.filename)} from the archive{passed}.")
    except InputError:
        raise
    except _FAILURES:
        raise InputError("The archive is damaged or has a password. Unpack it first.") from None
    _refuse_tar(content)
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


def _only_table(archive: zipfile.ZipFile) -> tuple[zipfile.ZipInfo, list[str]]:
    """The member to read, and the names of the others."""
    entries = [
        entry
        for entry in archive.infolist()
        if not (entry.is_dir() or re.search(r"(^|/)(__MACOSX/|\.[^./])", entry.filename))
    ]
    tables = [entry for entry in entries if _may_be_a_table(archive, entry)] or entries
    data = [e for e in tables if not _ABOUT_DATA.search(PurePosixPath(e.filename).stem)] or tables
    if len(data) != 1:
        found = listed([entry.filename for entry in entries]) or "nothing"
        raise InputError(
            f"The zip archive must hold one table, but holds {found}. Unpack it first."
        )
    if data[0].compress_type not in _LIMITED_METHODS:
        raise InputError("The zip archive is compressed by an unusual method. Unpack it first.")
    return data[0], [entry.filename for entry in entries if entry is not data[0]]


def _may_be_a_table(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bool:
    """Decide by the file extension, or for plain text by whether most first lines have digits."""
    ending = PurePosixPath(entry.filename.lower()).suffix
    if ending not in _TEXT_ENDINGS or entry.compress_type not in _LIMITED_METHODS:
        return ending in _TABLE_ENDINGS
    lines = archive.open(entry).read(_PROBE).replace(b"\0", b"").splitlines()
    return sum(bool(re.search(rb"\d", line)) for line in lines) > max(len(lines) / 2, 3)


def _refuse_tar(content: bytes) -> None:
    if content[257:263] not in (b"ustar\0", b"ustar "):
        return
    names = []
    with suppress(tarfile.TarError), tarfile.open(fileobj=io.BytesIO(content), mode="r:") as tar:
        for member in islice(tar, 100):
            names += [member.name] * member.isfile()
    holding = f", holding {listed(names)}" if names else ""
    raise InputError(f"The file is a tar archive{holding}, which cannot be read. Unpack it first.")
