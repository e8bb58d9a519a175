"""Everything that one visitor has chosen. Every parameter of `State` but `point` is a link key."""

from typing import Any, NamedTuple

import param

from dashboard.rendering.appearance import Appearance
from dashboard.state.known import PLACE_OF, Names, Target, known_in
from dashboard.state.point import Point
from dashboard.state.zoom import Zoom
from esn2core import InputError
from esn2core.examples import EXAMPLES
from esn2core.exploration.planes import LOG_SLANT
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

MAX_FAMILY = 5
NEEDS_TWO = "This needs two variables, and only one is chosen."
_MAP_AXES = ["", *PLACE_OF, "correlation", LOG_SLANT]


class Family(param.Parameter[Any]):
    """The values for which a plot draws one curve each."""

    __slots__ = ["limit"]

    def __init__(self, default: tuple[float, ...], *, limit: float, **options: Any) -> None:
        super().__init__(default=default, **options)
        self.limit = limit


class OptionalPoint(param.Parameter[Any]):
    """A second point, or None."""


class CardNames(param.Parameter[Any]):
    """No card, one, or two."""


def choice(label: str, **options: str) -> Any:
    """A selector whose values are the keywords; the first is the default."""
    return param.Selector(objects={text: key for key, text in options.items()}, label=label)


def whole(label: str, default: int, low: int, high: int) -> Any:
    return param.Integer(default=default, bounds=(low, high), label=label)


class _Move(NamedTuple):
    """The last move with one variable."""

    hidden: Point  # where the four hidden values came from
    shown: Point  # it remembers its coordinates, which keeps rounding out of a drag
    result: Point


