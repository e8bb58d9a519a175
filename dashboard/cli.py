"""The `esn2` command."""

import argparse
import errno
import os
import platform
import sys
from collections.abc import Sequence
from importlib.metadata import version

from dashboard.commands import course, demo, figures, fit, plot, serve, table


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
        sys.stdout.flush()
    except (ValueError, OSError) as error:
        if _is_closed_pipe(error):  # as after `| head`; Python's final flush must not fail too
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        from esn2core import InputError  # late, as `serve` must set up BLAS before NumPy loads

        if not isinstance(error, InputError | OSError):  # a bug, whose traceback is needed
            raise
        print(f"esn2: {_message(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _message(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.strerror}: '{error.filename}'"
    return str(error)


def _is_closed_pipe(error: Exception) -> bool:
    """Whether the pipe closed. Windows reports that as EINVAL without a file name."""
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (invalid and platform.system() == "Windows")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="esn2", description="The extended skew-normal distribution and its information."
    )
    parser.add_argument("--version", action="version", version=f"esn2 {version('esn2')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (serve, course, demo, plot, table, figures, fit):
        command.add_to(commands)
    return parser
