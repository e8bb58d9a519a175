"""What kind of column a covariate is, in text, in Stata files and in frequency tables."""

import gzip
import io
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from esn2core import analyse, fit, read_sample
from esn2core.samples import read_table

N = 60
Y = np.random.default_rng(0).normal(size=N).round(3)


def table_of(cells, **options):
    rows = (f"{y},{cell}" for y, cell in zip(Y, cells * (N // len(cells)), strict=True))
    return read_table("\n".join(["y,g", *rows]).encode(), "d.csv", **options)


def slope_names(sample):
    names = fit(sample, 0).slope_names
    assert fit(sample.values, 0, covariates=sample.covariates).slope_names == names
    return names


def stata(frame, tmp_path, **options):
    frame.to_stata(tmp_path / "d.dta", write_index=False, **options)
    return tmp_path / "d.dta"


@pytest.mark.parametrize(
    ("cells", "levels"),
    [
        (['"3"', '"1"', '"2"'], ["2", "3"]),
        (["10", "2.0", "2", "9"], ["9", "10"]),
        (["0", "1", "2", "3+"], ["1", "2", "3+"]),
        (["18-24", "<18", "5", "-"], ["<18", "18-24", "-"]),
        (["EU", "NA", "AS"], ["EU", "NA"]),
    ],
)
def test_in_a_declared_category_every_cell_is_a_level(cells, levels):
    sample = table_of(cells).sample("y", "g", categorical="g")
    assert (len(sample.values), sample.warnings) == (N, ())
    assert slope_names(sample) == tuple(f"g_{level}" for level in levels)


def test_a_categorys_slopes_are_differences_of_means(tmp_path):
    codes = np.tile([1, 2, 3], N // 3)
    pd.DataFrame({"y": Y, "g": codes}).to_csv(tmp_path / "d.csv", index=False)
    result = analyse(read_sample(tmp_path / "d.csv", "y", covariates="g", categorical=["g"]))
    means = [Y[codes == code].mean() for code in (1, 2, 3)]
    assert_allclose(result.least_squares.estimate, np.subtract(means[1:], means[0]))
    assert_allclose(result.predict({"g": [3, 1]}).ravel(), [means[2], means[0]])


def test_empty_cells_and_missing_codes_are_no_levels():
    sample = table_of(["1", "", "2", "-9"], missing=-9).sample("y", "g", categorical="g")
    assert (len(sample.values), slope_names(sample)) == (N // 2, ("g_2",))


@pytest.mark.parametrize(
    ("cells", "value"), [(["0", "1", "2", "3+"], "3+"), (["EU", "NA", "AS"], "NA")]
)
def test_a_warning_about_lost_levels_names_the_column_the_value_and_the_option(cells, value):
    [warning] = table_of(cells).sample("y", "g").warnings
    assert f"Column 'g' has '{value}' on line" in warning
    assert "set categorical to 'g'" in warning


def test_a_missing_number_brings_no_advice_about_categories():
    sample = table_of(["1", "NA", "2", "5"]).sample("y", "g")
    assert "categorical" not in " ".join(sample.warnings + sample.notes)


def test_among_text_only_a_quoted_na_is_a_level():
    sample = table_of(['"EU"', '"NA"', "NA", '"AS"']).sample("y", "g")
    assert (len(sample.values), slope_names(sample)) == (45, ("g_EU", "g_NA"))
    assert "took 'NA' as a level" in " ".join(sample.notes)
    assert len(table_of(['"EU"', '"NA"', '"AS"'], missing="NA").sample("y", "g").values) == 40
    numbers = table_of(['"1"', '"NA"', '"4"']).sample("y", "g").covariates["g"]
    assert numbers.tolist() == [1, 4] * 20


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"categorical": "g"}, "'g', which is not a covariate"),
        ({"covariates": "g", "categorical": "g", "log": "g"}, "is taken in logarithms"),
        ({"covariates": "g", "categorical": "h"}, "no column named 'h'"),
    ],
)
def test_refuses_a_category_that_cannot_be_one(options, message):
    with pytest.raises(ValueError, match=message):
        table_of(["1", "2"]).sample("y", **options)


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%d %b %Y", "%Y-%m", "%Y-%m-%d %H:%M"]
)
def test_dates_get_a_note_until_they_are_declared_a_category(form):
    table = table_of(list(pd.date_range("2022-01-01", periods=4, freq="MS").strftime(form)))
    assert "'g' holds dates" in " ".join(table.sample("y", "g").notes)
    assert "dates" not in " ".join(table.sample("y", "g", categorical="g").notes)


@pytest.mark.parametrize("count", [40, 100, 400])
def test_too_many_dates_are_refused_as_dates(count):
    days = np.resize(pd.date_range("2022-01-01", periods=count).strftime("%Y-%m-%d"), 400)
    text = pd.DataFrame({"y": np.resize(Y, 400), "g": days}).to_csv(index=False)
    with pytest.raises(ValueError, match=r"dates.*turn them into a number"):
        fit(read_table(text.encode(), "d.csv").sample("y", "g"))


@pytest.mark.parametrize("cell", ["7", "north"])
def test_a_constant_covariate_is_dropped_with_a_note(cell):
    sample = table_of([cell]).sample("y", "g")
    assert sample.covariates is None
    assert f"Dropped the covariate 'g', which is '{cell}' in every row used." in sample.notes


