"""Checks the files that a command will write, now rather than after a long fit."""

import os
import stat
import sys
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TextIO


def checked_outputs(source: Path, outputs: Mapping[str, Path | None]) -> list[Path | None]:
    """The paths, or an InputError if one cannot be written or would overwrite another file in use.

    The keys of `outputs` say what each is for, as in "The report".
    """
    from esn2core import InputError

    data = _opened(sys.stdin) if str(source) == "-" else _found(_expanded(source))
    in_use = {"that is the data file": data, "the printed result goes there": _opened(sys.stdout)}
    paths = [path and _expanded(path) for path in outputs.values()]
    with ExitStack() as trials:
        for what, path in zip(outputs, paths, strict=True):
            if path is None:
                continue
            refusal = f"{what} cannot be written to '{path}'"
            try:
                if not path.exists():
                    # Only a file that exists shows which other names lead to it.
                    path.touch()
                    trials.callback(path.resolve().unlink)  # the file, if `path` is a link to it
                own = _found(path)
                for cause, other in in_use.items():
                    if own and other and os.path.samestat(own, other):
                        raise InputError(f"{refusal}: {cause}.")
                path.open("ab").close()
            except OSError as error:
                reason = error.strerror if path.parent.is_dir() else "its folder does not exist"
                raise InputError(f"{refusal}: {reason}.") from None
            in_use[f"{what.lower()} goes there"] = own
    return paths


def _expanded(path: Path) -> Path:
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises on a file named ~x)


def _found(path: Path) -> os.stat_result | None:
    """None unless it is an ordinary file: a terminal or a pipe can take several outputs."""
    with suppress(OSError):
        return found if stat.S_ISREG((found := path.stat()).st_mode) else None
    return None


def _opened(stream: TextIO | None) -> os.stat_result | None:
    with suppress(OSError, ValueError):
        return os.fstat(stream.fileno()) if stream else None
    return None
