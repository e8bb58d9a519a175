import datetime
import subprocess
import sys
from collections import deque
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

from esn2core import ESN, InputError, loglik, observed_information, score
from esn2core.arrays import as_floats, column_names
from esn2core.likelihood import as_sample

COLUMN = np.array([1, np.nan, 3])
TABLE = np.column_stack([COLUMN, [4, 5, 6]])
MASKED = np.ma.masked_equal([[1, 4], [-999, 5], [3, 6]], -999)
DAYS = np.array(["2020-01-01", "NaT", "2020-01-03"], dtype="datetime64[ns]")
DATES = [datetime.date(2020, 1, day) for day in (1, 2, 3)]
NUMBERS = [4.0, 5.0, 6.0]


def objects(*items):
    array = np.empty(len(items), dtype=object)
    for i, item in enumerate(items):
        array[i] = item
    return array


WITH_GAPS = {
    "masked table": MASKED,
    "masked column": MASKED[:, 0],
    "masked floats": MASKED.astype(float),
    "masked text": np.ma.masked_equal(["1", "n/a", "3"], "n/a"),
    "masked field": np.ma.array([(1,), (9,), (3,)], mask=[(0,), (1,), (0,)], dtype=[("a", int)]),
    "list of masked rows": list(MASKED),
    "deque of masked rows": deque(MASKED),
    "masked row among lists": [[1, 4], MASKED[1], (3, 6)],
    "masked constant": [1, np.ma.masked, 3],
    "nested masked constant": [list(row) for row in MASKED],
    "masked constant among objects": objects(1, np.ma.masked, 3),
    "None": [[1, 4], [None, 5], [3, 6]],
    "missing string": np.array(["1", None, "3"], dtype=np.dtypes.StringDType(na_object=None)),
    "NA in a list": [1, pd.NA, 3],
    "pandas objects": pd.Series([1, pd.NA, Decimal(3)], dtype=object),
    "pandas categories": pd.Series([1, None, 3], dtype="category"),
    "pandas Int64": pd.Series([1, None, 3], dtype="Int64"),
    "pandas Float32": pd.Series([1, None, 3], dtype="Float32"),
    "pandas strings": pd.Series(["1", None, "3"], dtype="string"),
    "pandas frame": pd.DataFrame({"a": pd.array([1, None, 3]), "b": NUMBERS}),
    "pandas nullable frame": pd.DataFrame(TABLE).convert_dtypes(),
    "polars integers": pl.Series([1, None, 3]),
    "polars decimals": pl.Series([Decimal(1), None, Decimal(3)]),
    "polars frame": pl.DataFrame({"a": [1, None, 3], "b": NUMBERS}),
    "polars integer frame": pl.DataFrame({"a": [1, None, 3], "b": [4, 5, 6]}),
}
TIMES = {
    "datetime64": DAYS,
    "timedelta64": DAYS - DAYS[0],
    "NaT": np.datetime64("NaT", "s"),
    "NaT among numbers": [1.0, np.datetime64("NaT", "ns"), 3.0],
    "duration among integers": [1, np.timedelta64(2, "ns"), 3],
    "pandas NaT among numbers": [1.0, pd.NaT, 3.0],
    "masked dates": np.ma.array(DAYS, mask=[0, 1, 0]),
    "field of dates": DAYS.view([("day", DAYS.dtype)]),
    "dates beside numbers": [DAYS, np.array(NUMBERS)],
    "datetime64 objects": objects(*DAYS),
    "date objects": DATES,
    "time objects": [datetime.time(12)],
    "timedelta objects": [datetime.timedelta(1)],
    "pandas dates": pd.Series(DAYS),
    "pandas zoned dates": pd.Series(DAYS).dt.tz_localize("UTC"),
    "pandas periods": pd.period_range("2020", periods=3, freq="D"),
    "pandas date categories": pd.Series(DAYS).astype("category"),
    "pandas date column": pd.DataFrame({"a": DAYS, "b": NUMBERS}),
    "pandas duration column": pd.DataFrame({"a": DAYS - DAYS[0], "b": [4, 5, 6]}),
    "polars dates": pl.Series(DATES),
    "polars times": pl.Series([datetime.time(12)]),
    "polars date column": pl.DataFrame({"a": DATES, "b": NUMBERS}),
    "polars duration column": pl.DataFrame({"a": DAYS - DAYS[0], "b": [4, 5, 6]}),
    "polars date field": pl.DataFrame({"a": DATES, "b": NUMBERS}).to_struct(),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", WITH_GAPS)
def test_a_missing_entry_is_treated_as_nan(name):
    y = WITH_GAPS[name]
    converted = as_floats(y, "y")
    expected, dist = (COLUMN, ESN(0, 1, 2))
    if converted.ndim == 2:
        expected, dist = TABLE, ESN([0, 0], np.eye(2), [1, 2])
    assert type(converted) is np.ndarray
    assert_array_equal(converted, expected)
    assert_array_equal(dist.logpdf(y), dist.logpdf(expected))
    assert_array_equal(np.isnan(dist.cdf(y)), [False, True, False])
    assert_array_equal(as_sample(y, nan_policy="omit"), expected[[0, 2]].reshape(2, -1))
    for function in (loglik, score, observed_information):
        with pytest.raises(InputError, match=r"nan in row 2, column 1.*missing"):
            function(dist.dp, y)


@pytest.mark.parametrize("name", TIMES)
def test_times_are_refused(name):
    with pytest.raises(InputError, match=r"y must .* not dates, times or durations\. Convert"):
        as_floats(TIMES[name], "y")


def test_arrow_columns():
    pytest.importorskip("pyarrow")
    frame = pd.DataFrame({"a": pd.array([1, None, 3], dtype="int64[pyarrow]"), "b": NUMBERS})
    assert_array_equal(as_floats(frame, "y"), TABLE)
    assert_array_equal(as_floats(frame["a"], "y"), COLUMN)
    frame["a"] = pd.array(DATES, dtype="date32[pyarrow]")
    for y in (frame, frame["a"]):
        with pytest.raises(InputError, match="not dates"):
            as_floats(y, "y")


def test_the_input_is_left_as_it_was():
    masked, mixed = MASKED.astype(float), objects(1, pd.NA)
    as_floats(masked, "y")
    as_floats(mixed, "y")
    assert masked.data[1, 0] == -999
    assert mixed[1] is pd.NA
    assert as_floats(TABLE, "y") is TABLE


@pytest.mark.parametrize(
    "y", [[[1, 2], [3]], [MASKED[0], [3]], ["a"], {"a": 1}, objects(np.complex64(1j)), [1j]]
)
def test_anything_but_an_array_of_reals_is_refused(y):
    with pytest.raises(InputError, match=r"y must .* real numbers"):
        as_floats(y, "y")


def test_omitting_keeps_the_other_refusals():
    with pytest.raises(InputError, match="got inf in row 3, column 2"):
        as_sample([[np.nan, np.inf], [1, 2], [3, np.inf]], nan_policy="omit")
    with pytest.raises(InputError, match="no complete row"):
        as_sample([[None, 1], [2, None]], nan_policy="omit")


@pytest.mark.parametrize("policy", ["propagate", "drop", None])
def test_other_policies_are_refused(policy):
    with pytest.raises(InputError, match="nan_policy must be 'raise' or 'omit'"):
        as_sample([1, 2], nan_policy=policy)


@pytest.mark.parametrize(
    ("data", "names"),
    [
        (pd.DataFrame({"name": [1], 1990: [2]}), ("name", "1990")),
        (pd.DataFrame({("mass", "g"): [1]}), ("mass g",)),
        (pd.Series([1], index=["columns"], name="mass"), ("mass",)),
        (pl.DataFrame({"a": [1], "b": [2]}), ("a", "b")),
        (pl.Series("mass", [1]), ("mass",)),
        (pd.DataFrame(TABLE), None),
        (pd.Series([1]), None),
        (pl.Series([1]), None),
        (TABLE, None),
    ],
)
def test_column_names(data, names):
    assert column_names(data) == names


def test_the_core_imports_no_frames_and_no_scipy_stats():
    program = (
        "import sys, esn2core; esn2core.ESN(0, 1, 2).pdf([1, None]);"
        "print([name for name in ('pandas', 'polars', 'scipy.stats') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
