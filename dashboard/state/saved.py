"""Reads the JSON file that the page saved."""

import json
from typing import Any

from dashboard.state.links import parse_query, read_link
from dashboard.state.point import Point
from esn2core import InputError

JSON_FORMAT = "esn2-information"
JSON_VERSION = 1
LARGEST_JSON = 100_000  # bytes
_ADVICE = "Choose one that was exported as “Matrix and settings as JSON”"


def read_json(text: str) -> tuple[dict[str, Any], list[str]]:
    """Like `read_link`, for a saved file. The file's matrix is ignored and computed again."""
    if len(text) > LARGEST_JSON:
        raise InputError("the file is too large to be one that esn2 saved")
    try:
        document = json.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError):
        cause = "is damaged or cut short" if JSON_FORMAT in text else "is not JSON"
        raise InputError(f"the file {cause}. {_ADVICE}") from None
    if not isinstance(document, dict) or document.get("format") != JSON_FORMAT:
        raise InputError(f"the file is JSON, but not in esn2's format. {_ADVICE}")
    if document.get("version") != JSON_VERSION:
        raise InputError(f"this esn2 reads only version {JSON_VERSION} of the format")
    dp: Any = document.get("dp")
    is_numbers = isinstance(dp, list) and all(type(v) in (int, float) for v in dp)
    if not is_numbers or len(dp) not in (4, 8):
        raise InputError("“dp” must be a list of eight numbers, or of four for one variable")
    point = Point.of_dp([float(repr(value)) for value in dp]).checked()
    options = parse_query(str(document.get("link", "")))
    if len(dp) == 4:  # the link holds the hidden values
        values, problems = read_link(options | {"variables": "1"})
        return values | {"point": values["point"].with_univariate(point)}, problems
    values, problems = read_link({k: v for k, v in options.items() if k not in Point._fields})
    return values | {"point": point}, problems
