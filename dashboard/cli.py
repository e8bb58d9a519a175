"""The `esn2` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from dashboard.commands import figures, fit, serve


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (ValueError, OSError) as error:
        print(f"esn2: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="esn2", description="The extended skew-normal distribution and its information."
    )
    parser.add_argument("--version", action="version", version=f"esn2 {version('esn2')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (serve, fit, figures):
        command.add_to(commands)
    return parser