class State(param.Parameterized):
    _move: _Move | None = None

    point: Point = param.Parameter(default=Point())  # type: ignore[assignment]
    view = choice(
        "View", explore="Explore", singularity="Singularity", paper="Paper", data="Data",
        learn="Learn",
    )  # fmt: skip
    pin = OptionalPoint(default=None)
    theme = choice("Theme", light="Light", dark="Dark")
    coordinates = choice("Coordinates", direct="Direct", centred="Centred", cumulant="Cumulant")
    variables = whole("Variables", 2, 1, 2)
    known: Names = param.Parameter(default=())  # type: ignore[assignment]
    text = choice("Type size", normal="Desk", large="Projector")
    zoom: Zoom = param.Parameter(default={})  # type: ignore[assignment]  # replaced, never changed
    enlarge = CardNames(default=())

    alpha_scale = choice("Scale", log="Log", linear="Linear")
    alpha_family = choice("One curve for each", tau="τ =", alpha2="α₂ =")
    tau_values = Family((-2.0, 0.0, 2.0), limit=TAU_MAX, label="Values of τ")
    alpha2_values = Family((0.0, 1.0, 5.0), limit=ALPHA_STAR_MAX, label="Values of α₂")
    tau_scale = choice("Scale", log="Log", linear="Linear")
    alpha1_values = Family((-2.0, 5.0, 10.0), limit=ALPHA_STAR_MAX, label="α₁ =")
    skewness1_values = Family((-0.1, 0.1, 0.5), limit=2.0, label="Values of the first skewness")
    skewness2_values = Family((0.05, 0.2, 0.5), limit=2.0, label="Values of the second skewness")
    kurtosis_values = Family((-0.1, 0.3, 1.0), limit=6.0, label="Values of κ")
    matrix_scale = choice("Entries", raw="Raw", unit="Unit diagonal")
    matrix_axes = choice("Axes", own="Original", canonical="Canonical")
    matrix_order = choice(
        "Order", dp="ξ, Ω, α, τ", grouped="By block", esn="Normal | ESN", sn="Normal | SN"
    )

    singularity_part = choice(
        "Question",
        where="Where it is singular",
        lost="What is lost",
        cost="What it costs",
        removed="How to remove it",
    )
    maps = choice(
        "The maps show",
        det="Determinant",
        eigenvalue="Smallest eigenvalue",
        n="Observations needed",
    )
    # If both are empty, "Where it is singular" shows the three usual maps.
    map_x: Any = param.Selector(objects=_MAP_AXES)
    map_y: Any = param.Selector(objects=_MAP_AXES)
    target: Any = param.Selector(objects=list(PLACE_OF), default="tau")
    target_se = param.Number(default=0.5, bounds=(1e-3, 100), label="for an error in τ of")
    eigen_along = choice("Along", alpha="Along α*", tau="Along τ")
    stride = param.Number(default=0.5, bounds=(-5, 5), label="Step")
    twin = choice("The second density", step="Short step", far="Far twin")
    twin_tau = param.Number(default=-10.0, bounds=(-TAU_MAX, TAU_MAX), label="The twin's τ =")
    se_n = whole("n =", 1000, 1, 10**15)
    shape_n = whole("Sampling error at n =", 200, 1, 10**15)
    det_along = choice("Along", alpha="Along α*", tau="Along τ")

    figure = whole("Figure", 1, 1, 16)
    paper_scale = choice("Scale", linear="Linear", log="Log")

    data_part = choice(
        "Question",
        hand="Fit by hand",
        fit="The best fit",
        likelihood="Likelihood",
        information="Observed information",
        experiment="Repeated samples",
    )
    source = choice(
        "Data",
        simulate="Simulate from the sliders",
        upload="Upload a file",
        **{key: example.title for key, example in EXAMPLES.items()},
        farms="Simulated farms",
    )
    # These choose among an example's columns. Each holds names separated by commas, "none", or ""
    # for the example's default.
    columns = param.String(default="")
    covariates = param.String(default="")
    log = param.String(default="")
    categorical = param.String(default="")
    n = whole("n", 200, 20, 10_000)
    seed = whole("Seed", 0, 0, 2**32 - 1)
    truth = OptionalPoint(default=None)
    fit_tau = choice("τ in the fit", free="τ free", held="τ held")
    penalty = choice("Penalty", none="α free", alpha="α kept finite")
    frontier = choice(
        "Frontier", none="No frontier", production="Production frontier", cost="Cost frontier"
    )
    inefficiency = choice(
        "Inefficiency",
        **{
            law: f"{law} inefficiency" for law in ("truncated-normal", "half-normal", "exponential")
        },
    )
    response = whole("Column", 1, 1, 2)
    along = whole("against", 1, 1, 31)
    goodness = choice("Check", columns="Each column", joint="Both together")
    likelihood_y = choice("Up", alpha2="α₁ and α₂", tau="α₁ and τ")
    repetitions = whole("Samples", 40, 10, 500)

    lesson = param.String(default="")
    step = whole("Step", 1, 1, 99)
    controls = choice("Controls", step="Those of the step", all="All")

    @property
    def shown_point(self) -> Point:
        """The point that the sliders show and move. See `Point.shown`.

        With one variable, `point` also holds the four hidden values, which a move leaves alone.
        """
        if self.variables == 1 and self._move and self._move.result == self.point:
            return self._move.shown
        return self.point.shown(self.variables)

    @shown_point.setter
    def shown_point(self, point: Point) -> None:
        if self.variables == 1:
            last = self._move
            hidden = last.hidden if last and last.result == self.point else self.point
            self._move = _Move(hidden, point.shown(1), hidden.with_univariate(point))
            point = self._move.result
        self.point = point

    @property
    def shown_pin(self) -> Point | None:
        return self.pin.shown(self.variables) if self.pin else None

    @property
    def dp(self) -> tuple[float, ...]:
        """The sliders' four or eight direct parameters, for esn2core."""
        return self.point.dp(self.variables)

    def require_two_variables(self) -> None:
        if self.variables == 1:
            raise InputError(NEEDS_TWO)

    @property
    def known_names(self) -> Names:
        """The known parameters among those of `dp`, named in the chosen coordinates."""
        return known_in(self.known, self.coordinates, self.variables)

    @property
    def chosen_target(self) -> Target:
        return Target.chosen(
            self.target, self.target_se, self.coordinates, self.known, self.variables
        )

    @property
    def appearance(self) -> Appearance:
        return Appearance(dark=self.theme == "dark", large=self.text == "large")
