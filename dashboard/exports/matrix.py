"""The information matrix as CSV, LaTeX, JSON, and Python that computes it again."""

import json
from collections.abc import Callable
from typing import NamedTuple

from dashboard.exports.spreadsheet import table_csv
from dashboard.notation import e_notation, exact
from dashboard.plots.matrix import information_entries
from dashboard.state.links import write_link
from dashboard.state.options import State
from dashboard.state.saved import JSON_FORMAT, JSON_VERSION
from esn2core import log_det_information, log_information_diagonal
from esn2core.page import finite_or_none

_TEX = (r"\xi_1", r"\xi_2", r"\Omega_{11}", r"\Omega_{12}", r"\Omega_{22}")
_TEX += (r"\alpha_1", r"\alpha_2", r"\tau")  # type: ignore[assignment]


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
