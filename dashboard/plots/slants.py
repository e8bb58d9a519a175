"""The slants estimated from repeated samples, for several sample sizes at once."""

from collections.abc import Sequence

import numpy as np

from dashboard.notation import significant
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Axis, Columns, Key, Layer, Mark, Picture, markers
from esn2core import Experiment, canonical_dp

_HALF_WIDTH = 3.5  # of each axis, which is centred on the true slant


def slants_picture(runs: Sequence[Experiment], appearance: Appearance) -> Picture:
    """The estimates of α from up to five runs with the same true distribution."""
    true = runs[0].dp[5:7]
    x, y = (
        Axis(f"estimate of {name}", at - _HALF_WIDTH, at + _HALF_WIDTH)
        for name, at in zip(("α₁", "α₂"), true.tolist(), strict=True)
    )
    legend = [Key("true value", appearance["ink"], "diamond")]
    dots: dict[str, list[object]] = {"x": [], "y": [], "fill": []}
    for run, colour in zip(runs, SERIES, strict=False):
        slants = run.estimates[:, 5:7]
        shown = slants[(np.abs(slants - true) <= _HALF_WIDTH).all(axis=1)]
        dots["x"] += shown[:, 0].tolist()
        dots["y"] += shown[:, 1].tolist()
        dots["fill"] += [colour] * len(shown)
        median = significant(float(np.median(canonical_dp(run.estimates)[:, 5])), 3)
        unseen = f" ({len(slants) - len(shown)} off the plot)" if len(shown) < len(slants) else ""
        legend.append(Key(f"n = {run.n:,}: median α* = {median}{unseen}", colour, "circle"))

    def table() -> Columns:
        estimates = np.vstack([run.estimates for run in runs])
        sizes = [run.n for run in runs for _ in run.estimates]
        return {"n": sizes, "alpha1": estimates[:, 5], "alpha2": estimates[:, 6]}

    truth = {"x": true[0], "y": true[1], "marker": "diamond", "size": 18}
    layers = {
        "estimates": Layer(Mark.POINTS, dots, {"stroke": None, "size": 10, "opacity": 0.85}),
        "truth": markers([truth], appearance),
    }
    return Picture(appearance, x, y, layers, legend, table=table, equal_units=True)
