"""`Analysis.chosen` and `Analysis.withheld` agree with the printed report."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from esn2core import ESN, Analysis, analyse, fit, load_example
from esn2core.fitting.wording.formatting import dp_cells
from tests.release.test_release import RELEASES, results_of

RANDOM = np.random.default_rng(1)
NORMAL, X = RANDOM.normal(size=(200, 2)), RANDOM.normal(size=(400, 1))
SKEWED = ESN([0], [[1]], [4], 0).rvs(400, random_state=0)
OUTLIER = np.vstack([SKEWED[1:], [[25.0]]])
CUT = ESN([0], [[1]], [900], 1).rvs(1000, random_state=0)
# The data, the options, the tests' choice, and what is withheld.
CASES = {
    "normal": (NORMAL, {}, "normal", ("tau_interval",)),
    "skew-normal": (SKEWED, {}, "SN", ()),
    "ESN": (load_example("nhanes"), {}, "ESN", ()),
    "cut": (CUT, {}, "ESN", ("chosen",)),
    "held": (CUT, {"tau": 1.0}, "ESN", ()),
    "penalised": (NORMAL, {"penalised": True}, "normal", ("tau_interval",)),
    "covariates": (SKEWED + X, {"covariates": X}, "SN", ()),
    "covariates, held": (SKEWED + X, {"covariates": X, "tau": -1.0}, "SN", ()),
    "outlier": (OUTLIER, {"tau": 0.0}, "ESN", ("summary", "tau_interval")),
    "outlier, covariates": (
        OUTLIER + X,
        {"covariates": X},
        "ESN",
        ("summary", "slopes", "chosen", "tau_interval"),
    ),
}


def assert_agrees_with_its_report(analysis):
    text, chosen = str(analysis), analysis.chosen
    words = " ".join(text.split())
    slopes_header = text.partition("The ESN's slopes, if")[2].split("intercept")[0]
    left_out = {
        "summary": "Skewness and kurtosis have no intervals" in words,
        "slopes": bool(slopes_header) and "95% interval" not in slopes_header,
        "chosen": "\nDirect parameters\n" not in text,
        "tau_interval": "No interval for tau" in words,
    }
    assert set(analysis.withheld) == {name for name, holds in left_out.items() if holds}
    assert all(hasattr(analysis, name) for name in analysis.withheld)
    if left_out["chosen"]:
        assert chosen.limits
        return
    cells = dp_cells(chosen.dp, chosen.n)
    table = text.partition("\nDirect parameters\n")[2].partition("This is the")[0].split()
    shown = cells[: -chosen.k - 1] if "Here xi is the mean" in words else cells
    assert set(shown) <= set(table)
    assert ("estimated by penalised likelihood" in words) == chosen.penalised


@pytest.mark.parametrize(("y", "options", "choice", "withheld"), CASES.values(), ids=CASES)
def test_they_agree_with_the_report(y, options, choice, withheld):
    analysis = analyse(y, **options)
    assert (analysis.choice, analysis.withheld) == (choice, withheld)
    assert_agrees_with_its_report(analysis)
    assert (analysis.chosen is analysis.fit) == bool(options.keys() & {"tau", "penalised"})
    saved = json.loads(json.dumps(pickle.loads(pickle.dumps(analysis)).to_dict(), allow_nan=False))
    assert (saved["chosen"]["dp"], saved["withheld"]) == (list(analysis.chosen.dp), list(withheld))


def test_the_chosen_normal_is_the_samples_own():
    normal = multivariate_normal(NORMAL.mean(axis=0), np.cov(NORMAL.T, ddof=0))
    np.testing.assert_allclose(analyse(NORMAL).chosen.distribution.pdf(NORMAL), normal.pdf(NORMAL))


def test_with_covariates_the_chosen_model_is_fitted_to_the_residuals():
    design = np.c_[np.ones(len(X)), X]
    residuals = SKEWED - design @ np.linalg.lstsq(design, SKEWED)[0]
    chosen = analyse(SKEWED + X, covariates=X).chosen
    np.testing.assert_allclose(chosen.dp, fit(residuals, 0.0).dp, rtol=1e-4)
    with pytest.raises(ValueError, match="no covariates"):
        chosen.predict(X)


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_stored_analyses_have_them(folder):
    analyses = [each for each in results_of(folder).values() if isinstance(each, Analysis)]
    assert analyses
    for analysis in analyses:
        if analysis.choice:
            assert_agrees_with_its_report(analysis)
        else:
            assert (analysis.chosen, analysis.withheld) == (analysis.fit, None)
            assert "run analyse on the data again" in " ".join(str(analysis).split())


def test_an_esn_saved_without_the_chosen_model_is_not_called_that_model():
    analysis = replace(analyse(SKEWED), _chosen=None)
    assert (analysis.choice, analysis.chosen) == ("SN", analysis.fit)
    assert "extended skew-normal that version 0.2 saved" in " ".join(str(analysis).split())
