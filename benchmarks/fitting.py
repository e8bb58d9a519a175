"""How the time and memory of a fit grow with the number of rows, as ratios from one run.

    OPENBLAS_NUM_THREADS=1 python benchmarks/fitting.py

Times are CPU times, and memory is the peak that Python and NumPy allocate beyond the sample.
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution import ESN
from esn2core.fitting import analyse, fit
from esn2core.likelihood import loglik, score

DP = np.array([0, 0, 1, 0.6, 1, 2, 3, 1])
SIZES = (10_000, 100_000, 1_000_000)
MODELS = {
    "the paper's example": DP,
    "sharp cut-off": np.array([0, 0, 1, 0.6, 1, 400, 600, -1]),
    "normal": np.array([0, 0, 1, 0.6, 1, 0, 0, 0]),
}
Task = Callable[[FloatArray], object]


def seconds(task: Task, y: FloatArray) -> float:
    start = time.process_time()
    task(y)
    return time.process_time() - start


def peak_bytes(task: Task, y: FloatArray) -> int:
    tracemalloc.start()
    task(y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def small_samples() -> None:
    samples = [ESN.from_dp(DP).rvs(200, random_state=seed) for seed in range(7)]
    tasks: dict[str, Task] = {
        "loglik and score": lambda y: (loglik(DP, y), score(DP, y)),
        "fit, tau fixed": lambda y: fit(y, 0),
        "fit": fit,
        "analyse": analyse,
    }
    analyse(samples[0])  # loads SciPy's optimisers
    medians = {name: np.median([seconds(task, y) for y in samples]) for name, task in tasks.items()}
    print(f"200 rows, median of {len(samples)} samples")
    for name, median in medians.items():
        print(f"  {name:18}{1000 * median:9.2f} ms {median / medians['fit']:8.3f} x fit")


def large_samples() -> None:
    print(f"\nfit; ratios are for one row, against {SIZES[0]:,} rows (linear: at most about 1)")
    for name, dp in MODELS.items():
        print(f"  {name}")
        samples = [ESN.from_dp(dp).rvs(n, random_state=0) for n in SIZES]
        costs = np.array([(seconds(fit, y), peak_bytes(fit, y)) for y in samples])
        per_row = costs / np.array(SIZES)[:, None]
        for n, cost, ratio in zip(SIZES, costs, per_row / per_row[0], strict=True):
            print(
                f"  {n:11,} rows {cost[0]:6.2f} s {ratio[0]:5.2f} x"
                f" {cost[1] / 1e6:7.1f} MB {ratio[1]:5.2f} x"
            )


if __name__ == "__main__":
    small_samples()
    large_samples()
