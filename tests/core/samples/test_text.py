"""Delimited text as people and programs save it. The expected values are the ones written."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from esn2core.samples import read_table

VALUES = np.array(
    [[1.5, 20.25], [-2.25, 11], [1234.5, 0.125], [4.75, -7.5], [3, 8.5], [0.5, 9.75], [6.5, 2.5]]
)


def body(template="{x},{y}", decimal="."):
    cells = [[f"{value:g}".replace(".", decimal) for value in row] for row in VALUES]
    return "".join(template.format(x=x, y=y, i=i) + "\n" for i, (x, y) in enumerate(cells, 1))


def read(content, columns=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_table(content, "data.csv", **options).sample(columns)


def notes(sample):
    return " ".join(sample.notes)


HEADED = {
    "plain": "x,y\n" + body(),
    "tabs": "x\ty\n" + body("{x}\t{y}"),
    "aligned with spaces": "   x     y\n" + body("  {x:>7} {y:>7} "),
    "aligned with tabs": "x\ty\n" + body("{x}\t\t{y}"),
    "pipes": "| x | y |\n|---|---|\n" + body("| {x} | {y} |"),
    "space after comma": 'x, "y"\n' + body("{x}, {y}"),
    "write.csv": '"","x","y"\n' + body('"{i}",{x},{y}'),
    "write.csv2": '"";"x";"y"\n' + body('"{i}";{x};{y}', ","),
    "write.table": '"x" "y"\n' + body('"{i}" {x} {y}'),
    "write.table, subset": '"x" "y"\n' + body('"{i}7" {x} {y}'),
    "write.table, text": '"t" "x" "y"\n' + body('"car {i}" "a \\"b\\" 5" {x} {y}'),
    "write.table, tabs": "x\ty\n" + body("{i}\t{x}\t{y}"),
    "write.table, commas": '"x" "y"\n' + body('"{i}" {x} {y}', ","),
    "quoted decimal commas": "x,y\n" + body('"{x}","{y}"', ","),
    "index saved twice": ",Unnamed: 0,x,y\n" + body("{i},{i}0,{x},{y}"),
    "identifiers": "subject_id,x,y\n" + body("{i}3,{x},{y}"),
    "counter": "t,x,y\n" + body("{i},{x},{y}"),
    "text and dates": "who,x,when,y\n" + body('"Doe; J, 2",{x},0{i}.02.2024,{y}'),
    "numbers in text": "note,x,y\n" + body("run 1 2 3 4 5 6 7,{x},{y}"),
    "line break in text": "x,y,note\n" + body('{x},{y},"a,\n# b"'),
    "labels with #": "tag,x,y\n" + body("#{i},{x},{y}"),
    "# as a name": "#,x,y\n" + body("{i},{x},{y}"),
    "title": "Survey of 2024\n\nx,y\n" + body(),
    "padded title": "Survey,\n,\nx,y\n" + body(),
    "title of two words": "My data\nx y\n" + body("{x} {y}"),
    "details": "Source,Lab\nSamples,7\nx,y\n" + body(),
    "year as title": "2024\nx,y\n" + body(),
    "comments": '# a 5" disc\n' * 300 + "x,y\n# 1,2\n" + body() + "#end\n",
    "comments after values": "x y\n" + body("{x} {y}").replace("11\n", "11 # odd\n"),
    "units": "x,y\ncm,kg\n" + body(),
    "group names": "size,size\nx,y\n" + body(),
    "Excel's hint": "sep=:\nx:y\n" + body("{x}:{y}"),
    "trailing separator": "x,y\n" + body("{x},{y},"),
    "unfilled last column": "x,y,note\n" + body(),
    "totals": "who,x,y\n" + body("p{i},{x},{y}") + "Total,9,9\nMax,8,8\n",
    "second table": "x,y\n" + body() + "\nLater\nh,w\n1,2\n3,4\n",
    "header repeated": "x,y\n" + body().replace("11\n", "11\nx,y\n"),
    "empty rows to the sheet's end": "x,y\n" + body() + ",\n" * 1_048_000,
    "footer": "x,y\n" + body() + "\nSource: a survey\n",
    "typographic minus": "x,y\n" + body().replace("-", "−"),
    "brackets": "x,y\n" + body().replace("-2.25", "(2.25)").replace("-7.5", "7.5-"),
    "currency": "x,y\n" + body('"${x}",{y}%').replace("1234", "1,234"),
    "thousands points": "x;y\n" + body("{x};{y}", ",").replace("1234", "1.234"),
    "thousands spaces": "x;y\n" + body("{x};{y}", ",").replace("1234", "1\u202f234"),
    "old Mac": ("x,y\n" + body()).replace("\n", "\r"),
    "csv module on Windows": ("x,y\n" + body()).replace("\n", "\r\r\n"),
}
UNHEADED = {
    "commas": body(),
    "spaces": body("{x} {y}"),
    "decimal commas": body("{x};{y}", ","),
    "spaces and decimal commas": body("{x} {y}", ","),
    "title": "Measurements\n" + body(),
    "details": "Source:,Lab\nYear:,2024\n\n" + body(),
    "details in comments": "# Source: Lab\n" + body(),
    "labels": body("case {i},{x},{y}"),
    "counter": body("{i},{x},{y}"),
}


@pytest.mark.parametrize("form", HEADED)
def test_forms_with_a_header(form):
    sample = read(HEADED[form])
    assert sample.columns == ("x", "y")
    np.testing.assert_array_equal(sample.values, VALUES)


@pytest.mark.parametrize("form", UNHEADED)
def test_forms_without_a_header(form):
    sample = read(UNHEADED[form])
    assert "no header" in notes(sample)
    np.testing.assert_array_equal(sample.values, VALUES)


@pytest.mark.parametrize(
    ("form", "phrase"),
    [
        ("write.csv2", "comma as the decimal mark"),
        ("write.table", "row names"),
        ("counter", "'t' as a row index"),
        ("text and dates", "'who', 'when' as text"),
        ("title", "line 1 ('Survey of 2024')"),
        ("comments", "302 comment lines"),
        ("totals", "line 9 as a summary row"),
        ("second table", "set header to 11"),
        ("currency", "ignored the % sign"),
        ("brackets", "as negative"),
    ],
)
def test_guesses_are_noted(form, phrase):
    assert phrase in notes(read(HEADED[form]))


def test_a_plain_file_needs_no_notes():
    assert read(HEADED["plain"]).notes == ()


@pytest.mark.parametrize("label", ["Max", "SD"])
def test_a_name_or_a_state_in_the_last_row_is_no_summary(label):
    text = "who,x,y\n" + body("p{i},{x},{y}").replace("p7", label)
    np.testing.assert_array_equal(read(text).values, VALUES)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("header", ["x y", "x,y", "Made by a script\nx, y"])
def test_savetxt(delimiter, header):
    stream = io.BytesIO()
    np.savetxt(stream, VALUES / 7, delimiter=delimiter, header=header, footer="the end")
    sample = read(stream.getvalue())
    assert sample.columns == ("x", "y")
    np.testing.assert_array_equal(sample.values, VALUES / 7)


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("names", [None, ["x", "y"], [2019, 2020], ["x", 2020]])
def test_pandas(index, names):
    frame = pd.DataFrame(VALUES, columns=names, index=[5, 2, 9, 0, 2, 4, 1])
    sample = read(frame.to_csv(index=index))
    assert sample.columns == tuple(map(str, frame.columns))
    np.testing.assert_array_equal(sample.values, VALUES)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[(e, "Größe") for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")],
        ("cp1252", "Größe (€)"),
        ("cp1251", "Средняя температура воздуха"),
    ],
)
def test_encodings(encoding, name):
    sample = read(f"{name},y\n{body()}".encode(encoding))
    assert sample.columns == (name, "y")
    assert ("set encoding" in notes(sample)) == (
        "-le" in encoding or "-be" in encoding or "cp" in encoding
    )
    np.testing.assert_array_equal(sample.values, VALUES)


def test_encoding_option():
    content = f"délka,šířka\n{body()}".encode("cp1250")
    assert read(content, encoding="cp1250").columns == ("délka", "šířka")
    with pytest.raises(ValueError, match=r"Line 1 .*0xe9.*Set encoding"):
        read(content, encoding="utf-8")


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>", "**x** $y$", "NA", "# of eggs", "a, b; c"])
def test_names_stay_as_they_are(name):
    assert read(f'"{name}",y\n{body()}').columns == (name, "y")


def test_repeated_names_become_unique():
    table = read_table(("x,x,x (2)\n" + body("{x},{y},{x}")).encode(), "data.csv")
    assert table.numeric_columns == ("x", "x (3)", "x (2)")


def test_dropped_rows_are_counted_once_by_cause():
    extra = "NA,1\n#N/A,2\n\n3,\nabc,NA\n1_000,4\n5,<2\n1,2,3\n"
    sample = read("x,y\n" + extra + body())
    np.testing.assert_array_equal(sample.values, VALUES)
    assert set(sample.notes) == {
        "Dropped 1 row left blank (first on line 4).",
        "Dropped 1 row with too many or too few cells (first on line 9).",
        "Dropped 2 rows with text in column 'x', such as 'abc' on line 6.",
        "Dropped 1 row with text in column 'y', such as '<2' on line 8.",
        "Dropped 3 rows with a missing value (first on line 2).",
    }


@pytest.mark.parametrize("row", range(7))
@pytest.mark.parametrize("header", ["x,y,z\n", ""])
def test_stray_text_does_not_change_the_columns(row, header):
    lines = body("{x},{y},{i}.5").splitlines()
    lines[row] = "oops," + lines[row].partition(",")[2]
    sample = read(header + "\n".join(lines))
    np.testing.assert_array_equal(sample.values, np.delete(VALUES, row, axis=0))
    assert f"'oops' on line {row + 1 + bool(header)}" in notes(sample)


def test_a_stray_word_does_not_join_two_columns_into_thousands():
    rows = "2.125,61\n3.5,74\n4.375,80\n1.75,52\n2.625,66\n3.875,77\n"
    sample = read("x,y\nabout 3.5,70\n" + rows)
    assert sample.columns == ("x", "y")
    assert sample.values[0].tolist() == [2.125, 61]


def test_a_short_spaced_row_is_dropped_since_its_gap_could_be_anywhere():
    sample = read("x y z\n" + body("{x} {y} 1") + "5 1\n")
    np.testing.assert_array_equal(sample.values, VALUES)


def test_an_unclosed_quote_does_not_swallow_rows():
    text = "x,y,note\n" + body("{x},{y},n{i}").replace("n2", '"n2')
    for variant in (text, text.replace("n5", 'n5"')):
        with pytest.raises(ValueError, match="Line 3 opens a quotation mark"):
            read(variant)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("broken", [1, 3, 60], ids="{} rows".format)
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("site", ["North\nsecond line", "Plot\n7", "North, upper\nby a road, wet"])
def test_a_line_break_in_a_cell_may_leave_two_lines_that_resemble_rows(
    delimiter, broken, header, site
):
    values = np.random.default_rng(0).normal(10, 2, (60, 2)).round(2)
    rows = [[x, site if i < broken else "South", y] for i, (x, y) in enumerate(values.tolist())]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([["x", "site", "y"]] * header + rows)
    np.testing.assert_array_equal(read(text.getvalue()).values, values)


@pytest.mark.parametrize("row", ["n{i},{x},{y}", "{x},n{i},{y}", "{x},{y},n{i}"])
@pytest.mark.parametrize("closed_at", ["n3", "n4"])
def test_two_stray_quotes_in_any_column_do_not_swallow_rows(row, closed_at):
    text = body(row).replace("n2", '"n2').replace(closed_at, f'{closed_at}"')
    with pytest.raises(ValueError, match="Line 3 opens a quotation mark"):
        read("a,b,c\n" + text)


def test_thousands_or_decimals():
    text = "x;y\n1,234;5\n2,500;7\n987;4\n3,125;9\n12,000;1\n"
    with pytest.raises(ValueError, match=r"'1,234' on line 2.*Set decimal"):
        read(text)
    assert read(text, decimal=",").values[:, 0].tolist() == [1.234, 2.5, 987, 3.125, 12]
    assert read(text, decimal=".").values[:, 0].tolist() == [1234, 2500, 987, 3125, 12000]
    assert read(text, "y").values.shape == (5, 1)
    with pytest.raises(ValueError, match=r"'1\.234' on line 2.*Set decimal"):
        read(text.replace(",", "."))
    settled = read(text.replace(";5", ";5.5"))
    assert settled.values[0, 0] == 1234
    assert "as thousands" in notes(settled)


def test_a_comma_after_grouping_spaces_is_a_decimal_mark():
    sample = read("x;y\n113,157;5\n-1 121,250;7\n2,500;4\n3,125;9\n12,000;1\n")
    assert sample.values[:2, 0].tolist() == [113.157, -1121.25]


def test_mixed_marks_and_mixed_units_are_refused():
    with pytest.raises(
        ValueError, match=r"mixes decimal marks: '1.5' on line 2 and '2,5' on line 9"
    ):
        read("x;y\n" + body("{x};{y}") + "2,5;1\n")
    with pytest.raises(ValueError, match="different units"):
        read("x,y\n" + body() + "12%,1\n")


def test_decimal_commas_between_commas_are_refused():
    with pytest.raises(ValueError, match=r"Line 1 has 2 names.*line 2 has 4 cells"):
        read("x,y\n" + "".join(f"{i % 3},5,{i},25\n" for i in range(8)))


def test_numbers_with_units_are_not_split_at_spaces():
    with pytest.raises(ValueError, match="no numeric column"):
        read("x,y\n" + body("{x} cm,{y} kg"))


def test_unnamed_remarks_do_not_turn_data_into_row_names():
    text = "x,y\n" + "".join(f"{x},{x % 7},seen\n" for x in (170, 165, 181, 177, 159))
    with pytest.raises(ValueError, match="set header to 1"):
        read(text)
    assert read(text, header=1).values[0].tolist() == [170, 2]


def test_one_column_with_decimal_commas():
    text = "x\n" + body("{x}", ",")
    with pytest.raises(ValueError, match=r"Line 2 has '1,5'.*delimiter.*decimal"):
        read(text)
    np.testing.assert_array_equal(read(text, decimal=",").values, VALUES[:, :1])
    assert read(text + "2,05\n").values[-1].tolist() == [2.05]


@pytest.mark.parametrize(
    "text",
    [
        "x\n" + body("{x}"),
        "body mass\n" + body("{x}"),
        "Title\nx\n" + body("{x}"),
        body("{x}"),
        '"x"\n' + body('"{i}" {x}'),
        '"","x"\n' + body('"{i}",{x}'),
        "Samples,7\n\nwho,x\n" + body("p{i},{x}"),
    ],
)
def test_one_numeric_column(text):
    sample = read(text)
    np.testing.assert_array_equal(sample.values, VALUES[:, :1])
    assert "only one column" in notes(sample)


def test_header_option():
    assert read("10,20\n" + body(), header=1).columns == ("10", "20")
    assert read("0,1\n" + body(), header=0).values[0].tolist() == [0, 1]
    sample = read("9,9\n" * 500 + "x,y\n" + body(), header=501)
    np.testing.assert_array_equal(sample.values, VALUES)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    scale=st.integers(-30, 30),
    marks=st.sampled_from([",.", ";,", "\t.", "\t,", " .", " ,", "|.", ",,"]),
    header=st.booleans(),
    index=st.booleans(),
)
def test_round_trip_is_exact(seed, scale, marks, header, index):
    values = np.random.default_rng(seed).normal(size=(9, 2)) * 10.0**scale
    frame = pd.DataFrame(values, columns=["x", "y"])
    text = frame.to_csv(sep=marks[0], decimal=marks[1], header=header, index=index)
    np.testing.assert_array_equal(read(text).values, values)


PIECES = [*',;\t "#\n\n\n-()%\0é', "1", "2.5", "3,5", "1,234", "x", "NA", "1e999", "1,2\n", "3 4\n"]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from(["", body()]))
def test_anything_gives_finite_values_or_a_sentence(pieces, tail):
    try:
        outcome = np.isfinite(read("".join(pieces) + tail).values).all()
    except ValueError as error:
        outcome = str(error).endswith(".")
    assert outcome
