"""The function that writes every output, and the check that comes before it."""

import errno
import os
import stat
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

from dashboard.cli import main
from dashboard.commands.outputs import checked_folder, checked_outputs
from dashboard.paper.figures import FIGURES
from dashboard.writing import write_file
from esn2core import InputError

resource = pytest.importorskip("resource", reason="these files and limits are those of Unix")
NOBODY = 65534


@contextmanager
def full_disk(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture
def unprivileged():
    """A folder, and a user to whom permissions apply."""
    root = os.getuid() == 0
    if root:
        os.setresuid(NOBODY, NOBODY, 0)
    try:
        with tempfile.TemporaryDirectory(dir="/tmp") as folder:
            yield Path(folder)
    finally:
        if root:
            os.setresuid(0, 0, 0)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("old", [None, b"short", b"long" * 1000], ids=["new", "short", "long"])
@pytest.mark.parametrize("linked", [False, True])
def test_a_full_disk_leaves_the_folder_as_it_was_and_names_the_file(tmp_path, old, linked):
    path = tmp_path / "a"
    if old:
        path.write_bytes(old)
        if linked:
            (tmp_path / "b").hardlink_to(path)
    before = contents(tmp_path)
    with pytest.raises(OSError, match="could not be written") as raised, full_disk(100):
        write_file(path, b"x" * 100_000)
    assert (raised.value.errno, raised.value.filename) == (errno.EFBIG, str(path))
    assert contents(tmp_path) == before


def test_an_interruption_leaves_the_folder_as_it_was(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_file(tmp_path / "a", "new")
    assert contents(tmp_path) == {"a": b"old"}


def test_links_stay_links(tmp_path):
    (tmp_path / "soft").symlink_to("file")
    for text in ("made through a broken link", "replaced"):
        write_file(tmp_path / "soft", text)
        assert (tmp_path / "file").read_text() == text
    (tmp_path / "hard").hardlink_to(tmp_path / "file")
    write_file(tmp_path / "hard", "τ")
    assert contents(tmp_path) == dict.fromkeys(["soft", "hard", "file"], "τ".encode())
    assert (tmp_path / "soft").is_symlink()


def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode_and_owner(tmp_path):
    path, before = tmp_path / ("a" * 255), os.umask(0o027)
    try:
        write_file(path, "first")
    finally:
        os.umask(before)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    path.chmod(0o604)
    for owner in (os.getuid(), os.getuid() or NOBODY):
        os.chown(path, owner, -1)
        os.utime(path, (0, 0))
        write_file(path, "second")
        found = path.stat()
        assert (stat.S_IMODE(found.st_mode), found.st_uid, found.st_size) == (0o604, owner, 6)
        assert found.st_mtime > 0


def test_a_read_only_file_is_refused(unprivileged):
    path = unprivileged / "a"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="Permission denied"):
        checked_outputs({"It": path})
    with pytest.raises(PermissionError):
        write_file(path, "new")
    assert contents(unprivileged) == {"a": b"old"}


def test_a_read_only_folder_takes_no_new_file_but_its_files_can_be_written(unprivileged):
    (unprivileged / "a").write_text("older")
    unprivileged.chmod(0o555)
    write_file(checked_folder("It", unprivileged, ["a"]) / "a", "new")
    for folder in (unprivileged, unprivileged / "new"):
        with pytest.raises(InputError, match="cannot be written"):
            checked_folder("It", folder, ["b"])
    assert contents(unprivileged) == {"a": b"new"}


def test_a_named_pipe_is_opened_only_to_be_written(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    checked_outputs({"It": pipe})  # with no reader yet, opening it would block
    with ThreadPoolExecutor() as pool:
        read = pool.submit(pipe.read_bytes)
        write_file(pipe, b"x" * 200_000)
    assert (read.result(), pipe.is_fifo()) == (b"x" * 200_000, True)


def test_a_descriptor_of_a_file_receives_the_text(tmp_path):
    with (tmp_path / "a").open("w+") as file:
        write_file(Path(f"/dev/fd/{file.fileno()}"), "text")
        assert file.read() == "text"


def test_standard_output_is_appended_to(tmp_path):
    (log := tmp_path / "log").write_text("before ")
    script = "from dashboard.writing import *; write_file(Path('/dev/stdout'), 'text '); print(1)"
    with log.open("a") as output:
        subprocess.run([sys.executable, "-c", script], stdout=output, check=True)
    assert log.read_text() == "before text 1\n"


@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("plot density ~/a.svg", "a.svg"),
        ("figures ~ --format pdf", "figure-01.pdf"),
        ("figures ~", "figure-01.csv"),
        ("demo ~/a.html --vary xi1", "a.html"),
        ("course ~", "first.html"),
        ("fit ../y.csv --report ~/a.html", "a.html"),
        ("fit ../y.csv --frontier cost --efficiencies ~/a.csv", "a.csv"),
    ],
)
def test_every_command_checks_its_file_and_keeps_it_on_a_full_disk(
    command, file, tmp_path, monkeypatch, capsys
):
    (home := tmp_path / "home").mkdir()
    (tmp_path / "first.md").write_text("# First\n\n## One\n\nControls: none\n")
    (tmp_path / "y.csv").write_text("y\n" + "\n".join(str(1.1**i) for i in range(30)))
    monkeypatch.setattr("dashboard.lessons.reading._BUILT_IN", tmp_path)
    monkeypatch.setattr("dashboard.paper.offline.FIGURES", {1: FIGURES[1]})
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.chdir(home)
    (home / file).mkdir()
    assert main(command.split()) == 1
    assert f"cannot be written to '{home / file}': it is a folder." in capsys.readouterr().err
    (home / file).rmdir()
    (home / file).write_bytes(old := b'<meta name="generator" content="esn2 0.4.0 lesson">')

    def no_space(_):
        raise OSError(errno.ENOSPC, "No space")

    monkeypatch.setattr(os, "fsync", no_space)
    assert main(command.split()) == 1
    printed = capsys.readouterr().err
    assert printed.endswith(f"esn2: The file could not be written (No space): '{home / file}'\n")
    assert "\r" not in printed  # no progress bar
    assert contents(home) == {file: old}
