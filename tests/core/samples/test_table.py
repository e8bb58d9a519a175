"""Choosing columns, missing codes, refusals and limits."""

import gzip
import pickle
import subprocess
import sys

import numpy as np
import pytest

from esn2core.samples import MAX_BYTES, MAX_ROWS, Sample, read_sample, read_table, reading

VALUES = np.random.default_rng(0).normal(size=(12, 3)).round(3)


def csv(values, header="a,b,c"):
    return "\n".join([header, *(",".join(map(str, row)) for row in values.tolist())]).encode()


@pytest.fixture
def table():
    rows = "".join(f"{i},p{i},{a},{b},{c}\n" for i, (a, b, c) in enumerate(VALUES))
    return read_table(f",who,a,b,c\n{rows}".encode(), "data.csv")


def test_columns_on_offer(table):
    assert table.numeric_columns == ("V1", "a", "b", "c")
    assert table.default_columns == ("a", "b")


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (None, [0, 1]),
        (["c", "a"], [2, 0]),
        ((4, "b"), [2, 1]),
        (np.array([2, 3]), [0, 1]),
        ("b", [1]),
        ("B", [1]),
        (2, [0]),
        ("4", [2]),
    ],
)
def test_choosing_columns(table, columns, expected):
    sample = table.sample(columns)
    np.testing.assert_array_equal(sample.values, VALUES[:, expected])
    assert sample.columns == tuple("abc"[j] for j in expected)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("z", "no column named 'z'.*'a', 'b', 'c'"),
        ("who", "not numeric.*'p0' on line 2"),
        (5, "from 0 to 4"),
        (-1, "from 0 to 4"),
        (1.5, "whole-number"),
        (True, "whole-number"),
        ([], "one or two"),
        (["a", "b", "c"], "one or two"),
        (["a", 2], "twice"),
    ],
)
def test_bad_choices(table, columns, message):
    with pytest.raises(ValueError, match=message):
        table.sample(columns)


def test_a_table_survives_pickling_and_changes_to_its_samples(table):
    table.sample("a").values[:] = 0
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(table)).sample().values, VALUES[:, :2])


@pytest.mark.parametrize("scale", [1e-300, 1e-9, 1, 1e9, 1e300])
def test_degenerate_columns_are_judged_free_of_units(scale):
    a, b = VALUES[:, 0], VALUES[:, 1]
    columns = np.column_stack([a * scale, (1e9 + b) / scale**0.5, 3 * a + 1, np.full(12, scale)])
    table = read_table(csv(columns, "a,b,line,flat"), "data.csv")
    np.testing.assert_array_equal(table.sample().values, columns[:, :2])
    with pytest.raises(ValueError, match="'a' and 'line' are collinear"):
        table.sample(["a", "line"])
    with pytest.raises(ValueError, match="'flat' is constant"):
        table.sample(["a", "flat"])


REFUSALS = {
    "is empty": b"",
    "empty, or has a header": b" \n\n# nothing\n",
    "no rows of data": b"x,y\n",
    "no numeric column": b"x,y\na,b\nc,d\n",
    "Too few rows.*2 rows.*Dropped 1 row": b"x,y\n1.5,2\n3,5\nNA,1\n",
    "infinite value.*line 14": csv(VALUES) + b"\n-Inf,1,1",
    "infinite": csv(VALUES) + b"\n1e999,1,1",
    "archive in an archive": gzip.compress(gzip.compress(csv(VALUES))),
    "binary": np.random.default_rng(0).bytes(4000),
    "JSON": b'[{"x": 1, "y": 2}]',
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(ValueError, match=message):
        read_table(REFUSALS[message], "data.csv").sample()


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("decimal", ";"),
        ("delimiter", "ab"),
        ("encoding", "hex"),
        ("header", -1),
        ("header", 99),
        ("missing", True),
        ("missing", [[-9]]),
        ("missing", b"-9"),
    ],
)
def test_bad_options(option, value):
    with pytest.raises(ValueError, match=option):
        read_table(csv(VALUES), "data.csv", **{option: value})


def test_paths(tmp_path):
    path = tmp_path / "données.xlsx"  # the content decides, not the name
    with pytest.raises(ValueError, match="does not exist"):
        read_sample(path)
    with pytest.raises(ValueError, match="is a directory"):
        read_sample(tmp_path)
    path.write_bytes(csv(VALUES))
    np.testing.assert_array_equal(read_sample(str(path), ["b", "c"]).values, VALUES[:, 1:])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bytes(MAX_BYTES + 1), "50 MB"),
        (lambda: b"x,y\n" + b"1.5,2\n" * (MAX_ROWS + 1), "1,000,000 rows"),
        (lambda: (b"1.5," * 20_000 + b"\n") * 6, "16,384 columns"),
        (lambda: b"c," * 999 + b"d\n" + b"1.5,2\n" * 30_000, "25,000,000 cells"),
        (lambda: b"1.5," * 1_000_000, "characters"),
        (lambda: b"x\n" + b"\n" * 3_000_000 + b"1\n", "3,000,000 lines"),
    ],
)
def test_limits_refuse_before_the_rows_are_parsed(monkeypatch, make, message):
    monkeypatch.delattr(reading, "read_body")
    with pytest.raises(ValueError, match=message):
        read_table(make(), "data.csv")


