import json

import numpy as np
import openpyxl
import pytest

from dashboard.cli import main
from dashboard.state.point import Point
from esn2core import fit

SAMPLE = Point().distribution.rvs(60, random_state=0)


@pytest.fixture
def sample_file(tmp_path):
    np.savetxt(tmp_path / "sample.csv", SAMPLE, delimiter=",", header="höhe,b", comments="")
    return str(tmp_path / "sample.csv")


def test_fit_prints_a_summary(sample_file, capsys):
    assert main(["fit", sample_file, "--columns", "höhe"]) == 0
    printed = capsys.readouterr().out
    assert f"log-likelihood {fit(SAMPLE[:, 0]).loglik:.3f}" in printed
    assert "AIC" in printed


def test_fit_prints_strict_json(sample_file, capsys):
    assert main(["fit", sample_file, "--json", "--tau", "-1"]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert result["columns"] == ["höhe", "b"]
    assert result["fit"]["loglik"] == pytest.approx(fit(SAMPLE, -1).loglik, abs=1e-6)


@pytest.mark.parametrize(
    ("extra", "cause"), [(["--columns", "c"], "c"), (["--tau", "99"], "tau must")]
)
def test_bad_input_gives_one_message_and_status_1(sample_file, capsys, extra, cause):
    assert main(["fit", sample_file, *extra]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("esn2: ")
    assert cause in printed.err


def fitted(capsys, *arguments):
    assert main(["fit", *map(str, arguments), "--json", "--tau", "0"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_number_is_a_name_before_it_is_a_position(tmp_path, capsys):
    book = openpyxl.Workbook()
    book.active.title = "2023"
    sheet = book.create_sheet("2024")
    sheet.append(["country", "1990", "2000", "2010"])
    for a, b in SAMPLE[:30]:
        sheet.append(["x", a, a * b, b])
    book.save(path := tmp_path / "years.xlsx")
    by_name = fitted(capsys, path, "--sheet", 2024, "--header", 1, "--columns", 1990, 2010)
    assert (by_name["columns"], by_name["fit"]["n"]) == (["1990", "2010"], 30)
    assert fitted(capsys, path, "--sheet", 1, "--header", 1, "--columns", 2)["columns"] == ["2000"]


def test_missing_codes_drop_their_rows(tmp_path, capsys):
    path = tmp_path / "coded.csv"
    path.write_text("\n".join(["y", *map(str, SAMPLE[:30, 0]), "-200", "-200.0", "-1e30", "99"]))
    assert fitted(capsys, path, "--missing", -200, 99, "--missing=-1e30")["fit"]["n"] == 30
