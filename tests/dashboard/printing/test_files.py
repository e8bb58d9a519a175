"""The files of the command and of the page, read back by other libraries."""

import base64
import io
import pickle
import re
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from pypdf import PdfReader

import esn2
from dashboard.app import App
from dashboard.cards.enlarging import cards_in
from dashboard.cli import main
from dashboard.jobs.queue import QUEUE, Job
from dashboard.printing.figure import task
from dashboard.state.links import parse_query
from tests.dashboard.fits import fit_now

LINK = "http://localhost:5006/?alpha2=0.5&tau=-1.25&known=xi&zoom=alpha1:-3:3"


def plot(path, *options, name="det-alpha"):
    assert main(["plot", name, str(path), *options]) == 0
    return path


def test_a_pdf_has_its_size_real_text_embedded_fonts_and_a_link_that_makes_it_again(tmp_path):
    options = "--size", "4", "2.5", "--font-size", "7", "--title", r"\$5 $\beta$"
    first = plot(tmp_path / "a.pdf", "--link", LINK, *options)
    document = PdfReader(first)
    (page,) = document.pages
    assert [float(side) for side in page.mediabox] == [0, 0, 288, 180]
    text = "".join(page.extract_text().split())
    for words in ("$5", "β", "τ = −1.25", "ξ known", "Ω₁₂ = 0.6", "α₂ = 0.5", "det I"):
        assert words.replace(" ", "") in text
    fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    assert {font["/Subtype"] for font in fonts} == {"/Type0"}
    assert all("/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts)
    assert document.metadata.creator.endswith("esn2 plot det-alpha --size 4 2.5 --font-size 7")
    again = plot(tmp_path / "b.pdf", "--link", document.metadata.subject, *options)
    assert again.read_bytes() == first.read_bytes()


def test_an_svg_embeds_every_letter_that_it_uses_and_no_bitmap(tmp_path):
    file = plot(tmp_path / "a.SVG", "--link", LINK, "--title", r"$\mathbb{R}^k$", name="matrix")
    drawing = ElementTree.parse(file).getroot()
    texts = [text for node in drawing.iterfind(".//{*}text") for text in node.itertext()]
    used = set(map(ord, "".join(texts).replace("\n", "")))
    fonts = re.findall(r"base64,([^)]*)", file.read_text("utf-8"))
    held = {
        code for font in fonts for code in TTFont(io.BytesIO(base64.b64decode(font))).getBestCmap()
    }
    assert set(map(ord, "ξΩατ₁₂ℝ")) <= used <= held
    assert drawing.find(".//{*}image") is None
    assert parse_query(drawing.findtext(".//{*}description"))["tau"] == "-1.25"


def test_a_png_has_its_resolution_and_link(tmp_path):
    with Image.open(plot(tmp_path / "a.png", "--link", "text=large&tau=2")) as image:
        assert image.size == (2550, 1800)
        assert parse_query(image.text["Description"])["tau"] == "2"


def test_a_bitmap_too_large_for_memory_is_refused_but_the_same_pdf_is_not(tmp_path, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=10**8))
    figure = esn2.figure("density", size=(50, 50))
    with pytest.raises(ValueError, match="need 3,600 MB of memory"):
        figure.savefig(tmp_path / "a.png")
    figure.savefig(tmp_path / "a", dpi=10)
    figure.savefig(tmp_path / "b.pdf")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.png", "b.pdf"]
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == (500, 500)


