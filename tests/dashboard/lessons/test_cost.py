"""What lesson 7 reveals is what its steps show."""

import numpy as np

from dashboard.cards.registry import CARDS
from dashboard.lessons.reading import load_lessons
from dashboard.plots.data.repeated import BAND, scaled_errors
from dashboard.serving import tasks
from dashboard.state.options import State
from dashboard.state.store import experiment_arguments
from esn2core.page import spreads_in
from esn2core.page.shape_map import leaf
from tests.dashboard.fits import best_fit


def test_the_slants_leave_the_band_and_cumulant_coordinates_keep_to_it():
    _, direct, cumulant, _ = load_lessons(CARDS)[0]["7-cost"].steps
    assert direct.setup == cumulant.setup
    run = tasks.experiment(tasks.unheard, *experiment_arguments(State(**direct.setup)))
    assert run.share_at_limit > 0.5
    spreads = spreads_in(run, "direct")
    assert list(np.flatnonzero(spreads.spread > 2 * spreads.promised)) == [5, 6]
    assert (spreads.spread / spreads.promised)[5:7].min() > 200
    inside = np.abs(scaled_errors(spreads_in(run, "cumulant"))) <= BAND
    assert inside.mean(axis=0).min() >= 0.9


def test_the_penguins_lie_below_the_family_and_get_no_tau():
    best = best_fit("penguins")
    (skewness, kurtosis), edges = best.shape.cloud.T, leaf()
    assert np.mean(kurtosis < np.interp(skewness, edges.skewness, edges.lower)) > 0.98
    assert best.findings.warnings[0].startswith("No ESN describes")
    assert "tau" not in best.analysis.verdict
