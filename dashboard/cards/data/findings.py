"""The core's findings as HTML, for the cards and the report. Users' text is escaped here."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from dashboard.components import html
from dashboard.notation import SYMBOLS, in_symbols, power_of_ten
from dashboard.state.data.results import BestFit
from esn2core.fitting.frontiers.result import efficiency_note, estimate_cells
from esn2core.parameters import parameter_names

_SIGNS = {" >= ": " ≥ ", " <= ": " ≤ ", " - ": " − ", " * ": " × "}
_MARK = re.compile(r"⟦\d+⟧")
_SLOPE = "slope of "


def typeset(text: str) -> str:
    """The core's words and numbers, written for a terminal, in proper letters and signs."""
    for plain, proper in _SIGNS.items():
        text = text.replace(plain, proper)
    text = re.sub(r"(?<=\d)e([+-]\d+)", lambda m: f" × {power_of_ten(int(m[1]))}", text)
    text = re.sub(r"\bp ([=<]) ", "p\xa0\\1\xa0", text)
    return in_symbols(re.sub(r"(?<!\w)-(?=\d)", "−", text))


def _cell(text: str) -> str:
    if text == "-":
        return "–"
    return re.sub(r"(?<![\d.])\d{4,}", lambda m: f"{int(m[0]):,}", typeset(SYMBOLS.get(text, text)))


def _named(best: BestFit, *parts: str) -> str:
    """Finished HTML, with the user's names in place of their marks."""
    return _MARK.sub(lambda mark: f"<bdi>{escape(best.labels[mark[0]])}</bdi>", "".join(parts))


def plain_text(best: BestFit, text: str) -> str:
    """The core's sentence, typeset and with the user's names, for a place that takes no HTML."""
    return _MARK.sub(lambda mark: best.labels[mark[0]], typeset(text))


def _column_marks(best: BestFit) -> list[str]:
    return [best.marks[name] for name in best.data.columns]


def _note(text: str, css: str = "") -> str:
    return html.paragraph(typeset(text), f"small muted {css}")


def _table(cells: Sequence[Sequence[str]], css: str = "") -> str:
    header, *rows = ([_cell(text) for text in row] for row in cells)
    return html.table(header, rows, css)


def remarks_html(remarks: Iterable[str]) -> str:
    """Text that may quote the user's file, and so is not typeset."""
    text = " ".join(remarks)
    return f'<p class="small muted">{escape(text)}</p>' if text else ""


def _warning(markup: str) -> str:
    return f'<p class="verdict caution"><b>Warning.</b> {markup}</p>'


def verdict_html(best: BestFit) -> str:
    """Warnings that quote the user's file, as any of a frontier's may, are not typeset."""
    if frontier := best.frontier:
        quoting = frontier.warnings
        said = frontier.verdict.removeprefix(" ".join(quoting)).strip()
        rest = html.paragraph(typeset(said), "verdict")
    else:
        findings = best.findings
        quoting = findings.reading_warnings
        warnings = (_warning(html.coloured(typeset(text))) for text in findings.warnings)
        said = html.paragraph(typeset(" ".join(findings.sentences)), "verdict")
        if findings.slopes:
            said = f'<div class="beside">{_table(findings.slopes, "slopes")}{said}</div>'
        rest = _named(best, *warnings, said)
    opening = "".join(_warning(escape(text)) for text in quoting)
    return opening + rest + remarks_html(best.data.notes)


def estimates_html(best: BestFit) -> str:
    """Of a frontier."""
    assert best.frontier
    (_, *header), intercept, *rows = estimate_cells(best.frontier)
    for place, name in enumerate(best.frontier.fit.slope_names):
        rows[place] = (_SLOPE + best.marks[name], *rows[place][1:])
    table = _table([(f"{best.frontier.law} inefficiency", *header), intercept, *rows], "estimates")
    return _named(best, table, _note(efficiency_note(best.frontier)))


def summary_html(best: BestFit) -> str:
    """A column for each of the data's, and below them the sample's shape beside the fit's."""
    findings, k = best.findings, len(best.data.columns)
    cells: dict[str, list[str]] = {}
    for row in findings.rows:
        estimate, low, high = (escape(_cell(text)) for text in row.text)
        span = f' colspan="{k}"' if row.column is None else ""
        cell = f'<td{span}><b>{estimate}</b> <span class="interval">{low} to {high}</span></td>'
        cells.setdefault(row.quantity, []).append(cell)
    names = "".join(f'<th scope="col">{mark}</th>' for mark in _column_marks(best))
    body = "".join(
        f'<tr><th scope="row">{escape(quantity)}</th>{"".join(row)}</tr>'
        for quantity, row in cells.items()
    )
    head = f'<thead><tr><th scope="col">{len(best.data.values):,} rows</th>{names}</tr></thead>'
    table = f'<table class="summary">{head}<tbody>{body}</tbody></table>'
    shape = _table(findings.shape_cells, "shape")
    return _named(best, table, shape, _note(findings.rows_note, "long"))


def direct_html(best: BestFit) -> str:
    findings, marks = best.findings, _column_marks(best)
    locations, scales, slants = (
        [f"{role} of {mark}" for mark in marks] for role in ("location", "spread", "slant")
    )
    scales[1:1] = ["association"] if len(marks) == 2 else []
    described = [*locations, *scales, *slants, "selection"]
    roles = {"": "role"} | dict(zip(parameter_names(len(marks)), described, strict=True))
    cells = [
        (name, roles[name], *rest) if name in roles else ("β", name, *rest)
        for name, *rest in findings.direct
    ]
    table = _table(cells, "direct")
    return _named(best, table, _note(f"{findings.direct_title}. {findings.direct_note}"))


def limit_html(best: BestFit) -> str:
    """Nothing, unless the fit ends at a sharp cut or an exponential part."""
    limit = best.findings.limit
    if limit is None:
        return ""
    words = html.paragraph(typeset(f"At its limit this fit is {limit.description}."))
    cut = html.paragraph(typeset(f"It lies where {limit.cut}."), "cut") if limit.cut else ""
    terms = "".join(
        f"<div><dt>{escape(term.label)}</dt><dd>{escape(_cell(term.text))}</dd></div>"
        for term in limit.terms
    )
    return _named(best, words, cut, f'<dl class="terms">{terms}</dl>')


def models_html(best: BestFit) -> str:
    return _named(best, _table(best.findings.models), _note(best.findings.models_note))
