from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from esn2core import analyse
from esn2core.examples import EXAMPLES, load_example


@pytest.mark.parametrize(("name", "rows"), [("penguins", 342), ("engel", 235), ("nhanes", 845)])
def test_examples_agree_with_pandas_and_with_their_descriptions(name, rows):
    sample = load_example(name)
    frame = pd.read_csv(files("esn2core.examples") / f"{name}.csv")
    np.testing.assert_allclose(sample.values, frame[list(sample.columns)].dropna(), rtol=1e-15)
    assert sample.values.shape == (rows, 2)
    assert str(rows) in EXAMPLES[name].description


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_its_licence(name):
    assert f"{EXAMPLES[name].file}\n    Licence:" in (
        files("esn2core.examples") / "LICENSE.txt"
    ).read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "choice"),
    [("engel_curve", "SN"), ("penguins_by_species", "normal"), ("nhanes", "ESN")],
)
def test_the_model_works_where_a_description_says_so(name, choice):
    sample = load_example(name)
    analysis = analyse(sample.values, covariates=sample.covariates)
    assert (analysis.choice, analysis.warnings) == (choice, ())
    assert str(len(sample.values)) in EXAMPLES[name].description


def test_unknown_example():
    with pytest.raises(ValueError, match="penguins, engel"):
        load_example("iris")