def test_the_largest_file_is_read_to_its_last_row():
    content = b"x;y\n" + b"1;2\n3;7\n" * (MAX_ROWS // 2 - 1) + b"oops;1\n0,5;4\n"
    sample = read_table(content, "data.csv").sample()
    assert sample.values.shape == (MAX_ROWS - 1, 2)
    assert sample.values[-1].tolist() == [0.5, 4]
    assert any("'oops' on line 1000000" in note for note in sample.notes)


def test_heavy_parsers_load_only_when_needed():
    script = (
        "import sys, esn2core.examples as e; e.load_example('engel');"
        "print({'pandas', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_text_is_a_name_first_and_an_int_is_always_a_position():
    table = read_table(csv(VALUES, "1990,0,c"), "data.csv", header=1)
    assert table.sample(["1990", "2"]).columns == ("1990", "c")
    assert table.sample(0).columns == ("1990",)
    named = table.sample("0")
    assert named.columns == ("0",)
    assert "Took '0' as the name of a column, not as a position." in named.notes
    with pytest.raises(ValueError, match="column of that name, write '1990'"):
        table.sample(1990)
    with pytest.raises(ValueError, match="no column named '1991'"):
        table.sample("1991")


def test_the_first_rows_are_kept_as_written():
    rows = "".join(f"p{i}; {i},50;<b>\n" for i in range(8))
    table = read_table(f"Title\n\nwho;x;\nshort;NA\n{rows}".encode(), "data.csv")
    assert table.names == ("who", "x", "V3")
    assert table.first_rows[:2] == (("short", "NA", ""), ("p0", "0,50", "<b>"))
    assert len(table.first_rows) == 5


@pytest.mark.parametrize(
    ("written", "missing"),
    [
        (["-200"], -200),
        (["-200,0", " -200 "], "-200"),
        (["-99,9"], -99.9),
        (["-99,9"], "-99,9"),
        (["-99.9"], -99.9),
        (["-9.999"], -9999),
        (["inf"], np.inf),
        (["9999", "-1"], np.array([-1, 9999])),
        (["n.d."] * 20 + ["-9"], ("n.d.", -9)),
    ],
)
def test_missing_codes_drop_their_rows(tmp_path, written, missing):
    cells = [*written, *(f"{value:.4f}".replace(".", ",") for value in VALUES[:, 0])]
    path = tmp_path / "data.csv"
    path.write_text("x;who\n" + "".join(f"{cell};p\n" for cell in cells), "utf-8")
    sample = read_sample(path, missing=missing)
    np.testing.assert_array_equal(sample.values, VALUES[:, :1])
    assert f"Dropped {len(written)} row" in sample.notes[-1]
    assert "with a missing value (first on line 2)" in sample.notes[-1]


def far_notes(values):
    content = csv(np.asarray(values)[:, None], "x")
    return [note for note in read_table(content, "f").sample().notes if "missing=" in note]


@pytest.mark.parametrize("codes", [[-200], [9999], [0], [-999, -9999], [98, 99], [-1e308]])
def test_a_repeated_far_value_is_pointed_out(codes):
    values = np.random.default_rng(1).normal(20, 3, 60).round(1)
    found = far_notes([*values, *codes * 6])
    assert len(found) == len(codes)
    for code in codes:
        assert any(f"{code:g} in 6 rows" in n and f"missing={code:g}." in n for n in found)


def test_ordinary_ties_and_single_outliers_are_not_taken_for_codes():
    rng = np.random.default_rng(2)
    normal = rng.normal(size=200)
    ordinary = [
        normal.round(),
        np.append(normal, -200),
        normal.clip(-1, 1),
        rng.poisson(0.8, 200),
        rng.integers(1, 6, 200),
        rng.exponential(size=200).round(1),
    ]
    assert [far_notes(values) for values in ordinary] == [[]] * len(ordinary)


def test_a_pickle_of_the_first_release_opens():
    stored = (
        b"cesn2core.samples.table\nSample\n)\x81}(Vvalues\n]K\x01aVcolumns\nVx\n\x85Vnotes\n)ub."
    )
    sample = pickle.loads(stored)
    assert isinstance(sample, Sample)
    assert repr(sample) == "Sample(values=[1], columns=('x',), notes=())"
