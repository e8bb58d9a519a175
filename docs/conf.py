"""Build the manual with: sphinx-build -W docs build/manual"""

from pathlib import Path

from sphinx.application import Sphinx

import esn2
from dashboard.cli import main

project = "esn2"
release = esn2.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxarg.ext"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 3
default_role = "py:obj"
smartquotes = False  # or --columns would get a dash
autodoc_typehints = "none"  # the docstrings give the types, with the shapes
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False

_DEMO = "--link Omega12=0&alpha1=3&alpha2=0&tau=0 --plots density det-alpha --vary alpha1"


def _add_recordings(app: Sphinx, error: Exception | None) -> None:
    """The first page shows the demo, and links to the course."""
    if error or app.builder.format != "html":
        return
    folder = Path(app.outdir)
    demo = ["demo", str(folder / "demo.html"), *_DEMO.split()]
    if main(demo) or main(["course", str(folder / "course")]):
        raise RuntimeError("The demo or the course could not be recorded.")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _add_recordings)
