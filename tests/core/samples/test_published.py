"""The forms in which agencies and archives publish tables, and headers in other languages."""

import numpy as np
import pytest

from tests.core.samples.test_text import VALUES, body, notes, read

SPACED = body("{x} {y}")


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        ("Rain totals", None),
        ("x y\n# only", None),
        ("weekly totals\n# rain(mm)", None),
        ("Rainfall, measured weekly", None),
        ("made by hand, on paper", None),
        ("Station: North Field", None),
        ("see below.", None),
        ("n=7 k=2", None),
        ("time (s)", None),
        ("Rain totals\n# week rain", ("week", "rain")),
        ("Week Rain\n# ---- ----", ("Week", "Rain")),
        ("week rain\n# Read from the gauge", ("week", "rain")),
        ("week rain\n# days mm", ("week", "rain")),
        ("Columns: week rain", ("week", "rain")),
        ("time (s) height [m]", ("time (s)", "height [m]")),
        ("Body mass   Wing length", ("Body mass", "Wing length")),
    ],
)
def test_a_comment_gives_names_only_if_it_reads_as_a_header(comments, names):
    sample = read(f"# {comments}\n{SPACED}")
    assert sample.columns == (names or ("V1", "V2"))
    np.testing.assert_array_equal(sample.values, VALUES)


def test_header_takes_any_comment_that_fits():
    assert read(f"# Rain totals\n{SPACED}", header=1).columns == ("Rain", "totals")


EUROSTAT = "unit,age,size,geo\\TIME_PERIOD\t2018 \t2019 \n"


@pytest.mark.parametrize("flag", ["", "p", "bep"])
@pytest.mark.parametrize("gaps", [0, 2, 30])
def test_tabs_beside_commas_in_a_key(flag, gaps):
    rows = body("PC,{i}5,{i}0,R{i}\t{x} " + flag + "\t{y} ").replace("\t11 ", "\t11 e")
    sample = read(EUROSTAT + "PC,1,2,EU\t: \t: c\n" * gaps + rows)
    assert sample.columns == ("2018", "2019")
    np.testing.assert_array_equal(sample.values, VALUES)
    assert "ignored the flags after numbers ('e')" in notes(sample)
    assert (f"Dropped {gaps} rows with a missing value" in notes(sample)) == bool(gaps)


def test_a_second_plausible_delimiter_is_named():
    text = "unit,age,geo\\time\t2020 \n" + body("PC,{i}5,R{i}\t{x} ")
    sample = read(text)
    np.testing.assert_array_equal(sample.values, VALUES[:, :1])
    assert sample.columns == ("2020",)
    assert "set delimiter to 'comma'" in notes(sample)
    assert read(text, delimiter="comma").columns == ("age",)


@pytest.mark.parametrize("row", ["{x};{y}", "New York\t{x}\t{y}", "{x} {y}", "Doe, J;{x};{y}"])
def test_no_other_delimiter_is_named_for_a_plain_table(row):
    header = row.format(x="x", y="y")
    assert "delimiter" not in notes(read(f"{header}\n{body(row, ',')}"))


def test_a_run_of_years_is_a_header_above_values_that_look_like_years():
    sample = read("geo,2018,2019,2020\n" + body("R{i},{x},{y},19{i}0"))
    assert sample.columns == ("2018", "2019")


def test_units_do_not_pass_for_flags():
    with pytest.raises(ValueError, match="different units"):
        read("x,y\n" + body("{x} s,{y}").replace("3 s", "3 ns"))
    assert read("x,y\n" + body("{x} usd,{y}")).columns == ("y",)


@pytest.mark.parametrize(
    "row", ['{x}   {y}  {i}\t"car {i} wagon"', "{x} {y}\t{i}", "{x} {y}\t", "{x}  {y} ?\tcar"]
)
def test_spaces_and_then_a_tab(row):
    np.testing.assert_array_equal(read(body(row)).values, VALUES)


PREAMBLE = """Gauge trial
Data:    1 Response (y)
         7 Observations

Fitted terms

   Term  Start  Estimate  Error
{terms}
   Residual
   Spread   0.77

   Lower  Upper
   0.25   0.75


"""


@pytest.mark.parametrize("terms", [2, 8])
@pytest.mark.parametrize("label", ["Data:", "Raw readings:", ""])
def test_a_preamble_with_tables_of_its_own(terms, label):
    preamble = PREAMBLE.format(terms="   b1  1  0.41  0.12\n" * terms)
    text = f"{preamble}{label}   y    x\n{body('     {x}   {y}')}"
    for header in (None, preamble.count("\n") + 1):
        sample = read(text, header=header)
        assert sample.columns == ("y", "x")
        np.testing.assert_array_equal(sample.values, VALUES)


def test_a_label_above_one_column():
    sample = read("Gauge trial\nMean:  2.5\n\nData: Y\n-------\n" + body("  {x}"))
    assert sample.columns == ("Y",)
    np.testing.assert_array_equal(sample.values, VALUES[:, :1])


@pytest.mark.parametrize(
    "top", ["Gauge trial\n\nData:", "Source: North lab", "A short trial\nSite: North field"]
)
def test_words_of_a_preamble_are_not_names(top):
    assert read(f"{top}\n{SPACED}").columns == ("V1", "V2")


def test_the_first_of_two_whole_tables_is_read_though_the_second_is_longer():
    np.testing.assert_array_equal(read(f"x,y\n{body()}\nh,w\n{body() * 3}").values, VALUES)


HEADERS = {
    "cp1250": "délka;šířka věk;příjem čas;teplota počet;cena wzrost;długość płeć;wiek "
    "ciężar;wysokość ilość;cena miesiąc;opad ciśnienie;tętno",
    "cp1251": "Рост;Вес рост;вес РОСТ;ВЕС Год;Цена Возраст;Доход Вес;y",
    "cp1253": "Ύψος;Βάρος ύψος;βάρος ΥΨΟΣ;ΒΑΡΟΣ Έτος;Τιμή ώρα;όγκος Ηλικία;y",
    "cp1252": "Größe;Maß âge;durée año;niño crème;pièces Høyde;Vægt età;città Hæð;Þyngd "
    "µg/m³;°C m²;£ fœtus;cœur Ângulo;Área Coût;Années lunedì;più Å;Ø",
    "cp932": "身長;体重",
}


@pytest.mark.parametrize("encoding", HEADERS)
def test_short_headers_in_code_pages(encoding):
    for header in HEADERS[encoding].split():
        sample = read(f"{header}\n{body('{x};{y}', ',')}".encode(encoding))
        assert sample.columns == tuple(header.split(";"))
        assert "set encoding" in notes(sample)
