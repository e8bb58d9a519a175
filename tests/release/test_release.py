"""Programs written against a release keep working, and what users stored with it opens whole.

Each folder beside this file was made by `record.py` from the release that it is named after.
"""

import inspect
import json
import pickle
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import esn2
import esn2core
from dashboard import notebook
from dashboard.app import App
from dashboard.arguments import linked_state
from dashboard.exports.matrix import matrix_json
from dashboard.lessons.reading import read_lesson
from dashboard.state.links import OPTION_DEFAULTS, parse_query, read_link, write_link
from dashboard.state.options import State
from dashboard.state.saved import read_json
from tests.release.record import (
    arguments,
    attributes,
    flags,
    frontier_csv,
    plain,
    predictions,
    steps,
    verdict_predictions,
)

RELEASES = [path.parent for path in Path(__file__).parent.glob("*/record.json")]
LATEST = Path(__file__).parent / "f253970"
WITH_REGRESSIONS = [LATEST.with_name("fc83c7e"), LATEST]


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def folder(request):
    return request.param


@pytest.fixture
def record(folder):
    return record_of(folder)


def record_of(folder):
    return json.loads((folder / "record.json").read_text(encoding="utf-8"))


def results_of(folder):
    return pickle.loads((folder / "results.pickle").read_bytes())


def assert_takes(function, released):
    """The released arguments, in place, with their defaults; any new one is optional."""
    today = arguments(function)
    positional = [
        argument for argument in released if argument[1] not in ("KEYWORD_ONLY", "VAR_KEYWORD")
    ]
    assert today[: len(positional)] == positional
    assert [argument for argument in released if argument not in today] == []
    assert [a for a in today if a not in released and a[2] is None] == []


def assert_holds(today, released, path):
    """Every released key and value is still there."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(today[key], value, f"{path}.{key}")
    elif isinstance(released, list):
        for new, old in zip(today, released, strict=True):
            assert_holds(new, old, path)
    elif not path.endswith((".verdict", ".warnings")):  # written anew from the stored numbers
        np.testing.assert_equal(today, released, err_msg=path)


def test_every_name_keeps_its_module_arguments_and_attributes(record):
    for name, released in record["names"].items():
        item = getattr(import_module(released["module"]), name)
        home = notebook if released["module"] == notebook.__name__ else esn2core
        assert name in home.__all__
        assert getattr(home, name) is item
        if "arguments" in released:
            assert_takes(item, released["arguments"])
        if inspect.isclass(item):
            assert set(released["attributes"]) <= set(attributes(item)) | set(dir(item))
            for method, taken in released["methods"].items():
                assert_takes(getattr(item, method), taken)
    assert set(record["plots"]) <= set(notebook.PLOTS)


def test_the_command_keeps_its_flags():
    for command, released in record_of(LATEST)["flags"].items():
        assert set(released) <= set(flags()[command])


def test_the_examples_give_what_they_gave():
    for name, released in record_of(LATEST)["examples"].items():
        assert_holds(plain(esn2core.load_example(name)), released, name)


def test_link_keys_keep_their_defaults_and_choices(record):
    assert {key: plain(OPTION_DEFAULTS[key]) for key in record["defaults"]} == record["defaults"]
    for key, choices in record["choices"].items():
        assert set(choices) <= set(State.param[key].objects)


def test_a_link_with_every_key_opens_whole(record):
    query = parse_query(record["link"])
    assert set(query) >= set(record["defaults"])
    assert read_link(query)[1] == []
    assert parse_query(write_link(App(query).state)) == query


def test_a_saved_file_opens_whole(folder, record):
    values, problems = read_json((folder / "saved.json").read_text(encoding="utf-8"))
    assert problems == []
    assert parse_query(write_link(State(**values))) == parse_query(record["link"])


def test_pickled_results_open_whole(folder, record):
    results = results_of(folder)
    classes = {name for name, released in record["names"].items() if "attributes" in released}
    assert set(results) >= classes
    for name, result in results.items():
        assert_holds(plain(result), record["results"][name], name)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    for name, released in record["to_dict"].items():
        assert_holds(json.loads(json.dumps(results[name].to_dict())), released, name)


def test_a_stored_verdict_keeps_its_warnings_and_says_what_it_lacks():
    folder = LATEST.with_name("2825d4b")
    results = results_of(folder)
    for name in ("an outlier", "ties", "a misfit"):
        released = record_of(folder)["to_dict"][f"Analysis of {name}"]["warnings"]
        assert results[f"Analysis of {name}"].warnings[0] == released[0]
    far = results["Analysis of a far tau"]
    assert far.tau_interval is None
    assert "Run analyse again" in " ".join(str(far).split())


@pytest.mark.parametrize("folder", WITH_REGRESSIONS, ids=lambda folder: folder.name)
def test_stored_results_predict_what_they_predicted(folder):
    today, released = predictions(results_of(folder)), record_of(folder)["predictions"]
    assert today.keys() == released.keys()
    for name, values in released.items():
        np.testing.assert_allclose(today[name], values, rtol=1e-12, err_msg=name)


def test_a_stored_verdict_predicts_what_it_predicted():
    released = record_of(LATEST)["verdict_predictions"]
    np.testing.assert_allclose(verdict_predictions(results_of(LATEST)), released, rtol=1e-12)


def test_stored_regressions_print_and_say_what_they_lack():
    results = results_of(LATEST.with_name("fc83c7e"))
    analysis, noise = results["Analysis with covariates"], results["Frontier of noise"]
    assert "allowing for a changing spread" not in str(analysis)
    with pytest.raises(ValueError, match="run analyse on the data again"):
        analysis.predict({"x": [0.0], "site": ["west"]})
    assert "normal that the tests chose" in str(results["Analysis of two columns with covariates"])
    assert noise.verdict in " ".join(str(noise).split())
    assert (noise.sigma_u_interval, "efficiency" in noise.withheld) == (None, True)


@pytest.mark.parametrize("folder", WITH_REGRESSIONS, ids=lambda folder: folder.name)
def test_a_stored_frontier_saves_the_same_table(folder):
    saved = (folder / "efficiencies.csv").read_bytes().decode()
    assert frontier_csv(results_of(folder)["Frontier"]) == saved


def test_figure_keeps_its_arguments_and_a_printed_link_opens_whole():
    record = record_of(LATEST)
    assert_takes(esn2.figure, record["figure"])
    link = record["figure_link"]
    assert parse_query(write_link(linked_state(link))) == parse_query(link)


def test_every_address_of_the_course_opens_its_own_step():
    today = steps()
    for name, titles in record_of(LATEST)["steps"].items():
        assert today[name][: len(titles)] == titles


def test_the_saved_json_keeps_its_keys_and_values():
    released = json.loads((LATEST / "saved.json").read_text(encoding="utf-8"))
    today = json.loads(matrix_json(linked_state(released["link"])))
    assert today.keys() >= released.keys()
    for key, value in released["with_known"].items():
        if key in ("known", "system", "names"):
            assert today["with_known"][key] == value
        else:
            np.testing.assert_allclose(today["with_known"][key], value, rtol=1e-9, atol=1e-12)


def test_lesson_files_open_whole(folder):
    for path in (folder / "lessons").glob("*.md"):
        text = path.read_text(encoding="utf-8")
        lesson = read_lesson(text)
        assert len(lesson.steps) == text.count("\n## ") > 0
        assert lesson.warnings == ()
