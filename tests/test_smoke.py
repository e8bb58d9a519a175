"""Each dependency at work once. CI also runs this at the lowest versions that we declare."""

import base64
import io
import pkgutil
import re
from importlib import import_module

import pytest
from bokeh.core.validation import check_integrity
from bokeh.document import Document
from bokeh.models import Plot
from fontTools.ttLib import TTFont

import dashboard
import esn2core
from dashboard.app import App
from dashboard.cli import main
from dashboard.state.options import State

SCRIPTS = ("dashboard.main", "dashboard.__main__")  # these run when imported


@pytest.mark.parametrize("package", [esn2core, dashboard], ids=lambda package: package.__name__)
def test_every_module_imports(package):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if module.name not in SCRIPTS:
            assert import_module(module.name).__doc__


@pytest.mark.parametrize("view", State.param.view.objects)
def test_every_view_builds(view, caplog):
    root = App({"view": view}).layout.get_root(Document())
    assert list(root.select({"type": Plot}))
    assert check_integrity(root.references()).error == []
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []


def test_a_file_is_read_and_fitted(tmp_path, capsys):
    y = esn2core.ESN(0, 1, 3).rvs(50, random_state=0)
    (tmp_path / "y.csv").write_text("Größe\n" + "\n".join(map(str, y.ravel())), "cp1252")
    assert main(["fit", str(tmp_path / "y.csv")]) == 0
    assert f"{esn2core.fit(y).loglik:.3f}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "file", "start"),
    [("density", "a.pdf", b"%PDF"), ("matrix", "a.svg", b"<?xml"), ("atlas", "a.png", b"\x89PNG")],
)
def test_a_figure_is_written(tmp_path, name, file, start):
    assert main(["plot", name, str(tmp_path / file)]) == 0
    assert (tmp_path / file).read_bytes().startswith(start)


def test_the_fonts_in_an_svg_keep_their_copyright_and_licence(tmp_path):
    assert main(["plot", "density", str(tmp_path / "a.svg"), "--title", r"$\tau$"]) == 0
    fonts = re.findall(r"base64,([^)]*)", (tmp_path / "a.svg").read_text("utf-8"))
    assert len(fonts) == 2  # upright and oblique
    for font in fonts:
        names = TTFont(io.BytesIO(base64.b64decode(font)))["name"]
        assert "Copyright" in names.getDebugName(0)
        assert "Permission is hereby granted" in names.getDebugName(13)
