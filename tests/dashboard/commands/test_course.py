"""`esn2 course` and `esn2 demo`. The browser's tests look at what they write."""

import shutil

import pytest

from dashboard.cli import main
from dashboard.lessons import reading
from dashboard.paper import offline
from dashboard.recording import course

OWN = "# Mine\n\n## Only\n\nControls: pin\nPredicts: What?\nDo: Try [5](set:alpha1=5).\n"


@pytest.fixture
def lessons(tmp_path, monkeypatch):
    """A teacher's folder, after one short built-in lesson."""
    for name in ("built-in", "own"):
        (tmp_path / name).mkdir()
    (tmp_path / "built-in/1-first.md").write_text("# First\n\n## One\n\nControls: none\n")
    (tmp_path / "own/mine.md").write_text(OWN)
    monkeypatch.setattr(reading, "_BUILT_IN", tmp_path / "built-in")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "own"


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_course_has_a_page_for_each_lesson_and_says_what_it_left_out(lessons, capsys):
    assert main(["course", "new/site", "--lessons", "own"]) == 0
    assert files(lessons.parent / "new/site") == ["1-first.html", "index.html", "mine.html"]
    printed = capsys.readouterr()
    assert printed.out.strip().endswith("index.html")
    assert "mine.md, line 3: the step leaves out the control pin." in printed.err
    assert "mine.md, line 6: " in printed.err
    assert "Predicts" in printed.err
    assert "100%" not in printed.err


def test_a_terminal_shows_the_progress(lessons, capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert main(["course", "site"]) == 0
    assert "100%" in capsys.readouterr().err


def test_an_emptied_page_is_written_again(lessons):
    (lessons / "1-first.html").touch()
    assert main(["course", "own"]) == 0
    assert "First" in (lessons / "1-first.html").read_text("utf-8")


def test_the_papers_figures_replace_only_their_own_page(lessons, capsys, monkeypatch):
    monkeypatch.setattr(offline, "FIGURES", {1: offline.FIGURES[1]})
    assert main(["course", "site"]) == 0
    (page := lessons / "index.html").write_text("<h1>My page</h1>")
    for folder in ("own", "site"):
        assert main(["figures", folder]) == 1
        assert "would be overwritten" in capsys.readouterr().err
    assert (files(lessons), page.read_text()) == (["index.html", "mine.md"], "<h1>My page</h1>")
    page.write_text(  # as version 0.4 began it
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">'
        "<title>The paper's 16 figures, recomputed</title>"
    )
    assert [main([command, "own"]) for command in ("figures", "figures", "course")] == [0, 0, 1]


def test_a_second_run_deletes_nothing_and_names_a_page_that_is_no_longer_linked(lessons, capsys):
    site = lessons.parent / "site"
    assert main(["course", "site", "--lessons", "own"]) == 0
    (site / "notes.html").write_text("mine")
    capsys.readouterr()
    assert main(["course", "site"]) == 0
    assert files(site) == ["1-first.html", "index.html", "mine.html", "notes.html"]
    printed = capsys.readouterr().err
    assert ("mine.html is from an earlier course" in printed, "notes" in printed) == (True, False)


def test_a_course_overwrites_no_file_of_the_teachers(lessons, capsys):
    (lessons / "index.html").write_text("<h1>My page</h1>")
    assert main(["course", "own"]) == 1
    assert "is not part of an esn2 course" in capsys.readouterr().err
    assert files(lessons) == ["index.html", "mine.md"]
    assert (lessons / "index.html").read_text() == "<h1>My page</h1>"


@pytest.mark.parametrize(
    ("arguments", "extra", "cause"),
    [
        ("site --max-mb 0.1", None, "and the limit is 0.1 MB"),
        ("site --lessons nowhere", None, "There is no folder nowhere"),
        ("own/mine.md/site", None, "is a file"),
        ("site --lessons own", "Index.md", "the same file as the contents page"),
    ],
)
def test_a_course_is_refused_before_it_starts(
    lessons, capsys, monkeypatch, arguments, extra, cause
):
    monkeypatch.setattr(course, "record", None)
    if extra:
        shutil.copy(lessons / "mine.md", lessons / extra)
    assert main(["course", *arguments.split()]) == 1
    assert cause in capsys.readouterr().err
    assert files(lessons.parent) == ["built-in", "own"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.pdf --vary tau", "must end in .html"),
        ("none/a.html --vary tau", "its folder does not exist"),
        ("a.html --vary tau --plots densty", "There is no plot 'densty'"),
        ("a.html --vary tau --plots readout", "from 1 to 4 plots"),
        ("a.html --vary kurtosis", "no slider 'kurtosis' in direct coordinates"),
        ("a.html --vary tau alpha1 alpha2", "one slider, or two"),
        ("a.html --vary xi1 --plots matrix", "ξ₁ changes none of these plots"),
        ("a.html --vary tau --plots experiment", "Run would have to be computed at every stop"),
        ("a.html --vary tau --plots sample --link source=upload", "holds no uploaded file"),
        ("a.html --vary tau --link tau=99", "the link cannot be used"),
        ("a.html --vary tau --max-mb 1", "and the limit is 1 MB"),
    ],
)
def test_a_demo_is_refused_with_its_cause(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert main(["demo", *arguments.split()]) == 1
    assert cause in capsys.readouterr().err
    assert files(tmp_path) == []