@pytest.mark.parametrize(
    ("last", "words"),
    [
        (",500", "500 of 772 observations (65%) lack a value"),
        ("<20,500", "500 values of 'length' lie below a limit"),
        ("lost,500", "500 of 772 observations (65%) could not be read"),
        (",0", ""),
    ],
)
def test_a_lost_row_counts_as_often_as_it_occurs(last, words):
    rows = ["length,count", *(f"{20 + i},8" for i in range(34)), last]
    sample = read_table("\n".join(rows).encode(), "d.csv").sample(counts="count")
    assert [warning[: len(words)] for warning in sample.warnings] == [words] * bool(words)


def test_a_partly_labelled_stata_column_keeps_its_numbers(tmp_path):
    school = np.resize([0, 0, 0, 12, 99, 16], N)
    labels = {"school": {0: "none", 99: "refused"}}
    path = stata(pd.DataFrame({"y": Y, "school": school}), tmp_path, value_labels=labels)
    sample = read_sample(path, "y", covariates="school")
    assert sample.covariates["school"].tolist() == school.tolist()
    assert "0 is 'none', 99 is 'refused'" in " ".join(sample.notes)
    for code in (99, "refused"):
        assert len(read_sample(path, "y", covariates="school", missing=code).values) == 50


def test_a_fully_labelled_stata_column_is_a_category_in_the_order_of_its_codes(tmp_path):
    codes = np.resize([3, 1, 2, 4], N)
    frame = pd.DataFrame({"health": codes, "y": Y, "kids": codes, "twice": codes})
    labels = {
        "health": {1: "poor", 2: "NA", 3: "good", 4: "excellent"},
        "kids": {1: "1 child", 2: "2 children", 3: "3 children", 4: "4 children"},
        "twice": {1: "no", 2: "other", 3: "other", 4: "yes"},
    }
    path = stata(frame, tmp_path, value_labels=labels)
    assert read_sample(path).columns == ("y", "kids")
    assert read_sample(path, "health").values.ravel().tolist() == codes.tolist()
    for name, slopes in {
        "health": ("health_NA", "health_good", "health_excellent"),
        "kids": ("kids",),
        "twice": ("twice_other (2)", "twice_other (3)", "twice_yes"),
    }.items():
        assert slope_names(read_sample(path, "y", covariates=name)) == slopes


def test_stata_labels_are_found_when_their_set_is_not_named_after_the_column(tmp_path):
    frame = pd.DataFrame({"y": Y, "smokes": np.resize([1, 2], N)})
    path = stata(frame, tmp_path, value_labels={"smokes": {1: "yes", 2: "no"}})
    start, name, rest = path.read_bytes().partition(b"smokes")
    path.write_bytes(start + name + rest.replace(b"smokes", b"yes_no"))
    assert slope_names(read_sample(path, "y", covariates="smokes")) == ("smokes_no",)


def test_a_stata_year_is_a_number_and_a_day_is_a_date(tmp_path):
    years = np.resize([2001, 2005, 2020], N)
    dates = pd.to_datetime({"year": years, "month": 1, "day": 1})
    frame = pd.DataFrame({"y": Y, "year": dates, "day": dates})
    path = stata(frame, tmp_path, convert_dates={"year": "ty", "day": "td"})
    sample = read_sample(path, "y", covariates=["year", "day"])
    assert sample.covariates["year"].tolist() == years.tolist()
    assert "'day' holds dates" in " ".join(sample.notes)


@pytest.mark.parametrize("version", [114, 117])
def test_encoding_applies_to_an_old_stata_file(tmp_path, version):
    def written(text):
        return text.encode("cp1251").decode("latin-1")

    towns = ["Москва", "Казань"]
    frame = pd.DataFrame(
        {"y": Y, "town": np.resize([*map(written, towns)], N), "sex": [1, 1, 2] * 20}
    )
    labels = {"sex": {1: written("муж"), 2: written("жен")}}
    path = stata(frame, tmp_path, value_labels=labels, version=version)
    sample = read_sample(path, "y", covariates=["town", "sex"], encoding="cp1251")
    assert slope_names(sample) == ("town_Москва", "sex_жен")


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def test_a_zip_is_read_if_it_has_one_table_and_otherwise_its_members_are_named():
    data, about = "y\n" + "\n".join(map(str, Y)), "name,width\n" + "y,8\nx,3\n" * 5
    for members in (
        {"codebook.csv": about, "a.txt": data},
        {"about.txt": "These are the data.\nThey date from 2020.\n", "a.csv": data},
    ):
        sample = read_table(zipped(members), "d.zip").sample()
        assert sample.values.ravel().tolist() == Y.tolist()
        assert f"skipped '{next(iter(members))}'" in sample.notes[0]
    with pytest.raises(ValueError, match=r"holds 'a.txt', 'widths.csv'"):
        read_table(zipped({"a.txt": data, "widths.csv": about}), "d.zip")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("form", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_a_tar_archive_is_refused_with_its_members(pack, form):
    buffer, member = io.BytesIO(), tarfile.TarInfo("a.csv")
    content = ("y\n" + "\n".join(map(str, Y))).encode()
    member.size = len(content)
    with tarfile.open(fileobj=buffer, mode="w", format=form) as archive:
        archive.addfile(member, io.BytesIO(content))
    with pytest.raises(ValueError, match=r"a tar archive, holding 'a.csv'.*Unpack it"):
        read_table(pack(buffer.getvalue()), "a.tar.gz")
