"""The orderings and limits that the lessons and the teaching guide state in words."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from dashboard.app import App
from dashboard.jobs import tasks
from dashboard.lessons.reading import load_lessons
from dashboard.plots.data.repeated import BAND, scaled_errors
from dashboard.state.data.requests import RunRequest
from dashboard.state.links import parse_query
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import (
    canonical_dp,
    expected_information,
    information_eigen,
    log_det_information,
    loglik,
    sample_size,
    sampling_experiment,
    scaled_information,
    standard_errors,
    to_coordinates,
    total_variation,
    weakest_direction,
)
from esn2core.exploration.farms import MEAN_INEFFICIENCY, residual_shape, residual_shapes
from esn2core.exploration.shape_map import far_twin, leaf, sampling_error, shape_of
from esn2core.fitting.experiment import spreads_in
from tests.dashboard.fits import best_fit, fit_now
from tests.dashboard.screen import words_on

GUIDE = (Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8")


def step(name, number):
    return load_lessons()[0][name].steps[number - 1]


def test_what_lessons_1_and_2_say():
    start = step("1-skew", 1).setup["point"]
    assert start._replace(alpha1=10).distribution.mean()[0] == pytest.approx(
        stats.halfnorm.mean(), abs=0.005
    )
    dist = step("1-skew", 2).setup["point"].distribution
    np.testing.assert_allclose(dist.mean(), math.sqrt(2 / math.pi) * dist.delta)

    start = step("2-selection", 1).setup["point"]
    means = np.array([start._replace(tau=tau).distribution.mean() for tau in (3, 0, -2)])
    assert (np.diff(means, axis=0) > 0).all()
    flat = step("2-selection", 2).setup["point"]._replace(alpha1=0, tau=-1).distribution
    assert flat.pdf([0.3, -1]) == pytest.approx(stats.norm.pdf([0.3, -1]).prod())


def test_what_lesson_3_says():
    first, second = (step("3-information", number) for number in (1, 2))
    truth, top = first.setup["truth"], float(re.search(r"alpha1=([\d.]+)", first.do)[1])

    def heights(n, slants):
        y = truth.distribution.rvs(n, random_state=first.setup["seed"])
        return loglik([truth._replace(alpha1=alpha1) for alpha1 in slants], y)

    assert heights(200, [top - 0.002, top, top + 0.002]).argmax() == 1
    assert 0 < abs(top - truth.alpha1) < 0.5
    assert (second.setup["point"], second.setup["truth"]) == (truth, truth)
    for n in (200, 2000):
        curvature = -np.diff(heights(n, [1.99, 2, 2.01]), 2)[0] / 0.01**2
        assert curvature == pytest.approx(n * expected_information(truth)[5, 5], rel=0.03)


def test_what_lesson_4_says():
    start = step("4-blocks", 1).setup["point"]
    before, after = (np.abs(scaled_information(start._replace(alpha1=a))[5]) for a in (5, 0.2))
    assert np.argsort(-after)[:3].tolist() == [5, 7, 0]
    assert (np.flatnonzero(after > 0.5).tolist(), before[[0, 7]].max() < 0.7) == ([0, 5, 7], True)

    matrix = expected_information(step("4-blocks", 2).setup["point"])
    assert np.flatnonzero(np.abs(matrix[0]) > 1e-12).tolist() == [0, 3, 5]

    start = step("4-blocks", 3).setup["point"]
    moves = [{}, {"xi1": 3}, {"Omega11": 4}, {"alpha1": -2}, {"tau": -1}]
    first, *others = (scaled_information(canonical_dp(start.moved(**move))) for move in moves)
    assert [np.abs(other - first).max() > 0.05 for other in others] == [False, False, True, True]
    np.testing.assert_allclose(others[:2], [first] * 2, atol=1e-9)


def test_what_lessons_5_and_6_say():
    start = step("5-singularity", 1).setup["point"]
    near, nearer = (start._replace(alpha1=alpha1) for alpha1 in (0.1, 0.01))
    assert round((log_det_information(near) - log_det_information(nearer)) / math.log(10)) == 16
    powers = np.log10(information_eigen(near)[0] / information_eigen(nearer)[0])
    assert powers.round().tolist() == [8, 4, 4, 0, 0, 0, 0, 0]
    shared, left = (np.abs(weakest_direction(at).loadings) > 0.1 for at in (start, near))
    assert (shared.sum(), np.flatnonzero(left).tolist()) == (4, [7])

    far = step("6-far-tau", 1).setup["point"]._replace(tau=4)
    assert total_variation(far.distribution, far._replace(alpha1=-3).distribution) < 1e-3

    def twin_distance(point):
        twin = Point(*(point + 0.5 * weakest_direction(point).step))
        return total_variation(point.distribution, twin.distribution)

    start = step("6-far-tau", 2).setup["point"]
    assert twin_distance(start._replace(tau=-8)) < twin_distance(start) / 3


@pytest.mark.parametrize("alpha1", [2, 1, 0.5])
def test_not_knowing_tau_costs_three_parameters_and_no_others(alpha1):
    point = step("7-cost", 1).setup["point"]._replace(alpha1=alpha1)
    ratios = standard_errors(point)[:7] / standard_errors(point, tau_known=True)
    assert (ratios[[0, 2, 5]] > 1.1).all()
    np.testing.assert_allclose(ratios[[1, 3, 4, 6]], 1)


def test_the_slants_leave_the_band_and_cumulant_coordinates_keep_to_it():
    direct, cumulant = step("7-cost", 2), step("7-cost", 3)
    request = RunRequest.chosen(State(**direct.setup))
    assert request == RunRequest.chosen(State(**cumulant.setup))
    assert request == RunRequest.chosen(guide("repeated samples").state)
    run = tasks.experiment(tasks.ignore_reply, *request.arguments)
    assert run.share_at_limit > 0.5
    spreads = spreads_in(run, "direct")
    assert list(np.flatnonzero(spreads.spread > 2 * spreads.promised)) == [5, 6]
    assert (spreads.spread / spreads.promised)[5:7].min() > 200
    inside = np.abs(scaled_errors(spreads_in(run, "cumulant"))) <= BAND
    assert inside.mean(axis=0).min() >= 0.9


def test_the_penguins_get_a_warning():
    best = best_fit("penguins")
    assert best.analysis.p_fit < 0.01
    assert best.report.warnings


def fitted_in(lesson, number):
    return fit_now(App({"view": "learn", "lesson": lesson, "step": str(number)}))


def test_lesson_7_ends_on_data_that_the_model_describes():
    birds, women = (fitted_in("7-cost", number).analysis for number in (5, 6))
    assert (birds.choice, birds.warnings) == ("normal", ())
    assert "species_Adelie" not in birds.fit.slope_names
    assert (women.choice, women.warnings, women.tau_interval[1] < 0) == ("ESN", (), True)


def test_what_lesson_9_says():
    wrong = fitted_in("9-frontiers", 2).frontier
    assert (wrong.wrong_skewness, wrong.sigma_u) == (True, 0)
    assert 0 == wrong.mean_inefficiency[1] < MEAN_INEFFICIENCY < wrong.mean_inefficiency[2]

    away = fitted_in("9-frontiers", 3)
    profile, (low, high) = away.result.profile, away.result.evidence.tau_interval
    assert (away.frontier.law, profile.loglik.argmax(), low < 0 < high) == ("exponential", 0, True)
    assert not away.report.withheld.tau
    assert (np.diff(profile.loglik[profile.tau <= 0]) <= 0).all()
    assert profile.loglik[0] - np.interp(0, profile.tau, profile.loglik) < 1.92

    setups = [step("9-frontiers", number).setup for number in (2, 3)]
    assert all(f"n={s['n']}&amp;seed={s['seed']}" in step("9-frontiers", 4).do for s in setups)
    left, above = (residual_shape(setup["n"], setup["seed"]) for setup in setups)
    along, lower, upper = leaf()
    assert left[0] < 0 < above[0]
    assert above[1] > np.interp(above[0], along, upper)
    cloud = np.ptp(np.quantile(residual_shapes(200)[:, 1], [0.025, 0.975]))
    assert cloud > np.interp(above[0], along, upper - lower)

    enough = fitted_in("9-frontiers", 5).frontier
    assert 0 < enough.mean_inefficiency[1] < MEAN_INEFFICIENCY < enough.mean_inefficiency[2]
    assert enough.warnings == ()


def test_what_lesson_8_says():
    def distance(first, second):
        return total_variation(Point(*first).distribution, Point(*second).distribution)

    near = step("8-removing", 1).setup["point"]._replace(alpha1=0.1)
    direct, centred, cumulant = (
        log_det_information(near, coordinates=system) / math.log(10)
        for system in ("direct", "centred", "cumulant")
    )
    assert direct < centred < -10 < -3 < cumulant

    start = step("8-removing", 2).setup["point"]
    assert distance(start, far_twin(start, -10).dp) < 0.04

    start = step("8-removing", 3).setup["point"]
    steepest = [start._replace(alpha1=1000, tau=tau) for tau in (3, 1, 0, -0.1, -5)]
    assert (shape_of(steepest)[0] > 1).tolist() == [False, False, False, True, True]

    start = step("8-removing", 4).setup["point"]
    enough, too_few = (sampling_error(start._replace(alpha1=a), 1).log_size for a in (2, 1))
    assert math.log(100) < enough < math.log(1000) < too_few

    start = step("8-removing", 5).setup["point"]
    both = to_coordinates([start, far_twin(start, -10).dp], "cumulant")
    assert np.isclose(*both).tolist() == [True] * 7 + [False]
    slants = [start._replace(alpha1=a, alpha2=a) for a in (2, 1, 0.5)]
    gaps = [abs(shape_of(at)[1] - shape_of(far_twin(at, -10).dp)[1]) for at in slants]
    assert gaps == sorted(gaps, reverse=True)


def guide(name):
    return App(parse_query(re.search(rf"\[{name}\]\(([^)]+)", GUIDE)[1]))


def test_what_the_teaching_guide_says():
    near = guide("the matrix").state.point._replace(alpha1=0.3)
    assert np.flatnonzero(np.abs(scaled_information(near)[5]) > 0.9).tolist() == [0, 5, 7]

    app = guide("the atlas")
    assert "2,300 observations" in words_on(app)
    edges = [app.state.point._replace(**at) for at in ({"alpha1": 0.1}, {"tau": 8}, {"tau": -8})]
    assert (sample_size(edges, 0.5)[:, -1] > 1e7).all()

    engel = fit_now(guide("Engel's curve")).analysis
    assert (engel.choice, engel.warnings, engel.least_squares.estimate.round(2)) == ("SN", (), 0.86)
    assert engel.fit.dp[-2] < 0

    app = guide("the far twin")
    app.state.twin_tau = -10
    assert "about 12,000 observations" in words_on(app)

    app = guide("the shape map")
    assert "wider than the leaf" in words_on(app)
    app.state.shape_n *= 10
    assert "narrower than the leaf" in words_on(app)
    for alpha1 in (1.2, 1, 0.5):  # wherever the drag ends
        app.state.point = app.state.point._replace(alpha1=alpha1)
        assert "wider than the leaf" in words_on(app)


def test_the_estimated_slant_avoids_zero_and_shrinks_about_threefold():
    def slants(n):
        normal = [0, 0, 1, 0, 1, 0, 0, 0]
        run = sampling_experiment(normal, n, 40, tau_known=True, random_state=0)
        return canonical_dp(run.estimates)[:, 5]

    few, many = slants(100), slants(10_000)
    assert few.min() > np.median(few) / 3
    assert many.min() > np.median(many) / 3
    assert round(np.median(few) / np.median(many)) == 3
