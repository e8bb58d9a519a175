"""Rows that are easy to lose from one tail are read, or else their loss gives a warning."""

import gzip
import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from esn2core import InputError, analyse, frontier, read_sample
from esn2core.samples import MAX_BYTES, read_table

VALUES = np.random.default_rng(0).normal(0, 80, (120, 2)).round(2)
PLAIN = "x,y\n" + "".join(f"{x},{y}\n" for x, y in VALUES)


def read(content, *columns, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_table(content, "file", **options).sample(columns or None)


def column(cells, name="lead"):
    return f"site,{name}\n" + "".join(f's{i},"{cell}"\n' for i, cell in enumerate(cells))


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("<0.5", "lie below a limit"),
        ("ND", "lie below a limit"),
        ("< LOD", "lie below a limit"),
        (">100", "lie above a limit"),
        ("90+", "lie above a limit"),
        ("12.5*", "look like numbers"),
        ("lost", "could not be read"),
    ],
)
def test_a_dropped_tail_starts_the_verdict_with_a_warning_and_withholds_tau(cell, words):
    low = VALUES[:, 0] < -40
    sample = read(column(np.where(low, cell, VALUES[:, 0].astype(str))))
    (warning,), analysis = sample.warnings, analyse(sample)
    assert sample.columns == ("lead",)
    assert warning.startswith(f"{low.sum()} ")
    assert words in warning
    assert analysis.verdict.startswith(warning)
    assert analysis.to_dict()["warnings"][0] == frontier(sample).warnings[0] == warning
    assert str(analysis).startswith("Warning: ")
    assert "tau" not in analysis.verdict


def test_many_empty_cells_give_a_milder_warning_and_a_few_give_no_warning():
    cells = VALUES[:, 0].astype(str)
    assert read(column(["", "n/a", "oops", *cells])).warnings == ()
    assert read(column(["ND", *cells]), missing="ND").warnings == ()
    analysis = analyse(read(column([""] * 10 + list(cells))))
    assert analysis.warnings[0].startswith("10 of 130 rows (8%) lack a value")
    assert "A normal distribution describes" in analysis.verdict


@pytest.mark.parametrize(
    ("positive", "negative"),
    [
        (" ${} ", " $({})"),
        ("£ {}", "£ ({})"),
        ("{} €", "({}) €"),
        ("{}%", "({})%"),
        ("{}%", "({}%)"),
        ("R$ {}", "(R$ {})"),
        ("₩{}", "-₩{}"),
        ("CHF  {}", "CHF  ( {} )"),
    ],
)
@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_accounting_negatives(positive, negative, delimiter):
    rows = (((negative if v < 0 else positive).format(abs(v)) for v in row) for row in VALUES)
    sample = read("\n".join(map(delimiter.join, [("x", "y"), *rows])))
    assert_allclose(sample.values, VALUES)
    assert sample.warnings == ()


def test_an_accountants_dash_is_zero():
    assert read(column(["$ -", "$1.50", "$(2.00)", "$3", "$4"])).values[:3, 0].tolist() == [
        0,
        1.5,
        -2,
    ]


@pytest.mark.parametrize(
    ("values", "form"),
    [(VALUES - 50, "{:7.2f}"), (np.abs(VALUES), "{:6.2f}"), (VALUES.round(), "{:4.0f}")],
)
def test_fixed_width_numbers_may_touch(values, form):
    lines = ["".join(map(form.format, row)) for row in values]
    assert any(len(line.split()) == 1 for line in lines)
    assert_allclose(read("\n".join(lines)).values, values)


def test_a_range_or_a_date_is_not_two_numbers():
    lines = [f"2020-01-{10 + i % 9} 1.5-2.5 {x:8.2f} {y:8.2f}" for i, (x, y) in enumerate(VALUES)]
    assert_allclose(read("\n".join(lines)).values, VALUES)


def test_fortrans_d_exponent():
    assert_allclose(
        read("".join(f"{x: .4E} {y: .4E}\n" for x, y in VALUES).replace("E", "D")).values, VALUES
    )


@pytest.mark.parametrize("first", ["ND", "<0.5", "lost", "trace"])
def test_a_word_in_the_first_row_does_not_become_the_name(first):
    numbers = VALUES[:, 0].astype(str)
    for text in (column([first, *numbers]), "\n".join(["lead", first, *numbers])):
        sample = read(text)
        assert (sample.columns, len(sample.values)) == (("lead",), 120)
    assert read(column(["whatever", *numbers])).columns == ("lead",)


