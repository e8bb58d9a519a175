import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

from esn2core import analyse, fit

GENERATOR = np.random.default_rng(0)
N = 45
AGE, KIND = GENERATOR.normal(size=N), np.array(["low", "mid", "high"] * 15)
Y = AGE + (KIND == "mid") + GENERATOR.gamma(3, size=N)
COLUMNS = {"age": AGE, "kind": KIND}
BY_HAND = np.c_[AGE, KIND == "low", KIND == "mid"]


@pytest.fixture(scope="module")
def by_hand():
    return fit(Y, 0, covariates=BY_HAND)


@pytest.mark.parametrize(
    "table",
    [
        COLUMNS,
        {name: list(values) for name, values in COLUMNS.items()},
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).convert_dtypes(),
        pd.DataFrame(COLUMNS).astype({"kind": "category"}).assign(const=1.0),
        pl.DataFrame(COLUMNS),
        pl.DataFrame(COLUMNS).cast({"kind": pl.Categorical}),
    ],
)
def test_text_gets_a_slope_for_each_level_but_the_first(table, by_hand):
    result = fit(Y, 0, covariates=table)
    assert result.slope_names == ("age", "kind_low", "kind_mid")
    assert_allclose(result.slopes, by_hand.slopes)
    assert_allclose(result.predict(table), by_hand.predict(BY_HAND))


@pytest.mark.parametrize(
    "kind",
    [
        pd.Series(pd.Categorical(KIND, ["mid", "unused", "low", "high"]), name="kind"),
        pl.Series("kind", KIND, pl.Enum(["mid", "unused", "low", "high"])),
    ],
)
def test_a_category_keeps_its_own_order(kind):
    assert fit(Y, 0, covariates=kind).slope_names == ("kind_low", "kind_high")


def test_numbers_can_be_categories_and_rows_can_mix_numbers_with_text(by_hand):
    years = pd.DataFrame({"year": pd.Categorical([2007, 2008, 2009] * 15)})
    result = fit(Y, 0, covariates=years)
    assert result.slope_names == ("year_2008", "year_2009")
    assert_allclose(result.predict({"year": [2008]}), result.predict(years)[1:2])
    rows = [[age, str(kind)] for age, kind in zip(AGE, KIND, strict=True)]
    assert_allclose(fit(Y, 0, covariates=rows).slopes, by_hand.slopes)


def test_new_covariates_are_found_by_name(by_hand):
    result, expected = fit(Y, 0, covariates=COLUMNS), by_hand.predict([2, 0, 1])
    new = pd.DataFrame({"other": [0], "kind": ["mid"], "age": [2]})
    for given in (new, new.iloc[0], {"kind": "mid", "age": 2}, [[2, "mid"]]):
        assert_allclose(result.predict(given), expected)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ({"age": [1]}, "no column 'kind'"),
        ({"age": [1], "kind": ["top"]}, "'kind' has no level 'top'"),
        ({"age": ["old"], "kind": ["mid"]}, "'age' must hold numbers"),
        ({"age": [np.nan], "kind": ["mid"]}, "'age' is missing in row 1"),
        (np.ones((2, 3)), "a column for each of 'age', 'kind'"),
        (None, "this fit takes 'age', 'kind'"),
    ],
)
def test_refuses_new_covariates_unlike_the_fits(new, message):
    with pytest.raises(ValueError, match=message):
        fit(Y, 0, covariates=COLUMNS).predict(new)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_nan_policy_covers_the_covariates(frame):
    table = frame({"age": [np.nan, *AGE[1:]], "kind": [*map(str, KIND[:-1]), None]})
    y = np.where(np.arange(N) == 5, np.nan, Y)
    kept = ~np.isin(np.arange(N), [0, 5, N - 1])
    omitted = fit(y, 0, covariates=table, nan_policy="omit")
    assert_allclose(omitted.slopes, fit(Y[kept], 0, covariates=BY_HAND[kept]).slopes)
    with pytest.raises(ValueError, match=r"'age' is missing in row 1.*nan_policy"):
        fit(Y, covariates=table)


