"""Simulate the null distribution of the normality test, and write the table that esn2core reads.

    python scripts/normality_table.py [--workers N]

Run it after any change to the statistic in esn2core/fitting/evidence/normality.py.
"""

import argparse
import json
from pathlib import Path

import numpy as np

from esn2core.fitting.evidence import normality
from esn2core.fitting.experiment import Map, mapper
from esn2core.fitting.search.whitening import whiten

SEED = 1
SIZES = {
    1: (5, 6, 7, 9, 12, 16, 22, 30, 45, 70, 120, 250, 600, 2000, 10_000, 50_000),
    2: (9, 12, 16, 22, 30, 45, 70, 120, 250, 600, 2000, 10_000),
}
TAILS = (1, 0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.025, 0.01, 0.002)


def quantiles(case: tuple[int, int]) -> list[float]:
    k, n = case
    generator = np.random.default_rng([SEED, k, n])
    statistics = [
        normality.skewness_evidence(whiten(generator.standard_normal((n, k))).x)
        for _ in range(10_000 if n < 10_000 else 5000)
    ]
    values: list[float] = np.quantile(statistics, 1 - np.array(TAILS)).round(4).tolist()
    return values


def table(workers: int | Map = 1) -> str:
    """JSON, with a line for each k and n."""
    cases = [(k, n) for k, sizes in SIZES.items() for n in sizes]
    with mapper(workers, len(cases)) as apply:
        rows = [
            json.dumps({"k": k, "n": n, "quantiles": row})
            for (k, n), row in zip(cases, apply(quantiles, cases), strict=True)
        ]
    lines = ",\n".join(rows)
    return f'{{"tails": {json.dumps(TAILS)}, "rows": [\n{lines}\n]}}\n'


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=1, help="processes; -1 for all cores")
    text = table(parser.parse_args().workers)
    Path(normality.__file__).with_name(normality.TABLE_FILE).write_text(text, encoding="utf-8")