def test_the_papers_figures_are_written_under_their_numbers(tmp_path):
    assert main(["figures", str(tmp_path / "new"), "--format", "pdf"]) == 0
    files = sorted((tmp_path / "new").iterdir())
    assert [file.name for file in files] == [f"figure-{n:02}.pdf" for n in range(1, 17)]
    assert [PdfReader(file).metadata.title for file in files] == [
        f"Figure {n}" for n in range(1, 17)
    ]
    text = "".join(PdfReader(files[3]).pages[0].extract_text().split())
    assert all(words in text for words in ("τ=−2", "τ=0", "τ=2", "α₂=0", "Ω₁₂=0.4"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["plot", "pie", "a.pdf"], "one of density, selection"),
        (["plot", "density", "a.jpg"], ".pdf or .svg or .png"),
        (["plot", "density", "none/a.pdf"], "folder does not exist"),
        (
            ["plot", "density", "a.pdf", "--link", "taw=1"],
            "taw is not a link key. The keys are xi1",
        ),
        (["plot", "atlas", "a.pdf", "--link", "maps=x"], "det, eigenvalue, n"),
        (["plot", "density", "a.pdf", "--link", "tau=99"], "between −30 and 30"),
        (["plot", "fitted", "a.pdf", "--link", "source=upload"], "no uploaded file"),
        (["plot", "correlations", "a.pdf", "--link", "alpha1=0&alpha2=0"], "no inverse"),
        (["plot", "density", "a.pdf", "--size", "nan", "3"], "from 1 to 50 inches"),
        (["plot", "density", "a.pdf", "--size", "1", "1"], "no room"),
        (["plot", "density", "a.pdf", "--font-size", "0"], "from 4 to 72"),
        (["plot", "density", "a.pdf", "--title", r"$\nosuch$"], r"Unknown symbol: \nosuch"),
        (["figures", "out", "--format", "pdf", "--size", "1", "1"], "no room"),
        (["figures", "out", "--size", "3", "3"], "pdf, svg, png"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(
    arguments, cause, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 1
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def submitted(monkeypatch):
    """The jobs that a page starts, each with its arguments. None of them runs."""
    jobs = []

    def submit(name, *arguments):
        jobs.append((Job(), pickle.dumps(arguments)))
        return jobs[-1][0]

    monkeypatch.setattr(QUEUE, "submit", submit)
    monkeypatch.setattr("panel.io.PeriodicCallback.start", lambda timer: None)
    return jobs


def finish(app, job, arguments):
    job.result = task(None, *pickle.loads(arguments))
    job.finished.set()
    app.visit.figures._jobs["figure"]._on_poll(job)


def test_the_page_saves_in_turn_the_files_that_its_link_gives(submitted, monkeypatch):
    app, saved = App({"view": "singularity", "tau": "-2", "known": "xi"}), {}
    monkeypatch.setattr(app.visit.browser, "save_bytes", saved.__setitem__)
    atlas, spectrum, *_ = cards_in(app)
    for card in (atlas, spectrum):
        card._received({"save": "pdf"})
    for count, name in enumerate(("atlas", "eigenvalues"), start=1):
        assert len(submitted) == count
        assert b"dashboard" not in submitted[-1][1]
        finish(app, *submitted[-1])
        file = io.BytesIO()
        esn2.figure(name, link=app.visit.browser.query).savefig(file, format="pdf")
        assert saved[f"esn2-{name}.pdf"] == file.getvalue()


def test_a_plot_that_cannot_be_drawn_is_a_notice_and_no_job(submitted, monkeypatch):
    query = {"view": "singularity", "singularity_part": "cost", "alpha1": "0", "alpha2": "0"}
    app, notices = App(query), []
    monkeypatch.setattr(app.visit.browser, "notify", notices.append)
    next(c for c in cards_in(app) if c.content.key == "correlations")._received({"save": "png"})
    assert (submitted, notices[0][:19]) == ([], "Not saved: At α = 0")


def test_a_fit_that_is_out_of_date_states_its_own_options_and_has_no_link():
    app = App({"view": "data", "data_part": "fit", "n": "40"})
    fit_now(app)
    card = next(card for card in cards_in(app) if card.content.key == "fitted")
    assert "n=40" in card.content.for_print().sheet().link
    app.state.fit_tau = "held"
    sheet = card.content.for_print().sheet()
    assert (sheet.link, "τ free" in sheet.held) == ("", True)
