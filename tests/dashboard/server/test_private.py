"""The overrides still find what they replace, and change nothing that a visitor is sent."""

import subprocess
import sys

import pytest

from dashboard.server.private import override

SCRIPT = """
import json, re
from bokeh.document import Document
from dashboard.app import App
from dashboard.server.private import make_models_cheaper

def sent():
    document = Document()
    document.add_root(App({}).layout.get_root(document))
    text = json.dumps(document.to_json(deferred=False)["roots"])
    return re.sub(r'p[0-9]{4,}|[0-9]{5}(?=")|[0-9a-f-]{32,}', "", text)

before = sent()
make_models_cheaper()
print(len(before), sent() == sent() == before)
"""


def test_cheaper_models_are_the_same_models():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "skips its override" not in done.stderr
    size, same = done.stdout.split()
    assert int(size) > 10_000
    assert same == "True"


class Library:
    def double(self, value):
        return 2 * value


@pytest.mark.parametrize("target", ["gone:Library.double", ":Gone.double", ":Library.gone"])
def test_an_override_of_a_missing_part_logs_one_warning(target, caplog):
    override(__name__ + target, lambda plain: plain)
    assert len(caplog.records) == 1


def test_a_failing_override_is_removed_unless_the_original_fails_too(caplog):
    plain = Library.double
    override(f"{__name__}:Library.double", lambda _: lambda self, value: self._factor * value)
    with pytest.raises(TypeError):
        Library().double(None)
    assert (Library.double is plain, caplog.records) == (False, [])
    assert [Library().double(2), Library().double(3)] == [4, 6]
    assert (Library.double is plain, len(caplog.records)) == (True, 1)
