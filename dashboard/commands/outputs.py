"""Checks the files that a command will write, before it starts a long fit."""

import os
import stat
import sys
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TextIO


def checked_outputs(source: Path, outputs: Mapping[str, Path | None]) -> list[Path | None]:
    """The paths, or an InputError if one cannot be written or would overwrite another file in use.

    The keys of `outputs` say what each path is for, as in "The report".
    """
    from esn2core import InputError

    data = _stream_status(sys.stdin) if str(source) == "-" else _file_status(_expanded(source))
    in_use = {
        "that is the data file": data,
        "the printed result goes there": _stream_status(sys.stdout),
    }
    paths = [path and _expanded(path) for path in outputs.values()]
    with ExitStack() as trials:
        for what, path in zip(outputs, paths, strict=True):
            if path is None:
                continue
            refusal = f"{what} cannot be written to '{path}'"
            try:
                if not path.exists():
                    # Create the file for the moment: `samestat` can compare only existing files.
                    path.touch()
                    trials.callback(path.resolve().unlink)  # the file, if `path` is a link to it
                status = _file_status(path)
                for cause, other in in_use.items():
                    if status and other and os.path.samestat(status, other):
                        raise InputError(f"{refusal}: {cause}.")
                path.open("ab").close()
            except OSError as error:
                reason = error.strerror if path.parent.is_dir() else "its folder does not exist"
                raise InputError(f"{refusal}: {reason}.") from None
            in_use[f"{what.lower()} goes there"] = status
    return paths


def _expanded(path: Path) -> Path:
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises for a file ~x)


def _file_status(path: Path) -> os.stat_result | None:
    """None unless the path is an ordinary file: a terminal or a pipe can take several outputs."""
    with suppress(OSError):
        return found if stat.S_ISREG((found := path.stat()).st_mode) else None
    return None


def _stream_status(stream: TextIO | None) -> os.stat_result | None:
    with suppress(OSError, ValueError):
        return os.fstat(stream.fileno()) if stream else None
    return None
