import csv
import json
import math
import runpy

import numpy as np
import pytest

from dashboard.exports import matrix as exports
from dashboard.exports.spreadsheet import table_csv
from dashboard.plots.curves import Curve, curves_picture
from dashboard.plots.maps import Quantity, map_picture
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Key
from dashboard.state.links import write_link
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from dashboard.state.saved import read_json
from esn2core import expected_information, log_det_information, parameter_names, to_coordinates
from esn2core.exploration.planes import Plane

# What the first release saved, less the numbers that loading computes again.
VERSION_1 = """{"format": "esn2-information", "version": 1,
  "dp": [0.5, 0, 2, -0.3, 1, 1.25, 0, -4], "link": "tau=-4&view=singularity&maps=n"}"""


def columns(picture):
    rows = list(csv.reader(table_csv(picture.table()).lstrip("\ufeff").splitlines()))
    return dict(zip(rows[0], zip(*rows[1:], strict=True), strict=True))


@pytest.mark.parametrize("point", [Point(tau=-1.23456789012), Point(alpha1=0.0, alpha2=0.0)])
@pytest.mark.parametrize("coordinates", ["direct", "centred", "cumulant"])
def test_the_snippet_reproduces_the_numbers(point, coordinates, tmp_path):
    script = tmp_path / "numbers_again.py"
    script.write_text(exports.snippet(State(point=point, coordinates=coordinates)), "utf-8")
    result = runpy.run_path(str(script))
    assert result["log_det"] == log_det_information(point, coordinates=coordinates)
    information = expected_information(point, coordinates=coordinates)
    np.testing.assert_array_equal(result["information"], information)


@pytest.mark.parametrize("point", [Point(), Point(alpha1=0.0, alpha2=0.0), Point(tau=30.0)])
def test_json_is_strict_and_loads_again(point):
    state = State(point=point, view="data", seed=4, pin=Point(tau=0.0))
    text = exports.matrix_json(state)
    saved = json.loads(text, parse_constant=pytest.fail)
    np.testing.assert_allclose(saved["information"], expected_information(point), atol=1e-10)
    values, problems = read_json(text)
    assert (write_link(State(**values)), problems) == (write_link(state), [])


@pytest.mark.parametrize("coordinates", ["centred", "cumulant"])
@pytest.mark.parametrize("preset", ["The paper's example", "Normal", "Near-singular"])
def test_exports_follow_the_coordinates_and_the_first_keys_keep_their_meaning(preset, coordinates):
    point = PRESETS[preset]
    state = State(point=point, coordinates=coordinates)
    information = expected_information(point, coordinates=coordinates)
    text = exports.matrix_json(state)
    saved = json.loads(text, parse_constant=pytest.fail)
    own = saved.pop("coordinates")
    assert saved | {"link": ""} == json.loads(exports.matrix_json(State(point=point))) | {
        "link": ""
    }
    assert read_json(text)[0]["coordinates"] == own["system"] == coordinates
    assert own["values"] == to_coordinates(point, coordinates).tolist()
    assert float(own["log_det"]) == log_det_information(point, coordinates=coordinates)
    np.testing.assert_allclose(np.array(own["information"], float), information, atol=1e-9)

    header, *rows = csv.reader(exports.matrix_csv(state).lstrip("\ufeff").splitlines())
    assert header[1:] == own["names"] == list(parameter_names(2, coordinates))
    np.testing.assert_allclose(np.array(rows)[:, 1:].astype(float), information, atol=1e-9)
    latex = exports.matrix_latex(state)
    assert r"\Sigma_{12}" in latex
    assert latex.partition("usebox")[0].count(r"\infty") == np.isinf(information).sum()


def test_version_1_opens_whole():
    point = Point(0.5, 0, 2, -0.3, 1, 1.25, 0, -4)
    assert read_json(VERSION_1) == (
        {"point": point, "view": "singularity", "maps": "n"},
        [],
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not JSON"),
        ("[" * 5000, "not JSON"),
        ("{}", "format"),
        (VERSION_1.replace(": 1,", ": 2,"), "only version 1"),
        (VERSION_1.replace("0.5,", ""), "eight numbers"),
        (VERSION_1.replace("0.5", "true"), "eight numbers"),
        (VERSION_1.replace("0.5", "NaN"), "ξ₁ must lie"),
        (VERSION_1.replace("0.5", "9" * 400), "ξ₁ must lie"),
        (VERSION_1.replace("-0.3", "7"), "Ω₁₂ must lie"),
        (" " * 200_000, "too large"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_json(text)


def test_latex_holds_the_matrix():
    rows = exports.matrix_latex(State()).splitlines()[4:12]
    cells = [[float(cell) for cell in row.removesuffix(r" \\").split(" & ")[1:]] for row in rows]
    np.testing.assert_allclose(cells, expected_information(Point()), rtol=5e-4)
    assert r"\times 10^{-" in exports.matrix_latex(State(point=Point(tau=8.0)))


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1", "-x", "@cmd", " =1", "\tx"])
def test_a_column_name_is_never_a_formula(name):
    assert next(csv.reader(table_csv({name: [-1.0]}).splitlines())) == ["'" + name]


def test_the_data_behind_plots_come_from_the_exact_routine():
    curve = Curve(Key("τ = 2", "black"), Point(tau=2.0, alpha2=0.0))
    pictures = [
        curves_picture([curve], "alpha1", 10.0, Appearance(), log=False),
        map_picture(
            Point(), Plane(Point(), "direct", "alpha1", "alpha2"), Quantity(), Appearance()
        ),
    ]
    for table in map(columns, pictures):
        points = np.array([table[name] for name in Point._fields], dtype=float).T
        exact = log_det_information(points) / math.log(10)
        np.testing.assert_allclose(np.array(table["log10_det_I"], float), exact, rtol=1e-12)
        assert np.isneginf(exact).sum() == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a,b\n1,2", "is not JSON"), ('{"format": "esn2-information", "dp": [', "cut short")],
)
def test_a_wrong_file_is_refused_in_plain_words(text, cause):
    with pytest.raises(ValueError, match=f"{cause}. Choose one that was exported"):
        read_json(text)
