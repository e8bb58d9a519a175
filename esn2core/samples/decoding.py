"""From bytes to text: byte-order marks, code pages, and files that are not text at all."""

import codecs
import re

from esn2core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls) or one with a password",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\x1f\x8b": "compressed (gzip, or R's .rds or .RData)",
    b"\xfd7zXZ": "compressed (xz)",
    b"\x93NUMPY": "a binary NumPy array",
    b"PAR1\x15": "a Parquet file",
    b"{\\rtf": "a rich text document",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MARKUP = re.compile(r'\s*(<\?xml|<!doctype|<html|<table|\[\s*[\[{]|\{\s*")', re.IGNORECASE)
_SAVE_AS = "Save the table as CSV or xlsx."
_PROBE = 65_536


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The file's text, with plain line ends and no NUL, and a note if the encoding is a guess."""
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"The file is {kind}, which cannot be read. {_SAVE_AS}")
    notes: list[str] = []
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding:
        text = _decode_as(content, encoding)
    else:
        text, notes = _decode_unmarked(content.removeprefix(codecs.BOM_UTF8))
    text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    if _MARKUP.match(text[:_PROBE]):
        raise InputError(f"The file holds HTML, XML or JSON, which cannot be read. {_SAVE_AS}")
    # Python's csv module writes \r\r\n on Windows unless it is told otherwise.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise InputError(
            f"Line {line} has the byte 0x{content[error.start]:02x}, which is not valid "
            f"{encoding}. Set encoding to the one the file was saved in, or save it as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"encoding must name a text encoding, such as utf-8 or cp1252, not {encoding!r}."
        ) from None


def _decode_unmarked(content: bytes) -> tuple[str, list[str]]:
    probe = content[:_PROBE]
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if max(even, odd) > len(probe) / 4 and min(even, odd) < len(probe) / 50:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
        return _decode_as(content, encoding), [_guessed(encoding)]
    # Fixed-width exports pad text with NUL, so that alone does not make a file binary.
    unpadded = probe.replace(b"\0", b"").decode("latin-1")
    if len(_CONTROL.findall(unpadded)) > len(unpadded) / 50 or len(unpadded) < len(probe) / 4:
        raise InputError(f"The file is binary, not text or an xlsx workbook. {_SAVE_AS}")
    try:
        return content.decode("utf-8"), []
    except UnicodeDecodeError as error:
        start = content.rfind(b"\n", 0, error.start) + 1
        probe += content[max(start, _PROBE) : error.start + 1000][-_PROBE:]
    encoding = _guess_code_page(probe)
    return content.decode(encoding, "replace"), [_guessed(encoding)]


def _guess_code_page(probe: bytes) -> str:
    """The likeliest encoding of text that is not valid UTF-8. Digits read alike in all of them."""
    as_utf8 = probe.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 3 * damaged:
        return "utf-8"
    # Western text has its accents one or two at a time, too few for a statistical guess.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", probe):
        return "cp1252"

    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb'[\r\n\t,;"]', probe) if not word.isascii()]
    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _guessed(encoding: str) -> str:
    return (
        f"The file is not plain UTF-8 and was read as {encoding}. "
        "If the names look wrong, set encoding."
    )
