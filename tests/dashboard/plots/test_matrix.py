import numpy as np
import pytest

from dashboard.plots.matrix import information_picture
from dashboard.rendering.appearance import Appearance
from dashboard.state.known import known_in
from dashboard.state.point import PRESETS, Point
from esn2core import expected_information, log_det_information

# Near the fit to Engel's data, whose entries span more than ten powers of ten.
ENGEL = Point(400.0, 260.0, 6e5, 3.2e5, 2e5, 12.0, 3.0, -2.0)
PLAIN_DIGITS = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


def drawn(point, coordinates="direct", order="dp"):
    options = {"unit_diagonal": False, "canonical": False, "order": order}
    return information_picture(point, Appearance(), coordinates=coordinates, **options)


def read_off_the_bar(picture):
    """The cells' values, from their colours and the labels of the bar alone."""
    labels = dict(picture.colour_bar.ticks)
    middle, top = (
        int(text[2:].translate(PLAIN_DIGITS)) if not text.isascii() else np.log10(float(text))
        for text in (labels[0.5], labels[1])
    )
    tones = picture.layers["cells"].columns["tone"].astype(float)
    return np.sign(tones) * 10 ** (top + 2 * (top - middle) * (np.abs(tones) - 1))


@pytest.mark.parametrize("coordinates", ["direct", "centred", "cumulant"])
@pytest.mark.parametrize("point", [Point(), Point(tau=-10.0), ENGEL])
def test_most_cells_are_coloured_and_the_bar_gives_their_values(point, coordinates):
    picture = drawn(point, coordinates)
    tones = picture.layers["cells"].columns["tone"]
    assert np.sum(np.abs(tones) > 0.1) >= 40
    exact = expected_information(point, coordinates=coordinates).ravel()
    np.testing.assert_allclose(read_off_the_bar(picture)[tones != 0], exact[tones != 0], 1e-5)


def test_blocks_are_framed_on_the_diagonal_alone():
    picture = drawn(PRESETS["Independent components"])
    assert [key.label for key in picture.legend][:3] == [
        "skewed Y₂",
        "mean of Y₁ given Y₂",
        "variance of Y₁",
    ]
    assert picture.layers["symbols"].columns["text"][:3] == ["ξ₁", "ξ₂", "Ω₁₁"]
    outlines, blocks = picture.layers["outlines"].columns, np.full(8, -1)
    for block, (xs, ys) in enumerate(zip(outlines["xs"][2:], outlines["ys"][2:], strict=True)):
        for x, y in zip(xs.reshape(-1, 7)[:, :4], -ys.reshape(-1, 7)[:, :4], strict=True):
            assert (x.min(), x.max()) == (y.min(), y.max())
            blocks[round(x.min()) : round(x.max())] = block
    assert blocks.tolist() == [1, 0, 2, 1, 0, 1, 0, 0]
    matrix = expected_information(PRESETS["Independent components"])
    np.testing.assert_allclose(matrix[blocks != blocks[:, None]], 0, atol=1e-12)


def test_infinite_information_is_said_in_words():
    picture = drawn(PRESETS["Near-singular"], "centred")
    assert picture.layers["values"].columns["text"][6 * 8 + 6] == "∞"
    assert "∞: infinite information" in [key.label for key in picture.legend]
    assert np.isfinite(picture.layers["cells"].columns["tone"]).all()
    assert picture.table()["skewness2"][6] == "inf"


def test_the_skew_normal_partition_holds_tau_in_cumulant_coordinates():
    point, kept = PRESETS["Independent components"], [0, 2, 1, 4, 6]
    table = drawn(point, "cumulant", "sn").table()
    shown = np.array([table[name] for name in table["parameter"]], dtype=float)
    known = expected_information(point, coordinates="cumulant", tau_known=True)
    np.testing.assert_allclose(shown, known[np.ix_(kept, kept)], atol=1e-10)


@pytest.mark.parametrize("point", [Point(), Point(tau=-9.0), Point(Omega11=1e4), Point(tau=6.0)])
def test_the_text_in_each_cell_is_its_entry_rounded(point):
    picture = drawn(point)
    matrix = expected_information(point)
    scales = np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal())).ravel()
    texts = picture.layers["values"].columns["text"]
    for text, value, scale in zip(texts, matrix.ravel(), scales, strict=True):
        if text == "≈0":
            assert abs(value) < 1e-9 * scale
            continue
        mantissa, _, exponent = text.replace("−", "-").partition("e")
        last_digit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
        assert abs(float(text.replace("−", "-")) - value) <= 0.5001 * last_digit


def test_an_entry_below_the_doubles_is_not_shown_as_zero():
    point = Point(alpha1=0.1, alpha2=0.0, tau=30.0)
    picture = drawn(point)
    assert expected_information(point)[7, 7] == 0
    assert int(picture.layers["values"].columns["text"][-1].partition("e")[2]) < -330


@pytest.mark.parametrize("coordinates", ["direct", "centred", "cumulant"])
@pytest.mark.parametrize("slants", [(2.0, 0.0), (0.0, -2.0), (2.0, 3.0)])
@pytest.mark.parametrize(
    "known", ["xi1", "xi2", "Omega22 tau", "alpha2", "xi", "Omega", "alpha", "Omega alpha"]
)
def test_the_canonical_rows_that_remain_have_the_determinant_or_the_legend_says_why_not(
    known, slants, coordinates
):
    point, known = Point(0.0, 0.0, 1.0, 0.0, 1.0, *slants, 0.5), tuple(known.split())
    options = {"unit_diagonal": False, "canonical": True, "order": "dp", "known": known}
    picture = information_picture(point, Appearance(), coordinates=coordinates, **options)
    mixed = all(slants) and known not in (("xi",), ("Omega",), ("Omega", "alpha"))
    assert any(key.label.startswith("Not faded") for key in picture.legend) == mixed
    if not mixed and (coordinates == "direct" or not all(slants)):
        _, *columns = picture.table().values()
        matrix = np.array(columns, dtype=float)
        wanted = log_det_information(
            point, known=known_in(known, coordinates), coordinates=coordinates
        )
        if wanted < np.inf:
            assert np.linalg.slogdet(matrix)[1] == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize(("tau", "name"), [(0.0, "SN"), (1.0, "SN only at τ = 0")])
def test_the_skew_normal_partition_names_its_block(tau, name):
    picture = drawn(Point(Omega12=0.0, alpha1=0.0, tau=tau), order="sn")
    assert [key.label for key in picture.legend if key.colour] == ["normal", name]
