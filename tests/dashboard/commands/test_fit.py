import errno
import json
import os
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from dashboard.cli import main
from dashboard.state.point import Point
from esn2core import fit, frontier

SAMPLE = Point().distribution.rvs(60, random_state=0)


@pytest.fixture
def sample_file(tmp_path):
    options = {"delimiter": ",", "header": "höhe,b", "comments": "", "encoding": "utf-8"}
    np.savetxt(tmp_path / "sample.csv", SAMPLE, **options)
    return str(tmp_path / "sample.csv")


def test_fit_prints_a_summary(sample_file, capsys):
    assert main(["fit", sample_file, "--columns", "höhe"]) == 0
    printed = capsys.readouterr().out
    assert f"{fit(SAMPLE[:, 0]).loglik:.3f}" in printed
    assert "mean of höhe" in printed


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


def test_a_report_is_written_beside_the_json(sample_file, tmp_path, capsys):
    result = fitted(capsys, sample_file, "--columns", "höhe", "--report", tmp_path / "out.html")
    report = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "60 rows of <bdi>höhe</bdi>" in report
    assert f"{result['fit']['loglik']:.3f}".replace("-", "−") in report


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("sample.csv", "that is the data file"),
        ("link.html", "that is the data file"),
        ("gone/out.html", "its folder does not exist"),
        (".", "cannot be written"),
    ],
)
def test_a_bad_report_path_is_refused_before_the_fit(
    sample_file, tmp_path, capsys, monkeypatch, name, cause
):
    monkeypatch.setattr("esn2core.fitting.result.result_for", pytest.fail)
    (tmp_path / "link.html").hardlink_to(sample_file)
    before = (tmp_path / "sample.csv").read_bytes()
    assert main(["fit", sample_file, "--report", str(tmp_path / name)]) == 1
    assert cause in capsys.readouterr().err
    assert (tmp_path / "sample.csv").read_bytes() == before


def test_a_refused_fit_leaves_the_report_path_as_it_was(sample_file, tmp_path):
    (tmp_path / "old.html").write_text("kept")
    for name in ("old.html", "new.html"):
        assert main(["fit", sample_file, "--tau", "99", "--report", str(tmp_path / name)]) == 1
    assert (tmp_path / "old.html").read_text("utf-8") == "kept"
    assert not (tmp_path / "new.html").exists()


def test_a_plain_fit_loads_no_plotting_library(sample_file):
    script = (
        f"import sys; from dashboard.cli import main; main(['fit', {sample_file!r}])\n"
        "sys.exit(' '.join({'panel', 'bokeh', 'holoviews'} & sys.modules.keys()) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Columns:" in done.stdout


def test_the_report_is_written_though_the_pipe_closes(sample_file, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "esn2", "fit", "-", "--report", tmp_path / "out.html"]
    done = subprocess.run(
        command, input=Path(sample_file).read_bytes(), stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, b"Error" in done.stderr) == (141, False)
    assert "The verdict" in (tmp_path / "out.html").read_text("utf-8")


def test_a_bug_is_not_reported_as_bad_input(sample_file, monkeypatch):
    monkeypatch.setattr("esn2core.fitting.result.result_for", lambda *_, **__: int("a bug"))
    with pytest.raises(ValueError, match="a bug"):
        main(["fit", sample_file])


@pytest.fixture
def farms(tmp_path):
    generator = np.random.default_rng(0)
    land = generator.lognormal(size=60)
    output = land**0.7 * np.exp(generator.normal(0, 0.1, 60) - generator.exponential(0.3, 60))
    rows = [f"{y},{x},{'ab'[i % 2]}" for i, (y, x) in enumerate(zip(output, land, strict=True))]
    rows.insert(3, "NA,1,a")
    (tmp_path / "farms.csv").write_text("\n".join(["output,land,soil", *rows]))
    covariates = {"log(land)": np.log(land), "soil": list("ab" * 30)}
    arguments = ["fit", str(tmp_path / "farms.csv"), "--columns", "output"]
    arguments += ["--covariates", "land", "soil", "--log", "output", "land"]
    return arguments, np.log(output), covariates


def test_fit_takes_covariates_and_logarithms(farms, capsys):
    arguments, y, covariates = farms
    assert main([*arguments, "--json"]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert result["slopes"]["names"] == ["log(land)", "soil_b"]
    assert result["fit"]["loglik"] == pytest.approx(fit(y, covariates=covariates).loglik)


def test_fit_saves_a_frontiers_efficiencies_by_line(farms, tmp_path, capsys):
    (arguments, y, covariates), saved = farms, tmp_path / "out.csv"
    report = tmp_path / "out.html"
    arguments += ["--frontier", "production", "--inefficiency", "half-normal", "--json"]
    assert main([*arguments, "--efficiencies", str(saved), "--report", str(report)]) == 0
    expected = frontier(y, covariates, inefficiency="half-normal")
    text = report.read_text(encoding="utf-8")
    assert f"<td>{expected.sigma_u:.2f}</td>" in text
    assert all(f'id="plot-{key}"' in text for key in ("frontier", "efficiencies"))
    assert json.loads(capsys.readouterr().out)["sigma_u"] == pytest.approx(expected.sigma_u)
    table = np.genfromtxt(saved, delimiter=",", names=True)
    assert table["line"].tolist() == [2, 3, 4, *range(6, 63)]
    np.testing.assert_allclose(table["efficiency"], expected.efficiency)
    np.testing.assert_allclose(table["inefficiency_high"], expected.inefficiency_interval[:, 1])


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (["--inefficiency", "exponential"], "need --frontier"),
        (["--frontier", "cost", "--tau", "0"], "neither --tau"),
        (["--frontier", "cost"], "name it with --columns"),
        (["--log", "b"], "has no logarithm on line"),
    ],
)
def test_options_that_do_not_go_together_are_refused(sample_file, capsys, extra, cause):
    assert main(["fit", sample_file, *extra]) == 1
    assert cause in capsys.readouterr().err


