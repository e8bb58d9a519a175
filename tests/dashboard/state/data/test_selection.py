import numpy as np
import pytest

from dashboard.app import App
from dashboard.state.data.selection import Selection
from dashboard.state.links import parse_query, read_link, write_link
from esn2core import load_example
from esn2core.examples import EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_plain_link_gives_the_example_as_the_core_does(name):
    data, sample = App({"source": name}).visit.store.data, load_example(name)
    np.testing.assert_array_equal(data.values, sample.values)
    assert (data.columns, data.covariates) == (sample.columns, tuple(sample.covariates or ()))
    assert EXAMPLES[name].description in data.origin


@pytest.mark.parametrize(
    "selection",
    [
        Selection(("foodexp",)),
        Selection(("income", "foodexp"), (), ("income",)),
        Selection(("income",), ("foodexp",), ("income", "foodexp")),
    ],
)
def test_a_choice_in_an_example_comes_back_from_its_link(selection):
    app = App({"view": "data", "source": "engel_curve"})
    app.visit.store.choose(selection)
    store = App(parse_query(write_link(app.state))).visit.store
    assert store.selection == selection
    assert EXAMPLES["engel_curve"].description not in store.data.origin


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("columns=wings", "no column named 'wings'"),
        ("columns=species", "not numeric"),
        ("columns=2", "exactly"),
        ("columns=none", "one or two"),
        ("log=year", "neither fitted nor a covariate"),
    ],
)
def test_a_bad_choice_in_a_link_falls_back_to_the_examples_own(keys, cause):
    values, (problem,) = read_link(parse_query(f"source=penguins&{keys}"))
    assert cause in problem
    assert Selection.linked("penguins", values) == Selection(EXAMPLES["penguins"].columns)


def test_a_category_goes_in_the_link_and_a_refused_choice_does_not():
    app = App({"view": "data", "source": "penguins", "covariates": "year"})
    store = app.visit.store
    store.choose(store.selection.changed(categorical=("year",)))
    link = write_link(app.state)
    assert set(App(parse_query(link)).visit.store.data.sample.covariates["year"]) == {
        "2007",
        "2008",
        "2009",
    }
    store.choose(store.selection.changed(covariates=("flipper",)))
    assert (write_link(app.state), store.notice.problem) == (link, True)


def test_a_column_is_a_category_or_a_logarithm_whichever_was_ticked_last():
    logged = Selection(("a",), ("b",), ("b",))
    assert (category := logged.changed(categorical=("b",))) == Selection(
        ("a",), ("b",), (), (), ("b",)
    )
    assert category.changed(log=("b",)) == logged


def test_a_column_loses_its_old_role_and_once_unused_its_logarithm():
    start = Selection(("a", "b"), ("c", "d"), ("b", "c"))
    assert start.changed(columns=("c",)) == Selection(("c",), ("d",), ("c",))
    assert start.changed(counts=("b",)) == Selection(("a",), ("c", "d"), ("c",), ("b",))
