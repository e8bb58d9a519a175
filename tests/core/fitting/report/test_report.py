import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from esn2core import ESN, analyse, fit, load_example
from esn2core.exploration.shape_map import shape_of
from esn2core.fitting.analysis import result_of
from esn2core.fitting.evidence.misfit import Cause, Misfit
from esn2core.fitting.report.names import short_names
from esn2core.fitting.report.sections import report_of
from esn2core.fitting.sample_shape import sample_shape
from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.blocks import Table
from esn2core.fitting.wording.text import number, plain, typeset


def generator(seed=0):
    return np.random.default_rng(seed)


def tables(analysis, section):
    """Each as rows of plain text, with its header first."""
    blocks = report_of(result_of(analysis)).sections[section]
    found = ([b.header, *b.rows] for b in blocks if isinstance(b, Table))
    return [[tuple(map(plain, row)) for row in table] for table in found]


def column(table, place):
    return [float(row[place]) for row in table[1:]]


def test_normal_data_are_called_normal_though_the_fit_ends_at_a_cut():
    analysis = analyse(generator(2).standard_normal((100, 2)))
    assert analysis.fit.limits
    assert (analysis.choice, analysis.warnings) == ("normal", ())
    assert analysis.verdict.startswith("A normal distribution describes these data")
    assert not re.search("tau|AIC|cut", analysis.verdict)
    assert "No interval for tau" in " ".join(str(analysis).split())
    assert not re.search(r"\bcut|alpha|\n +tau", str(analysis))
    estimates = column(*tables(analysis, "direct"), 2)
    assert_allclose(estimates, analysis.summary.estimate[:5], rtol=1e-5)
    assert (analysis.summary.low[-3:] <= 0).all()
    assert (analysis.summary.high[-3:] >= 0).all()


@pytest.mark.parametrize(
    ("y", "start"),
    [
        (generator().normal(size=200) + np.repeat([0, 6], 100), "No ESN describes .* groups"),
        (generator().standard_t(2.5, 400).clip(-6, 6), "No ESN describes .* heavier"),
        (generator().binomial(4, 0.5, 150), "The column y has only 5 distinct values"),
        (np.maximum(generator().normal(size=100), -0.5), r".* heavy ties: \d+% .* are -0.5"),
        (np.append(generator().normal(size=80), -200), "One outlier drives the fit, at y = -200"),
    ],
)
def test_a_warning_comes_first_and_nothing_is_claimed_of_tau(y, start):
    analysis = analyse(y)
    assert re.match(start, analysis.warnings[0])
    assert analysis.verdict.startswith(" ".join(analysis.warnings))
    assert "can be relied on" in analysis.verdict
    assert "tau" not in analysis.verdict
    assert report_of(result_of(analysis)).withheld.tau
    assert tables(analysis, "summary")[1][0] == ("", "sample", "best ESN")


@pytest.mark.parametrize(
    ("p_value", "gap", "start", "rejected"),
    [
        (0.027, 0.1, "There is a hint of misfit", False),
        (0.004, 0.1, "Probably no ESN describes these data (", True),
        (0.004, 0.01, "Probably no ESN describes these data exactly", False),
        (1e-5, 0.1, "No ESN describes these data (", True),
    ],
)
def test_the_words_follow_the_evidence_and_the_size_of_a_misfit(p_value, gap, start, rejected):
    analysis = analyse(ESN(0, 1, 5).rvs(100, 0))
    misfit = Misfit(p_value, Cause.HEAVY_TAILS, gap)
    analysis = replace(analysis, _evidence=replace(analysis._evidence, misfit=misfit))
    assert analysis.warnings[0].startswith(start)
    assert ("can be relied on" in analysis.verdict) == rejected


def test_only_a_column_that_is_itself_skewed_is_named():
    skewed, noise = generator().exponential(size=3000), generator(1).normal(size=3000)
    analysis = analyse(np.c_[skewed + 0.3 * noise[::-1], noise + 0.2 * skewed], columns=["a", "b"])
    assert analysis.summary.low[6] > 0  # b is correlated with the skewed direction
    assert "towards high values of a." in analysis.verdict


def test_the_direct_parameters_are_those_of_the_chosen_model_or_of_the_requested_fit():
    y = ESN(0, 1, 5).rvs(200, 0)
    for tau, shown in ((None, 0), (1, 1)):
        [table] = tables(analyse(y, tau), "direct")
        assert table[0] == ("", "role", "estimate", "std. error")
        assert_allclose(column(table, 2), fit(y, shown).dp, rtol=1e-4)


def test_a_skew_normal_that_ends_at_a_cut_by_chance_is_shown_with_the_penalty():
    y = ESN(0, 1, 20).rvs(60, 0)
    analysis = analyse(y)
    assert (analysis.choice, fit(y, 0).alpha_star) == ("SN", 1000)
    assert_allclose(column(*tables(analysis, "direct"), 2), fit(y, 0, penalised=True).dp, rtol=1e-4)
    assert "by penalised likelihood" in " ".join(str(analysis).split())


def test_a_large_sample_tells_a_certain_misfit_from_a_large_one():
    analysis = analyse(generator().standard_t(20, 30_000))
    (warning,) = analysis.warnings
    assert analysis.p_fit < 0.001
    assert re.search(r"The misfit is small: .* 0\.\d+ percentage points", warning)
    assert "approximates these data" in analysis.verdict


