"""The whole report on a result, in the order of reading."""

from dataclasses import dataclass
from html import escape

from esn2core.fitting.report import frontier, tables, verdict
from esn2core.fitting.report.cautions import cautions_of, covariate_notes
from esn2core.fitting.report.limit import limit_terms
from esn2core.fitting.report.names import Names
from esn2core.fitting.report.withheld import Withheld
from esn2core.fitting.result import Result
from esn2core.fitting.wording.blocks import Block, Caution, Sentence, Table, as_html, as_text, note
from esn2core.fitting.wording.maximum import NOT_CONVERGED
from esn2core.fitting.wording.text import Text, plain

TITLES = {
    "verdict": "The verdict",
    "estimates": "The frontier's estimates",
    "summary": "Summary, with 95% intervals",
    "direct": "Direct parameters",
    "limit": "The fit at its limit",
    "models": "The three models",
}
_NO_DIRECT = (
    "The direct parameters are left out, since at a limit they only show where the search stopped. "
    "To see them, hold τ or keep α finite with the penalty."
)
_STYLE = (
    ".esn2 {max-width: 48em} .esn2 table {margin: 0.6em 0} .esn2 .small {font-size: 0.9em} "
    ".esn2 :is(th, td) {padding: 0.2em 0.6em; text-align: right} "
    ".esn2 tbody th {text-align: left; font-weight: 400} "
    ".esn2 caption {caption-side: top; text-align: left; font-weight: 600; min-width: 24em} "
    ".esn2 .caution {border-left: 3px solid #d55e00; padding-left: 0.6em}"
)


@dataclass(frozen=True, eq=False)
class Report:
    sections: dict[str, list[Block]]  # by the keys of TITLES
    withheld: Withheld
    tau: Text  # the sentence about the interval of tau
    n: int

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(plain(b.text) for b in self.sections["verdict"] if isinstance(b, Caution))

    @property
    def verdict(self) -> str:
        return " ".join(plain(b.text) for b in self.sections["verdict"] if not isinstance(b, Table))

    def as_text(self) -> str:
        """The report for a terminal. The first title is left out, so that a warning comes first."""
        parts = (part for title, blocks in self._titled() for part in (title, as_text(blocks)))
        return "\n\n".join([*parts][1:])

    def as_html(self) -> str:
        """The report for a notebook. MathJax is turned off, as a name may contain dollar signs."""
        body = "".join(f"<h4>{escape(title)}</h4>{as_html(b)}" for title, b in self._titled())
        style = f"<style>{_STYLE}</style>"
        return f'<div class="esn2 tex2jax_ignore mathjax_ignore">{style}{body}</div>'

    def _titled(self) -> list[tuple[str, list[Block]]]:
        titles = TITLES | {
            "summary": f"Summary of {self.n:,} rows, with 95% intervals",
            "estimates": f"Estimates from {self.n:,} rows",
        }
        return [(titles[key], blocks) for key, blocks in self.sections.items()]


def report_of(result: Result) -> Report:
    evidence, names, withheld = result.evidence, Names.of(result), Withheld.of(result)
    opening: list[Block] = [*cautions_of(result, names, withheld)]
    tau = verdict.tau_sentence(evidence, withheld)
    if evidence.frontier:
        findings = frontier.findings(result, evidence.frontier, withheld)
        rest = {"estimates": frontier.estimates(result, evidence.frontier, names, withheld)}
    else:
        findings = verdict.findings(result, names, withheld)
        opening += tables.slope_tables(evidence, names, withheld)
        rest = {
            "summary": tables.summary(evidence, names, withheld),
            "direct": [] if withheld.direct else tables.direct(result, names, withheld),
            "limit": limit_terms(result.shown, names) + [note(_NO_DIRECT)] * withheld.direct,
            "models": tables.models(result) + [note(tau)] * withheld.tau,
        }
    not_converged = "" if result.fit.converged else NOT_CONVERGED
    sentences = [Sentence(text) for text in (not_converged, *findings) if text]
    sections = {"verdict": [*opening, *sentences, *covariate_notes(result, names)]} | rest
    return Report({key: b for key, b in sections.items() if b}, withheld, tau, result.fit.n)
