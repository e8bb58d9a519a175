"""An analysis as JSON, the same from the page and from the command."""

import json
from collections.abc import Sequence

from esn2core import Analysis, Frontier


def analysis_json(analysis: Analysis | Frontier, notes: Sequence[str]) -> str:
    """`notes` are the notes made while reading the file."""
    return json.dumps(analysis.to_dict() | {"notes": notes}, indent=1, allow_nan=False)
