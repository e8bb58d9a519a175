import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy import stats

import esn2
from dashboard import notebook
from dashboard.printing.lettering import fonts_for
from esn2core import ESN

# Matplotlib only warns of a letter that its font lacks, or of a layout that has collapsed.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def entries(figure):
    return [text.get_text().replace("\n", " ") for text in figure.legends[0].get_texts()]


def notes(figure):
    return figure.texts[0].get_text().replace("\n", " ")


@pytest.mark.parametrize(
    ("name", "link", "wanted"),
    [
        ("det-alpha", "", ["τ = 1", "τ = −2", "τ = 0", "τ = 2"]),
        ("det-alpha", "tau=0", ["τ = 0", "τ = −2", "τ = 2"]),
        ("det-tau", "alpha2=0", ["α₁ = 2 and α₁ = −2 (overlapping)", "α₁ = 5", "α₁ = 10"]),
        ("det-tau", "alpha1=0&alpha2=0", ["α₁ = −2", "α₁ = 5", "α₁ = 10"]),
    ],
)
def test_a_legend_has_one_value_and_one_pattern_for_each_curve_in_sight(name, link, wanted):
    figure = esn2.figure(name, link=link)
    assert entries(figure) == wanted
    drawn = [line for line in figure.axes[0].lines if np.isfinite(line.get_ydata()).any()]
    patterns = [
        {line.get_color(): np.round(line._dash_pattern[1] or [], 6).tolist() for line in lines}
        for lines in (drawn, figure.legends[0].legend_handles)
    ]
    assert patterns[0] == patterns[1]
    assert len(drawn) == len(set(map(tuple, patterns[0].values()))) == len(wanted)


@pytest.mark.parametrize(
    ("name", "link", "words"),
    [
        ("det-tau", "alpha1=0&alpha2=0", "α₁ = 0 (det I is 0 throughout)."),
        ("det-alpha", "pin=0,0,1,0,1,1,1,-3", "α₂ = 1, τ = −3."),
        ("det-alpha", "coordinates=cumulant&known=mu", "μ known. Held: Σ₁₁ = "),
        ("twins", "known=tau", "with τ known"),
        ("atlas", "known=xi,tau", "ξ and τ known"),
        ("shape-map", "known=tau", "known parameters does not apply"),
        ("map", "map_x=Omega11&map_y=Omega12", "Hatched: not positive definite."),
    ],
)
def test_the_notes_state_what_the_controls_would_show(name, link, words):
    assert words in notes(esn2.figure(name, link=link))


def test_a_point_off_the_plot_is_named_by_its_value():
    (pointer,) = esn2.figure("det-alpha", zoom="alpha1:-1:1").axes[0].texts
    assert pointer.get_text().strip() == "α₁ = 2 →"


def test_dp_and_options_override_a_link():
    dp = [0, 0, 1, 0, 1, 1, 1, 4]
    figure = esn2.figure("det-alpha", dp, link="tau=2&tau_values=1", tau_values=[3])
    assert entries(figure) == ["τ = 4", "τ = 3"]


def test_the_users_settings_neither_change_nor_change_the_figure():
    def saved():
        file = io.BytesIO()
        esn2.figure("atlas").savefig(file, format="pdf")
        return file.getvalue()

    usual = saved()
    theirs = {"font.size": 30, "font.family": "serif", "text.usetex": True, "savefig.bbox": "tight"}
    with matplotlib.rc_context(theirs):
        before = matplotlib.rcParams.copy()
        assert saved() == usual
        assert matplotlib.rcParams.copy() == before


@pytest.mark.parametrize("layout", [None, "constrained", "tight", "later"])
@pytest.mark.parametrize("name", ["matrix", "atlas", "density"])
def test_the_users_axes_keep_the_legend_inside_their_figure(layout, name):
    whole = Figure((9, 4), layout=None if layout == "later" else layout)
    left, right = whole.subplots(1, 2)
    assert esn2.figure(name, ax=left, known="tau", title=True) is whole
    if layout == "later":
        whole.tight_layout()
    whole.draw_without_rendering()
    assert left.get_title()
    assert not right.has_data()
    assert left.get_legend().get_window_extent().y0 > left.texts[-1].get_window_extent().y0 > 0


