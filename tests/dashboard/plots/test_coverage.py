"""The table and the plots of repeated samples agree with one another, and with SciPy."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import chi2

from dashboard.contents.registry import content_of
from dashboard.state.data.store import DataStore
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError

NORMAL = Point(alpha1=0, alpha2=0, tau=0)


def content(name, **options):
    state = State(point=NORMAL, n=100, repetitions=20, fit_tau="held", **options)
    return content_of(name, state)


def test_the_ratios_are_drawn_against_the_chi_squared_law():
    plot = content("likelihood-ratios")
    picture, ratios = plot.drawn(), plot.store.experiment.likelihood_ratios
    curves = picture.layers["curves"].columns
    line, law, steps = zip(curves["xs"], curves["ys"], strict=True)
    critical = chi2.ppf(0.95, 2)
    np.testing.assert_allclose(line[0], critical)
    np.testing.assert_allclose(law[1], 100 * chi2.cdf(law[0], 2))
    np.testing.assert_allclose(steps[1][::2], [100 * np.mean(ratios <= x) for x in steps[0][::2]])
    assert picture.legend[0].label == f"nominal 95% point covers {np.mean(ratios <= critical):.0%}"
    np.testing.assert_array_equal(picture.table()["likelihood_ratio"], ratios)


def test_at_the_normal_the_share_in_the_band_is_the_tables_wald_coverage():
    picture, table = content("experiment").drawn(), content("spread").drawn()
    statistics = picture.layers["estimates"].columns["y"].reshape(20, 7)
    shares = [f"{share:.0%}" for share in (abs(statistics) <= 1.96).mean(axis=0)]
    assert picture.y.label == "Wald statistic"
    assert re.findall(r"<td>(\d+%)</td>", table) == shares
    assert shares != re.findall(
        r"<td>(\d+%)</td>", content("spread", coordinates="centred").drawn()
    )


def test_an_older_pickle_says_what_it_lacks():
    stored = Path(__file__).parents[2] / "release" / "f253970" / "results.pickle"
    store = DataStore(state := State())
    old = store.experiment = pickle.loads(stored.read_bytes())["Experiment"]
    assert (old.wald_coverage, old.likelihood_ratios) == (None, None)
    assert "lacks the Wald coverage" in " ".join(str(old).split())
    assert "lacks the Wald coverage" in content_of("spread", state, store).drawn()
    with pytest.raises(InputError, match="lacks the Wald coverage and the likelihood ratios"):
        content_of("likelihood-ratios", state, store).drawn()
