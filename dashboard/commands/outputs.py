"""Checks the files that a command will write, before it starts any long work."""

import errno
import os
import stat
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NoReturn, TextIO


def checked_output(what: str, path: Path, endings: Sequence[str]) -> Path:
    """As `checked_outputs`, for one file whose name must have one of these endings."""
    from esn2core import InputError

    if path.suffix[1:].lower() not in endings:
        choices = " or ".join(f".{ending}" for ending in endings)
        raise InputError(f"the file's name must end in {choices}, got '{path.name}'")
    checked_outputs({what: path})
    return expanded(path)


def checked_folder(what: str, folder: Path, files: Iterable[str]) -> Path:
    """As `checked_outputs`, for these files in a folder that need not exist yet."""
    folder = expanded(folder)
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        _refuse(what, folder, f"'{nearest}' is {'a file' if nearest.exists() else 'a broken link'}")
    if nearest == folder:
        for file in files:
            checked_outputs({what: folder / file})
    elif not os.access(nearest, os.W_OK | os.X_OK):
        _refuse(what, folder, f"'{nearest}' is read-only")
    return folder


def checked_outputs(
    outputs: Mapping[str, Path | None], source: Path | None = None
) -> list[Path | None]:
    """The paths with `~` expanded, or an InputError if one cannot be written or is in use.

    The keys of `outputs` say what each path is for, as in "The report". `source` is the data file.
    """
    in_use = {"the printed result goes there": _stream_status(sys.stdout)}
    if source:
        data = _stream_status(sys.stdin) if str(source) == "-" else _file_status(expanded(source))
        in_use = {"that is the data file": data} | in_use
    paths = [path and expanded(path) for path in outputs.values()]
    with ExitStack() as trials:
        for what, path in zip(outputs, paths, strict=True):
            if path is None:
                continue
            try:
                _try_writing(path, trials)
            except FileNotFoundError:
                _refuse(what, path, "its folder does not exist")
            except OSError as error:
                _refuse(what, path, "it is a folder" if path.is_dir() else str(error.strerror))
            status = _file_status(path)
            for cause, other in in_use.items():
                if status and other and os.path.samestat(status, other):
                    _refuse(what, path, cause)
            in_use[f"{what.lower()} goes there"] = status
    return paths


def expanded(path: Path) -> Path:
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises for a file ~x)


def _try_writing(path: Path, trials: ExitStack) -> None:
    if not path.exists():
        # Create the file for the moment: `samestat` can compare only existing files.
        path.touch()
        trials.callback(path.resolve().unlink)  # the file, if `path` is a link to it
    elif path.is_file() or path.is_dir():
        path.open("ab").close()
    elif not os.access(path, os.W_OK):  # to open and close a pipe would end its reader's input
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def _refuse(what: str, path: Path, reason: str) -> NoReturn:
    from esn2core import InputError

    raise InputError(f"{what} cannot be written to '{path}': {reason}.") from None


def _file_status(path: Path) -> os.stat_result | None:
    """None unless the path is an ordinary file: a terminal or a pipe can take several outputs."""
    with suppress(OSError):
        return found if stat.S_ISREG((found := path.stat()).st_mode) else None
    return None


def _stream_status(stream: TextIO | None) -> os.stat_result | None:
    with suppress(OSError, ValueError):
        return os.fstat(stream.fileno()) if stream else None
    return None
