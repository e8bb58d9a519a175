"""The time of `extskewnorm` for 2,000 different (alpha, tau), relative to SciPy's `skewnorm`.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.scipy_form
"""

import time
import timeit
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import skewnorm

from esn2core import extskewnorm

SHAPES = 2000
ENTROPY_SHAPES = 50  # fewer, since SciPy integrates each one separately


def seconds(law: Any, shapes: list[Any], probabilities: Any) -> dict[str, float]:
    x = law.ppf(probabilities, *shapes)
    arguments = {
        **{name: [x, *shapes] for name in ("pdf", "cdf", "sf")},
        "ppf": [probabilities, *shapes],
        "rvs": shapes,
        "mean": shapes,
        "moment": [6, *shapes],
        "entropy": [shape[:ENTROPY_SHAPES] for shape in shapes],
    }
    calls = {name: partial(getattr(law, name), *given) for name, given in arguments.items()}
    return {
        name: min(timeit.repeat(call, timer=time.process_time, number=1, repeat=3))
        for name, call in calls.items()
    }


def main() -> None:
    generator = np.random.default_rng(0)
    alpha, probabilities = generator.uniform(-10, 10, SHAPES), generator.random(SHAPES)
    for low in (-3, -30):
        ours = seconds(extskewnorm, [alpha, generator.uniform(low, 3, SHAPES)], probabilities)
        peer = seconds(skewnorm, [alpha], probabilities)
        cells = (f"{name} {1000 * t:.1f} ms, {t / peer[name]:.2g} x" for name, t in ours.items())
        print(f"tau from {low} to 3:", "; ".join(cells))


if __name__ == "__main__":
    main()
