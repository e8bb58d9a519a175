"""The rows' efficiencies under a frontier, in order, each with its interval."""

import numpy as np

from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Key, Layer, Mark, Picture, lines, path
from dashboard.state.data.results import BestFit
from esn2core import InputError

_MOST_ROWS = 200


def efficiency_picture(best: BestFit, appearance: Appearance) -> Picture:
    result, file_lines = best.frontier, best.data.sample.lines
    assert result
    if best.report.withheld.efficiencies:
        raise InputError("This frontier gives no efficiencies. Its verdict says why.")
    n = len(result.efficiency)
    evenly = np.linspace(1, n, min(n, _MOST_ROWS))
    ranks = evenly.round().astype(int) - 1
    rows = np.argsort(result.efficiency, kind="stable")[ranks]
    where = "row" if file_lines is None else "line"
    withheld = best.report.withheld.intervals
    low, high = result.efficiency_interval[rows].T * (np.nan if withheld else 1.0)
    table = {
        where: rows + 1.0 if file_lines is None else file_lines[rows].astype(float),
        "rank": ranks + 1.0,
        "efficiency": result.efficiency[rows],
        "efficiency_low": low,
        "efficiency_high": high,
    }
    colour = appearance.ramp("density", 3)[1]
    bars = (
        path([rank, rank], ends, stroke=colour)
        for rank, *ends in zip(evenly, low, high, strict=True)
        if not withheld
    )
    dots = {"x": evenly, "y": table["efficiency"], where: table[where]}
    style = {"fill": appearance["ink"], "stroke": None, "size": 5}
    tooltips = ((where, f"@{where}{{%d}}"), ("efficiency", "@y{%.2f}"))
    layers = {"intervals": lines(bars), "efficiencies": Layer(Mark.POINTS, dots, style, tooltips)}
    count = f"{n:,} rows" if len(rows) == n else f"{len(rows)} of {n:,} rows, evenly spaced in rank"
    unsuited = "no intervals, as the model does not suit the data"
    interval = Key(unsuited) if withheld else Key("95% interval", colour)
    legend = [Key(count, appearance["ink"], "circle"), interval]
    x = Axis("rank, from the least efficient", 0.5 - 0.01 * n, 0.5 + 1.01 * n)
    return Picture(appearance, x, Axis("efficiency", 0, 1.02), layers, legend, table=lambda: table)
