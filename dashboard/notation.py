"""How numbers and symbols are written for people, and read back from what they type."""

import math
import re
from unicodedata import normalize

from esn2core import InputError
from esn2core.fitting.wording.text import SUPERSCRIPTS

SYMBOLS = {
    "xi1": "ξ₁",
    "xi2": "ξ₂",
    "Omega11": "Ω₁₁",
    "Omega12": "Ω₁₂",
    "Omega22": "Ω₂₂",
    "alpha1": "α₁",
    "alpha2": "α₂",
    "tau": "τ",
}
_MOMENTS = {"mu1": "μ₁", "mu2": "μ₂", "Sigma11": "Σ₁₁", "Sigma12": "Σ₁₂", "Sigma22": "Σ₂₂"}
SYMBOLS_IN = {
    "direct": SYMBOLS,
    "centred": _MOMENTS | {"skewness1": "γ₁", "skewness2": "γ₂", "tau": "τ"},
    "cumulant": _MOMENTS | {"skewness1": "s₁", "skewness2": "s₂", "kurtosis": "κ"},
}
# The colour name for each index of dp. It is the same in all coordinates.
FAMILIES = ("xi", "xi", "Omega", "Omega", "Omega", "alpha", "alpha", "tau")
LN10 = math.log(10)
# The indices of dp that are in use, by the number of variables.
PLACES = {1: (0, 2, 5, 7), 2: tuple(range(8))}

_LETTERS = {"xi": "ξ", "Omega": "Ω", "alpha": "α", "tau": "τ"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", re.ASCII)
_POWER_OF_TEN = re.compile(r"(?:^|\s*×\s*)10(⁻?[⁰¹²³⁴-⁹]+)$")


def for_variables(text: str, variables: int) -> str:
    """Text as it reads with this many variables. With one, α₁ becomes α, and α* becomes |α|."""
    if variables == 2:
        return text
    return re.sub("(?<=[ξΩαμΣγY])₁+", "", text.replace("s₁", "γ")).replace("α*", "|α|")


def symbols_in(coordinates: str, variables: int) -> dict[str, str]:
    """`SYMBOLS_IN` as they read with this many variables. All eight keep their places."""
    symbols = SYMBOLS_IN[coordinates]
    return {name: for_variables(symbol, variables) for name, symbol in symbols.items()}


def raised(exponent: int) -> str:
    return str(exponent).translate(SUPERSCRIPTS)


def power_of_ten(exponent: int) -> str:
    return "10" + raised(exponent)


def split_log(log_value: float, digits: int) -> tuple[str, int]:
    """Mantissa and exponent of exp(log_value), which may be far outside the range of a float."""
    exponent = math.floor(log_value / LN10)
    mantissa, carry = f"{10 ** (log_value / LN10 - exponent):.{digits - 1}e}".split("e")
    return mantissa, exponent + int(carry)


def scientific(log_value: float, digits: int = 5) -> str:
    """exp(log_value) as 3.0113 × 10⁻⁶."""
    if math.isinf(log_value):
        return "0" if log_value < 0 else "∞"
    mantissa, exponent = split_log(log_value, digits)
    return f"{mantissa} × {power_of_ten(exponent)}"


def e_notation(log_value: float, digits: int = 5) -> str:
    """exp(log_value) as 3.0113e-6."""
    if math.isinf(log_value):
        return "0" if log_value < 0 else "inf"
    return "{}e{}".format(*split_log(log_value, digits))


def from_log(log_value: float, digits: int = 4) -> str:
    """exp(log_value): plain where that is short, scientific elsewhere."""
    if not -3 * LN10 <= log_value < 6 * LN10:
        return scientific(log_value, digits)
    rounded = float(f"{math.exp(log_value):.{digits}g}")
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(rounded)))}f}"


def significant(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return "undefined"
    if value == 0:
        return "0"
    return ("−" if value < 0 else "") + from_log(math.log(abs(value)), digits)


def fixed(value: float, decimals: int = 2) -> str:
    return f"{value:z,.{decimals}f}".replace("-", "−")


def brief(value: float) -> str:
    """A setting as one would say it: 2, −0.5."""
    return f"{value:z.4g}".replace("-", "−")


def compact(value: float) -> str:
    """Three digits in little room: 0.600, −12.3, 4.5e7."""
    size = abs(value)
    if size == 0 or 1e-3 <= size < 99_999:
        decimals = 0 if size == 0 else sum(size < bound for bound in (99.95, 9.995, 0.9995))
        return f"{value:z.{decimals}f}".replace("-", "−")
    return ("−" if value < 0 else "") + e_notation(math.log(size), 2)


def count(log_value: float) -> str:
    """A number of observations, to three digits and at least 1."""
    if log_value < math.log(1000):
        return f"{max(1, math.ceil(math.exp(log_value))):,}"
    return from_log(log_value, 3)


def exact(value: float) -> str:
    """The shortest text that reads back as the same double."""
    return repr(float(value) + 0.0).removesuffix(".0").replace("e+", "e")


def quoted(text: str) -> str:
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"


def read_number(text: str) -> float:
    """A finite number from typed text, which may be written as the page prints it."""
    plain = text.strip()
    if power := _POWER_OF_TEN.search(plain):
        plain = f"{plain[: power.start()] or 1}e{normalize('NFKC', power[1])}"
    plain = plain.replace("−", "-")
    if _THOUSANDS.fullmatch(plain):
        plain = plain.replace(",", "")
    if not _NUMBER.fullmatch(plain):
        hint = "; write decimals with a point" if re.search(r"\d,\d", plain) else ""
        raise InputError(f"{quoted(text)} is not a number{hint}")
    value = float(plain)
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value


def in_symbols(text: str) -> str:
    """Replace names such as alpha and tau, which the core's messages use, with Greek letters."""
    return re.sub(rf"\b({'|'.join(_LETTERS)})\b", lambda name: _LETTERS[name[0]], text)
