"""Choosing columns, refusals, limits and workbooks."""

import datetime
import gzip
import io
import pickle
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

from esn2core.samples import MAX_BYTES, MAX_ROWS, read_sample, read_table, reading

VALUES = np.random.default_rng(0).normal(size=(12, 3)).round(3)


def csv(values, header="a,b,c"):
    return "\n".join([header, *(",".join(map(str, row)) for row in values.tolist())]).encode()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def archive(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr(name, content)
    return stream.getvalue()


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
    "empty: it has no rows": b" \n\n# nothing\n",
    "no rows of data": b"x,y\n",
    "no numeric column": b"x,y\na,b\nc,d\n",
    "Too few rows.*2 rows.*Dropped 1 row": b"x,y\n1.5,2\n3,5\nNA,1\n",
    "infinite value.*line 14": csv(VALUES) + b"\n-Inf,1,1",
    "infinite": csv(VALUES) + b"\n1e999,1,1",
    r"\.xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500),
    "compressed": gzip.compress(csv(VALUES)),
    "binary": np.random.default_rng(0).bytes(4000),
    "JSON": b'[{"x": 1, "y": 2}]',
    "zip archive": archive("data.csv", csv(VALUES)),
    "damaged": workbook(data=VALUES.tolist())[:900],
    "damaged or incomplete": archive("xl/workbook.xml", "<"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(ValueError, match=message):
        read_table(REFUSALS[message], "data.csv").sample()


@pytest.mark.parametrize(
    ("option", "value"),
    [("decimal", ";"), ("delimiter", "ab"), ("encoding", "hex"), ("header", -1), ("header", 99)],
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
        (lambda: archive("xl/workbook.xml", bytes(MAX_BYTES + 1)), "unpacked.*50 MB"),
        (lambda: b"x,y\n" + b"1.5,2\n" * (MAX_ROWS + 1), "1,000,000 rows"),
        (lambda: (b"1.5," * 20_000 + b"\n") * 6, "16,384 columns"),
        (lambda: b"c," * 999 + b"d\n" + b"1.5,2\n" * 30_000, "25,000,000 cells"),
        (lambda: b"1.5," * 1_000_000, "characters"),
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


def test_workbook_with_a_title_a_margin_dates_and_text_numbers():
    day = datetime.date(2024, 1, 1)
    rows = [[None, day, True, a, str(b).replace(".", ",")] for a, b, _ in VALUES.tolist()]
    rows[3] += [None, "check this"]
    top = [["Report"], [], [None, "day", "ok", "=a", "b"]]
    content = workbook(data=[*top, *rows, [None, "Total", None, 1, 2]])
    sample = read_table(content, "data.xlsx").sample()
    assert sample.columns == ("=a", "b")
    np.testing.assert_array_equal(sample.values, VALUES[:, :2])


def test_stored_numbers_ignore_the_decimal_option():
    sample = read_table(workbook(data=VALUES.tolist()), "data.xlsx", decimal=",").sample()
    np.testing.assert_array_equal(sample.values, VALUES[:, :2])


def test_sheets():
    content = workbook(cover=[["Year", 2024]], one=VALUES.tolist(), two=(-VALUES).tolist())
    sample = read_table(content, "data.xlsx").sample()
    np.testing.assert_array_equal(sample.values, VALUES[:, :2])
    assert "sheet 'one'" in sample.notes[0]
    for sheet in ("two", 2, "2"):
        values = read_table(content, "data.xlsx", sheet=sheet).sample().values
        np.testing.assert_array_equal(values, -VALUES[:, :2])
    with pytest.raises(ValueError, match="sheet must be one of 'cover', 'one', 'two'"):
        read_table(content, "data.xlsx", sheet="three")


def test_formulas_without_results_are_reported():
    rows = [["a", "b"], *([a, "=A2*2"] for a in VALUES[:, 0].tolist())]
    assert "formulas without saved results" in read_table(workbook(s=rows), "f").sample().notes[0]


def test_heavy_parsers_load_only_when_needed():
    script = (
        "import sys, esn2core.examples as e; e.load_example('engel');"
        "print({'pandas', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
