"""Small seeded versions of benchmarks/verdict.py, with bounds that allow for their size."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import regression, verdict
from benchmarks.verdict import Case
from esn2core import standard_errors
from esn2core.fitting.evidence.flaws import outliers
from esn2core.fitting.evidence.misfit import Cause, misfit
from esn2core.fitting.evidence.normality import p_normal
from esn2core.fitting.search.whitening import whiten


def run(task, case, count):
    records = [task(case, [1, i]) for i in range(count)]
    return {key: np.array([record[key] for record in records]) for key in records[0]}


@pytest.mark.parametrize(("k", "n"), [(1, 20), (2, 26), (2, 400)])
def test_p_normal_is_uniform_on_normal_samples(k, n):
    samples = np.random.default_rng(n).standard_normal((500, n, k))
    p_values = np.array([p_normal(whiten(y).x) for y in samples])
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    assert 0.025 < np.mean(p_values < 0.05) < 0.075


def test_p_normal_finds_the_papers_example():
    case = Case("the paper's example", 137, verdict.EXAMPLE)
    assert run(verdict.normality, case, 200)["not normal"].mean() > 0.6


def test_p_skew_normal_keeps_its_level_and_finds_a_far_tau():
    assert run(verdict.examine, verdict.SKEW_NORMAL[0], 12)["not SN"].sum() <= 2
    far = Case("power", 600, verdict.FAR_TAU)
    assert run(verdict.examine, far, 8)["not SN"].sum() >= 6


@pytest.mark.parametrize("name", ["skew-normal", "both edges", "cut edge, k = 1"])
def test_intervals_cover_and_true_samples_draw_no_warning(name):
    case = next(case for case in verdict.POINTS if case.name == name)
    found = run(verdict.examine, case, 12)
    asymptotic = 2 * 1.96 * standard_errors(case.dp, case.n, coordinates="cumulant")
    assert found["covered"].mean() > 0.89
    assert found["covered"].sum(axis=0).min() >= 9
    assert (np.median(found["width"], axis=0) < 2 * asymptotic).all()
    assert found["in region"].sum() >= 10
    assert found["in envelope"].mean() > 0.8
    assert found["warned"].sum() <= 2
    assert found["tau covered"].sum() >= 10


def test_the_interval_of_tau_covers_over_the_whole_family():
    found = run(verdict.examine_anywhere, Case("anywhere", 0, k=1), 50)
    assert found["tau covered"].sum() >= 45
    assert found["closed"].sum() >= 5


def test_slopes_cover_and_beat_least_squares_only_when_the_errors_are_skewed():
    normal = run(regression.examine, regression.Case("normal", 60), 15)
    skewed = run(regression.examine, regression.Case("alpha 6", 300), 6)
    assert np.vstack([normal["covered"], skewed["covered"]]).mean() > 0.87
    assert np.median(normal["width"]) < 1.1
    assert np.median(skewed["width"]) < 0.8


@pytest.mark.parametrize(
    "case",
    [
        regression.Case("alpha 6", 200, growth=0.5),
        regression.Case("far corner", 200, 1, level=20, growth=np.log(3)),
        regression.Case("normal", 200, 1, level=2, growth=np.log(3)),
    ],
    ids=lambda case: case.name,
)
def test_least_squares_covers_when_the_spread_changes(case):
    assert run(regression.least_squares, case, 1000)["covered"].mean(axis=0).min() > 0.91


def test_a_slope_of_two_rows_covers():
    found = run(regression.examine, regression.Case("far corner", 200, 1, level=2), 20)
    assert found["covered"].sum() >= 18
    assert found["few rows"].all()


@pytest.mark.parametrize("case", verdict.WRONG, ids=lambda case: f"{case.name}, k = {case.k}")
def test_wrong_models_are_found_out(case):
    found = run(verdict.examine, case, 2)
    assert found["misfit"].all()
    assert found["outliers"].all() or case.name != "three outliers"


def test_the_check_of_fit_keeps_its_level_and_names_a_bend():
    generator = np.random.default_rng(0)
    p_values = np.array([misfit(z).p_value for z in generator.standard_normal((500, 2, 80))])
    assert 0.01 < np.mean(p_values < 0.05) < 0.06
    z = generator.standard_normal((2, 500))
    z[1] += 0.4 * z[0] ** 2
    assert misfit(z).cause is Cause.DEPENDENCE


def test_outliers_are_the_planted_rows_and_not_a_long_or_rounded_tail():
    generator = np.random.default_rng(0)
    y = generator.standard_normal((200, 2))
    y[[7, 8, 9]] = [[9, 9], [9, 10], [-12, 11]]
    assert sorted(outliers(whiten(y).x)) == [7, 8, 9]
    assert not len(outliers(whiten(np.round(8 * generator.standard_normal(20_000))).x))
    flagged = [len(outliers(whiten(y).x)) > 0 for y in generator.exponential(size=(300, 150))]
    assert np.mean(flagged) < 0.02
