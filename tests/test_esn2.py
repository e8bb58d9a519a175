import subprocess
import sys

import pytest

import esn2.notebook
from dashboard import notebook

BESIDE_THEIR_OWN = """
{before}
import holoviews as hv
from bokeh.document import Document
from pyviz_comms import Comm

from esn2 import notebook

assert hv.render(notebook.plot("density"), backend="bokeh").renderers
assert notebook.app("view=learn").get_root(Document(), comm=Comm()).references()
from esn2 import figure

figure("density").savefig("density.svg")
print("drawn")
import dashboard
print(dashboard.OWNER)
"""


def test_both_names_give_the_same_functions():
    assert (esn2.notebook.app, esn2.notebook.plot) == (notebook.app, notebook.plot)


@pytest.mark.parametrize(
    ("before", "printed"), [("", "drawn ran user"), ("import dashboard", "ran drawn user")]
)
def test_a_users_own_dashboard_module_is_left_alone(tmp_path, before, printed):
    (tmp_path / "dashboard.py").write_text("print('ran')\nOWNER = 'user'\n")
    script = BESIDE_THEIR_OWN.format(before=before)
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.split() == printed.split(), done.stderr
    assert "Traceback" not in done.stderr


def test_the_package_runs_as_the_command_and_knows_its_version(tmp_path):
    (tmp_path / "dashboard.py").write_text("raise SystemExit('the user`s')")
    command = [sys.executable, "-m", "esn2", "--version"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["esn2", esn2.__version__], done.stderr
