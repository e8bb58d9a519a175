import json

import numpy as np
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
