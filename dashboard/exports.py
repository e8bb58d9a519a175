"""The files that the page hands out, and the one that it can load again."""

import csv
import io
import json
import math
from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from dashboard.links import read_link, write_link
from dashboard.notation import e_notation, exact
from dashboard.plots.matrix import information_entries
from dashboard.plots.picture import Columns
from dashboard.point import Point
from dashboard.state import State
from esn2core import InputError, log_det_information, log_information_diagonal
from esn2core.page import finite_or_none

JSON_FORMAT = "esn2-information"
JSON_VERSION = 1
LARGEST_JSON = 100_000  # bytes

_TEX = (r"\xi_1", r"\xi_2", r"\Omega_{11}", r"\Omega_{12}", r"\Omega_{22}")
_TEX += (r"\alpha_1", r"\alpha_2", r"\tau")  # type: ignore[assignment]


def table_csv(table: Columns) -> str:
    """Named columns as CSV. A spreadsheet never takes a cell of it for a formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow("'" + name if _is_risky(name) else name for name in table)
    writer.writerows(map(_cell, row) for row in zip(*table.values(), strict=True))
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel guesses wrongly


def _is_risky(text: str) -> bool:
    return text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))


def _cell(value: Any) -> str:
    """Users' text reaches a table only as a column's name."""
    if value is None or isinstance(value, str):
        return value or ""
    return "" if math.isnan(value) else exact(value)


def matrix_csv(state: State) -> str:
    return table_csv(information_entries(state.point).table())


def matrix_latex(state: State) -> str:
    entries = information_entries(state.point)

    def cell(i: int, j: int) -> str:
        text = entries.text(i, j, 4)
        mantissa, _, exponent = text.partition("e")
        if not exponent:
            return text
        if -3 <= int(exponent) < 4:
            return f"{float(text):.{3 - int(exponent)}f}"
        return rf"{mantissa} \times 10^{{{exponent}}}"

    settings = ", ".join(f"{k} = {exact(v)}" for k, v in state.point._asdict().items())
    rows = [" & ".join([_TEX[i], *(cell(i, j) for j in range(8))]) + r" \\" for i in range(8)]
    return "\n".join(
        [
            f"% Expected information of one observation at {settings}",
            r"\[\begin{array}{c|rr|rrr|rr|r}",
            " & ".join(["", *_TEX]) + r" \\ \hline",
            *rows,
            "\\end{array}\\]\n",
        ]
    )


def matrix_json(state: State) -> str:
    point = state.point
    document = {
        "format": JSON_FORMAT,
        "version": JSON_VERSION,
        "names": list(point._fields),
        "dp": list(point),
        "information": information_entries(point).values.tolist(),
        "log_diagonal": list(map(finite_or_none, log_information_diagonal(point))),
        "log_det": finite_or_none(float(log_det_information(point))),
        "link": write_link(state),
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def read_json(text: str) -> tuple[dict[str, Any], list[str]]:
    """Like `read_link`, for a saved file. Its matrix is not trusted: the page computes it anew."""
    if len(text) > LARGEST_JSON:
        raise InputError("the file is too large to be one that esn2 saved")
    try:
        document = json.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is not JSON in UTF-8 ({error})") from None
    if not isinstance(document, dict) or document.get("format") != JSON_FORMAT:
        raise InputError(f"the file's “format” is not “{JSON_FORMAT}”")
    if document.get("version") != JSON_VERSION:
        raise InputError(f"this esn2 reads only version {JSON_VERSION} of the format")
    dp = document.get("dp")
    if not isinstance(dp, list) or len(dp) != 8 or any(type(v) not in (int, float) for v in dp):
        raise InputError("“dp” must be a list of eight numbers")
    point = Point(*(float(repr(value)) for value in dp)).checked()
    options = dict(parse_qsl(str(document.get("link", "")), keep_blank_values=True))
    values, problems = read_link({k: v for k, v in options.items() if k not in Point._fields})
    return values | {"point": point}, problems


def snippet(state: State) -> str:
    point = state.point
    shown = e_notation(float(log_det_information(point)))
    return f'''"""The numbers that the esn2 page showed, computed again."""

import numpy as np

import esn2core

# {", ".join(point._fields)}
dp = [{", ".join(map(repr, point))}]
distribution = esn2core.ESN.from_dp(dp)
information = esn2core.expected_information(dp)
log_det = esn2core.log_det_information(dp)  # det I = {shown}
standard_errors = esn2core.standard_errors(dp, n={state.se_n})

np.set_printoptions(precision=5, linewidth=120)
print("log det I:", log_det)
print("alpha*:", distribution.alpha_star)
print("delta:", distribution.delta)
print("selected share:", distribution.selected_share)
print("mean:", distribution.mean())
print("standard errors:", standard_errors)
print(information)
'''


class Export(NamedTuple):
    label: str
    file: str
    write: Callable[[State], str]


EXPORTS = {
    "csv": Export("Matrix as CSV", "esn2-information.csv", matrix_csv),
    "latex": Export("Matrix as LaTeX", "esn2-information.tex", matrix_latex),
    "json": Export("Matrix and settings as JSON", "esn2-information.json", matrix_json),
    "python": Export("Python that reproduces it", "esn2_numbers.py", snippet),
}
