"""The information matrix as CSV, LaTeX, JSON, and Python that computes it again."""

import json
import math
import re
from collections.abc import Callable
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from dashboard.exports import latex
from dashboard.exports.spreadsheet import table_csv
from dashboard.notation import FAMILIES, LN10, PLACES, SYMBOLS_IN, e_notation, exact, from_log
from dashboard.plots.matrix import information_entries
from dashboard.state.known import Names, check_some_unknown, kept_places
from dashboard.state.links import write_link
from dashboard.state.options import State
from dashboard.state.saved import JSON_FORMAT, JSON_VERSION
from esn2core import log_det_information, log_information_diagonal
from esn2core.fitting.wording.formatting import finite_or_none
from esn2core.parameters import parameter_names

_MOMENTS_TEX = r"\mu_1 \mu_2 \Sigma_{11} \Sigma_{12} \Sigma_{22}"
_TEX = {
    "direct": r"\xi_1 \xi_2 \Omega_{11} \Omega_{12} \Omega_{22} \alpha_1 \alpha_2 \tau",
    "centred": rf"{_MOMENTS_TEX} \gamma_1 \gamma_2 \tau",
    "cumulant": rf"{_MOMENTS_TEX} s_1 s_2 \kappa",
}


def _kept(state: State) -> list[int]:
    """The rows to export. With one variable, its matrix is part of that at `shown_point`."""
    check_some_unknown(state.known, state.variables)
    return kept_places(state.known, state.variables)


def matrix_csv(state: State, digits: int = 12) -> str:
    entries = information_entries(state.shown_point, coordinates=state.coordinates)
    return table_csv(entries.table(_kept(state), state.coordinates, digits))


def matrix_latex(state: State, digits: int = 4) -> str:
    coordinates, kept = state.coordinates, _kept(state)
    entries = information_entries(state.shown_point, coordinates=coordinates)
    tex = _TEX[coordinates]
    if state.variables == 1:
        tex = re.sub(r"_\S+", "", tex.replace("s_1", r"\gamma"))
    symbols, pairs = tex.split(), zip(parameter_names(state.variables), state.dp, strict=True)
    system = "" if coordinates == "direct" else f", in {coordinates} coordinates,"
    settings = ", ".join(f"{k} = {exact(v)}" for k, v in pairs)
    cells = [[symbols[i], *(latex.number(entries.text(i, j, digits)) for j in kept)] for i in kept]
    columns = "|".join("r" * len(list(group)) for _, group in groupby(kept, FAMILIES.__getitem__))
    known = f", with {', '.join(state.known_names)} known" if state.known_names else ""
    array = [
        rf"$\begin{{array}}{{c|{columns}}}",
        " & ".join(["", *(symbols[i] for i in kept)]) + r" \\ \hline",
        *(" & ".join(row) + r" \\" for row in cells),
        r"\end{array}$",
    ]
    heading = f"% Expected information of one observation{system} at {settings}{known}\n"
    return heading + latex.fitted("\n".join(array)) + latex.note(rounding_note(state, digits))


def rounding_note(state: State, digits: int) -> str:
    """The true determinant, and a warning if the rounded entries do not give it."""
    kept, options = _kept(state), {"known": state.known_names, "coordinates": state.coordinates}
    log_det = float(log_det_information(state.dp, **options))
    entries = information_entries(state.shown_point, coordinates=state.coordinates)
    words = f"The determinant before rounding is {from_log(log_det, 4)}."
    if math.isfinite(log_det):
        # Each entry is divided by its unit, since it may be far outside the range of a float.
        unit, rounded = entries.log_unit, np.zeros((8, 8))
        for i, j in product(kept, kept):
            mantissa, _, exponent = entries.text(i, j, digits).partition("e")
            if exponent:
                rounded[i, j] = float(mantissa) * math.exp(int(exponent) * LN10 - unit[i, j])
        values = np.linalg.eigvalsh(rounded[np.ix_(kept, kept)])
        if values[0] > 0 and abs(np.log(values).sum() + unit[kept, kept].sum() - log_det) < 0.05:
            return words
    return (
        f"{words} Warning: do not compute with these entries. Rounded to {digits} digits, they "
        "do not give that determinant, and may have negative eigenvalues."
    )


def matrix_json(state: State) -> str:
    """The saved JSON. Its top-level keys always describe all the direct parameters."""
    dp, places = state.dp, PLACES[state.variables]
    information = information_entries(state.shown_point).values[np.ix_(places, places)]
    document = {
        "format": JSON_FORMAT,
        "version": JSON_VERSION,
        "names": list(parameter_names(state.variables)),
        "dp": list(dp),
        "information": information.tolist(),
        "log_diagonal": list(map(finite_or_none, log_information_diagonal(dp))),
        "log_det": finite_or_none(float(log_det_information(dp))),
        "link": write_link(state),
    }
    if state.coordinates != "direct":
        document["coordinates"] = _in_coordinates(state)
    if state.known_names:
        reduced = _in_coordinates(state, state.known_names)
        document["with_known"] = {"known": list(state.known_names)} | reduced
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def _in_coordinates(state: State, known: Names = ()) -> dict[str, object]:
    """The information in the chosen coordinates, without the known parameters.

    Infinities are written as text. JSON has none, and null would not distinguish zero information
    from infinite information.
    """

    def number(value: float) -> float | str:
        return float(value) if math.isfinite(value) else "Infinity" if value > 0 else "-Infinity"

    point, dp, coordinates = state.shown_point, state.dp, state.coordinates
    kept, names = kept_places(known, state.variables), list(SYMBOLS_IN[coordinates])
    information = information_entries(point, coordinates=coordinates).values[np.ix_(kept, kept)]
    diagonal = log_information_diagonal(dp, known=known, coordinates=coordinates)
    return {
        "system": coordinates,
        "names": [names[i] for i in kept],
        "values": [point.values_in(coordinates)[i] for i in kept],
        "information": [list(map(number, row)) for row in information],
        "log_diagonal": list(map(number, diagonal)),
        "log_det": number(float(log_det_information(dp, known=known, coordinates=coordinates))),
    }


def snippet(state: State) -> str:
    dp, coordinates, known = state.dp, state.coordinates, state.known_names
    names = list(SYMBOLS_IN[coordinates])
    shown = e_notation(float(log_det_information(dp, known=known, coordinates=coordinates)))
    return f'''"""The numbers that the esn2 page showed, computed again."""

import numpy as np

import esn2core

# {", ".join(parameter_names(state.variables))}
dp = [{", ".join(map(repr, dp))}]
coordinates = "{coordinates}"
known = {json.dumps(known)}
distribution = esn2core.ESN.from_dp(dp)
values = esn2core.to_coordinates(dp, coordinates)
information = esn2core.expected_information(dp, known=known, coordinates=coordinates)
log_det = esn2core.log_det_information(dp, known=known, coordinates=coordinates)  # det I = {shown}
standard_errors = esn2core.standard_errors(dp, n={state.se_n}, known=known, coordinates=coordinates)

np.set_printoptions(precision=5, linewidth=120)
print(*esn2core.parameter_names({state.variables}, coordinates))
print("values:", values)
print("log det I:", log_det)
print("alpha*:", distribution.alpha_star)
print("delta:", distribution.delta)
print("selected share:", distribution.selected_share)
print("mean:", distribution.mean())
print("estimated:", *{json.dumps([names[i] for i in _kept(state)])})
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
