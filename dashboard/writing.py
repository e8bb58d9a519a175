"""Writes every output, so that a full disk or an interruption leaves the previous file whole."""

import errno
import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path

# With these errors a file cannot be replaced, though it may still be written.
_NOT_REPLACEABLE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)


def write_file(path: Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8. A failure is an OSError that names `path`."""
    data = content.encode() if isinstance(content, str) else content
    try:
        _write(path, data)
    except OSError as error:
        reason = f"The file could not be written ({error.strerror})"
        raise OSError(error.errno, reason, str(path)) from None


def _write(path: Path, data: bytes) -> None:
    try:
        old = path.stat()
    except FileNotFoundError:
        _replace(path.resolve(), data, None)
        return
    if descriptor := _standard_stream(old):  # opening it again would erase a log after `>>`
        with os.fdopen(os.dup(descriptor), "wb") as stream:
            stream.write(data)
    elif not stat.S_ISREG(old.st_mode):
        path.write_bytes(data)
    else:
        path.open("ab").close()  # refuses a read-only file, which renaming would not
        # A new file would not reach the old one's hard links, or a descriptor such as /dev/fd/3.
        shared = old.st_nlink != 1 or path.parent.resolve() == Path("/dev/fd").resolve()
        if shared or not _replace(path.resolve(), data, old):
            _overwrite(path, data)


def _standard_stream(status: os.stat_result) -> int | None:
    """The descriptor of standard output or standard error, if it leads to this file."""
    for descriptor in (1, 2):
        with suppress(OSError):  # it may be closed; on Windows, no device has a number
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(path: Path, data: bytes, old: os.stat_result | None) -> bool:
    """Rename a complete new file to `path`. False if a new file cannot take the old one's place."""
    temporary = path.with_name(f".esn2-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            if old:
                new = temporary.stat()
                if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                    return False
                shutil.copystat(path, temporary)
                os.utime(temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        if old and error.errno in _NOT_REPLACEABLE:
            return False
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()
    return True


def _overwrite(path: Path, data: bytes) -> None:
    """Write into the file itself. It keeps its space until the end, so a failure can be undone."""
    previous, status = path.read_bytes(), path.stat()
    try:
        with path.open("r+b") as file:
            file.write(data)
            file.truncate()
    except BaseException:
        with suppress(OSError):
            with path.open("r+b") as file:
                file.truncate(len(previous))
                file.write(previous)
            os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))  # `make` reads the time
        raise