@pytest.mark.parametrize(
    ("y", "covariates", "message"),
    [
        (Y, {"a": AGE, "b": Y**2, "c": 3 - AGE}, "'c' is collinear with the covariate 'a': leave"),
        (Y, pd.get_dummies(KIND), "'mid' is collinear with the covariate 'high', the cov"),
        (2 * AGE, COLUMNS, "column 1 of y is collinear with the covariate 'age': no error"),
        (Y, {"name": [f"n{i // 2 * 2 + i % 3}" for i in range(N)]}, "'name' is text with"),
        (Y[:7], BY_HAND[:7], "too few rows.*'x3', need at least 8 rows, got 7"),
        (Y, {"age": AGE[1:]}, "'age' has 44 rows, and y has 45"),
        (pd.Series(Y), pd.DataFrame(COLUMNS)[::-1], "different indexes"),
        (Y, BY_HAND.T, "at most 30 covariates"),
        (np.tile(Y, 2), {"town": [f"t{i}" for i in range(N)] * 2}, "44 of them for 'town'"),
        (Y, [np.inf, *AGE[1:]], "'x1' is infinite in row 1"),
        (Y, pd.DataFrame({"day": pd.date_range("2020", periods=N)}), "'day' must hold real"),
        (Y, pl.DataFrame({"day": np.arange(N).astype("M8[D]")}), "'day' must hold real"),
        (Y, pd.DataFrame(BY_HAND, columns=list("aab")), "'a' is given twice"),
        (Y, np.ones((N, 2, 2)), r"shape \(n, n_covariates\)"),
        (Y, "age", "'x1' has 1 rows"),
    ],
)
def test_refuses_by_name(y, covariates, message):
    with pytest.raises(ValueError, match=message):
        fit(y, covariates=covariates)


@pytest.mark.parametrize(
    ("categories", "names"),
    [([3, 1, 2], ("x1_1", "x1_2")), (["low", "mid", "high"], ("x1_mid", "x1_high"))],
)
def test_a_bare_categorical_keeps_its_levels_and_their_order(categories, names):
    y, levels = (
        np.random.default_rng(0).normal(size=30),
        pd.Categorical(categories * 10, categories),
    )
    result = fit(y, 0, covariates=levels)
    assert result.slope_names == names
    np.testing.assert_allclose(result.predict(levels), y[:, None] - result.residuals, atol=1e-10)


@pytest.mark.parametrize("kind", ["int32", "uint8", "Int64", "int64[pyarrow]"])
def test_equal_indexes_match_whatever_their_type(kind):
    y, x = np.random.default_rng(0).normal(size=(2, 30))
    index = pd.Index(np.arange(30) * 2, dtype=kind)
    y = pd.Series(y, np.arange(30) * 2)
    assert fit(y, 0, covariates=pd.Series(x, index)).n == 30
    with pytest.raises(ValueError, match="different indexes"):
        fit(y, 0, covariates=pd.Series(x, index[::-1]))


def test_a_pyarrow_table_is_fitted_and_predicted_from():
    y, x = np.random.default_rng(0).normal(size=(2, 30))
    frame = pd.DataFrame({"x": x, "size": pd.Categorical(["S", "M", "L"] * 10, ["S", "M", "L"])})
    table, expected = pa.Table.from_pandas(frame), fit(y, 0, covariates=frame)
    result = fit(y, 0, covariates=table)
    assert result.slope_names == expected.slope_names
    np.testing.assert_allclose(result.predict(table.select(["size", "x"])), expected.predict(frame))


@pytest.mark.parametrize(
    ("fitted", "new", "outcome"),
    [
        ([0, 1], [1, 0], "swapped"),
        ([1, 0], [0, 1], "swapped"),
        (["a", "b"], ["b", "a"], "swapped"),
        (None, ["x2", "x1"], "swapped"),
        ([0, 1], [0, 2], "refused"),
        (["x1", "x2"], ["X1", "x2"], "refused"),
        (["x1", "x2"], ["u", "v"], "refused"),
        (None, ["X1", "x2"], "refused"),
        (["a", "b"], ["a", "c"], "refused"),
        (["a", "b"], None, "in place"),
        (["a", "b"], [0, 1], "in place"),
        (None, ["u", "v"], "in place"),
    ],
)
def test_new_covariates_go_by_name_where_both_sides_have_names(fitted, new, outcome):
    generator = np.random.default_rng(0)
    x, rows = generator.normal(size=(30, 2)), np.array([[1.0, 5.0], [2.0, -3.0]])
    y = x @ [1, 10] + generator.normal(size=30)
    result = fit(y, 0, covariates=x if fitted is None else pd.DataFrame(x, columns=fitted))
    frame = rows if new is None else pd.DataFrame(rows, columns=new)
    for given, count in ((frame, 2), (rows[0] if new is None else frame.iloc[0].rename(None), 1)):
        if outcome == "refused":
            if count == 2 or isinstance(new[0], str):  # a row labelled 0, 2 has only positions
                with pytest.raises(ValueError, match="has no column"):
                    result.predict(given)
        else:
            expected = result.predict(rows[:, ::-1] if outcome == "swapped" else rows)
            np.testing.assert_allclose(result.predict(given), expected[:count])


def test_an_analysis_notes_dates_and_a_constant_among_its_covariates():
    covariates = {"day": ["2024-01-01", "2024-02-01"] * 15, "one": np.ones(30)}
    verdict = analyse(np.random.default_rng(0).normal(size=30), covariates=covariates).verdict
    assert "The covariate day holds dates" in verdict
    assert "The covariate one is constant" in verdict
