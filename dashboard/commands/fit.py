"""`esn2 fit`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboard.commands.outputs import checked_outputs
from dashboard.writing import write_file

if TYPE_CHECKING:
    from esn2core import Sample
    from esn2core.fitting.request import Request
    from esn2core.fitting.result import Result

_READING_OPTIONS = (
    "covariates",
    "categorical",
    "log",
    "counts",
    "decimal",
    "delimiter",
    "encoding",
    "header",
    "sheet",
    "missing",
)


def add_to(commands: Any) -> None:
    fit = commands.add_parser("fit", help="fit one or two columns of a file")
    fit.add_argument(
        "file",
        type=Path,
        help="delimited text, a workbook or a Stata file, also in gzip or zip; - is standard input",
    )
    fit.add_argument(
        "--columns", nargs="+", metavar="COLUMN",
        help="one or two columns, by name or else by position, counting from 0",
    )  # fmt: skip
    fit.add_argument(
        "--covariates", nargs="+", action="extend", metavar="COLUMN",
        help="regress on these columns; a text column gets a slope for each level but the first",
    )  # fmt: skip
    fit.add_argument(
        "--categorical", nargs="+", action="extend", metavar="COLUMN",
        help="treat these covariates as categories, with a level for each non-empty value",
    )  # fmt: skip
    fit.add_argument(
        "--log", nargs="+", action="extend", metavar="COLUMN",
        help="take natural logarithms of these columns or covariates",
    )  # fmt: skip
    fit.add_argument(
        "--counts", metavar="COLUMN", help="the column that says how many times each row occurs"
    )
    fit.add_argument(
        "--missing", nargs="+", action="extend", metavar="CODE",
        help="numbers or words that stand for a missing value, such as -999; "
        "write --missing=-99,9 for a code that looks like an option",
    )  # fmt: skip
    fit.add_argument("--tau", type=float, help="hold tau at this value; 0 is the skew-normal")
    fit.add_argument("--penalised", action="store_true", help="keep alpha finite with a penalty")
    fit.add_argument("--json", action="store_true", help="print JSON")
    fit.add_argument(
        "--report", type=Path, metavar="OUT.html",
        help="also write the verdict, tables and plots as one page that works offline",
    )  # fmt: skip
    frontier = fit.add_argument_group("for a stochastic frontier of one column")
    frontier.add_argument("--frontier", choices=["production", "cost"], help="the kind of frontier")
    frontier.add_argument(
        "--inefficiency", choices=["truncated-normal", "half-normal", "exponential"],
        help="the distribution of the inefficiency; default: truncated-normal",
    )  # fmt: skip
    frontier.add_argument(
        "--efficiencies", type=Path, metavar="OUT.csv",
        help="also write each row's efficiency, with its line number in the data file",
    )  # fmt: skip
    reading = fit.add_argument_group("if the file's format is guessed wrongly")
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    reading.add_argument("--delimiter", help="a character, or comma, semicolon, tab, space or pipe")
    reading.add_argument("--encoding", help="such as cp1252")
    reading.add_argument("--header", type=int, help="the line of the column names; 0 for none")
    reading.add_argument("--sheet", help="a sheet's name, or else its position, counting from 0")
    fit.set_defaults(run=_fit)


def _fit(options: argparse.Namespace) -> None:
    from dashboard.exports.analysis import analysis_json
    from esn2core import Frontier, read_sample
    from esn2core.fitting.analysis import analysis_of
    from esn2core.fitting.frontiers.result import frontier_of
    from esn2core.fitting.result import result_for

    _check_frontier_options(options)
    report, table = checked_outputs(
        {"The report": options.report, "The table": options.efficiencies}, options.file
    )
    reading = {name: getattr(options, name) for name in _READING_OPTIONS}
    sample = read_sample(options.file, options.columns, **reading)
    result = result_for(sample, _request(sample, options))
    analysis = frontier_of(result) if options.frontier else analysis_of(result)
    if table and isinstance(analysis, Frontier):
        from dashboard.exports.frontier import efficiencies_csv

        write_file(table, efficiencies_csv(analysis, sample))
        print(f"The efficiencies are in {table}", file=sys.stderr)
        if "efficiency" in analysis.withheld:
            print("The efficiency cells are empty, and the verdict says why.", file=sys.stderr)
    if report:
        write_file(report, _report(result, sample, options.file.name))
        print(f"The report is in {report}", file=sys.stderr)
    # Printing comes last, so that the files are written even if the output pipe has closed.
    if options.json:
        print(analysis_json(analysis, sample.notes))
    else:
        used = {"Columns": sample.columns, "Covariates": sample.covariates}
        lists = [f"{kind}: {', '.join(map(repr, names))}" for kind, names in used.items() if names]
        heading = "\n".join([*lists, *sample.notes])
        encoding = sys.stdout.encoding or "utf-8"
        print(f"{heading}\n\n{analysis}".encode(encoding, "backslashreplace").decode(encoding))


def _check_frontier_options(options: argparse.Namespace) -> None:
    from esn2core import InputError

    if not options.frontier and (options.inefficiency or options.efficiencies):
        raise InputError("--inefficiency and --efficiencies need --frontier production or cost.")
    if options.frontier and (options.tau is not None or options.penalised):
        raise InputError("A frontier takes neither --tau nor --penalised: use --inefficiency.")


def _request(sample: "Sample", options: argparse.Namespace) -> "Request":
    from esn2core import InputError
    from esn2core.fitting.request import Request

    if not options.frontier:
        return Request.of_fit(options.tau, options.penalised)
    if len(sample.columns) > 1:
        raise InputError("A frontier is fitted to one column: name it with --columns.")
    return Request.of_frontier(options.frontier, options.inefficiency or "truncated-normal")


def _report(result: "Result", sample: "Sample", title: str) -> str:
    from dashboard.jobs import tasks
    from dashboard.report.document import report_html  # which loads the plotting libraries
    from dashboard.state.data.dataset import Dataset
    from dashboard.state.data.results import BestFit

    return report_html(BestFit(Dataset(sample, title), result, tasks.checks(result, sample)))
