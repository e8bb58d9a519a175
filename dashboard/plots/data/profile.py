"""The profile likelihood of τ."""

import numpy as np

from dashboard.notation import fixed
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import (
    Axis,
    Key,
    Picture,
    areas,
    lines,
    markers,
    path,
)
from esn2core import Fit, Profile


def profile_picture(profile: Profile, fit: Fit, appearance: Appearance) -> Picture:
    best = profile.loglik.max()
    drop, cutoff = profile.loglik - best, profile.cutoff - best
    x = Axis("τ", profile.tau[0], profile.tau[-1])
    y = Axis("below the best", max(min(drop.min(), 2 * cutoff), -12) - 0.3, 0.6)
    low, high = np.clip(profile.interval, x.low, x.high)
    band = path(
        [low, high, high, low], [y.low, y.low, y.high, y.high], fill_color=appearance["tau"]
    )
    rows = [
        path([x.low, x.high], [cutoff] * 2, line_color=appearance["ghost"], line_dash="dashed"),
        path(profile.tau, drop, line_color=appearance["tau"], line_width=3.5),
    ]
    dot = {"x": fit.dp[-1], "y": np.interp(fit.dp[-1], profile.tau, drop)}
    layers = {
        "interval": areas([{**band, "fill_alpha": 0.13}]),
        "profile": lines(rows),
        "point": markers([dot], appearance),
    }
    ends = " to ".join(fixed(end) if np.isfinite(end) else "open" for end in profile.interval)
    legend = [
        Key("fit", appearance["ink"], "circle"),
        Key(f"{profile.level:.0%} interval: {ends}", appearance["tau"] + "30", "area"),
        Key("cut-off", appearance["ghost"], "dashed"),
    ]
    table = {"tau": profile.tau, "loglik": profile.loglik}
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