def test_a_table_of_withheld_efficiencies_keeps_its_columns(farms, tmp_path, capsys):
    arguments, saved = farms[0][:-3], tmp_path / "out.csv"  # without the logarithms
    assert main([*arguments, "--frontier", "production", "--efficiencies", str(saved)]) == 0
    header, *rows = (line.split(",") for line in saved.read_text(encoding="utf-8").splitlines())
    assert header[:4] == ["line", "efficiency", "efficiency_low", "efficiency_high"]
    assert {(len(row), *row[1:4]) for row in rows} == {(7, "", "", "")}
    printed = capsys.readouterr()
    assert "cells are empty" in printed.err
    assert "no efficiencies are given" in " ".join(printed.out.split())


def test_categorical_is_passed_to_the_reader(tmp_path, capsys):
    rows = (f"{i * 7 % 11 + i / 50},{1 + i % 3}" for i in range(30))
    (file := tmp_path / "d.csv").write_text("\n".join(["y,region", *rows]), encoding="utf-8")
    options = ["--columns", "y", "--covariates", "region", "--categorical", "region", "--json"]
    assert main(["fit", str(file), *options]) == 0
    assert json.loads(capsys.readouterr().out)["least_squares"]["names"] == ["region_2", "region_3"]


@pytest.mark.parametrize("clash", ["input", "output", "another spelling", "a link"])
def test_no_output_overwrites_the_data_or_another_output(farms, tmp_path, clash):
    data, printed = Path(farms[0][1]), tmp_path / "printed.txt"
    (tmp_path / "link").symlink_to(tmp_path / "out")
    report, table = {
        "input": ("out", data),
        "output": (printed, "out"),
        "another spelling": ("out", f"../{tmp_path.name}/out"),
        "a link": ("link", "out"),
    }[clash]
    command = [sys.executable, "-m", "dashboard", "fit", "-", *farms[0][2:], "--frontier", "cost"]
    before = data.read_bytes()
    with data.open("rb") as given, printed.open("wb") as output:
        done = subprocess.run(
            [*command, "--report", report, "--efficiencies", table],
            stdin=given, stdout=output, stderr=subprocess.PIPE, cwd=tmp_path,
        )  # fmt: skip
    assert (done.returncode, b"cannot be written" in done.stderr) == (1, True)
    assert (data.read_bytes(), (tmp_path / "out").exists()) == (before, False)


def test_a_closed_standard_input_gets_a_message(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", None)
    assert main(["fit", "-"]) == 1
    assert "Standard input is closed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("system", "file", "status"), [("Windows", None, 141), ("Windows", "a?", 1), ("Linux", None, 1)]
)
def test_on_windows_an_invalid_argument_may_be_a_closed_pipe(monkeypatch, system, file, status):
    def fail(*_, **__):
        raise OSError(errno.EINVAL, "Invalid argument", file)

    monkeypatch.setattr("esn2core.read_sample", fail)
    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr("os.dup2", lambda *_: None)
    with Path(os.devnull).open("w", encoding="utf-8") as sink, redirect_stdout(sink):
        assert main(["fit", "x.csv"]) == status
