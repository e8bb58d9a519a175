"""From bytes to text: byte-order marks, code pages, and files that are not text at all."""

import codecs
import re

from esn2core.errors import InputError

_MARKS = {  # UTF-32 first, since its mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_SAVE_AS = "Save the table as CSV or xlsx."
_FROM_R = "In R, read it and save the table with write.csv."
# What each kind of file starts with, and what to do with it.
_OTHER_FORMATS = {
    rb"%PDF-": ("a PDF document", _SAVE_AS),
    rb"\x89PNG|\xff\xd8\xff": ("an image", _SAVE_AS),
    rb"\x1f\x8b": ("an archive in an archive", "Unpack it first."),
    rb"\xfd7zXZ|BZh\d1AY|7z\xbc\xaf|Rar!\x1a": (
        "compressed by xz, bzip2, 7-Zip or RAR",
        f"Unpack it first. If it is an R data file: {_FROM_R}",
    ),
    rb"\x93NUMPY": ("a binary NumPy array", "Load it and save it with numpy.savetxt."),
    rb"PAR1\x15": ("a Parquet file", "Convert it with pandas.read_parquet(...).to_csv(...)."),
    rb"ARROW1\0": ("a Feather file", "Convert it with pandas.read_feather(...).to_csv(...)."),
    rb"\$FL[23]@": ("an SPSS file", "In SPSS, choose File, Export, CSV Data."),
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": (
        "a SAS file",
        "Convert it with PROC EXPORT, or with pandas.read_sas(...).to_csv(...).",
    ),
    rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]": ("an R data file", _FROM_R),
    rb"\{\\rtf": ("a rich text document", _SAVE_AS),
}
# A short header has too few letters for a statistical guess at its code page. Each pattern matches
# what the languages of that code page never write: symbols, mixed scripts or mixed cases in a word,
# and letters where spelling forbids them.
_MISSPELT = {
    "cp1252": r"[\ufffdƒ]|[^\0-~]{3}|\b[À-ÿ]{2}\b|\w[£¥¯¼¾¿Ÿ]|[£¥¯³¹¾Ÿ][^\W\d]|[a-z]¹|[aeiouy][³æ]"
    r"|(?i:[ìù][a-z]|[nv]ì|\bè[^\Wr]|è[aeiouyáíšk]|èn[^e]|[áí]\w*[øè]|ø[áéí]|[bpt]ø[ei]"
    r"|œ(?![iut]|l\b)|óæ|ê[bdgkz]|[ij]ê[^n]|êp[^e]|ñ(?![aeiouáéíóú])|õ\b)",
    "cp1250": r"(?i:[^\0-~áäéěíóôöőúůüűýčďľňřšťžąćęłńśźżđ°µ–]|\b[^\0-~]{2,}\b)",
    "cp1253": r"[^\0-~Ά-ώ°–]|[A-Za-z][Ά-ώ]|[Ά-ώ][A-Za-z]|[ά-ώ][Ά-Ϋ]|[Α-Ω]{2}[ά-ώ]|ς\w|[ΐΰ]|[^αοάό]ϋ"
    r"|\b[Α-Ω]?[α-ω]{4,}\b|\w[βγδζθκλμξπρστφχψΒΓΔΖΘΚΛΜΞΠΡΤΦΧΨΪΫ]\b",
    "cp1251": r"[^\0-~А-яЁёІіЇїЄє°№«»–]|[A-Za-z][Ё-ї]|[Ё-ї][A-Za-z]|[а-ї][Ё-Я]|[Ё-Я]{2}[а-ї]",
}
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "big5"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MARKUP = re.compile(r'\s*(<\?xml|<!doctype|<html|<table|\[\s*[\[{]|\{\s*")', re.IGNORECASE)
_GUESSED = "The file is not plain UTF-8 and was read as {}. If the names look wrong, set encoding."
_PROBE = 65_536


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The file's text, with plain line ends and no NUL, and a note if the encoding is a guess."""
    for signature, (kind, advice) in _OTHER_FORMATS.items():
        if re.match(signature, content):
            raise InputError(f"The file is {kind}, which cannot be read. {advice}")
    notes: list[str] = []
    encoding = encoding or next((_MARKS[mark] for mark in _MARKS if content.startswith(mark)), None)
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
        return _decode_as(content, encoding), [_GUESSED.format(encoding)]
    # Fixed-width exports pad text with NUL, so that alone does not make a file binary.
    unpadded = probe.replace(b"\0", b"").decode("latin-1")
    if len(_CONTROL.findall(unpadded)) > len(unpadded) / 50 or len(unpadded) < len(probe) / 4:
        raise InputError(f"The file is binary, not text or a workbook. {_SAVE_AS}")
    try:
        return content.decode("utf-8"), []
    except UnicodeDecodeError as error:
        start = content.rfind(b"\n", 0, error.start) + 1
        probe += content[max(start, _PROBE) : error.start + 1000][-_PROBE:]
    encoding = _guess_code_page(probe)
    return content.decode(encoding, "replace"), [_GUESSED.format(encoding)]


def _guess_code_page(probe: bytes) -> str:
    """The likeliest encoding of text that is not valid UTF-8.

    It is the first code page of _MISSPELT (Western, Central European, Greek, Cyrillic) with the
    fewest misspelt words. If none fits, charset-normalizer chooses among these and the East Asian
    pages. A word or two can fit several pages. A wrong guess garbles names, but never digits.
    """
    as_utf8 = probe.decode("utf-8", "replace")
    damaged = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 3 * damaged:
        return "utf-8"
    words = [word for word in re.split(rb'[\s,;"]', probe) if not word.isascii()]
    misspelt = {
        page: sum(bool(re.search(pattern, word.decode(page, "replace"))) for word in words)
        for page, pattern in _MISSPELT.items()
    }
    page = min(misspelt, key=misspelt.__getitem__)
    if misspelt[page] <= len(words) / 4 or not re.search(rb"[\x80-\xff]{3}|[\x81-\x90]", probe):
        return page

    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=[*_MISSPELT, *_EAST_ASIAN]).best()
    return best.encoding if best else page
