"""The `esn2` command. Each subcommand imports what it needs, so `esn2 fit` loads no Panel."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

from dashboard.serving import ONE_BLAS_THREAD

_READING_OPTIONS = ("decimal", "delimiter", "encoding", "header", "sheet")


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


def _whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}")
        return int(text)

    return read


def _name_or_position(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="esn2", description="The extended skew-normal distribution and its information."
    )
    parser.add_argument("--version", action="version", version=f"esn2 {version('esn2')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.add_argument("--port", type=_whole(1, 65535), default=5006, help="default: 5006")
    serve.add_argument("--address", default="127.0.0.1", help="default: this computer only")
    serve.add_argument("--show", action="store_true", help="open it in a browser")
    serve.add_argument("--num-procs", type=_whole(0, 64), default=1, help="0: one for each core")
    serve.add_argument(
        "--allow-websocket-origin", action="append", default=[], metavar="HOST[:PORT]",
        help="a name by which visitors reach the server; may be repeated",
    )  # fmt: skip
    serve.add_argument("--lessons", type=Path, metavar="DIR", help="a folder of further lessons")
    serve.set_defaults(run=_serve)

    fit = commands.add_parser("fit", help="fit one or two columns of a file")
    fit.add_argument("file", type=Path, help="CSV, TSV, space-separated text or xlsx")
    fit.add_argument(
        "--columns", nargs="+", type=_name_or_position, metavar="COLUMN",
        help="one or two names, or positions from 0",
    )  # fmt: skip
    fit.add_argument("--tau", type=float, help="hold tau at this value; 0 is the skew-normal")
    fit.add_argument("--penalised", action="store_true", help="keep alpha finite")
    fit.add_argument("--json", action="store_true", help="print JSON")
    reading = fit.add_argument_group("for a file that is ambiguous")
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    reading.add_argument("--delimiter", help="a character, or comma, semicolon, tab, space or pipe")
    reading.add_argument("--encoding", help="such as cp1252")
    reading.add_argument("--header", type=int, help="the line of the column names; 0 for none")
    reading.add_argument("--sheet", type=_name_or_position, help="a name, or a position from 0")
    fit.set_defaults(run=_fit)

    figures = commands.add_parser("figures", help="write the paper's 16 figures as HTML and CSV")
    figures.add_argument("folder", type=Path, metavar="DIR")
    figures.set_defaults(run=_figures)
    return parser


def _serve(options: argparse.Namespace) -> None:
    for name, value in ONE_BLAS_THREAD.items():  # before anything imports NumPy
        os.environ.setdefault(name, value)
    from dashboard.lessons.reading import FOLDER_VARIABLE
    from dashboard.server import serve

    if options.lessons:
        if not options.lessons.is_dir():
            raise NotADirectoryError(f"--lessons must name a folder, and {options.lessons} is none")
        os.environ[FOLDER_VARIABLE] = str(options.lessons.resolve())
    serve(
        port=options.port,
        address=options.address,
        show=options.show,
        num_procs=options.num_procs,
        origins=options.allow_websocket_origin,
    )


def _fit(options: argparse.Namespace) -> None:
    from esn2core import analyse, read_sample

    reading = {name: getattr(options, name) for name in _READING_OPTIONS}
    sample = read_sample(options.file, options.columns, **reading)
    analysis = analyse(sample.values, options.tau, penalised=options.penalised)
    if options.json:
        source = {"columns": sample.columns, "notes": sample.notes}
        print(json.dumps(analysis.to_dict() | source, indent=1, allow_nan=False))
        return
    heading = "\n".join([f"Columns: {', '.join(map(repr, sample.columns))}", *sample.notes])
    encoding = sys.stdout.encoding or "utf-8"
    print(f"{heading}\n\n{analysis}".encode(encoding, "backslashreplace").decode(encoding))


def _figures(options: argparse.Namespace) -> None:
    from dashboard.paper.offline import write_figures

    print(write_figures(options.folder))
