"""The settings of the 16 figures in Franco and Azzalini's paper.

The paper's source has captions but no pictures, so a value marked † is this project's choice.
"""

from dataclasses import dataclass, field

from dashboard.notation import SYMBOLS, brief
from dashboard.plots.curves import Curve, curve_table, curves_picture
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Columns, Key, Picture
from dashboard.state.point import Point

CREDIT = (
    "S. Franco and A. Azzalini, The information matrix of the bivariate extended skew-normal "
    "distribution"
)
DAGGER_NOTE = "† marks a setting that the paper omits and we chose. We also chose the axis ranges."
_HALF_WIDTH = {"alpha1": 20.0, "tau": 6.0}


@dataclass(frozen=True)
class Figure:
    shows: str  # a sentence on what to see in it
    family: str  # the parameter that differs between curves
    values: tuple[float, ...]
    held: dict[str, float]
    unstated: frozenset[str] = frozenset()  # what to mark with †: parameter names, or "panels"
    along: str = "alpha1"
    panels: tuple[dict[str, float], ...] = field(default_factory=lambda: ({},))

    def _setting(self, name: str, *values: float) -> str:
        setting = f"{SYMBOLS[name]} = {', '.join(map(brief, values))}"
        return f"{setting} †" if name in self.unstated else setting

    @property
    def summary(self) -> str:
        held = ", ".join(self._setting(*pair) for pair in self.held.items())
        return f"{held}, in panels" if len(self.panels) > 1 else held

    @property
    def settings(self) -> str:
        held = "; ".join(self._setting(*pair) for pair in self.held.items())
        layout = " One panel for each τ †." if "panels" in self.unstated else ""
        return (
            f"det I over {SYMBOLS[self.along]}, for {self._setting(self.family, *self.values)}. "
            f"Held: {held}; ξ = 0; Ω₁₁ = Ω₂₂ = 1.{layout}"
        )

    @property
    def held_words(self) -> str:
        """The fixed parameters, for a printed figure."""
        held = ", ".join(self._setting(*pair) for pair in self.held.items())
        note = " † marks a value that the paper does not state." * bool(self.unstated - {"panels"})
        return f"Held: Ω₁₁ = 1, Ω₂₂ = 1, {held}.{note}"

    def panel_title(self, index: int) -> str:
        return ", ".join(self._setting(*pair) for pair in self.panels[index].items())

    def curves(self, index: int = 0) -> list[Curve]:
        panel = self.panels[index]
        base = Point(Omega12=0.0, alpha1=0.0, alpha2=0.0, tau=0.0)._replace(**self.held, **panel)
        return [
            Curve(
                Key(self._setting(self.family, value), colour, "bold"),
                base._replace(**{self.family: value}),
            )
            for value, colour in zip(self.values, SERIES, strict=False)
            if panel.get(self.family, value) == value
        ]

    def picture(self, index: int, appearance: Appearance, *, log: bool) -> Picture:
        return curves_picture(
            self.curves(index), self.along, _HALF_WIDTH[self.along], appearance, log=log
        )

    def table(self) -> Columns:
        """The numbers of the curves in all its panels."""
        curves = [curve for index in range(len(self.panels)) for curve in self.curves(index)]
        return curve_table(
            curves, self.along, (-_HALF_WIDTH[self.along], _HALF_WIDTH[self.along]), "direct"
        )

    def explore_options(self) -> dict[str, object]:
        """The state in which Explore draws these curves, with the point on one of them."""
        point = self.curves()[len(self.curves()) // 2].point
        options: dict[str, object] = {f"{self.family}_values": self.values}
        if self.along == "alpha1":
            options["alpha_family"], point = self.family, point._replace(alpha1=2.0)
        return options | {
            "point": point,
            "view": "explore",
            "coordinates": "direct",
            "variables": 2,
            "known": (),
            "zoom": {},
        }


def _over_tau(alpha2: float, shows: str, in_panels: str) -> tuple[Figure, Figure]:
    taus, held = (-2.0, 0.0, 2.0), {"alpha2": alpha2, "Omega12": 0.4}
    unstated = frozenset({"tau"} if alpha2 else ())
    panels = tuple({"tau": tau} for tau in taus)
    return (
        Figure(shows, "tau", taus, held, unstated),
        Figure(in_panels, "tau", taus, held, unstated | {"panels"}, panels=panels),
    )


def _over_alpha2(tau: float, Omega12: float, shows: str) -> Figure:
    held = {"tau": tau, "Omega12": Omega12}
    return Figure(shows, "alpha2", (0.0, 1.0, 3.0, 5.0), held, frozenset({"alpha2"}))


def _along_tau(Omega12: float, shows: str) -> Figure:
    held, unstated = {"alpha2": 0.0, "Omega12": Omega12}, frozenset({"alpha1", "alpha2"})
    return Figure(shows, "alpha1", (1.0, 2.0, 5.0, 10.0), held, unstated, along="tau")


_ORDERED = (
    Figure(
        "With α₂ = 0 the determinant falls to exactly 0 at α₁ = 0, whatever τ is.",
        "tau", (-1.0, 0.0, 1.0), {"alpha2": 0.0, "Omega12": 0.0}, frozenset({"tau"}),
    ),
    Figure(
        "With α₂ = ±2 the dip stays above 0. As Ω₁₂ = 0, the sign of α₂ makes no difference.",
        "tau", (-1.0, 0.0, 1.0), {"Omega12": 0.0}, frozenset({"tau"}),
        panels=({"alpha2": -2.0}, {"alpha2": 2.0}),
    ),
    *_over_tau(
        0.0,
        "Correlation rescales the curves, but the singularity stays at α₁ = 0.",
        "Drawn on separate scales, all three curves have a peak on each side of α₁ = 0.",
    ),
    *_over_tau(
        1.0,
        "At α₂ = 1 the dip is deep but stops short of 0, and lies at α₁ = −0.4.",
        "For each τ the curve is symmetric about α₁ = −0.4, and falls towards 0 at both ends.",
    ),
    *_over_tau(
        3.0,
        "At α₂ = 3 the dip is shallow for τ = 0 and τ = 2, but still marked for τ = −2.",
        "The lower τ is, the more slant it takes to reach the largest determinant.",
    ),
    *_over_tau(
        5.0,
        "At α₂ = 5, any more slant only lowers the determinant for τ = 0 and τ = 2.",
        "The curves for τ = 0 and τ = 2 have one peak. The curve for τ = −2 still has two.",
    ),
    _over_alpha2(-2.0, 0.4, "At τ = −2 every curve dips, but only the one for α₂ = 0 reaches 0."),
    _over_alpha2(0.0, 0.4, "At τ = 0 the dip gets shallower as α₂ grows, until one peak is left."),
    _over_alpha2(
        2.0, 0.4,
        "At τ = 2 the curves are like those at τ = 0, but lower. The paper's caption says −2 and "
        "its label says 2, which we follow.",
    ),
    _over_alpha2(0.0, 0.0, "Without correlation, all four curves are symmetric about α₁ = 0."),
    _along_tau(0.0, "The determinant peaks at a moderate τ and tends to 0 at both ends."),
    _along_tau(0.4, "With α₂ = 0, correlation multiplies the curves of figure 15 by a constant."),
)  # fmt: skip
FIGURES = dict(enumerate(_ORDERED, start=1))
