"""A step's `Answer:` line, and the range of numbers that it accepts."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from dashboard.lessons.quantities import Number
from dashboard.notation import read_number, significant
from esn2core import InputError

_USUAL_TOLERANCE = "10%"
_COMPUTED = r"\{\{[^{}]*\}\}"
_VALUE = rf"{_COMPUTED}|10[⁻⁰¹²³⁴-⁹]+|[-−+]?[\d.,]*\d(?:e[-+]?\d+| ?× ?10[⁻⁰¹²³⁴-⁹]+)?(?: ?%)?"
_WITHIN = r"(?:\bwithin\b|\btolerance\b|±|\+/?-)"
_LINE = re.compile(
    rf"(?:about )?(?P<value>{_VALUE})(?: ?/ ?(?P<divisor>{_VALUE}))?(?: (?P<unit>[^\W\d]+))??"
    rf"(?:,? ?\(?{_WITHIN} ?(?P<tolerance>.+?)\)?)?\.?",
    re.IGNORECASE,
)
_FACTOR = re.compile(r"a factor of ", re.IGNORECASE)
# Students see the warnings on the served page, so this one does not quote the answer.
_FORM = "write it as “Answer: {{ name }} within 10%” or “Answer: 64 within 2”"


@dataclass(frozen=True)
class Answer:
    """Any number from `low` to `high` is right. The texts are plain."""

    low: float
    high: float
    text: str  # the value, as a lesson prints it
    tolerance: str  # such as "20%" or "a factor of 2"
    is_share: bool = False  # so it may be typed as a percentage
    unit: str = ""  # a word that may follow the number


def is_meant_as_number(line: str) -> bool:
    """Any other line after "Answer:" is a sentence."""
    if re.search(_WITHIN, line, re.IGNORECASE) or _LINE.fullmatch(" ".join(line.split())):
        return True
    return "{" in line and len(re.sub(r"\{.*\}?", "", re.sub(_COMPUTED, "", line)).split()) < 2


def read_answer(line: str, compute: Callable[[str], Number]) -> Answer:
    """`line` follows "Answer:", and `compute` gives the number in a pair of double braces."""

    def value_of(text: str) -> Number:
        return compute(text) if text.startswith("{") else _written(text)

    if not (parts := _LINE.fullmatch(" ".join(line.split()))):
        raise InputError(_FORM)
    unit = (parts["unit"] or "").lower()
    if unit in ("k", "thousand", "million", "billion"):
        raise InputError("write the number in full")
    number = value_of(parts["value"] + "%" * (unit == "percent" and parts["value"][0] != "{"))
    if parts["divisor"]:
        divisor = value_of(parts["divisor"])
        ratio = number.value / divisor.value if divisor.value else math.nan
        written = f"{number.text}/{divisor.text}"
        number = Number(ratio, significant(ratio, 2) if "{" in line else written)
    tolerance = (parts["tolerance"] or _USUAL_TOLERANCE).removesuffix(f" {parts['unit']}")
    ends, tolerance = _ends(number, tolerance, is_written="{" not in parts["value"])
    if not all(map(math.isfinite, ends)):
        raise InputError("its value is not a finite number")
    with suppress(InputError):  # the value is revealed after rounding, and must then be right too
        ends.append(_written(number.text).value)
    return Answer(
        min(ends), max(ends), number.text, tolerance, number.is_share, unit * (unit != "percent")
    )


def _written(text: str) -> Number:
    try:
        value = read_number(text.removesuffix("%"))
    except InputError:
        raise InputError(f"{_FORM}, with a point for decimals") from None
    return Number(value / 100, text, is_share=True) if text.endswith("%") else Number(value, text)


def _ends(number: Number, tolerance: str, is_written: bool) -> tuple[list[float], str]:
    """The two ends, and the tolerance as a student should read it."""
    value = number.value
    if words := _FACTOR.match(tolerance):
        if (factor := read_number(tolerance[words.end() :])) < 1:
            raise InputError("the factor must be at least 1")
        return [value / factor, value * factor], tolerance
    size = re.sub(r" ?(%|(percentage )?points?)$", "", tolerance)
    if (margin := read_number(size)) < 0:
        raise InputError("the tolerance must not be negative")
    if tolerance.endswith("%"):
        margin *= abs(value) / 100
        tolerance += " of the share" * number.is_share
    elif number.is_share and (is_written or margin >= 1 or size != tolerance):
        margin, tolerance = margin / 100, f"{size} percentage point{'s' * (margin != 1)}"
    return [value - margin, value + margin], tolerance
