"""What the simulations share: their options, their seeds and their printed shares."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from esn2core.fitting.experiment import Map, mapper

Record = dict[str, Any]


@dataclass(frozen=True)
class Runner:
    apply: Map
    share: float
    seed: int

    @classmethod
    @contextmanager
    def on(cls, workers: int | Map, share: float, seed: int) -> Iterator["Runner"]:
        with mapper(workers, 2000) as apply:
            yield cls(apply, share, seed)

    def __call__(self, task: Callable[[Any, list[int]], Record], case: Any, count: int) -> Record:
        """Each key's values over the samples. Prints the case's name and size, with no newline."""
        seeds = [[self.seed, i] for i in range(max(round(self.share * count), 1))]
        records = list(self.apply(partial(task, case), seeds))
        print(f"  {case.name:36} n {case.n or 'any':>5} {len(seeds):5} samples", end="")
        return {key: np.array([record[key] for record in records]) for key in records[0]}


def shares(found: Record, *keys: str) -> str:
    return "".join(f"  {key} {np.min(found[key].mean(axis=0)):6.1%}" for key in keys)


def options(description: str | None, seed: int) -> dict[str, Any]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--workers", type=int, default=1, help="processes; -1 for all cores")
    parser.add_argument("--share", type=float, default=1.0, help="of the usual numbers of samples")
    parser.add_argument("--seed", type=int, default=seed)
    return vars(parser.parse_args())
