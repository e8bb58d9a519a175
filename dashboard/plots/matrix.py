"""Matrices over the parameters as heatmaps, with their blocks outlined."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, product
from typing import Any

import numpy as np

from dashboard.notation import FAMILIES, LN10, SYMBOLS, e_notation, split_log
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
    lines,
    path,
    round_up,
)
from dashboard.state.point import Point
from esn2core import (
    Block,
    canonical_dp,
    independence_partition,
    information_blocks,
    log_information_diagonal,
    scaled_information,
    structural_zeros,
)
from esn2core.page import BoolArray, FloatArray

_NAMES = tuple(SYMBOLS)
_SYMBOLS = tuple(SYMBOLS.values())
_RESOLVED = 1e-9  # of sqrt(I_ii I_jj): the accuracy of an entry
_BLOCK_COLOURS = (SERIES[2], SERIES[3], SERIES[1])
_TOOLTIPS = (("entry", "@pair"), ("value", "@value"))


@dataclass(frozen=True)
class Entries:
    """A symmetric matrix as scaled * exp(log_unit), which holds entries below any double."""

    scaled: FloatArray
    log_unit: FloatArray
    zeros: BoolArray

    @classmethod
    def of(cls, matrix: FloatArray) -> "Entries":
        largest = np.sqrt(np.abs(matrix).max(axis=0))
        unit = np.outer(*[np.where(largest > 0, largest, 1.0)] * 2)
        return cls(matrix / unit, np.log(unit), np.zeros(matrix.shape, dtype=bool))

    @property
    def values(self) -> FloatArray:
        return np.where(self.zeros, 0.0, self.scaled * np.exp(self.log_unit))

    def text(self, i: int, j: int, digits: int) -> str:
        """In e-notation, whatever its size."""
        scaled = self.scaled[i, j]
        if self.zeros[i, j] or scaled == 0 or math.isnan(scaled):
            return "0" if self.zeros[i, j] or scaled == 0 else ""
        sign = "-" if scaled < 0 else ""
        return sign + e_notation(math.log(abs(scaled)) + self.log_unit[i, j], digits)

    def table(self, order: Sequence[int] = range(8)) -> Columns:
        columns = {_NAMES[j]: [self.text(i, j, 12) for i in order] for j in order}
        return {"parameter": [_NAMES[i] for i in order], **columns}


def information_entries(dp: Point | FloatArray, *, unit_diagonal: bool = False) -> Entries:
    scaled, zeros = scaled_information(dp), structural_zeros(dp)
    if unit_diagonal:
        return Entries(scaled, np.zeros_like(scaled), zeros & ~np.isnan(scaled))
    half = log_information_diagonal(dp) / 2
    return Entries(scaled, np.add.outer(half, half), zeros)


def information_picture(
    point: Point, appearance: Appearance, *, unit_diagonal: bool, canonical: bool, order: str
) -> Picture:
    dp = canonical_dp(point) if canonical else point
    blocks, remarks = _blocks(dp, "grouped" if canonical and order == "dp" else order)
    entries = information_entries(dp, unit_diagonal=unit_diagonal)
    title = "unit diagonal" if unit_diagonal else "information"
    limit = 1.0 if unit_diagonal else None
    return heatmap(entries, appearance, title, limit=limit, blocks=blocks, remarks=remarks)


def _blocks(dp: Point | FloatArray, order: str) -> tuple[Sequence[Block], list[str]]:
    """The blocks to draw in this order, and what the reader should know about them."""
    if order == "dp":
        splits = len(information_blocks(dp)) > 1
        return (), ["It splits here: choose “By block”."] if splits else []
    if order == "grouped":
        blocks = information_blocks(dp)
        return (blocks, []) if len(blocks) > 1 else ((), ["It splits only in canonical form here."])
    partition = independence_partition(dp, tau_known=order == "sn")
    if partition is None:
        return (), ["That partition needs Ω₁₂ = 0 and α₁ or α₂ = 0."]
    kept = {index for block in partition for index in block.indices}
    held = ", ".join(symbol for index, symbol in enumerate(_SYMBOLS) if index not in kept)
    return partition, [f"{held} held fixed"]


def heatmap(
    entries: Entries,
    appearance: Appearance,
    title: str,
    *,
    limit: float | None = None,
    blocks: Sequence[Block] = (),
    remarks: Sequence[str] = (),
) -> Picture:
    """Colours run over ±limit, by default the largest entry rounded up."""
    order = [index for block in blocks for index in block.indices] or list(
        range(len(entries.scaled))
    )
    size, cells = len(order), list(product(order, order))
    values = entries.values[np.ix_(order, order)].ravel()
    limit = limit or colour_limit(values)
    down, across = np.divmod(np.arange(size * size, dtype=np.float32), size)

    described = {(i, j): _describe(entries, i, j) for i, j in cells if i <= j}
    short, full = zip(*(described[min(cell), max(cell)] for cell in cells), strict=True)
    boxes = {
        "left": across, "right": across + 1, "bottom": -down - 1, "top": -down,
        "shade": np.nan_to_num(values),
        "fill_alpha": [float(text not in ("0", "–")) for text in short],
        "pair": [f"{_SYMBOLS[i]}, {_SYMBOLS[j]}" for i, j in cells],
        "value": list(full),
    }  # fmt: skip
    inks = np.where(np.abs(values) > 0.72 * limit, appearance["card"], appearance["ink"]).tolist()
    middles = np.arange(size, dtype=np.float32) + 0.5
    edge = np.ones(size, dtype=np.float32)
    words = {"x": across + 0.5, "y": -down - 0.5, "text": list(short), "text_color": inks}
    symbols = {
        "x": np.concatenate([middles, -0.45 * edge]),
        "y": np.concatenate([0.45 * edge, -middles]),
        "text": [_SYMBOLS[i] for i in order] * 2,
        "text_color": [appearance[FAMILIES[i]] for i in order] * 2,
    }
    heading = {"text_font_size": appearance.px(1.15), "text_font_style": "bold", "fit": (22, 12)}
    zero = entries.zeros[np.ix_(order, order)].ravel()
    layers = {
        "cells": Layer(Mark.CELLS, boxes, {"line_color": None}, _TOOLTIPS),
        "outlines": lines(
            [_hatching(across[zero], down[zero], appearance), *_outlines(order, blocks, appearance)]
        ),
        "values": Layer(
            Mark.LABELS, words, {"text_font_size": appearance.px(0.9), "fit": (31, 14)}
        ),
        "symbols": Layer(Mark.LABELS, symbols, heading),
    }
    meanings = {
        "0": "hatched: structural zero",
        "≈0": "≈0: below 10⁻⁹ of its scale",
        "–": "– undefined",
    }
    legend = [
        *(
            Key(b.name, colour, "outline")
            for b, colour in zip(blocks, _BLOCK_COLOURS, strict=False)
        ),
        *map(Key, remarks),
        *(Key(meaning) for mark, meaning in meanings.items() if mark in short),
    ]

    x, y = Axis("", -0.9, size + 0.05, Ticks.NONE), Axis("", -size - 0.05, 0.9, Ticks.NONE)
    bar = ColourBar(title, appearance.ramp("diverging", 63), -limit, limit)
    return Picture(appearance, x, y, layers, legend, bar, lambda: entries.table(order))


def colour_limit(values: FloatArray) -> float:
    return round_up(float(np.abs(np.nan_to_num(values)).max()) or 1.0)


def _describe(entries: Entries, i: int, j: int) -> tuple[str, str]:
    """The text in a cell and in its tooltip, with no more digits than are known."""
    scaled = float(entries.scaled[i, j])
    if entries.zeros[i, j]:
        return "0", "exactly 0, by the form of the model"
    if math.isnan(scaled):
        return "–", "undefined: α = 0 leaves no information about τ"
    if abs(scaled) < _RESOLVED:
        return "≈0", "below 10⁻⁹ of the scale of its row and column"
    sign = "−" if scaled < 0 else ""
    log_size = math.log(abs(scaled)) + float(entries.log_unit[i, j])
    known = min(5, 1 + math.floor(math.log10(abs(scaled) / _RESOLVED)))
    full = sign + e_notation(log_size, known)
    if -3 * LN10 <= log_size < 4 * LN10 and known >= 3:
        size = math.exp(log_size)
        decimals = sum(size < bound for bound in (99.95, 9.995, 0.0995))
        return f"{sign}{size:.{decimals}f}", f"{sign}{size:.{known}g}"
    return "{}{}e{}".format(sign, *split_log(log_size, 1)), full


def _hatching(across: Any, down: Any, appearance: Appearance) -> Columns:
    """Strokes across these cells. Bokeh's own hatching builds a canvas for each cell and frame."""
    x, y = np.array(
        [[0, 0.5, np.nan, 0, 1, np.nan, 0.5, 1, np.nan], [-0.5, 0, 0, -1, 0, 0, -1, -0.5, 0]]
    )
    strokes = (across[:, None] + x).ravel(), (y - down[:, None]).ravel()
    return path(*strokes, line_color=appearance["rule"], line_width=1.0)


def _outlines(order: list[int], blocks: Sequence[Block], appearance: Appearance) -> list[Columns]:
    """Rules wherever ξ, Ω, α or τ gives way to another, and a frame around each block."""
    size = len(order)
    changes = [k for k in range(1, size) if FAMILIES[order[k]] != FAMILIES[order[k - 1]]]
    cuts = np.array([0, *changes, size], dtype=float)[:, None]
    steady, running = (cuts * [1, 1, np.nan]).ravel(), np.tile([0, size, np.nan], len(cuts))
    rules = path(
        np.r_[steady, running],
        -np.r_[running, steady],
        line_color=appearance["ghost"],
        line_width=1.0,
    )
    ends = list(accumulate((len(block.indices) for block in blocks), initial=0))
    frames = [
        path([a, b, b, a, a, b], [-a, -a, -b, -b, -a, -a], line_color=colour, line_width=4.0)
        for a, b, colour in zip(ends, ends[1:], _BLOCK_COLOURS, strict=False)
    ]
    return [rules, *frames]
