"""The profile likelihood of τ."""

import math

import numpy as np

from dashboard.notation import in_symbols
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Key, Picture, areas, lines, markers, path
from dashboard.state.data.results import BestFit
from esn2core.fitting.wording.formatting import interval_cells

_DEPTHS = (-12.0, -4.0)  # the most and the least that the plot shows


def profile_picture(best: BestFit, appearance: Appearance) -> Picture:
    """With the verdict's interval, where it quotes one."""
    profile, tau = best.analysis.profile, best.analysis.fit.dp[-1]
    top = profile.loglik.max()
    drop = profile.loglik - top
    x = Axis("τ", profile.tau[0], profile.tau[-1])
    y = Axis("below the best", np.clip(drop.min(), *_DEPTHS) - 0.3, 0.6)
    rows = [path(profile.tau, drop, line_color=appearance["tau"], line_width=3.5)]
    dot = {"x": tau, "y": np.interp(tau, profile.tau, drop)}
    name = best.name if y.holds(dot["y"]) else f"{best.name} (below the plot)"
    bands, legend = [], [Key(name, appearance["ink"], "circle")]
    if interval := best.findings.tau_interval:
        low, high = np.clip(interval, x.low, x.high)
        corners = [low, high, high, low], [y.low, y.low, y.high, y.high]
        bands.append(path(*corners, fill_color=appearance["tau"], fill_alpha=0.13))
        name = f"95% interval: {_in_words(*interval)}"
        legend.append(Key(name, appearance["tau"] + "30", "area"))
    else:
        legend.append(Key(in_symbols(best.findings.tau_note)))
    layers = {
        "interval": areas(bands),
        "profile": lines(rows),
        "point": markers([dot], appearance, within=(x, y)),
    }
    table = {"tau": profile.tau, "loglik": profile.loglik}
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


def _in_words(low: float, high: float) -> str:
    """With the verdict's digits."""
    if math.isinf(low):
        return f"under {high:.2g}".replace("-", "−")
    return " to ".join(interval_cells(low, low, high)[1:]).replace("-", "−")
