"""`esn2 table`, and the LaTeX that it shares with the page."""

import csv
import re
import shutil
import subprocess

import numpy as np
import pytest
from pypdf import PdfReader

from dashboard.cli import main
from dashboard.components import html
from dashboard.contents.content import Table
from dashboard.contents.registry import CONTENTS
from dashboard.exports.tables import tables_csv, tables_latex
from dashboard.notation import scientific
from esn2core import expected_information, log_det_information, standard_errors
from tests.browser.driver import require

DP = [0, 0, 1, 0.6, 1, 2, 3, 1]
LINKS = {
    "estimates": "source=farms&frontier=production",
    "spread": "repetitions=10&n=50",
    "verdict": "source=penguins_by_species",
}
TABLES = [key for key, kind in CONTENTS.items() if issubclass(kind, Table) and key != "limit"]
AWKWARD = r"=1+a_b & 50% #1 {x} \y ~^ é ą 中 [1] <b>"


def written(folder, name, file, *options):
    assert main(["table", name, str(folder / file), *options]) == 0
    return (folder / file).read_text("utf-8-sig")


def test_csv_holds_plain_numbers_with_the_digits_asked_for(tmp_path):
    _, *rows = csv.reader(written(tmp_path, "errors", "a.csv", "--link", "se_n=7").splitlines())
    np.testing.assert_allclose([float(row[1]) for row in rows], standard_errors(DP, 7), rtol=1e-10)
    _, *rows = csv.reader(written(tmp_path, "matrix", "a.csv", "--digits", "2").splitlines())
    wanted = [[float(f"{entry:.1e}") for entry in row] for row in expected_information(DP)]
    assert np.array(rows)[:, 1:].astype(float).tolist() == wanted


@pytest.mark.parametrize(
    ("slant", "digits", "warns"), [(2, 6, False), (0.1, 4, True), (0.1, 8, True), (0.1, 12, False)]
)
def test_a_matrix_states_its_determinant_and_warns_if_rounding_loses_it(
    tmp_path, capsys, slant, digits, warns
):
    link, dp = f"alpha1={slant}&alpha2=0&tau=0&Omega12=0", [0, 0, 1, 0, 1, slant, 0, 0]
    rows = written(tmp_path, "matrix", "a.csv", "--link", link, "--digits", str(digits))
    rounded = np.array(list(csv.reader(rows.splitlines()))[1:])[:, 1:].astype(float)
    log_det = float(log_det_information(dp))
    assert (np.linalg.det(rounded) != pytest.approx(np.exp(log_det), rel=0.05, abs=0)) == warns
    printed = capsys.readouterr().err
    assert (scientific(log_det, 4) in printed, "Warning" in printed) == (True, warns)
    latex = written(tmp_path, "matrix", "a.tex", "--link", link, "--digits", str(digits))
    assert ("determinant" in latex, "negative eigenvalues" in latex) == (True, warns)


def test_a_users_name_stays_text_in_a_spreadsheet():
    (_, row) = csv.reader(tables_csv(html.table(["", "a"], [[AWKWARD, "−1,234.5"]])).splitlines())
    assert row == [f"'{AWKWARD}", "-1234.5"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("atlas a.csv", "There is no table 'atlas'"),
        ("errors a.pdf", "must end in .tex or .csv"),
        ("score a.csv --link source=upload", "holds no uploaded file"),
        ("errors a.csv --link variables=1", "needs two variables"),
        ("verdict a.csv --link source=engel", "only sentences"),
    ],
)
def test_a_table_is_refused_with_its_cause(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert main(["table", *arguments.split()]) == 1
    assert (cause in capsys.readouterr().err, list(tmp_path.iterdir())) == (True, [])


def test_every_table_compiles_and_fits_a_beamer_frame_and_an_article(tmp_path):
    require(shutil.which("pdflatex"), "Install texlive-latex-recommended.")
    pieces = [written(tmp_path, k, "a.tex", "--link", LINKS.get(k, "")) for k in TABLES]
    pieces.append(tables_latex(html.table(["", AWKWARD], [["*", "1"], [AWKWARD, "2"]]), AWKWARD))
    links = ("", "tau=20", "coordinates=centred&alpha2=0", "variables=1&known=tau")
    matrices = [written(tmp_path, "matrix", "a.tex", "--link", link) for link in links]
    documents = {
        "beamer": "".join(rf"\begin{{frame}}{{A}}{p}\end{{frame}}" for p in pieces + matrices),
        "article": "\n".join([matrices[0], pieces[TABLES.index("errors")]]),
    }
    for kind, body in documents.items():
        source = rf"\documentclass{{{kind}}}\begin{{document}}{body}\end{{document}}"
        (tmp_path / f"{kind}.tex").write_text(source, encoding="ascii")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", f"{kind}.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="latin-1")
        assert done.returncode == 0, done.stdout
        assert re.findall(r"Overfull \\hbox.*", done.stdout) == []
    text = PdfReader(tmp_path / "article.pdf").pages[0].extract_text().replace(" ", "")
    assert f"{expected_information(DP)[0, 0]:.3f}" in text
