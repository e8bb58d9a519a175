"""A step's `Answer:` line, and the range of numbers that it accepts."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from dashboard.lessons.quantities import Number
from dashboard.notation import quoted, read_number, significant
from esn2core import InputError

_USUAL_TOLERANCE = "10%"
_COMPUTED = r"\{\{[^{}]*\}\}"
_LINE = re.compile(
    rf"(?:(?P<computed>{_COMPUTED})(?:\s*/\s*(?P<divisor>{_COMPUTED}))?|(?P<written>\S+))"
    r"(?:,?\s+within\s+(?P<tolerance>.+?)\.?)?",
    re.IGNORECASE,
)
_FACTOR = re.compile(r"a\s+factor\s+of\s+", re.IGNORECASE)
_FORM = "write it as “Answer: {{ name }} within 10%” or “Answer: 64 within 2”"


@dataclass(frozen=True)
class Answer:
    """Any number from `low` to `high` is right. The texts are plain."""

    low: float
    high: float
    text: str  # the value, as a lesson prints it
    tolerance: str  # such as "20%" or "a factor of 2"
    is_share: bool = False  # so it may be typed as a percentage


def read_answer(line: str, compute: Callable[[str], Number]) -> Answer:
    """`line` follows "Answer:", and `compute` gives the number in a pair of double braces."""
    parts = _LINE.fullmatch(line.strip())
    # Older lessons may state "Answer: 42" as text, so a written number needs its tolerance.
    if not parts or (parts["written"] and not parts["tolerance"]):
        raise InputError(_FORM)
    number = compute(parts["computed"]) if parts["computed"] else _written(parts["written"])
    if parts["divisor"]:
        divisor = compute(parts["divisor"]).value
        ratio = number.value / divisor if divisor else math.nan
        number = Number(ratio, significant(ratio, 2))
    tolerance = " ".join((parts["tolerance"] or _USUAL_TOLERANCE).split())
    low, high = sorted(_ends(number.value, tolerance))
    if not (math.isfinite(low) and math.isfinite(high)):
        raise InputError(f"its value is {quoted(number.text)}, which cannot be checked")
    return Answer(low, high, number.text, tolerance, number.is_share)


def _written(text: str) -> Number:
    if text.endswith("%"):
        return Number(read_number(text[:-1]) / 100, text, is_share=True)
    return Number(read_number(text), text)


def _ends(value: float, tolerance: str) -> tuple[float, float]:
    if words := _FACTOR.match(tolerance):
        if (factor := read_number(tolerance[words.end() :])) < 1:
            raise InputError("the factor must be at least 1")
        return value / factor, value * factor
    if (margin := read_number(tolerance.removesuffix("%"))) < 0:
        raise InputError("the tolerance must not be negative")
    if tolerance.endswith("%"):
        margin *= abs(value) / 100
    return value - margin, value + margin
