import re
from html import escape, unescape

import numpy as np
import pytest
from panel.pane import HTML

from dashboard.app import App
from dashboard.components.caption import Caption
from dashboard.contents.registry import CONTENTS
from tests.dashboard.fits import AWKWARD_NAMES, best_fit, section


def text(markup):
    return unescape(re.sub("<[^>]*>", "", markup))


def row(markup, label):
    cells = re.search(f'<th scope="row">{label}</th>(.*?)</tr>', markup)[1]
    plain = text(cells.replace("</td>", " ")).replace(",", "").replace("−", "-")
    return [float(word) for word in plain.split() if word != "to"]


def test_the_summary_has_each_columns_numbers_beside_its_name():
    best = best_fit("engel", ("income", "food"))
    shown, y = section(best, "summary"), best.data.values
    means, deviations = (
        np.array([row(shown, f"{quantity} of <bdi>{name}</bdi>") for name in best.data.columns])
        for quantity in ("mean", "standard deviation")
    )
    np.testing.assert_allclose(means[:, 0], y.mean(axis=0), atol=0.5)
    np.testing.assert_allclose(deviations[:, 0], y.std(axis=0), atol=5)
    half = 1.96 * y.std(axis=0) / np.sqrt(len(y))
    np.testing.assert_allclose((means[:, 2] - means[:, 1]) / 2, half, rtol=0.1)
    assert row(shown, "correlation")[0] == pytest.approx(np.corrcoef(y.T)[0, 1], abs=0.005)


def test_the_samples_shape_stands_beside_the_fits_which_has_no_interval_if_rejected():
    shown = section(best_fit("penguins"), "summary")
    assert re.findall('"col">([^<]+)<', shown)[2:] == ["sample", "best ESN"]
    assert row(shown, "excess kurtosis") == [-1.0, 2.2]
    own, fitted, low, high = row(section(best_fit("cut"), "summary"), "excess kurtosis")
    assert low < min(own, fitted) <= max(own, fitted) < high


def test_a_mean_far_from_zero_keeps_the_digits_of_its_interval():
    best = best_fit("offset")
    mean, low, high = row(section(best, "summary"), "mean of <bdi>a</bdi>")
    assert mean == pytest.approx(best.data.values.mean(), abs=0.01, rel=0)
    assert low < mean < high


def test_warnings_come_before_the_verdict_and_normal_data_have_none():
    shown = text(section(best_fit("clusters"), "verdict"))
    assert shown.startswith("Warning. No ESN describes these data")
    shown = text(section(best_fit("normal"), "verdict"))
    assert shown.startswith("A normal distribution describes")
    assert "τ" not in shown


def test_a_cut_is_given_as_its_line():
    shown = text(section(best_fit("mild cut"), "limit")).replace("−", "-")
    constant, slope = re.search(r"[ab] ≥ (-[\d.]+) - ([\d.]+) × [ab]", shown).groups()
    assert (float(constant), float(slope)) == pytest.approx((-1.5, 1), abs=0.05)


@pytest.mark.parametrize("key", ["summary", "direct", "limit"])
def test_names_are_neither_markup_nor_typeset(key):
    shown = section(best_fit("cut", AWKWARD_NAMES, tau=-0.35), key)
    assert set(re.findall("<bdi>(.*?)</bdi>", shown)) == set(map(escape, AWKWARD_NAMES))
    assert "<img" not in shown


@pytest.mark.parametrize("kind", ["engel", "mild cut"])
def test_a_fit_at_a_limit_is_described_without_its_direct_parameters(kind, caplog):
    app, best = App({"view": "data", "data_part": "fit", "source": "upload"}), best_fit(kind)
    app.visit.store.param.update(upload=best.data, best_fit=best)
    shown = [pane.object for pane in app.layout.select(HTML)]
    for caption in app.layout.select(Caption):
        shown += [caption.about, caption.legend]
    assert "This fit ends at a limit" in "".join(shown)
    assert ("location of" in "".join(shown), caplog.records) == (False, [])


def test_no_caption_leaves_the_choice_to_aic():
    assert [key for key, kind in CONTENTS.items() if "AIC" in kind.title + kind.about] == []
