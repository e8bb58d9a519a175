"""The overrides still find what they replace, and change nothing that a visitor is sent."""

import subprocess
import sys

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
    size, same = done.stdout.split()
    assert int(size) > 10_000
    assert same == "True"