def test_a_cut_is_given_as_its_line_and_tau_as_an_interval():
    y = generator().multivariate_normal([10, 5], [[4, 1], [1, 1]], 900)
    y = y[y[:, 0] >= 4 + y[:, 1]]
    analysis = analyse(y, columns=["height", "age"])
    line = re.search(r"height >= (\S+) \+ (\S+) \* age", " ".join(str(analysis).split())).groups()
    assert_allclose(np.array(line, dtype=float), [4, 1], atol=0.1)
    expected = [10, 5, 2, 1, 0.5, len(y) / 900]
    assert_allclose(column(*tables(analysis, "limit"), 1), expected, rtol=0.15)
    assert "towards high values of height" in analysis.verdict
    low, high = re.search(r"tau between (\S+) and (\S+)", analysis.verdict).groups()
    assert float(low) < 1 / np.sqrt(3) < float(high)


def test_an_exponential_limit_is_given_as_parts_that_add_up_to_the_fit():
    engel = load_example("engel")
    analysis = analyse(engel.values, columns=engel.columns)
    values = np.array(column(*tables(analysis, "limit"), 1))
    mean, sd, r, part = values[:2], values[2:4], values[4], values[5:]
    dist = analysis.fit.distribution
    # The cells are rounded to three or four digits.
    assert_allclose(mean + part, dist.mean(), rtol=1e-3)
    assert_allclose(
        np.outer(sd, sd) * [[1, r], [r, 1]] + np.outer(part, part), dist.cov(), rtol=2e-3
    )
    assert_allclose(2 * (part / np.hypot(sd, part)) ** 3, dist.skewness(), rtol=0.01)
    text = str(analysis)
    headings = ["Warning", "mean of income", "normal part", "The three models"]
    places = [text.index(heading) for heading in headings]
    assert places == sorted(places)
    assert "xi1" not in text
    assert "xi1" in str(analyse(engel, -30))


def test_the_rows_are_the_samples_moments_and_the_fits_skewness():
    y = ESN.from_dp([0, 0, 1, 0.3, 1, 8, -3, 0]).rvs(300, 0)
    analysis = analyse(y)
    moments, shape = tables(analysis, "summary")
    expected = [*y.mean(axis=0), *y.std(axis=0), np.corrcoef(y.T)[0, 1]]
    assert_allclose(column(moments, 1), expected, atol=0.006)
    observed, fitted = column(shape, 1), column(shape, 2)
    assert_allclose(observed[:2], stats.skew(y), atol=0.006)
    assert_allclose(observed[2:], sample_shape(y).point, atol=0.06)
    assert_allclose(
        fitted, [*analysis.fit.distribution.skewness(), *shape_of(analysis.fit.dp)], atol=0.06
    )
    assert "\x1b" not in str(replace(analysis, columns=("a\x1b[2J", "b")))


def test_a_large_offset_keeps_the_digits_that_its_error_needs():
    text = str(analyse(ESN(1_700_000_010, 4, 3).rvs(80, 0), 0))
    assert re.search(r"xi1 +location of y +17000000(09|10)\.\d", text)
    assert re.search(r"mean of y(( +| to )170000001\d\.\d\d){3}", text)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1234.5678, 0.25, "1234.57"),
        (1234.5678, 250, "1230"),
        (-0.0001, 0.5, "0.00"),
        (1.23456e-20, 2e-22, "1.235e-20"),
        (1.23456e40, 2e39, "1.23e+40"),
    ],
)
def test_a_number_is_given_to_two_digits_of_its_error(value, error, text):
    assert formatting.rounded_to_error(value, error) == text


@pytest.mark.parametrize(
    ("digits", "proper"),
    [
        ("-0.5", "−0.5"),
        ("1234.56789", "1,234.56789"),
        ("-9.1e+07", "−9.1 × 10⁷"),
        ("2e-05", "2 × 10⁻⁵"),
    ],
)
def test_a_number_is_typeset_for_a_page_and_left_for_a_terminal(digits, proper):
    assert (plain(number(digits)), typeset(number(digits)).replace("\xa0", " ")) == (digits, proper)


def test_names_are_neither_respelt_nor_markup():
    names = ["τ ≥ <b>", "$tau$ -1e+05"]
    analysis = analyse(ESN.from_dp([0, 0, 1, 0.3, 1, 8, -3, 0]).rvs(100, 0), columns=names)
    assert all(f"mean of {name}" in str(analysis) for name in names)
    page = analysis._repr_html_()
    assert set(re.findall("<bdi>(.*?)</bdi>", page)) == {"τ ≥ &lt;b&gt;", names[1]}
    assert "mathjax_ignore" in page


@pytest.mark.parametrize("place", [0, 25, 50, 75, 100])
@pytest.mark.parametrize("longest", [12, 40])
def test_long_names_keep_the_part_that_tells_them_apart(place, longest):
    common = 2 * "How satisfied were you with the care at our clinic? "
    short = short_names([f"{common[:place]}{mark}{common[place:]}" for mark in "#%@"], longest)
    assert [mark in name for mark, name in zip("#%@", short, strict=True)] == [True] * 3
    assert max(map(len, short)) <= longest + 1


def test_rounding_does_not_move_a_p_value_across_5_percent():
    texts = [formatting.p_text(p) for p in (1e-9, 0.04999, 0.05, 0.678)]
    assert texts == ["p < 0.001", "p = 0.049", "p = 0.050", "p = 0.68"]
