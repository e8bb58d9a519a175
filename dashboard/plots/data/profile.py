"""The profile likelihood of τ."""

import numpy as np

from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Key, Picture, areas, lines, markers, path
from dashboard.state.data.results import BestFit
from esn2core.fitting.report.verdict import tau_ends
from esn2core.fitting.wording.text import joined, typeset

_AXIS_BOTTOM = (-12.0, -4.0)  # the vertical axis ends between these two log-likelihood ratios


def profile_picture(best: BestFit, appearance: Appearance) -> Picture:
    """The profile, with the interval of τ if the verdict gives one."""
    profile, tau = best.result.profile, best.law.tau
    drop = profile.loglik - profile.loglik.max()
    x = Axis("τ", profile.tau[0], profile.tau[-1])
    y = Axis("log-likelihood ratio", np.clip(drop.min(), *_AXIS_BOTTOM) - 0.3, 0.6)
    rows = [path(profile.tau, drop, stroke=appearance["tau"], stroke_width=3.5)]
    bands, dots, legend = [], [], []
    if best.law.alpha_star:  # a normal has no τ
        dots.append({"x": tau, "y": np.interp(tau, profile.tau, drop)})
        name = best.label if y.holds(dots[0]["y"]) else f"{best.label} (below the plot)"
        legend.append(Key(name, appearance["ink"], "circle"))
    if not best.report.withheld.tau and (interval := best.result.evidence.tau_interval):
        low, high = np.clip(interval, x.low, x.high)
        corners = [low, high, high, low], [y.low, y.low, y.high, y.high]
        bands.append(path(*corners, fill=appearance["tau"], opacity=0.13))
        ends = tau_ends(interval)
        span = typeset(("below " * (len(ends) == 1), joined(ends, " to ")))
        name = f"95% interval from the posterior: {span}"
        legend.append(Key(name, appearance["tau"] + "30", "area"))
    else:
        legend.append(Key(typeset(best.report.tau)))
    layers = {
        "interval": areas(bands),
        "profile": lines(rows),
        "point": markers(dots, appearance, within=(x, y)),
    }
    table = {"tau": profile.tau, "loglik": profile.loglik}
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
