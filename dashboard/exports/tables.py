"""A card's tables as CSV or LaTeX. They are read from its HTML, so both say what the page says."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from dashboard.exports import latex
from dashboard.exports.spreadsheet import rows_csv
from esn2core import InputError

_NUMBER = re.compile(r"(−?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?)(?: × 10([⁻⁰¹²³⁴-⁹]+))?")
_PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def tables_csv(html: str) -> str:
    """An empty row separates two tables. The card's sentences are left out."""
    rows: list[list[str]] = []
    for table in _parsed(html).iter("table"):
        rows += [[]] * bool(rows) + [[_words(caption)] for caption in table.iter("caption")]
        rows += [list(map(_cell, row)) for row in table.iter("tr")]
    if not rows:
        raise InputError("this card has only sentences, so save it as LaTeX")
    return rows_csv(rows)


def sentences_of(html: str) -> list[str]:
    return [_words(paragraph) for paragraph in _parsed(html).iter("p")]


def tables_latex(html: str, held: str) -> str:
    """The tables and sentences in their order, and then `held`, which says what they are of."""
    return "".join([*_latex(_parsed(html)), latex.note(held)])


def _latex(part: Element) -> Iterator[str]:
    if part.tag == "p":
        yield latex.note(_words(part))
    elif part.tag == "table" or part.get("class") == "tables":  # which stand side by side
        yield from (latex.note(_words(caption)) for caption in part.iter("caption"))
        yield latex.fitted("\\qquad\n".join(map(_tabular, part.iter("table"))))
    else:
        yield from (piece for child in part for piece in _latex(child))


def _tabular(table: Element) -> str:
    cells = [[latex.text(_words(cell)) for cell in row] for row in table.iter("tr")]
    rows = [" & ".join(row) + r" \\" for row in cells]
    rows[0] += r" \hline" * (table.find("thead") is not None)
    columns = "l" + "r" * (max(map(len, cells)) - 1)
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", *rows, r"\end{tabular}"])


def _parsed(html: str) -> Element:
    return fromstring(f"<card>{_NOT_XML.sub(' ', html)}</card>")


def _words(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def _cell(cell: Element) -> str:
    """A number is written so that a spreadsheet reads it as one."""
    words = _words(cell)
    if cell.tag == "td" and cell.find("bdi") is None and (number := _NUMBER.fullmatch(words)):
        return "e".join(filter(None, number.groups())).translate(_PLAIN)
    return words