@pytest.mark.parametrize("plot", ["goodness", "unfitted"])
def test_a_users_names_stay_text(plot):
    names = ["$\\nosuch$", "_hidden \\$"]
    frame = pd.DataFrame(
        ESN.from_dp([0, 0, 1, 0, 1, 2, 0, 0]).rvs(40, random_state=0), columns=names
    )
    figure, file = esn2.figure(plot, data=frame, title=True), io.StringIO()
    figure.savefig(file, format="svg")
    assert all(f">{name}</text>" in file.getvalue() for name in names)


def test_the_user_may_put_formulas_in_the_labels_afterwards():
    ax, file = Figure().subplots(), io.StringIO()
    esn2.figure("density", ax=ax, title="costs $5")
    ax.set(xlabel=r"$\beta$", ylabel=r"$\gamma$")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file, format="svg")
    assert all(f">{words}</t" in file.getvalue() for words in ("β", "γ", "costs $5"))
    ax.set_title(r"$\delta$")
    assert ax.title.get_window_extent().width < 2 * ax.title.get_fontsize()


def test_prices_in_a_title_stay_text():
    file = io.StringIO()
    esn2.figure("density", title="From $5 to $10").savefig(file, format="svg")
    assert ">From $5 to $10</text>" in file.getvalue()


def test_a_long_title_is_not_broken_inside_a_formula():
    formula = r"$a + b + c + d + e + f$"
    title = esn2.figure("density", title=f"with {formula} " * 4).texts[-1].get_text()
    assert (title.count(formula), "\n" in title) == (4, True)


def test_the_profile_says_where_its_interval_comes_from():
    y = ESN(0, 1, 6, 0).rvs(400, random_state=0)
    figure = esn2.figure("profile", data=y)
    assert entries(figure)[-1].startswith("95% interval from the posterior: ")
    assert "not a likelihood interval" in notes(figure)


def test_a_letter_that_our_font_lacks_comes_from_another():
    assert len(fonts_for("σᵤ ξ₁ 10⁻⁶ ▼ †")) == 1
    figure = esn2.figure("density", title="⟦\N{SCRIPT SMALL G}\N{CIRCLED LATIN CAPITAL LETTER A}⟧")
    figure.savefig(io.BytesIO(), format="pdf")
    assert max(len(text.get_fontfamily()) for text in figure.findobj(Text)) > 1


def test_long_notes_add_to_the_default_height():
    assert esn2.figure("density").get_figheight() == 3
    assert esn2.figure("density", title="many words " * 30).get_figheight() > 3


@pytest.mark.parametrize("dp", [[1, 4, 3, 0], ESN(1, 4, 3, 0)])
def test_a_univariate_density_is_scipys_skew_normal(dp):
    figure = esn2.figure("density", dp)
    x, y = figure.axes[0].lines[0].get_xydata().T
    np.testing.assert_allclose(y, stats.skewnorm.pdf(x, 3, 1, 2), rtol=1e-9)
    assert np.trapezoid(y, x) == pytest.approx(1, abs=1e-3)
    assert notes(figure) == "At ξ = 1, Ω = 4, α = 3, τ = 0."
    np.testing.assert_array_equal(notebook.plot("density", dp).Contours.I["y"], y)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["errors"], {}, "one of density, "),
        (["density"], {"colour": "red"}, "colour is not a link key. The options are view, "),
        (["density"], {"tau": 1}, "Give it in dp"),
        (["matrix", [0, 1, 2]], {}, "length 4 for one variable"),
        (["atlas", [0, 1, 2, 0]], {}, "needs two variables"),
        (["matrix", [0, 1, 2, 0]], {"variables": 2}, "needs a dp of length 8"),
        (["density", [0, -1, 2, 0]], {}, "Omega"),
        (["density"], {"ax": Figure()}, "ax must be"),
        (["density"], {"ax": Figure().subplots(), "size": (3, 3)}, "cannot be given with ax"),
        (["figure"], {"ax": Figure().subplots(), "figure": 4}, "3, not 1"),
        (["density"], {"size": 3}, "a width and a height"),
        (["density"], {"title": 3}, "title must"),
        (["density"], {"link": {"tau": 1}}, "link must be text"),
    ],
)
def test_bad_arguments_are_named(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        esn2.figure(*arguments, **options)
