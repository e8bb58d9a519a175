"""`esn2 table`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from dashboard.commands.outputs import checked_output
from dashboard.commands.plot import add_link_option


def add_to(commands: Any) -> None:
    table = commands.add_parser("table", help="write the matrix or a table as LaTeX or CSV")
    table.add_argument("name", metavar="NAME", help="such as matrix, errors, spread or summary")
    table.add_argument("out", type=Path, metavar="OUT", help="a file ending in .tex or .csv")
    add_link_option(table)
    table.add_argument(
        "--digits",
        type=int,
        choices=range(1, 13),
        metavar="N",
        help="significant digits, from 1 to 12 (default: 12 in CSV, and at most 4 in LaTeX)",
    )
    table.set_defaults(run=_table)


def _table(options: argparse.Namespace) -> None:
    out = checked_output("The table", options.out, ("tex", "csv"))
    from dashboard.writing import write_file

    text, remarks = _written(options.name, options.link, out.suffix[1:].lower(), options.digits)
    write_file(out, text)
    for remark in remarks:
        print(remark, file=sys.stderr)
    print(out)


def _written(name: str, link: str, kind: str, digits: int | None) -> tuple[str, list[str]]:
    """The file's text, and what else the user should know."""
    from dashboard.arguments import linked_state
    from dashboard.contents.content import Table
    from dashboard.contents.registry import CONTENTS, content_of
    from dashboard.exports import matrix, tables
    from esn2core import InputError

    names = ["matrix", *(key for key, each in CONTENTS.items() if issubclass(each, Table))]
    if name not in names:
        raise InputError(f"There is no table {name!r}. The names are {', '.join(names)}.")
    state = linked_state(link)
    if name == "matrix":
        digits = digits or (12 if kind == "csv" else 4)
        remarks = [matrix.rounding_note(state, digits)]
        if (state.matrix_scale, state.matrix_axes, state.matrix_order) != ("raw", "own", "dp"):
            remarks.append("This is the raw matrix in its usual order, whatever the plot shows.")
        return (matrix.matrix_csv if kind == "csv" else matrix.matrix_latex)(state, digits), remarks
    if state.source == "upload" and CONTENTS[name].shows_data:
        raise InputError("A link holds no uploaded file. Upload it, and press Save on the card.")
    table = content_of(name, state)
    assert isinstance(table, Table)
    remarks = tables.sentences_of(table.drawn()) if kind == "csv" else []
    if digits and table.result_of == "fit":
        remarks.append("--digits does not apply, since a fit is rounded to suit its errors.")
    return table.saved(kind, digits), remarks
