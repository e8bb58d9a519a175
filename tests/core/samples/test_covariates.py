import numpy as np
import pytest
from numpy.testing import assert_allclose

from esn2core import read_sample

TEXT = """id,dose,treatment,yield,note
1,1,none,10,a
2,2, drug ,12,b
3,4,drug,15,c
4,8,NA,19,d
5,16,none,,e
6,0,drug,22,f
7,64,none,31,g
8,32,none,30,h
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "trial.csv").write_text(TEXT, "utf-8")
    return tmp_path / "trial.csv"


def test_covariates_keep_their_numbers_and_texts_on_the_complete_rows(path):
    sample = read_sample(path, "yield", covariates=["treatment", "dose"], log="yield")
    assert (sample.columns, list(sample.covariates)) == (("log(yield)",), ["treatment", "dose"])
    assert_allclose(sample.values[:, 0], np.log([10, 12, 15, 22, 31, 30]))
    assert sample.covariates["treatment"].tolist() == [
        "none",
        "drug",
        "drug",
        "drug",
        "none",
        "none",
    ]
    assert sample.covariates["dose"].tolist() == [1, 2, 4, 0, 64, 32]
    assert sample.lines.tolist() == [2, 3, 4, 7, 8, 9]
    assert "Dropped 2 rows with a missing value (first on line 5)." in sample.notes


def test_levels_that_look_alike_get_a_note_and_one_accent_is_one_level(path):
    path.write_text(TEXT.replace("7,64,none", "7,64,None."), encoding="utf-8")
    assert "both 'none' and 'None.'" in " ".join(read_sample(path, covariates="treatment").notes)
    path.write_text(TEXT.replace(" drug ", "dru\u0301g").replace("drug", "drúg"), encoding="utf-8")
    assert set(read_sample(path, covariates="treatment").covariates["treatment"]) == {
        "none",
        "drúg",
    }


def test_the_default_columns_leave_out_the_covariates(path):
    assert read_sample(path, covariates="dose").columns == ("yield",)
    assert read_sample(path).covariates is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"covariates": "dose", "log": "dose"}, "'dose' has no logarithm on line 7, where it is 0"),
        ({"covariates": "treatment", "log": "treatment"}, "'treatment' is not numeric"),
        ({"log": "dose"}, "'dose', which is neither fitted nor a covariate"),
        ({"covariates": "yield"}, "both fitted and a covariate"),
        ({"covariates": ["dose", "dose"]}, "'dose' is given twice"),
        ({"covariates": "age"}, "no column named 'age'. The possible covariates are"),
    ],
)
def test_refuses_with_the_cause(path, options, message):
    with pytest.raises(ValueError, match=message):
        read_sample(path, "yield", **options)


def test_a_column_of_labels_is_no_covariate(path):
    path.write_text("name,y\n" + "".join(f"n{i},{i * i}\n" for i in range(200)))
    with pytest.raises(ValueError, match="'name' cannot be a covariate: it has over 100"):
        read_sample(path, "y", covariates="name")
