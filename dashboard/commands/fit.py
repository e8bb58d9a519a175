"""`esn2 fit`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

_READING_OPTIONS = ("decimal", "delimiter", "encoding", "header", "sheet", "missing")


def add_to(commands: Any) -> None:
    fit = commands.add_parser("fit", help="fit one or two columns of a file")
    fit.add_argument("file", type=Path, help="delimited text, or an xlsx, xlsb, xls or ods file")
    fit.add_argument(
        "--columns", nargs="+", metavar="COLUMN",
        help="one or two names; a number that is no column's name is a position from 0",
    )  # fmt: skip
    fit.add_argument(
        "--missing", nargs="+", action="extend", metavar="CODE",
        help="numbers or words that stand for a missing value, such as -999; "
        "write --missing=-99,9 for a code that looks like an option",
    )  # fmt: skip
    fit.add_argument("--tau", type=float, help="hold tau at this value; 0 is the skew-normal")
    fit.add_argument("--penalised", action="store_true", help="keep alpha finite")
    fit.add_argument("--json", action="store_true", help="print JSON")
    reading = fit.add_argument_group("for a file that is ambiguous")
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    reading.add_argument("--delimiter", help="a character, or comma, semicolon, tab, space or pipe")
    reading.add_argument("--encoding", help="such as cp1252")
    reading.add_argument("--header", type=int, help="the line of the column names; 0 for none")
    reading.add_argument("--sheet", help="a name, or else a position from 0")
    fit.set_defaults(run=_fit)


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
