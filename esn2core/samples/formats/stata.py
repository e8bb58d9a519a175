"""Read Stata files through pandas, keeping both the numeric codes and their value labels."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

from esn2core.errors import InputError
from esn2core.samples.body import check_shape
from esn2core.samples.cells import AS_TEXT, Cell, Row, text_of
from esn2core.samples.formats.decoding import decode

# Up to Stata 12, a file starts with a version byte, a byte-order byte and two constants.
STATA_SIGNATURE = re.compile(rb"<stata_dta>|[f-s][\x01\x02]\x01\x00")
# Text is Unicode from Stata 14 on. Older files use the code page of the computer that wrote them.
_UNICODE = re.compile(rb"<stata_dta><header><release>(?!117)")
_BLOCK_ROWS = 10_000


class StataTable(NamedTuple):
    rows: Iterator[Row]  # the names as line 1, and the observations below
    labels: list[dict[float, str]]  # for each column, by code
    notes: list[str]


def read_stata(content: bytes, encoding: str | None, missing: list[Cell]) -> StataTable:
    """Read the file. A code whose label is listed in `missing` becomes an empty cell."""
    try:
        with warnings.catch_warnings(action="ignore"):
            frame, labels = _read(content)
    except Exception as error:  # a damaged file fails in many ways
        cause = " ".join(str(error).split())[:100]
        raise InputError(
            f"The Stata file cannot be read ({cause}). In Stata, save it with export delimited."
        ) from None
    check_shape(*frame.shape)
    redecoded, notes = ({}, []) if _UNICODE.match(content) else _redecoded(frame, labels, encoding)
    labels = [{code: redecoded.get(text, text) for code, text in each.items()} for each in labels]
    words = set(map(text_of, missing))
    for name, each in zip(frame.columns, labels, strict=True):
        if codes := [code for code, text in each.items() if text in words]:
            frame[name] = frame[name].mask(frame[name].isin(codes))
    return StataTable(_rows(frame, redecoded), labels, notes)


def _read(content: bytes) -> tuple[Any, list[dict[float, str]]]:
    from pandas.io.stata import StataReader

    with StataReader(io.BytesIO(content), convert_categoricals=False) as reader:
        frame, sets = reader.read(), reader.value_labels()
        # pandas does not publish which set of labels each column uses. If its private list is
        # absent, assume that each set has the name of its column, as most do.
        names = getattr(reader, "_lbllist", frame.columns)
    # pandas turns a year (the %ty format) into 1 January of that year, so turn it back.
    dated = [name for name, column in frame.items() if hasattr(_first(column), "year")]
    if dated:
        options = {"convert_categoricals": False, "convert_dates": False, "columns": dated}
        with StataReader(io.BytesIO(content), **options) as reader:
            for name, numbers in reader.read().items():
                if frame[name].dropna().map(lambda date: date.year).eq(numbers.dropna()).all():
                    frame[name] = numbers
    labels = [{float(code): text for code, text in sets.get(name, {}).items()} for name in names]
    return frame, labels


def _first(column: Any) -> Any:
    return next(iter(column.dropna().head(1)), None)


def _redecoded(
    frame: Any, labels: list[dict[float, str]], encoding: str | None
) -> tuple[dict[str, str], list[str]]:
    """Decode again the texts that pandas read as Latin-1, this time in the right code page.

    Return a map from each old text to the new one, and a note if the code page is a guess.
    """
    texts = [*frame.columns, *(text for each in labels for text in each.values())]
    for _, column in frame.items():
        texts += list(column.dropna().unique()) if isinstance(_first(column), str) else []
    non_ascii = [text for text in dict.fromkeys(texts) if not text.isascii()]
    # The dummy first line stops `decode` from mistaking a text for the signature of a file format.
    lines = ["texts", *(re.sub(r"[\r\n]", " ", text) for text in non_ascii)]
    decoded, notes = decode("\n".join(lines).encode("latin-1", "replace"), encoding)
    return dict(zip(non_ascii, decoded.split("\n")[1:], strict=False)), notes


def _rows(frame: Any, redecoded: dict[str, str]) -> Iterator[Row]:
    yield 1, [redecoded.get(name, name) for name in frame.columns]
    for first in range(0, len(frame), _BLOCK_ROWS):
        block = frame.iloc[first : first + _BLOCK_ROWS]
        columns = (_cells(part, redecoded) for _, part in block.items())
        yield from enumerate(zip(*columns, strict=True), first + 2)


def _cells(column: Any, redecoded: dict[str, str]) -> list[Cell]:
    def cell(value: Any) -> Cell:
        if isinstance(value, int | float):
            return float(value)
        text = redecoded.get(value, str(value))
        return text + AS_TEXT if text.isalpha() else text  # in Stata only "" is missing text

    # Convert through text, so that the single-precision 174.9 does not become 174.899994.
    values = column.to_numpy().astype(str).astype(float) if column.dtype == "float32" else column
    pairs = zip(values.tolist(), column.isna(), strict=True)
    return ["" if absent else cell(value) for value, absent in pairs]
