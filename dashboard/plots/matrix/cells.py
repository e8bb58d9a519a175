"""The heatmap: its cells, the headings of its rows and columns, and the lines between blocks."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import groupby, product
from typing import Any

import numpy as np

from dashboard.notation import FAMILIES, PLACES, symbols_in
from dashboard.plots.matrix.colours import ColourScale
from dashboard.plots.matrix.entries import Entries
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    ColourBar,
    Columns,
    Key,
    Layer,
    Mark,
    Picture,
    Ticks,
    areas,
    lines,
    path,
)
from esn2core import Block
from esn2core.parameters import Coordinates

_BLOCK_COLOURS = (SERIES[2], SERIES[3], SERIES[1], SERIES[0])
_TOOLTIPS = (("entry", "@pair"), ("value", "@value"))
_MEANINGS = {
    "∞": "∞: infinite information",
    "0": "hatched: exactly 0",
    "≈0": "≈0: too small to resolve",
    "–": "– undefined",
}
_FADED = 0.22
_OPACITIES = {"0": 0.0, "–": 0.0, "": _FADED}  # by the text in the cell
_HEADING = 1.15  # the width of the headings, in cells


def heatmap(
    entries: Entries,
    appearance: Appearance,
    title: str,
    *,
    limit: float | None = None,
    scale: ColourScale | None = None,
    blocks: Sequence[Block] = (),
    in_place: bool = False,
    known: Collection[int] = (),
    remarks: Sequence[str] = (),
    coordinates: Coordinates = "direct",
    variables: int = 2,
) -> Picture:
    """Colours are linear over ±limit if that is given, and otherwise on a logarithmic `scale`.

    The default scale is fitted to the entries. Rows are sorted by block, unless `in_place`. The
    `known` rows are in no block, and are faded. With one variable, only its four rows are drawn.
    """
    order = tuple(index for block in blocks for index in block.indices)
    if in_place:
        order = ()
    order += tuple(index for index in range(len(entries.scaled)) if index not in order)
    order = tuple(index for index in order if index in PLACES[variables])
    kept = tuple(index for index in order if index not in known)
    size, cells = len(order), list(product(order, order))
    values = entries.values[np.ix_(order, order)]
    # Drop the strongest colours, so that lines stand out and one text colour suits every cell.
    palette = appearance.ramp("diverging", 99)[17:-17]
    colours = {"shade": np.where(np.isnan(values), 0.0, values).ravel()}
    if limit:
        bar = ColourBar(title, palette, -limit, limit)
    else:
        drawn = np.zeros_like(entries.scaled)
        drawn[np.ix_(order, order)] = values
        scale = scale or ColourScale.of(drawn)
        colours["tone"] = scale.tones(colours["shade"]).astype(np.float32)
        bar = ColourBar(title, palette, -1, 1, ticks=scale.ticks())

    down, across = np.divmod(np.arange(size * size, dtype=np.float32), size)
    described = {(i, j): entries.described(i, j) for i, j in cells if i <= j}
    short, full = zip(*(described[min(cell), max(cell)] for cell in cells), strict=True)
    symbols = tuple(symbols_in(coordinates, variables).values())
    faded = [i in known or j in known for i, j in cells]
    if known:
        short = tuple("" if out else text for out, text in zip(faded, short, strict=True))
        full = tuple(
            "left out: a known parameter" if out else text
            for out, text in zip(faded, full, strict=True)
        )
    boxes = {
        "left": across, "right": across + 1, "bottom": -down - 1, "top": -down, **colours,
        "opacity": [_OPACITIES.get(text, 1.0) for text in short],
        "pair": [f"{symbols[i]}, {symbols[j]}" for i, j in cells],
        "value": list(full),
    }  # fmt: skip
    inks = [appearance["ghost" if text == "0" else "ink"] for text in short]
    words = {"x": across + 0.5, "y": -down - 0.5, "text": list(short), "ink": inks}
    zeros = tuple((entries.zeros[np.ix_(order, order)].ravel() & ~np.array(faded)).tolist())
    share = (size + _HEADING) / (8 + _HEADING)  # fewer cells leave more room for each number
    layers = {
        "cells": Layer(Mark.CELLS, boxes, {"stroke": None}, _TOOLTIPS),
        "outlines": _outlines(order, zeros, tuple(blocks), appearance),
        "values": Layer(
            Mark.LABELS, words, {"text_size": 0.9, "fit": (32 * share, 14 * share, 10)}
        ),
        **_headings(order, kept, symbols, appearance),
    }
    legend = [
        *(Key(b.name, hue, "outline") for b, hue in zip(blocks, _BLOCK_COLOURS, strict=False)),
        *map(Key, remarks),
        *(Key(meaning) for mark, meaning in _MEANINGS.items() if mark in short),
    ]
    x = Axis("", -_HEADING, size + 0.06, Ticks.NONE)
    y = Axis("", -size - 0.1, _HEADING, Ticks.NONE)
    return Picture(appearance, x, y, layers, legend, bar, lambda: entries.table(kept, coordinates))


def _runs(labels: Sequence[Any]) -> list[tuple[Any, int, int]]:
    """Each stretch of equal labels, with its start and its end."""
    runs, start = [], 0
    for label, members in groupby(labels):
        end = start + len(list(members))
        runs.append((label, start, end))
        start = end
    return runs


@lru_cache(maxsize=64)
def _headings(
    order: tuple[int, ...], kept: tuple[int, ...], names: tuple[str, ...], appearance: Appearance
) -> dict[str, Layer]:
    """The row and column symbols, each on a band in the colour of its slider."""
    bands, near, far = [], 0.13, _HEADING
    for (family, estimated), start, end in _runs([(FAMILIES[i], i in kept) for i in order]):
        along = np.array([start, end, end, start]) + 0.04 * np.array([1, -1, -1, 1])
        out = np.array([near, near, far, far])
        for x, y in ((along, out), (-out, -along)):
            style = {"fill": appearance[family], "opacity": 1.0 if estimated else _FADED}
            bands.append(path(x, y, np.float32, **style))
    middles = np.arange(len(order), dtype=np.float32) + 0.5
    edge = np.full_like(middles, (near + far) / 2)
    symbols = {
        "x": np.concatenate([middles, -edge]),
        "y": np.concatenate([edge, -middles]),
        "text": [names[i] for i in order] * 2,
        "ink": [appearance["card" if i in kept else "muted"] for i in order] * 2,
    }
    style = {"text_size": 1.15, "bold": True, "fit": (18, 12.5)}
    return {
        "bands": areas(bands),
        "symbols": Layer(Mark.LABELS, symbols, style),
    }


@lru_cache(maxsize=64)
def _outlines(
    order: tuple[int, ...],
    zeros: tuple[bool, ...],
    blocks: tuple[Block, ...],
    appearance: Appearance,
) -> Layer:
    """The hatching, the lines between groups of parameters, and the frames of the blocks."""
    size = len(order)
    cuts = np.array([0, *(end for _, _, end in _runs([FAMILIES[i] for i in order]))])[:, None]
    steady, running = (cuts * [1, 1, np.nan]).ravel(), np.tile([0, size, np.nan], len(cuts))
    x, y = np.r_[steady, running], -np.r_[running, steady]
    # If there are blocks, fainter lines let their frames stand out.
    colour, width = (appearance["rule"], 1.0) if blocks else (appearance["ink"], 3.0)
    rules = path(x, y, np.float32, stroke=colour, stroke_width=width)
    frames = [
        _frames([index in block.indices for index in order], hue)
        for block, hue in zip(blocks, _BLOCK_COLOURS, strict=False)
    ]
    return lines([_hatching(np.flatnonzero(zeros), size, appearance), rules, *frames])


def _hatching(cells: Any, size: int, appearance: Appearance) -> Columns:
    """Strokes across these cells. Bokeh's own hatching builds a canvas for each cell and frame."""
    down, across = np.divmod(cells, size)
    x, y = np.array(
        [[0, 0.5, np.nan, 0, 1, np.nan, 0.5, 1, np.nan], [-0.5, 0, 0, -1, 0, 0, -1, -0.5, 0]]
    )
    strokes = (across[:, None] + x).ravel(), (y - down[:, None]).ravel()
    return path(*strokes, np.float32, stroke=appearance["rule"], stroke_width=1.0)


def _frames(members: list[bool], colour: str) -> Columns:
    """A frame on the diagonal wherever a block's rows stand. The hatching shows the rest."""
    pieces = [(start + 0.03, end - 0.03) for inside, start, end in _runs(members) if inside]
    x, y = [], []
    for start, end in pieces:
        x += [start, end, end, start, start, end, np.nan]
        y += [-start, -start, -end, -end, -start, -start, np.nan]
    return path(x, y, np.float32, stroke=colour, stroke_width=3.0)
