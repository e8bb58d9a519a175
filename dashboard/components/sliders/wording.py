"""What the sidebar says about each slider."""

import numpy as np

from dashboard.notation import compact, for_variables
from dashboard.state.moves import symbol_of
from dashboard.state.point import Point
from esn2core.parameters import Coordinates

SYSTEMS = {
    "direct": "Direct: the model's own ξ, Ω, α and τ.",
    "centred": "Centred: the mean, the covariance, each component's skewness, and τ.",
    "cumulant": "Cumulant: the mean, the covariance, a skewness vector and the kurtosis.",
}
_HEADINGS = {
    "direct": ("Location", "Scale", "Slant", "Selection"),
    "centred": ("Mean", "Covariance", "Skewness", "Selection"),
    "cumulant": ("Mean", "Covariance", "Skewness", "Kurtosis"),
}
_FOR_ONE_VARIABLE = {"skewness1": "skewness of Y", "kurtosis": "excess kurtosis of Y"}
_DIRECT = {
    "xi1": "shifts along Y₁",
    "xi2": "shifts along Y₂",
    "Omega11": "spreads along Y₁",
    "Omega22": "spreads along Y₂",
    "correlation": "correlation within Ω",
    "alpha1": "skews along Y₁",
    "alpha2": "skews along Y₂",
    "tau": "lower selects fewer",
}
_MOMENTS = {
    "mu1": "mean of Y₁",
    "mu2": "mean of Y₂",
    "Sigma11": "variance of Y₁",
    "Sigma22": "variance of Y₂",
    "correlation": "correlation of Y₁ and Y₂",
}
_MEANINGS = {
    "direct": _DIRECT,
    "centred": _MOMENTS
    | {"skewness1": "skewness of Y₁", "skewness2": "skewness of Y₂", "tau": "lower selects fewer"},
    "cumulant": _MOMENTS
    | {
        "skewness1": "skewness vector, along Y₁",
        "skewness2": "skewness vector, along Y₂",
        "kurtosis": "Mardia's excess kurtosis",
    },
}


def headings(coordinates: Coordinates, variables: int) -> list[str]:
    names = _HEADINGS[coordinates]
    return ["Variance" if (name, variables) == ("Covariance", 1) else name for name in names]


def title(coordinates: Coordinates, name: str, variables: int = 2) -> str:
    """The symbol and its meaning, which is also the slider's accessible name."""
    meanings = _MEANINGS[coordinates] | (_FOR_ONE_VARIABLE if variables == 1 else {})
    return for_variables(f"{symbol_of(coordinates, name)} {meanings[name]}", variables)


def direct_values(point: Point, coordinates: Coordinates, variables: int) -> list[str]:
    """The values of the direct parameters, to show beside each heading in other coordinates."""
    if coordinates == "direct":
        return [""] * 4
    groups = {"ξ": point[:2], "Ω": point[2:5], "α": point[5:7], "τ": point[7:]}
    if variables == 1:
        groups = {symbol: group[:1] for symbol, group in groups.items()}
    texts = [f"{symbol} = {', '.join(map(compact, group))}" for symbol, group in groups.items()]
    has_tau = coordinates == "cumulant" and (point.alpha1 or point.alpha2)
    return texts if has_tau else [*texts[:3], ""]


def entry_text(value: float) -> str:
    """The value in full if it is short, or else rounded to fit its text box."""
    size, text = abs(value), f"{value:z.12g}"
    if size == 0 or (1e-4 <= size < 1e6 and len(text) <= 11):
        return text
    if 1e-3 <= size < 1e6:
        return f"{value:.{4 - sum(size >= bound for bound in (1, 10, 100, 1000))}f}"
    # A long text ends in an ellipsis, which must not hide the exponent.
    texts = (
        np.format_float_scientific(value, digits, trim="-", exp_digits=1) for digits in (2, 1, 0)
    )
    return next(short for text in texts if len(short := text.replace("+", "")) <= 8)
