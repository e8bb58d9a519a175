"""Figures among the user's own Matplotlib settings, pages and threads."""

import io
import pickle
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from pypdf import PdfReader

import esn2

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("own", [True, False], ids=["our figure", "their axes"])
@pytest.mark.parametrize(
    "theirs",
    [
        {"pdf.fonttype": 3},
        {"pdf.fonttype": 42},
        {"pdf.use14corefonts": True},
        {"text.usetex": True},
        {"font.family": "cmr10", "axes.formatter.use_mathtext": True},
    ],
    ids=str,
)
def test_a_page_of_a_longer_pdf_has_its_minus_signs_and_greek_letters(own, theirs):
    file = io.BytesIO()
    with matplotlib.rc_context(theirs), PdfPages(file) as pages:
        ax = None if own else Figure(layout="constrained").subplots()
        pages.savefig(esn2.figure("det-alpha", ax=ax))
    text = "".join(PdfReader(file).pages[0].extract_text().split())
    assert all(words in text for words in ("τ=−2", "Ω₁₂=0.6", "10⁻"))


def test_threads_write_the_same_files_as_one_thread():
    def saved(kind):
        file = io.BytesIO()
        esn2.figure("det-alpha", title=r"$\tau^2$").savefig(file, format=kind, dpi=50)
        return file.getvalue()

    kinds, before = ["pdf", "svg", "png"], matplotlib.rcParams.copy()
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(saved, 2 * kinds)) == 2 * list(map(saved, kinds))
    assert matplotlib.rcParams.copy() == before


@pytest.mark.parametrize("name", ["det-alpha", "atlas", "density", "matrix"])
def test_a_file_does_not_depend_on_what_the_figure_saved_before(name):
    figure = esn2.figure(name)

    def saved(kind):
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=50)
        return file.getvalue()

    serial = list(map(saved, kinds := ["pdf", "svg", "png"]))
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(saved, kinds[::-1])) == serial[::-1]


def test_another_thread_has_its_own_settings_while_a_figure_is_saved():
    seen = []

    class Witness(Artist):
        def draw(self, renderer):
            with ThreadPoolExecutor() as pool:
                theirs = pool.submit(matplotlib.rcParams.get, "pdf.fonttype").result()
            seen.append((matplotlib.rcParams["pdf.fonttype"], theirs))

    figure = esn2.figure("density")
    figure.add_artist(Witness())
    figure.savefig(io.BytesIO(), format="pdf")
    assert set(seen) == {(42, 3)}


@pytest.mark.parametrize("own", [True, False])
def test_a_figure_can_be_pickled(own):
    figure = esn2.figure("density", ax=None if own else Figure().subplots())
    copy, file = pickle.loads(pickle.dumps(figure)), io.BytesIO()
    copy.axes[0].set_title("copied")
    copy.savefig(file, format="pdf")
    assert "copied" in PdfReader(file).pages[0].extract_text()
