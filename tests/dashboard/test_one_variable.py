"""The page with `variables=1`, beside the core's univariate numbers and the references."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

import esn2
import esn2core
from dashboard import notebook
from dashboard.app import App
from dashboard.arguments import linked_state
from dashboard.cards.readout import readout
from dashboard.components.sliders import Sliders
from dashboard.contents.registry import CONTENTS, content_of
from dashboard.exports.matrix import EXPORTS, matrix_csv, matrix_json, matrix_latex, snippet
from dashboard.lessons.reading import load_lessons, read_lesson
from dashboard.notation import LN10, count, e_notation
from dashboard.recording.demo import Demo
from dashboard.recording.plan import Plan
from dashboard.state.data.store import DataStore
from dashboard.state.links import parse_query, write_link
from dashboard.state.options import NEEDS_TWO, State
from dashboard.state.point import Point
from dashboard.state.saved import read_json
from esn2core import InputError
from tests.dashboard.screen import cards_of, plain

SYSTEMS = ["direct", "centred", "cumulant"]
LINK = "variables=1&xi1=1&xi2=-3&Omega11=4&Omega12=-1.5&Omega22=2.25&alpha1=-2&alpha2=5&tau=0.5"
DP = [1.0, 4.0, -2.0, 0.5]
REFERENCES = Path(__file__).parents[1] / "reference"


def univariate_rows(name):
    rows = json.loads((REFERENCES / name).read_text(encoding="utf-8"))
    rows = rows["rows"] if isinstance(rows, dict) else rows
    rows = [row for row in rows if len(row["dp"]) == 4]
    assert rows
    return rows


def state_at(dp, **options):
    state = State(variables=1, **options)
    state.shown_point = Point.of_dp(dp)
    return state


def readout_of(state):
    return readout(state.shown_point, state.coordinates, None, state.known, state.chosen_target)


def sidebar_of(state):
    sliders = Sliders(state)
    state.param.watch(lambda *_: sliders.refresh(), list(state.param))
    sliders.refresh()
    return sliders


def assert_same_information(found, wanted):
    roots = np.sqrt(np.diagonal(wanted))
    assert (np.abs(np.array(found) - wanted) <= 1e-9 * np.outer(roots, roots) + 1e-290).all()


def test_the_exports_meet_the_references():
    for row in univariate_rows("information.json"):
        saved = json.loads(matrix_json(state_at(row["dp"])))
        assert_same_information(saved["information"], np.array(row["information"]))
        assert saved["log_det"] == pytest.approx(row["log_det"], abs=1e-8)
    for row in univariate_rows("coordinates.json"):
        for system in SYSTEMS[1:]:
            saved = json.loads(matrix_json(state_at(row["dp"], coordinates=system)))["coordinates"]
            assert_same_information(saved["information"], np.array(row[system]["information"]))
            np.testing.assert_allclose(saved["values"], row[system]["values"], rtol=1e-8)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(("ticked", "rows"), [("alpha2", [0, 1, 2, 3]), ("xi1,Omega22", [1, 2, 3])])
def test_plots_readout_and_exports_agree_with_the_core(system, ticked, rows):
    state = linked_state(f"{LINK}&coordinates={system}&known={ticked}&target=Omega11")
    names = esn2core.parameter_names(1, system)
    options = {"coordinates": system, "known": [n for i, n in enumerate(names) if i not in rows]}
    wanted = esn2core.expected_information(DP, **options)
    log_det = float(esn2core.log_det_information(DP, **options))

    cells = content_of("matrix", state).drawn().layers["cells"].columns["shade"].reshape(4, 4)
    np.testing.assert_allclose(cells[np.ix_(rows, rows)], wanted, rtol=1e-9)
    header, *lines = csv.reader(io.StringIO(matrix_csv(state).removeprefix("\ufeff")))
    assert header[1:] == [names[i] for i in rows]
    np.testing.assert_allclose(np.array(lines)[:, 1:].astype(float), wanted, rtol=1e-9)
    assert matrix_latex(state).count(r"\\") == len(rows) + 1
    assert "_" not in matrix_latex(state)
    exec(snippet(state), script := {})
    np.testing.assert_array_equal(script["information"], wanted)

    error = esn2core.standard_errors(DP, **options)[rows.index(1)]
    assert f'"{e_notation(log_det)}"' in readout_of(state)
    assert f"needs {count(2 * np.log(error / 0.5))} observations" in plain(readout_of(state))
    assert not set("₁₂*") & set(plain(readout_of(state)))

    for key, place in (("det-alpha", 2), ("det-tau", 3)):
        picture = content_of(key, state).drawn()
        assert picture.layers["point"].columns["y"] == pytest.approx([log_det / LN10])
        curves = picture.layers["curves"].columns
        x, y = curves["xs"][-1], curves["ys"][-1]
        at = np.flatnonzero(np.isfinite(y))[25]
        values = esn2core.to_coordinates(DP, system)
        values[place] = x[at]
        there = esn2core.log_det_information(esn2core.from_coordinates(values, system), **options)
        assert y[at] == pytest.approx(there / LN10, abs=1e-4)
        assert "alpha2" not in picture.table()


@pytest.mark.parametrize("system", SYSTEMS)
def test_moves_leave_the_hidden_values_and_the_other_three_coordinates(system):
    state = linked_state(f"{LINK}&coordinates={system}")
    sliders, wanted = sidebar_of(state), esn2core.to_coordinates(DP, system)
    sliders._sliders[5].value = 10  # in other coordinates, the edge where α is 1000
    for row, place, value in ((5, 2, wanted[2]), (0, 0, 7.0), (2, 1, 9.0), (7, 3, 0.3)):
        sliders._received({"row": row, "typed": repr(float(value))})
        wanted[place] = value
        np.testing.assert_allclose(esn2core.to_coordinates(state.dp, system), wanted, rtol=1e-8)
    sliders._received({"preset": "Heavy selection"})
    assert (state.dp, sliders._table.preset) == ((0, 1, 2, -5), "Heavy selection")

    for reopened in (linked_state(write_link(state)), State(**read_json(matrix_json(state))[0])):
        assert (reopened.variables, reopened.point) == (1, state.point)
    sliders._received({"variables": 2})
    assert state.shown_point == Point(0, -3, 1, -0.75, 2.25, 2, 5, -5)


def test_the_largest_slant_has_a_link():
    state = linked_state("variables=1&alpha1=1000")
    assert linked_state(write_link(state)).dp == state.dp == (0, 1, 1000, 1)


def test_a_click_moves_the_slider_and_the_pin_stays():
    app = App(parse_query(f"{LINK}&coordinates=centred&pin=1,4,-2,0.5&zoom=skewness1:-0.4:0"))
    density, _, over_skewness, _ = cards_of(app)
    over_skewness._clicked(-0.1, 0)
    wanted = esn2core.to_coordinates(DP, "centred")
    wanted[2] = -0.1
    np.testing.assert_allclose(esn2core.to_coordinates(app.state.dp, "centred"), wanted)
    assert app.state.point.alpha2 == 5
    for layer, dp in (("density", app.state.dp), ("pinned", DP)):
        (x,), (y,) = (density.plot.picture.layers[layer].columns[name] for name in ("xs", "ys"))
        np.testing.assert_allclose(y, esn2core.ESN.from_dp(dp).pdf(x[:, None]), rtol=1e-9)


def test_the_axes_stay_while_a_normal_becomes_a_half_normal():
    state = state_at([0, 1, 0, 0])
    plot, axes = content_of("density", state), set()
    for alpha in (0, 1, 10, -10):
        state.shown_point = state.shown_point.moved(alpha1=alpha)
        axes.add((plot.drawn().x, plot.drawn().y))
    assert len(axes) == 1


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("known=xi,Omega,alpha1,tau", "at least one parameter must be left"),
        ("Omega12=0.999&alpha1=5000&alpha2=-5000", "must be at most 1000"),
    ],
)
def test_values_that_suit_only_two_variables_are_explained(link, cause, caplog):
    app = App(parse_query(f"variables=1&{link}"))
    assert cause in plain(readout_of(app.state))
    assert not caplog.records
    for export in EXPORTS.values():
        with pytest.raises(InputError):
            export.write(app.state)


def test_the_last_of_the_four_cannot_be_ticked():
    state = State(variables=1, known=("xi1", "Omega11", "alpha1"))
    sliders = sidebar_of(state)
    sliders._received({"known": True, "places": [7]})
    assert state.known_names == ("xi", "Omega", "alpha")
    assert "at least one" in sliders._table.refusal


def test_whatever_needs_two_variables_says_so_and_runs_nothing():
    state = State(variables=1)
    store = DataStore(state)
    for key in (key for key, kind in CONTENTS.items() if not kind.one_variable):
        with pytest.raises(InputError, match=NEEDS_TWO):
            content_of(key, state, store).drawn()
    store.run_experiment()
    assert (store.experiment, store.running, store.notice.text) == (None, {}, NEEDS_TWO)
    with pytest.raises(InputError, match="needs two variables"):
        Demo(state, ["atlas"], ["tau"])
    with pytest.raises(InputError, match="no slider 'alpha2' with one variable"):
        Demo(state, ["density"], ["alpha2"])


def test_a_simulated_sample_has_one_column():
    data = DataStore(linked_state(f"{LINK}&n=50&seed=3")).data
    wanted = esn2core.ESN.from_dp(DP).rvs(50, random_state=3)
    np.testing.assert_array_equal(data.values, wanted.reshape(50, 1))
    assert "ξ = 1, Ω = 4, α = −2, τ = 0.5" in data.words


@pytest.mark.parametrize("name", ["matrix", "det-alpha", "det-tau"])
def test_scripts_take_four_parameters(name):
    figure = esn2.figure(name, DP, title=True)
    texts = [text.get_text() for text in figure.findobj(lambda item: hasattr(item, "get_text"))]
    assert "Ω = 4" in " ".join(texts).replace("\N{NO-BREAK SPACE}", " ")
    assert not set("₁₂") & set("".join(texts))
    assert len(notebook.plot(name, DP))


def test_a_script_still_draws_a_density_beyond_the_pages_range():
    x, y = esn2.figure("density", [0, 1, 5000, -50]).axes[0].lines[0].get_xydata().T
    assert np.trapezoid(y, x) == pytest.approx(1, abs=1e-3)


def test_only_the_first_step_of_the_first_lesson_has_one_variable():
    app = App({"view": "learn"})
    assert app.state.variables == 1
    app.state.step = 2
    assert app.state.variables == 2
    assert load_lessons()[0]["2-selection"].steps[0].opening["variables"] == 2


def test_a_lessons_numbers_and_its_recording_are_univariate():
    text = "# A\n## B\n{{ det }} [a](set:tau=-1) [b](set:alpha2=1)\nControls: alpha1, alpha2\n"
    (step,) = read_lesson(f"{text}Setup: {LINK}&coordinates=centred").steps
    log_det = float(esn2core.log_det_information(DP, coordinates="centred"))
    assert e_notation(log_det, 2).split("e")[0] in step.text
    plan = Plan(step, step.opening)
    assert ([slider.name for slider in plan.sliders], len(plan.left_out)) == (["skewness1"], 2)

    state, changes = State(**step.opening), plan.settings[1].changes
    plan.move(state, changes, [3])
    wanted = [*esn2core.to_coordinates(DP, "centred")[:2], plan.sliders[0].stops[3], -1]
    np.testing.assert_allclose(esn2core.to_coordinates(state.dp, "centred"), wanted)
    with pytest.raises(InputError, match="mean2 needs two variables"):
        read_lesson("# A\n## B\n{{ mean2 }}\nSetup: variables=1")
