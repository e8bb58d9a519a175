"""Divides a step into its fields, and notices the lines that were probably meant as fields.

Such a line stays text and gets a warning. It is no error, since prose may start with any word.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from dashboard.cards.readout import READOUTS
from dashboard.components.sliders import CONTROLS

_LONG = ("plots", "setup", "do", "predict", "reveal")  # each runs until the next field
_LISTS = {"controls": (*CONTROLS, "options"), "readout": READOUTS}
_NAMES = (*_LONG, *_LISTS, "answer")
_NOT_PROSE = ("plots", "setup")
_PROSE_LABELS = ("note", "nb", "example", "remark", "source", "step", "steps")
_FIELD = re.compile(rf"({'|'.join(_NAMES)}):(.*)", re.IGNORECASE)
_LABEL = re.compile(r" {0,3}([a-z]+(?:[ -][a-z]+)?) ?:(\s|$)?", re.IGNORECASE)
_WORDS = re.compile(r"\s*\w+(\s*,\s*\w+)*[\s,]*", re.ASCII)
_FINISHED = re.compile(r"(^|[.?!][)”\"*]*)\s*$")
# One value or word, perhaps with a tolerance. Any other line after "Answer:" is a sentence.
_VALUE = r"(\{.*\}|[-−]?[\d.,]*\d ?%?|\w+)"
_MEANT_AS_ANSWER = re.compile(
    rf"\s*({_VALUE}?\s*|\{{[^}}]*|{_VALUE},?\s*\(?(within\b|tolerance\b|±|\+/?-)(\s*\S+){{0,4}}\s*)",
    re.IGNORECASE,
)


@dataclass
class Fields:
    texts: dict[str, str] = field(default_factory=lambda: {"text": ""})
    lists: dict[str, tuple[str, ...]] = field(default_factory=dict)
    answer: str | None = None
    warnings: list[str] = field(default_factory=list)
    has_unknown_field: bool = False


def read_fields(body: str, *, with_answer: bool = True) -> Fields:
    """Without `with_answer`, an Answer line stays in the text, with no number computed."""
    found, current, in_code = Fields(), "text", False
    lines = body.split("\n")
    for index, line in enumerate(lines):
        in_code ^= line.startswith(("```", "~~~"))
        start = _FIELD.match(line)
        name, rest = (start[1].lower(), start[2]) if start else ("", "")
        if name in _LONG:
            if name in found.texts:
                found.warnings.append(f"{name.title()} is given twice, and only the last is used")
            current, found.texts[name] = name, f"{rest}\n"
            continue
        if name in _LISTS and _take_list(found, name, rest):
            continue
        if name == "answer" and not in_code and _is_answer(rest, lines[index + 1 :], current):
            if found.answer is not None:
                found.warnings.append("Answer is given twice, and only the last is used")
            found.answer = rest
            if with_answer:
                continue
            line = line.replace("{", r"\{")
        is_stray = not (name or in_code) and _note_unknown(found, lines, index, current)
        if (name or is_stray) and current in _NOT_PROSE:
            current, line = "text", f"\n{line}"
        found.texts[current] += f"{line}\n"
    found.texts = {name: t if name == "text" else t.strip() for name, t in found.texts.items()}
    return found


def _take_list(found: Fields, name: str, rest: str) -> bool:
    """Whether the line is a list of known names."""
    words, known = rest.replace(",", " ").split(), _LISTS[name]
    unknown = [word for word in words if word not in known and word.lower() != "none"]
    if words and not unknown:
        found.lists[name] = tuple(dict.fromkeys(word for word in words if word in known))
        return True
    if _WORDS.fullmatch(rest):
        close = get_close_matches(unknown[0], known, 1)
        advice = f"Did you mean {close[0]}?" if close else f"It takes none, or {', '.join(known)}"
        found.warnings.append(
            f"{name.title()} has no {unknown[0]}, so the line is shown as text. {advice}"
        )
    return False


def _is_answer(rest: str, following: Sequence[str], current: str) -> bool:
    if not _MEANT_AS_ANSWER.fullmatch(rest):
        return False
    if re.search(r"\bwithin\b", rest, re.IGNORECASE) or current in _NOT_PROSE:
        return True
    runs_on = bool(following and following[0].strip() and not _LABEL.match(following[0]))
    return not runs_on and (current != "reveal" or "{" in rest)


def _note_unknown(found: Fields, lines: Sequence[str], index: int, current: str) -> bool:
    """Whether the line's label resembles a field's name, or stands among the fields."""
    label = _LABEL.match(lines[index])
    if not label:
        return False
    word, before = label[1].lower(), lines[index - 1] if index else ""
    starts_anew = bool(_FINISHED.search(before)) or (
        bool(_FIELD.match(before)) and word != label[1]
    )
    is_usual = word in _PROSE_LABELS
    # "Do" is so short that many words resemble it.
    close = get_close_matches(word, [n for n in _NAMES if n != "do" or n == word], 1, 0.8)
    is_slip = bool(close) and not is_usual and (starts_anew or current in _NOT_PROSE)
    among_fields = any(map(_FIELD.match, [before, *lines[index + 1 : index + 2]])) or (
        current != "text" and bool(before.strip())
    )
    is_invented = label[2] is not None and (
        current in _NOT_PROSE
        or (
            among_fields and starts_anew and label[1].istitle() and " " not in word and not is_usual
        )
    )
    if not (is_slip or is_invented):
        return False
    advice = (
        f"Did you mean “{close[0].title()}:”, at the start of the line?"
        if is_slip
        else f"If it is meant as text, write **{label[1]}:** in bold"
    )
    found.warnings.append(f"“{label[0].rstrip()}” is not a field, so it is shown as text. {advice}")
    found.has_unknown_field = True
    return True