def test_names_that_are_asked_for_settle_the_header(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(PLAIN.replace("x,y", "450,650"))
    assert len(read_sample(path).values) == 121
    assert_allclose(read_sample(path, ["650", "450"]).values, VALUES[:, ::-1])
    assert len(read_sample(path, ["0", "1"]).values) == 121
    with pytest.raises(InputError, match="no column named"):
        read_sample(path, str(VALUES[5, 0]))


def test_years_above_decimals_are_names_even_beside_other_numbers():
    rows = "".join(f"p{i},{i % 5},{x},{y}\n" for i, (x, y) in enumerate(VALUES))
    assert_allclose(read("place,3,1995,2020\n" + rows, "1995", "2020").values, VALUES)


@pytest.mark.parametrize("between", ["\n", "\nYearly totals\n", "Yearly totals\n"])
def test_a_second_table_with_the_same_names_is_not_joined(between):
    sample = read(f"{PLAIN}{between}x,y\n" + "1000,2000\n" * 5)
    assert_allclose(sample.values, VALUES)
    (note,) = sample.notes
    assert "another table" in note


def test_a_frequency_table(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("length,count\n22,4\n23.5,0\n25,7\n26,2\n28,9\n")
    assert "looks like a frequency table" in " ".join(read_sample(path).notes)
    sample = read_sample(path, counts="count")
    assert sample.values[:, 0].tolist() == [22] * 4 + [25] * 7 + [26] * 2 + [28] * 9
    assert "frequency" not in " ".join(sample.notes)
    with pytest.raises(InputError, match=r"'length' has 23\.5 on line 3"):
        read_sample(path, "count", counts="length")
    path.write_text("length,count\n22,4\n23,1e300\n")
    with pytest.raises(InputError, match="limit of 1,000,000 rows"):
        read_sample(path, counts="count")


def test_standard_input(monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(PLAIN.encode())), encoding="utf-8")
    )
    assert_allclose(read_sample("-").values, VALUES)


def test_a_zip_of_one_table():
    files = {"README.txt": "About", "__MACOSX/._a.csv": "?", "data/a.csv": PLAIN}
    assert_allclose(read(zipped(files)).values, VALUES)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_files(version):
    frame = pd.DataFrame({"sex": pd.Categorical(list("fm") * 60), "x": VALUES[:, 0]})
    frame["y"], frame.loc[0, "x"] = VALUES[:, 1].astype(np.float32), np.nan
    frame.to_stata(stream := io.BytesIO(), write_index=False, version=version)
    sample = read_table(stream.getvalue(), "file").sample(covariates="sex")
    assert sample.values.tolist() == VALUES[1:].tolist()
    assert sample.covariates["sex"][:2].tolist() == ["m", "f"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: gzip.compress(b"1\n" * (MAX_BYTES // 2 + 1), 1), "Unpacked, the file is larger"),
        (lambda: zipped({"a.csv": "1\n" * (MAX_BYTES // 2 + 1)}), "Unpacked, the file is larger"),
        (lambda: gzip.compress(PLAIN.encode())[:-20], "archive is damaged"),
        (lambda: zipped({"a.csv": PLAIN, "b.csv": PLAIN}), "holds 'a.csv', 'b.csv'"),
        (lambda: zipped({"a.csv": PLAIN}, zipfile.ZIP_BZIP2), "unusual method"),
        (lambda: b"<stata_dta><header>", "Stata file cannot be read"),
        (lambda: b"$FL2@(#) SPSS DATA FILE", "an SPSS file.*Export"),
        (lambda: bytes(12) + b"\xc2\xea\x81\x60", "a SAS file.*PROC EXPORT"),
        (lambda: gzip.compress(b"RDX3\nX\n"), "an R data file.*write.csv"),
        (lambda: gzip.compress(b"X\n\0\0\0\3\0\4"), "an R data file"),
        (lambda: pd.DataFrame({"x": [1.0]}).to_parquet(), "a Parquet file.*read_parquet"),
    ],
)
def test_refusals_name_the_kind_of_file(content, message):
    with pytest.raises(InputError, match=message):
        read(content())
